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
/// Under `folderBased`, each role's folders or agents times its sids, for all roles together.
pub const FOLDER_ASSIGNMENTS: usize = 5_000_000;
/// Keys and values in all the YAML and JSON of a source, aliases written out; elements in one XML file.
pub const VALUES: usize = 4_000_000;
/// Bytes that aliases may repeat in one source, and bytes that variables may expand to.
pub const EXPANSION_BYTES: usize = 64 << 20;
/// Levels of variables within variables.
pub const VARIABLE_NESTING: usize = 32;
/// Levels of YAML text within YAML strings.
pub const WRAPPERS: usize = 4;
/// Parts in one role pattern once its counted repeats, such as `a{1000}`, are written out.
pub const PATTERN_PARTS: usize = 100_000;
/// Steps that backtracking may take to match one role pattern against one name.
pub const MATCH_STEPS: usize = 1_000_000;
/// Steps that all the patterns of one question or request may take together.
pub const CALL_STEPS: usize = 1_000_000;
/// Levels of groups and classes in one role pattern.
pub const PATTERN_NESTING: usize = 200;
/// Items in one policy, with the folders above them.
pub const ITEMS: usize = 2_000_000;
/// Bytes in the full names of all those together.
pub const ITEM_NAME_BYTES: usize = 128 << 20;
/// Bytes in all the files of one source.
pub const SOURCE_BYTES: usize = 1 << 30;
/// Units of work, of some tens of nanoseconds, that a diff may take beyond a share for each grant. Past it, and past
/// [`DIFF_CHANGES`], the diff is not an error but incomplete.
pub const DIFF_WORK: usize = 50_000_000;
/// Changes after which a diff stops.
pub const DIFF_CHANGES: usize = 200_000;
