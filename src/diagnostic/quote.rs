//! Users' text inside our messages.

use std::fmt::{self, Write};

/// Text with its [unprintable](is_unprintable) characters escaped, so that it stays on one line and reads as it is.
pub struct Printable<'a>(pub &'a str);

/// [`Printable`] text in backticks, cut short where it is very long. Every name in a message goes through this.
pub struct Quoted<'a>(pub &'a str);

/// The characters that are invisible, pass for a plain space, break a line or change the direction of text: Unicode's
/// controls, separators and default-ignorable code points. The build copies this table into the package's `printable`.
#[rustfmt::skip]
const UNPRINTABLE: [(u32, u32); 20] = [
    (0x0000, 0x001f), (0x007f, 0x00a0), (0x00ad, 0x00ad), (0x034f, 0x034f), (0x061c, 0x061c), (0x115f, 0x1160),
    (0x17b4, 0x17b5), (0x180b, 0x180f), (0x2000, 0x200f), (0x2028, 0x202f), (0x205f, 0x206f), (0x2800, 0x2800),
    (0x3164, 0x3164), (0xfe00, 0xfe0f), (0xfeff, 0xfeff), (0xffa0, 0xffa0), (0xfff0, 0xfffb), (0x1bca0, 0x1bca3),
    (0x1d173, 0x1d17a), (0xe0000, 0xe0fff),
];

/// Whether `c` could make one name read as another, or break the line that it is on.
pub fn is_unprintable(c: char) -> bool {
    UNPRINTABLE.iter().any(|&(first, last)| (first..=last).contains(&c.into()))
}

impl fmt::Display for Printable<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0.as_bytes().iter().all(|byte| matches!(byte, b' '..=b'~')) {
            return f.write_str(self.0);
        }
        self.0.chars().try_for_each(|c| match c {
            '\n' => f.write_str("\\n"),
            '\r' => f.write_str("\\r"),
            '\t' => f.write_str("\\t"),
            '\u{10000}'.. if is_unprintable(c) => write!(f, "\\u{{{:x}}}", u32::from(c)),
            _ if is_unprintable(c) => write!(f, "\\u{:04x}", u32::from(c)),
            _ => f.write_char(c),
        })
    }
}

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const LONGEST: usize = 200;
        let end = if self.0.len() > LONGEST { self.0.char_indices().nth(LONGEST) } else { None };
        let start = end.and_then(|(end, _)| self.0.get(..end));
        f.write_str("`")?;
        Printable(start.unwrap_or(self.0)).fmt(f)?;
        f.write_str(if start.is_some() { "…`" } else { "`" })
    }
}

/// The first few names, quoted: "`a`, `b`, `c` and 4 more".
pub fn quoted_list(names: &mut dyn Iterator<Item = &str>) -> String {
    const SHOWN: usize = 5;
    let shown: Vec<String> = names.take(SHOWN).map(|name| Quoted(name).to_string()).collect();
    match names.count() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn terminal_escapes_and_line_breaks_stay_text() {
        assert_eq!(Quoted("a\n\x1b[31m\u{202e}é").to_string(), "`a\\n\\u001b[31m\\u202eé`");
    }

    #[test]
    fn long_lists_are_cut() {
        assert_eq!(quoted_list(&mut "a b c d e f g".split(' ')), "`a`, `b`, `c`, `d`, `e` and 2 more");
    }
}
