//! `# jenkins-authz: ignore CODE` comments, and in XML `<!-- jenkins-authz: ignore CODE -->`.

use crate::document::{IgnoreComment, SpannedString};
use crate::syntax::SourceText;

const MARK: &str = "jenkins-authz:";
/// Finding the end of each one's block is not linear.
const MOST_IN_A_FILE: usize = 1_000;

/// A comment covers the line that it ends, or if it stands alone the next one, and all that is indented under that.
pub fn ignore_comments(source: &SourceText) -> Vec<IgnoreComment> {
    if !source.text.contains(MARK) {
        return Vec::new();
    }
    let lines: Vec<&str> = source.text.split_inclusive('\n').collect();
    let (mut found, mut offset) = (Vec::new(), 0);
    for (index, line) in lines.iter().enumerate() {
        if let Some((stands_alone, codes)) = directive(line).filter(|_| found.len() < MOST_IN_A_FILE) {
            let at = source.place(offset + line.find(MARK).unwrap_or_default());
            let below = lines.get(index..).unwrap_or_default();
            let last_line = at.as_ref().map_or(0, |at| at.line) + extent(below, stands_alone) as u32;
            found.extend(
                codes.into_iter().map(|code| IgnoreComment { code: SpannedString::new(code.into(), &at), last_line }),
            );
        }
        offset += line.len();
    }
    found
}

/// Whether the comment is all there is on the line, and its codes. A reason may follow them.
fn directive(line: &str) -> Option<(bool, Vec<&str>)> {
    let (before, after) = line.split_once(MARK)?;
    let before = before.trim_end();
    let code = before
        .strip_suffix("<!--")
        .or(before.strip_suffix('#').filter(|code| !code.ends_with(|c: char| !c.is_whitespace())))?;
    let list = after.trim_start().strip_prefix("ignore ")?;
    let mut codes = Vec::new();
    for part in list.split(',') {
        let part = part.trim();
        let length = part.find(|c: char| !c.is_ascii_alphanumeric() && c != '-').unwrap_or(part.len());
        let (word, rest) = part.split_at_checked(length)?;
        codes.push(word.trim_end_matches('-'));
        if !rest.is_empty() {
            break;
        }
    }
    Some((code.trim().is_empty(), codes))
}

/// How many lines after the first of `lines` a comment on it covers.
fn extent(lines: &[&str], stands_alone: bool) -> usize {
    let is_code = |(_, line): &(usize, &&str)| {
        let line = line.trim();
        !line.is_empty() && !line.starts_with('#') && !line.starts_with("<!--")
    };
    let indent = |line: &str| line.len() - line.trim_start().len();
    let is_member = |line: &str| line.trim_start().starts_with("- ");
    let mut code = lines.iter().enumerate().skip(usize::from(stands_alone)).filter(is_code);
    let Some((first, head)) = code.next() else { return 0 };
    // YAML lets a list stand level with its key.
    let is_inside = |line: &str| {
        indent(line) > indent(head) || (indent(line) == indent(head) && is_member(line) && !is_member(head))
    };
    code.take_while(|(_, line)| is_inside(line)).last().map_or(first, |(last, _)| last)
}
