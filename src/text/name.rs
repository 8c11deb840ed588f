//! What a name may be, and the parts of an item's full name.

use super::Quoted;
use crate::diagnostic::{Code, Error, Result};
use crate::limits;

/// Checks the length of any name. `what` completes "the name of …".
pub fn check_length(what: &str, name: &str) -> Result<()> {
    if name.len() > limits::NAME_BYTES {
        let message = format!("the name of {what} is longer than {} bytes: {}", limits::NAME_BYTES, Quoted(name));
        return Err(Error::new(Code::LimitExceeded, message));
    }
    Ok(())
}

/// Checks the full name of a job, folder or view.
pub fn check_full_name(name: &str) -> Result<()> {
    check_length("an item", name)?;
    for (depth, segment) in name.as_bytes().split(|&byte| byte == b'/').enumerate() {
        if matches!(segment, [] | [b'.'] | [b'.', b'.']) {
            let message = format!("{} is not a full name: a segment is empty, `.` or `..`", Quoted(name));
            return Err(Error::new(Code::InvalidName, message));
        }
        if depth >= limits::NAME_SEGMENTS {
            let message = format!("{} has more than {} segments", Quoted(name), limits::NAME_SEGMENTS);
            return Err(Error::new(Code::LimitExceeded, message));
        }
    }
    Ok(())
}

/// The folder that holds `name`; `None` at the top.
pub fn parent(name: &str) -> Option<&str> {
    name.get(..name.bytes().rposition(|byte| byte == b'/')?)
}

/// The part after the last `/`.
pub fn last(name: &str) -> &str {
    name.rsplit('/').next().unwrap_or_default()
}

/// Whether `name` is `folder` itself, or is inside it at any depth.
pub fn is_within(name: &str, folder: &str) -> bool {
    name == folder || is_inside(name, folder)
}

/// Whether `name` is inside `folder` at any depth.
pub fn is_inside(name: &str, folder: &str) -> bool {
    name.strip_prefix(folder).is_some_and(|rest| rest.starts_with('/'))
}

/// `name` itself, then each folder above it.
pub fn upwards(name: &str) -> impl Iterator<Item = &str> {
    std::iter::successors(Some(name), |name| parent(name))
}

/// Each folder above `name` from the top, then `name` itself.
pub fn downwards(name: &str) -> impl Iterator<Item = &str> {
    let slashes = name.bytes().enumerate().filter(|(_, byte)| *byte == b'/');
    slashes.filter_map(|(end, _)| name.get(..end)).chain([name])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn refuses_names_that_no_item_has() {
        for name in ["", "/a", "a/", "a//b", "a/./b", ".."] {
            assert_eq!(check_full_name(name).unwrap_err().code, Code::InvalidName, "{name}");
        }
        assert!(check_full_name("a/.b/...").is_ok());
        assert!(check_full_name(&["a"; 100].join("/")).is_ok());
        assert_eq!(check_full_name(&["a"; 101].join("/")).unwrap_err().code, Code::LimitExceeded);
        assert_eq!(check_full_name(&"a".repeat(4097)).unwrap_err().code, Code::LimitExceeded);
    }

    #[test]
    fn walks_folders_both_ways() {
        assert_eq!(upwards("a/b/c").collect::<Vec<_>>(), ["a/b/c", "a/b", "a"]);
        assert_eq!(downwards("a/b/c").collect::<Vec<_>>(), ["a", "a/b", "a/b/c"]);
    }
}
