//! Questions about a whole policy.

mod diff;
mod inventory;
mod lint;
mod who_can;
mod who_else_can;

pub use diff::{Change, Diff, Doubt, Effect};
pub use inventory::{KnownItem, KnownPermission};
pub use who_else_can::{OtherHolder, OtherHolders};
