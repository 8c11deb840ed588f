//! The gaps that show only once all files are read, and the digests by which `diff` sees a gap change.

pub mod digest;
pub mod plugin_gaps;
pub mod variable_gaps;
