//! The native integration tests, in one binary.
#![cfg(not(target_arch = "wasm32"))]

mod conformance;
mod diff;
mod generate;
mod patterns;
mod properties;
mod random_patterns;
mod read;
mod route;
mod support;
