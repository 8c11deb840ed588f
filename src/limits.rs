//! The bounds on input. Past one of them the answer is a `limit-exceeded` error.

/// Bytes in one file.
pub const FILE_BYTES: usize = 32 << 20;
/// Files in one source.
pub const FILES: usize = 200_000;
/// Levels of nesting in YAML, JSON, XML and Job DSL.
pub const NESTING: usize = 200;
/// Bytes in one role or trigger pattern.
pub const PATTERN_BYTES: usize = 8 << 10;
/// Bytes in the name of an item, agent, view, user or group.
pub const NAME_BYTES: usize = 4 << 10;
/// Segments in an item's full name.
pub const NAME_SEGMENTS: usize = 100;
/// Permissions that one policy may define.
pub const DEFINED_PERMISSIONS: usize = 2_000;
