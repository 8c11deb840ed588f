//! Questions about a whole policy.

mod diff;
mod holdings;
mod inventory;
mod lint;
mod who_can;
mod who_else_can;
mod written_grants;

pub use diff::{Change, Diff, Doubt, Effect};
pub use holdings::Holding;
pub use inventory::{KnownItem, KnownPermission};
pub(crate) use lint::meant_pattern;
pub use who_else_can::{OtherHolder, OtherHolders};
pub use written_grants::{GrantSource, WrittenGrant};
