//! Branches, whose items have `%2F` where their names in Git have `/`.

use super::Policy;
use crate::document::ItemType;
use crate::text::name;

impl Policy {
    /// The item that `full_name` means, if it spells a branch such as `feature/x` as though `feature` were a folder.
    pub(crate) fn as_branch(&self, full_name: &str) -> Option<String> {
        let project = name::upwards(full_name).find(|level| self.items.get(level).is_some())?;
        let branch = full_name.strip_prefix(project)?.strip_prefix('/').filter(|branch| branch.contains('/'))?;
        let item = format!("{project}/{}", branch.replace('/', "%2F"));
        let is_multibranch = self.items.get(project)?.item_type == Some(ItemType::Multibranch);
        (is_multibranch || self.items.get(&item).is_some()).then_some(item)
    }
}
