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

#[macro_use]
mod named_enum;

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
/// What the core had here before it moved.
#[cfg(not(feature = "whole"))]
#[deprecated = "these are in `document`"]
pub mod read {
    pub use crate::document::{Content, Node, read_json, read_value};
}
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
    load_with_gaps(source, options, &[])
}

/// The same, with gaps that only the caller knows of, such as a folder beside the files that it did not open. A gap
/// about items or agents is kept only under a strategy that gives those their own matrices.
#[cfg(feature = "whole")]
pub fn load_with_gaps(
    source: read::Source,
    options: &read::Options,
    gaps: &[document::Gap],
) -> diagnostic::Result<engine::Policy> {
    use document::Affects::{Agents, Items};
    let read::Reading { mut document, warnings, files } = read::read(source, options)?;
    let has_own_matrices = document.strategy.as_ref().is_some_and(|strategy| strategy.has_own_matrices());
    let counting = gaps.iter().filter(|gap| has_own_matrices || ![Items, Agents].contains(&gap.affects));
    document.gaps.extend(counting.cloned());
    let mut policy = engine::Policy::compile(document, warnings)?;
    (policy.loaded.files, policy.loaded.gaps) = (files, gaps.to_vec());
    Ok(policy)
}
