//! The native integration tests, in one binary.
#![cfg(not(target_arch = "wasm32"))]

mod budget;
mod conformance;
mod diff;
mod engine;
mod explain;
mod folder_auth;
mod gaps;
mod generate;
mod hints;
mod layers;
mod lint;
mod overrides;
mod patterns;
mod properties;
mod random_patterns;
mod read;
mod released;
mod rewrite;
mod route;
mod support;
mod triggers;
mod who_can;
mod write;
