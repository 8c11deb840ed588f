//! Jenkins' authorization model.

// A panic is a trap in wasm, so nothing that can panic on a caller's input may compile.
#![deny(clippy::unwrap_used, clippy::expect_used, clippy::panic, clippy::indexing_slicing, clippy::string_slice)]
#![deny(clippy::unreachable, clippy::todo, clippy::unimplemented)]

pub mod diagnostic;

pub mod document;

pub mod limits;

pub mod pattern;

pub mod permission;

pub mod read;

pub mod text;
