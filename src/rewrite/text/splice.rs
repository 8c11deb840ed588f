//! Replacements in one text, made line by line where the text is laid out that way.

use std::ops::Range;

use crate::diagnostic::Result;
use crate::rewrite::step::unexpected;
use crate::text::sort_by;
use crate::write::lines::{Lines, laid_out};

/// New text for a stretch of the old.
#[derive(Clone, Debug, PartialEq)]
pub struct Splice {
    pub bytes: Range<usize>,
    pub text: String,
}

/// Collects the splices for one text. A line is added and removed together with the line break before it, so that
/// changes to neighbouring lines never overlap. New text has `\n`, which becomes the file's own line end later.
pub struct Splicer<'t> {
    pub text: &'t str,
    /// What starts a comment that runs to the end of the line.
    comment: &'static str,
    pub splices: Vec<Splice>,
    /// The stretches that hold nothing but access settings, and so may be shown.
    pub settings: Vec<Range<usize>>,
}

impl<'t> Splicer<'t> {
    pub fn new(text: &'t str, comment: &'static str) -> Self {
        Self { text, comment, splices: Vec::new(), settings: Vec::new() }
    }

    pub fn slice(&self, bytes: Range<usize>) -> &'t str {
        self.text.get(bytes).unwrap_or_default()
    }

    pub fn after(&self, offset: usize) -> &'t str {
        self.slice(offset..self.text.len())
    }

    pub fn line_start(&self, offset: usize) -> usize {
        self.slice(0..offset).rfind(['\n', '\r']).map_or(0, |end| end + 1)
    }

    pub fn line_end(&self, offset: usize) -> usize {
        self.after(offset).find(['\n', '\r']).map_or(self.text.len(), |length| offset + length)
    }

    /// The white space that the line at `offset` starts with.
    pub fn indentation(&self, offset: usize) -> &'t str {
        let line = self.slice(self.line_start(offset)..offset);
        line.get(..line.len() - line.trim_start().len()).unwrap_or_default()
    }

    pub fn column(&self, offset: usize) -> usize {
        self.slice(self.line_start(offset)..offset).chars().count()
    }

    pub fn starts_line(&self, offset: usize) -> bool {
        self.slice(self.line_start(offset)..offset).trim().is_empty()
    }

    /// Whether at most a comment follows on the line.
    pub fn ends_line(&self, offset: usize) -> bool {
        let rest = self.slice(offset..self.line_end(offset)).trim();
        let is_one_comment = self.comment != "<!--" || rest.find("-->").is_some_and(|end| end + 3 == rest.len());
        rest.is_empty() || (rest.starts_with(self.comment) && is_one_comment)
    }

    pub fn show(&mut self, bytes: Range<usize>) {
        let bytes = bytes.start..if self.ends_line(bytes.end) { self.line_end(bytes.end) } else { bytes.end };
        if self.settings.last() != Some(&bytes) {
            self.settings.push(bytes);
        }
    }

    pub fn replace(&mut self, bytes: Range<usize>, text: impl Into<String>) {
        let splice = Splice { bytes, text: text.into() };
        if self.slice(splice.bytes.clone()) != splice.text {
            self.splices.push(splice);
        }
    }

    pub fn insert(&mut self, offset: usize, text: impl Into<String>) {
        self.replace(offset..offset, text);
    }

    /// Removes these bytes, with their lines if they have those to themselves.
    pub fn remove(&mut self, bytes: Range<usize>) {
        if !self.starts_line(bytes.start) || !self.ends_line(bytes.end) {
            return self.replace(bytes, "");
        }
        let (before, end) = (self.slice(0..self.line_start(bytes.start)), self.line_end(bytes.end));
        let before = before.strip_suffix('\n').unwrap_or(before);
        self.replace(before.strip_suffix('\r').unwrap_or(before).len()..end, "");
    }

    /// Adds `lines` inside a pair of tags or braces: after `sibling`, or with none straight after the opening one.
    /// `separator` stands between them where the text is all on one line.
    pub fn add_lines(&mut self, inside: Range<usize>, sibling: Option<Range<usize>>, lines: &Lines, separator: &str) {
        let outer = self.indentation(inside.start);
        let end = sibling.as_ref().map_or(inside.start, |sibling| sibling.end);
        let is_empty = self.slice(inside.clone()).trim_matches(' ').is_empty();
        if !self.ends_line(end) && !is_empty {
            let joined: String = lines.iter().map(|(_, line)| format!("{separator}{line}")).collect();
            return self.insert(end, if sibling.is_some() { joined } else { joined + separator });
        }
        let unit = self.unit(&inside);
        let own = sibling.filter(|sibling| self.starts_line(sibling.start));
        let base = own.map_or_else(|| [outer, unit].concat(), |own| self.indentation(own.start).to_owned());
        let text = laid_out(lines, &base, unit);
        if is_empty { self.replace(inside, format!("{text}\n{outer}")) } else { self.insert(self.line_end(end), text) }
    }

    /// One level of indentation: as inside this pair, or else as on the text's first line that is indented further.
    pub fn unit(&self, inside: &Range<usize>) -> &'t str {
        let indent = |line: &'t str| line.get(..line.len() - line.trim_start().len()).unwrap_or_default();
        let first_step = |from: usize| {
            let mut lines = self.after(from).lines().filter(|line| !line.trim().is_empty()).take(50).map(indent);
            let outer = lines.next()?;
            lines.find_map(|inner| inner.strip_prefix(outer).filter(|unit| !unit.is_empty()))
        };
        first_step(self.line_start(inside.start)).or_else(|| first_step(0)).unwrap_or("  ")
    }

    /// Changes a list whose `members` have commas between them. `inside` is what stands between its brackets.
    pub fn edit_commas(&mut self, inside: Range<usize>, members: &[(Range<usize>, bool)], added: &[String]) {
        let comma_after = |end: usize| {
            let rest = self.after(end);
            rest.trim_start().starts_with(',').then(|| end + rest.len() - rest.trim_start().len() + 1)
        };
        let ends: Vec<usize> = members.iter().map(|(bytes, _)| comma_after(bytes.end).unwrap_or(bytes.end)).collect();
        let last_kept = members.iter().rposition(|(_, is_removed)| !is_removed);
        let Some((((kept, _), &kept_end), ((last, _), &last_end))) =
            last_kept.and_then(|kept| members.get(kept).zip(ends.get(kept))).zip(members.last().zip(ends.last()))
        else {
            return self.replace(inside, added.join(", "));
        };
        let has_own_lines = self.starts_line(last.start) && self.ends_line(last_end);
        for (index, ((bytes, is_removed), &end)) in members.iter().zip(&ends).enumerate() {
            if *is_removed && self.starts_line(bytes.start) && self.ends_line(end) {
                self.remove(bytes.start..end);
            } else if *is_removed && Some(index) < last_kept {
                let spaces = self.after(end).bytes().take_while(|&byte| byte == b' ').count();
                self.replace(bytes.start..end + spaces, "");
            } else if *is_removed {
                self.replace(self.slice(0..bytes.start).trim_end_matches(' ').len()..end, "");
            }
        }
        let has_trailing_comma = last_end > last.end;
        if added.is_empty() {
            if !has_trailing_comma {
                self.replace(kept.end..kept_end, "");
            }
            return;
        }
        if kept_end == kept.end {
            self.insert(kept.end, ",");
        }
        let lead = if has_own_lines { format!("\n{}", self.indentation(last.start)) } else { " ".to_owned() };
        let text = format!("{lead}{}{}", added.join(&format!(",{lead}")), if has_trailing_comma { "," } else { "" });
        self.insert(if has_own_lines { self.line_end(last_end) } else { kept_end }, text);
    }
}

/// In order and once each, less those inside a stretch that is removed anyway.
pub fn ordered(mut splices: Vec<Splice>) -> Result<Vec<Splice>> {
    let key = |splice: &Splice| (splice.bytes.start, !splice.bytes.is_empty(), usize::MAX - splice.bytes.end);
    sort_by(&mut splices, |a, b| key(a).cmp(&key(b)));
    let mut kept: Vec<Splice> = Vec::with_capacity(splices.len());
    for splice in splices {
        // Each permission of a row asks for the same change to it.
        if kept.iter().rev().take_while(|other| other.bytes == splice.bytes).any(|other| *other == splice) {
            continue;
        }
        match kept.last().filter(|last| splice.bytes.start < last.bytes.end) {
            None => kept.push(splice),
            Some(last) if last.text.is_empty() && splice.bytes.end <= last.bytes.end => {}
            Some(_) => return Err(unexpected()),
        }
    }
    Ok(kept)
}

/// These bytes of `text`, with the ordered splices that are in them.
pub fn spliced(text: &str, bytes: Range<usize>, splices: &[Splice]) -> String {
    let (mut result, mut done) = (String::with_capacity(bytes.len()), bytes.start);
    for splice in splices {
        result.extend([text.get(done..splice.bytes.start).unwrap_or_default(), &splice.text]);
        done = splice.bytes.end;
    }
    result + text.get(done..bytes.end).unwrap_or_default()
}
