//! A hash of text that was not understood. It shows whether the text changed, and keeps none of its secrets.

use std::fmt::Write;

use sha2::{Digest as _, Sha256};

use crate::read::parse::xml::Element;
use crate::syntax::{Node, Value};
use crate::text::sort_by;

#[derive(Default)]
pub struct Digest(Sha256);

impl Digest {
    /// Of one text, whatever its line ends.
    pub fn of(text: &str) -> String {
        text.lines().fold(Self::default(), Self::text).finish()
    }

    #[must_use]
    pub fn text(mut self, text: &str) -> Self {
        self.0.update((text.len() as u32).to_le_bytes());
        self.0.update(text);
        self
    }

    /// Texts whose order means nothing.
    #[must_use]
    pub fn set(self, mut texts: Vec<String>) -> Self {
        sort_by(&mut texts, String::cmp);
        texts.iter().fold(self, |digest, text| digest.text(text)).text("end")
    }

    #[must_use]
    pub fn node(self, node: &Node) -> Self {
        match &node.value {
            Value::List(inside) | Value::Map(inside) => inside.iter().fold(self.text("["), Self::node).text("]"),
            Value::Null | Value::Scalar(..) => self.text(node.text()),
        }
    }

    #[must_use]
    pub fn element(self, element: &Element<'_>) -> Self {
        element.children.iter().fold(self.text(element.name).text(element.text.trim_ascii()), Self::element).text("/")
    }

    pub fn finish(self) -> String {
        self.0.finalize().iter().take(16).fold(String::new(), |mut hex, byte| {
            _ = write!(hex, "{byte:02x}");
            hex
        })
    }
}
