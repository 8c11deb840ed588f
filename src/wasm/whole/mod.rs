//! The calls that the core module leaves out.

mod analysis;
mod files;
mod rewrite;

pub use files::Loading;
