//! The errors for input past the limits that every syntax shares.

use crate::diagnostic::{Code, Error};
use crate::limits;

pub fn too_deep() -> Error {
    Error::new(Code::LimitExceeded, format!("nested more than {} levels deep", limits::NESTING))
}

pub fn too_many_values() -> Error {
    Error::new(Code::LimitExceeded, format!("more than {} keys, values or elements, aliases included", limits::VALUES))
}
