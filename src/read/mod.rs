//! From what people have to a [`Document`](crate::document::Document). The core reads only a document's JSON.

mod document;
mod document_gaps;
mod document_realm;
mod json_document;
mod strict;
pub(crate) mod syntax;

pub use json_document::{read_json, read_value};
pub use syntax::Node;
pub use syntax::encoding::Content;

#[cfg(feature = "whole")]
mod comments;
#[cfg(feature = "whole")]
mod digest;
#[cfg(feature = "whole")]
mod doubts;
#[cfg(feature = "whole")]
mod dsl;
#[cfg(feature = "whole")]
mod edits;
#[cfg(feature = "whole")]
mod file;
#[cfg(feature = "whole")]
mod find;
#[cfg(feature = "whole")]
mod folder_roles;
#[cfg(feature = "whole")]
mod home;
#[cfg(feature = "whole")]
mod jcasc;
#[cfg(feature = "whole")]
mod loader;
#[cfg(feature = "whole")]
mod overlay;
#[cfg(feature = "whole")]
mod realm;
#[cfg(feature = "whole")]
mod script;
#[cfg(feature = "whole")]
mod source;
#[cfg(feature = "whole")]
mod startup;
#[cfg(feature = "whole")]
mod surroundings;
#[cfg(feature = "whole")]
mod unsettled;
#[cfg(feature = "whole")]
mod variables;
#[cfg(feature = "whole")]
mod views;
#[cfg(feature = "whole")]
mod warnings;

#[cfg(feature = "whole")]
pub use document::{is_document_key, read_sids};
#[cfg(feature = "whole")]
pub use edits::read_edits;
#[cfg(feature = "whole")]
pub use find::selection::{Choice, choose};
#[cfg(feature = "whole")]
pub use source::{Options, Reading, Source, read};
#[cfg(feature = "whole")]
pub use syntax::encoding::foreign_encoding;
