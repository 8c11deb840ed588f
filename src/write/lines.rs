//! Nested lines of Groovy or XML, before it is known how they will be indented.

/// New lines, each with its depth.
pub type Lines = Vec<(usize, String)>;

/// `inner` between two more lines.
pub fn wrapped(open: String, inner: Lines, close: &str) -> Lines {
    let inner = inner.into_iter().map(|(depth, line)| (depth + 1, line));
    [(0, open)].into_iter().chain(inner).chain([(0, close.to_owned())]).collect()
}

/// Each line after a line break of its own.
pub fn laid_out(lines: &Lines, base: &str, unit: &str) -> String {
    lines.iter().map(|(depth, line)| format!("\n{base}{}{line}", unit.repeat(*depth))).collect()
}
