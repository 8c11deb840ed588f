//! The native integration tests, in one binary.
#![cfg(not(target_arch = "wasm32"))]

mod patterns;
mod read;
