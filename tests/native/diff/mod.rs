//! `Policy::diff`.

mod examples;
mod properties;
