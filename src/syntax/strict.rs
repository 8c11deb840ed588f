//! Typed access to a tree in the package's own formats, where anything unexpected is an error.

use std::fmt;

use crate::diagnostic::{Code, Error, Result, Spanned, SpannedString};
use crate::syntax::{Node, Pairs, Scalar, Value};
use crate::text::{NameMap, Printable, Quoted, nearest};

/// A node and the way to it, since an object has no lines to point at.
#[derive(Clone, Copy)]
pub struct Field<'a> {
    pub node: &'a Node,
    /// The code of every error.
    code: Code,
    path: Path<'a>,
}

#[derive(Clone, Copy)]
enum Path<'a> {
    Root(&'static str),
    Key(&'a Path<'a>, &'a str),
    Index(&'a Path<'a>, usize),
}

impl fmt::Display for Path<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Root(name) => f.write_str(name),
            Self::Key(Self::Root(""), key) => f.write_str(key),
            Self::Key(parent, key) => write!(f, "{parent}.{}", Printable(key)),
            Self::Index(parent, index) => write!(f, "{parent}[{index}]"),
        }
    }
}

/// A mapping whose keys are all known.
pub struct Object<'a> {
    field: &'a Field<'a>,
    pairs: Pairs<'a>,
}

impl<'a> Field<'a> {
    /// The whole value. `name` starts every path, and is empty for a document.
    pub fn root(node: &'a Node, name: &'static str, code: Code) -> Self {
        Self { node, code, path: Path::Root(name) }
    }

    /// An error whose message is this field's path, then `problem`.
    pub fn error(&self, problem: fmt::Arguments<'_>) -> Error {
        let message = match self.path {
            Path::Root("") => format!("the policy document {problem}"),
            path => format!("{} {problem}", Quoted(&path.to_string())),
        };
        Error::new(self.code, message).at(&self.node.at())
    }

    fn wrong_type(&self, wanted: &str) -> Error {
        self.error(format_args!("must be {wanted}, not {}", self.node.kind()))
    }

    /// Unquoted YAML keeps its text, so that `007` and `no` are names.
    pub fn str(&self) -> Result<&'a str> {
        match &self.node.value {
            Value::Scalar(Scalar::Plain | Scalar::String, text) => Ok(text),
            _ => Err(self.wrong_type("a string")),
        }
    }

    pub fn text(&self) -> Result<SpannedString> {
        Ok(self.locate(self.str()?.to_owned()))
    }

    pub fn texts(&self) -> Result<Vec<SpannedString>> {
        self.list(&|member| member.text())
    }

    pub fn locate<T>(&self, value: T) -> Spanned<T> {
        Spanned { value, at: self.node.at() }
    }

    pub fn boolean(&self) -> Result<bool> {
        match (&self.node.value, self.node.text()) {
            (Value::Scalar(Scalar::Plain | Scalar::Boolean, _), "true" | "True" | "TRUE") => Ok(true),
            (Value::Scalar(Scalar::Plain | Scalar::Boolean, _), "false" | "False" | "FALSE") => Ok(false),
            _ => Err(self.wrong_type("`true` or `false`")),
        }
    }

    pub fn number(&self) -> Result<u32> {
        let is_number = matches!(self.node.value, Value::Scalar(Scalar::Plain | Scalar::Number, _));
        self.node.text().parse().ok().filter(|_| is_number).ok_or_else(|| self.wrong_type("a whole number"))
    }

    /// The one of `choices` whose name this is.
    pub fn choice<T: Copy>(&self, choices: &[T], name: fn(T) -> &'static str) -> Result<T> {
        let text = self.str()?;
        let found = choices.iter().copied().find(|&choice| name(choice) == text);
        found.ok_or_else(|| {
            let advice = advice(text, &choices.iter().map(|&choice| name(choice)).collect::<Vec<_>>());
            self.error(format_args!("cannot be {}; {advice}", Quoted(text)))
        })
    }

    pub fn list<T>(&self, read: &dyn Fn(&Field<'_>) -> Result<T>) -> Result<Vec<T>> {
        let Value::List(members) = &self.node.value else { return Err(self.wrong_type("a list")) };
        let mut values = Vec::with_capacity(members.len());
        for (index, node) in members.iter().enumerate() {
            values.push(read(&Field { node, code: self.code, path: Path::Index(&self.path, index) })?);
        }
        Ok(values)
    }

    /// A mapping with any keys. `read` gets each key's node and its value.
    pub fn named<T>(&self, read: &dyn Fn(&Node, &Field<'_>) -> Result<T>) -> Result<NameMap<T>> {
        let mut values = NameMap::default();
        for [key, node] in self.pairs()? {
            let field = Field { node, code: self.code, path: Path::Key(&self.path, key.text()) };
            values.insert(key.text(), read(key, &field)?);
        }
        Ok(values)
    }

    pub fn object(&'a self, keys: &[&str]) -> Result<Object<'a>> {
        let pairs = self.pairs()?;
        if let Some([key, _]) = pairs.iter().find(|[key, _]| !keys.contains(&key.text())) {
            let (name, advice) = (Quoted(key.text()), advice(key.text(), keys));
            return Err(Self { node: key, ..*self }.error(format_args!("has the unknown key {name}; {advice}")));
        }
        Ok(Object { field: self, pairs })
    }

    fn pairs(&self) -> Result<Pairs<'a>> {
        if !self.node.is_map() {
            return Err(self.wrong_type("a mapping"));
        }
        let entries = self.node.entries();
        if let Some(&node) = entries.repeated.first() {
            return Err(Self { node, ..*self }.error(format_args!("has the key {} twice", Quoted(node.text()))));
        }
        for [node, _] in &entries.pairs {
            if !matches!(node.value, Value::Scalar(Scalar::Plain | Scalar::String, _)) {
                return Err(Self { node, ..*self }.error(format_args!("has {} as a key", node.kind())));
            }
        }
        Ok(entries.pairs)
    }
}

impl Object<'_> {
    /// An object's `undefined` is a key left out. In a text, an empty value is a wrong type.
    pub fn get(&self, key: &str) -> Option<Field<'_>> {
        let [key, node] = self.pairs.iter().find(|[name, _]| name.text() == key)?;
        let path = Path::Key(&self.field.path, key.text());
        Some(Field { node, code: self.field.code, path })
    }

    pub fn required(&self, key: &str) -> Result<Field<'_>> {
        self.get(key).ok_or_else(|| self.field.error(format_args!("needs `{key}`")))
    }

    pub fn optional<T>(&self, key: &str, read: &dyn Fn(&Field<'_>) -> Result<T>) -> Result<Option<T>> {
        self.get(key).as_ref().map(read).transpose()
    }

    /// False if left out.
    pub fn flag(&self, key: &str) -> Result<bool> {
        self.get(key).map_or(Ok(false), |field| field.boolean())
    }

    /// Empty if left out.
    pub fn list<T>(&self, key: &str, read: &dyn Fn(&Field<'_>) -> Result<T>) -> Result<Vec<T>> {
        self.get(key).map_or(Ok(Vec::new()), |field| field.list(read))
    }

    /// Empty if left out.
    pub fn texts(&self, key: &str) -> Result<Vec<SpannedString>> {
        self.list(key, &|member| member.text())
    }

    pub fn error(&self, problem: fmt::Arguments<'_>) -> Error {
        self.field.error(problem)
    }
}

/// What to write instead of `wrong`.
pub fn advice(wrong: &str, known: &[&str]) -> String {
    match nearest(wrong, &mut known.iter().copied()) {
        Some(near) => format!("did you mean `{near}`?"),
        None if known.is_empty() => "it takes none".to_owned(),
        None => format!("expected `{}`", known.join("`, `")),
    }
}
