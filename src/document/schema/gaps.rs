//! The gaps that a saved policy document keeps.

use crate::diagnostic::{About, Code, Result, Span, Topic};
use crate::document::{Affects, Gap};
use crate::syntax::strict::Field;

pub fn gap(field: &Field<'_>) -> Result<Gap> {
    let object = field.object(&["kind", "affects", "message", "fix", "location", "about", "digest"])?;
    let text = |key| object.optional(key, &|field| field.str().map(str::to_owned)).map(Option::unwrap_or_default);
    Ok(Gap {
        kind: object.required("kind")?.choice(Code::ALL, Code::name)?,
        affects: object.required("affects")?.choice(&Affects::ALL, |(_, name)| name)?.0,
        message: object.required("message")?.str()?.to_owned(),
        fix: text("fix")?,
        location: object.optional("location", &location)?,
        about: object.optional("about", &about)?.unwrap_or_default(),
        digest: text("digest")?,
    })
}

pub fn location(field: &Field<'_>) -> Result<Span> {
    let object = field.object(&["file", "line", "column", "endLine", "endColumn", "via"])?;
    let (line, column) = (object.required("line")?.number()?, object.required("column")?.number()?);
    let or = |key, default| object.get(key).map_or(Ok(default), |field| field.number());
    Ok(Span {
        file: object.optional("file", &|field| Ok(field.str()?.into()))?,
        line,
        column,
        end_line: or("endLine", line)?,
        end_column: or("endColumn", column)?,
        via: None,
    })
}

fn about(field: &Field<'_>) -> Result<About> {
    let (object, mut about) = (field.object(&Topic::ALL.map(Topic::key))?, About::default());
    for topic in Topic::ALL {
        if let Some(name) = object.get(topic.key()) {
            about.add(topic, name.str()?);
        }
    }
    Ok(about)
}
