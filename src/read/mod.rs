//! From the files that people have to a [`Document`](crate::document::Document).

mod dsl;
mod edits;
mod find;
mod gaps;
mod home;
mod jcasc;
mod loader;
mod overlay;
pub(crate) mod parse;
mod source;
mod startup;

pub use edits::{read_edits, read_sids};
pub use find::selection::{Choice, choose};
pub use parse::encoding::foreign_encoding;
pub use source::{Options, Reading, Source, read};

pub use crate::document::{Content, Node, is_document_key, read_json, read_value};
