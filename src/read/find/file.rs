//! One file of a source.

use std::rc::Rc;
use std::sync::Arc;

use crate::diagnostic::{Code, Error, Result, Span};
use crate::syntax::SourceText;
use crate::syntax::encoding::Content;
use crate::text::name;

#[derive(Clone)]
pub struct File {
    /// As given; `None` for a single text.
    pub name: Option<Arc<str>>,
    /// With forward slashes and no doubled ones or `.` segments.
    pub path: String,
    pub content: Content,
    /// Its position among the files that the caller named outright.
    pub named: Option<usize>,
}

impl File {
    pub fn new(name: Option<String>, content: Content, named: &[String]) -> Self {
        let named = named.iter().position(|each| Some(each) == name.as_ref());
        let segments = name.as_deref().unwrap_or_default().split(['/', '\\']);
        let kept =
            segments.enumerate().filter(|&(index, segment)| segment != "." && (index == 0 || !segment.is_empty()));
        let path = kept.map(|(_, segment)| segment).collect::<Vec<_>>().join("/");
        Self { name: name.map(Arc::from), path, content, named }
    }

    pub fn decode(self) -> Result<Rc<SourceText>> {
        crate::read::parse::encoding::decode(self.name, self.content)
    }

    /// Its text, or if that is not all valid what can be made of it, with the error.
    pub fn decode_leniently(self) -> Result<(Rc<SourceText>, Option<Error>)> {
        match (self.clone().decode(), self.content) {
            (Err(error), Content::Bytes(bytes)) if error.code == Code::InvalidEncoding => {
                Ok((SourceText::new(self.name, String::from_utf8_lossy(&bytes).into_owned()), Some(error)))
            }
            (decoded, _) => decoded.map(|source| (source, None)),
        }
    }

    pub fn start(&self) -> Option<Span> {
        Some(Span::file_start(self.name.clone()))
    }

    /// In lower case if it is all in upper case: JCasC takes `.YAML`, and not `.Yaml`.
    pub fn extension(&self) -> String {
        let extension = name::last(&self.path).rsplit_once('.').map_or("", |(_, extension)| extension);
        if extension.bytes().any(|byte| byte.is_ascii_lowercase()) {
            extension.into()
        } else {
            extension.to_ascii_lowercase()
        }
    }
}
