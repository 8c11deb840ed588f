//! Questions about a whole policy.

mod inventory;
mod lint;
mod who_can;

pub use inventory::{KnownItem, KnownPermission};
