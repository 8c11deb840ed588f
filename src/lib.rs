//! Jenkins' authorization model: read the configuration that admins already have, and get Jenkins' answers, with reasons.
//!
//! ```
//! use jenkins_authz::engine::{Resource, Subject};
//! use jenkins_authz::read::{Content, Source};
//!
//! let yaml = "
//! jenkins:
//!   authorizationStrategy:
//!     globalMatrix:
//!       entries:
//!         - group: { name: devs, permissions: [Overall/Read, Job/Read] }
//! ";
//! let policy = jenkins_authz::load(Source::File(Content::Text(yaml.into())), &Default::default())?;
//! let alice = Subject::User { name: "alice", groups: &["devs"] };
//! assert!(policy.has_permission(alice, "Job/Read", Resource::Item("team/app"))?);
//! assert!(!policy.has_permission(alice, "Job/Build", Resource::Item("team/app"))?);
//! # Ok::<(), jenkins_authz::diagnostic::Error>(())
//! ```

// A panic is a trap in wasm, so nothing that can panic on a caller's input may compile.
#![deny(clippy::unwrap_used, clippy::expect_used, clippy::panic, clippy::indexing_slicing, clippy::string_slice)]
#![deny(clippy::unreachable, clippy::todo, clippy::unimplemented)]

#[cfg(feature = "whole")]
pub mod analysis;
pub mod diagnostic;
pub mod document;
pub mod engine;
pub mod limits;
pub mod pattern;
pub mod permission;
#[cfg(feature = "whole")]
pub mod read;
#[cfg(feature = "whole")]
pub mod rewrite;
pub mod route;
mod syntax;
pub mod text;
#[cfg(target_arch = "wasm32")]
pub mod wasm;
#[cfg(feature = "whole")]
pub mod write;

/// Reads and compiles a policy.
#[cfg(feature = "whole")]
pub fn load(source: read::Source, options: &read::Options) -> diagnostic::Result<engine::Policy> {
    let reading = read::read(source, options)?;
    let mut policy = engine::Policy::compile(reading.document, reading.warnings)?;
    policy.files = reading.files;
    Ok(policy)
}
