//! Questions about a whole policy.

mod diff;
mod inventory;
mod lint;
mod who_can;

pub use diff::{Change, Diff, Effect};
pub use inventory::{KnownItem, KnownPermission};
