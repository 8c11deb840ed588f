//! Whether the macro in a role's name holds for an item.

use super::Policy;
use super::resource::ItemRef;
pub use crate::document::macros::Macro;

impl Macro {
    /// An agent has no `item`, and no macro holds for it.
    #[inline(always)]
    pub(super) fn holds(&self, policy: &Policy, item: Option<ItemRef<'_>>) -> bool {
        match (self, item) {
            (Self::None, _) => true,
            (_, Some(item)) => self.holds_as_macro(policy, item),
            (_, None) => false,
        }
    }

    fn holds_as_macro(&self, policy: &Policy, item: ItemRef<'_>) -> bool {
        match self {
            Self::None => true,
            Self::Never => false,
            Self::Folder => item.is_folder(policy),
            Self::BuildableJob => !item.is_folder(policy) && !item.node(policy).is_some_and(|node| node.disabled),
            Self::ContainedInView(views) => views
                .iter()
                .filter_map(|&view| policy.view_members.get(view as usize))
                .any(|members| members.find(item.name).is_some()),
        }
    }
}
