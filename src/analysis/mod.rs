//! Questions about a whole policy.

mod diff;
mod holdings;
mod inventory;
mod lint;
mod who_can;
mod who_else_can;
mod written_grants;

pub use diff::{Change, Diff, Doubt, Effect, Prerequisite};
pub use holdings::Holding;
pub use inventory::{KnownItem, KnownPermission};
pub(crate) use lint::respelling;
pub use lint::{Finding, Fix};
pub use who_else_can::{OtherHolder, OtherHolders};
pub use written_grants::{GrantSource, WrittenGrant};

use crate::document::{Sid, SidKind};
use crate::engine::holders::{ANONYMOUS, AUTHENTICATED};
use crate::engine::model::{Applies, Audience};
use crate::engine::resource::ItemRef;
use crate::engine::{CompiledRole, Policy};
use crate::pattern::Budget;

impl Audience<'_> {
    /// The entry that comes nearest to it.
    pub fn as_sid(self) -> Sid {
        match self {
            Self::Everyone | Self::Visitors => Sid::new(SidKind::User, ANONYMOUS),
            Self::LoggedIn => Sid::new(SidKind::Group, AUTHENTICATED),
            Self::ExactGroup(name) => Sid::new(SidKind::Group, name),
            Self::ExactUser(name) => Sid::new(SidKind::User, name),
        }
    }
}

impl CompiledRole {
    /// Whether an item role holds on `item`, asked as a question of its own.
    pub fn on_item(&self, policy: &Policy, item: ItemRef<'_>) -> Applies {
        self.on(policy, item.name, Some(item), &Budget::default())
    }
}
