//! Users' text inside our messages.

use std::fmt::{
    Write, {self},
};

/// Text with its control and direction-changing characters escaped, so that it stays on one line and reads as it is.
pub struct Printable<'a>(pub &'a str);

/// [`Printable`] text in backticks, cut short where it is very long. Every name in a message goes through this.
pub struct Quoted<'a>(pub &'a str);

/// Whether `c` is invisible, breaks a line or changes the direction of text.
pub fn is_unprintable(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{61c}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{feff}')
        || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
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
