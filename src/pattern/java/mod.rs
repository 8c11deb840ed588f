//! Reads `java.util.regex` syntax: sequences, groups and quantifiers here, the rest in the modules below.

mod case;
mod class;
mod cursor;
mod escape;
mod length;

use cursor::Cursor;
use escape::Escape;

use super::set::CharSet;
use super::tree::{Anchor, Case, Greed, Group, Lines, Node, Reach, Repeat, UNBOUNDED};
use crate::diagnostic::Result;
use crate::limits;
use crate::text::NameTable;

const IGNORE_CASE: u8 = 1;
const UNICODE_CASE: u8 = 2;
const MULTILINE: u8 = 4;
const DOT_ALL: u8 = 8;
const UNIX_LINES: u8 = 16;
const COMMENTS: u8 = 32;

/// The tree of a pattern that Java accepts.
pub fn parse(source: &str) -> Result<Node> {
    super::check_length(source)?;
    let mut parser = Parser {
        input: Cursor::new(source),
        depth: 0,
        groups: 0,
        names: NameTable::default(),
        named_groups: Vec::new(),
        referenced: Vec::new(),
        set_ranges: 0,
    };
    let tree = parser.alternatives()?;
    if parser.input.peek().is_some() {
        return Err(parser.input.invalid(parser.input.at, "`)` closes no group; write `\\)` for the character itself"));
    }
    if tree.size(|_| 1) > limits::PATTERN_PARTS {
        return Err(parser.input.too_large("its repeats write out to", limits::PATTERN_PARTS, "parts"));
    }
    if !parser.referenced.is_empty() && parser.has_unsettled_capture(&tree, false, false) {
        let what = "a back-reference to a group that is repeated twice over inside a lookaround or an atomic group";
        return Err(parser.input.unsupported(0, what));
    }
    Ok(tree)
}

struct Parser<'a> {
    input: Cursor<'a>,
    depth: usize,
    /// How many capturing groups have been opened.
    groups: u32,
    names: NameTable,
    /// The number of each group in `names`.
    named_groups: Vec<u32>,
    /// The groups that back-references name.
    referenced: Vec<u32>,
    set_ranges: usize,
}

impl Parser<'_> {
    fn has(&self, flag: u8) -> bool {
        self.input.flags & flag != 0
    }

    fn case(&self) -> Case {
        match (self.has(IGNORE_CASE), self.has(UNICODE_CASE)) {
            (false, _) => Case::Exact,
            (true, false) => Case::Ascii,
            (true, true) => Case::Unicode,
        }
    }

    fn lines(&self) -> Lines {
        if self.has(UNIX_LINES) { Lines::Unix } else { Lines::Any }
    }

    /// Goes one level into a group or class; the caller comes back out.
    fn descend(&mut self) -> Result<()> {
        self.depth += 1;
        if self.depth > limits::PATTERN_NESTING {
            return Err(self.input.too_large("it nests", limits::PATTERN_NESTING, "levels"));
        }
        Ok(())
    }

    fn set(&mut self, set: CharSet) -> Result<Node> {
        self.set_ranges += set.edges().len() / 2;
        if self.set_ranges > limits::PATTERN_PARTS {
            return Err(self.input.too_large("its classes hold", limits::PATTERN_PARTS, "ranges"));
        }
        let only = match *set.edges() {
            [first, end] if first + 1 == end => char::from_u32(first),
            _ => None,
        };
        Ok(only.map_or(Node::Set(set), Node::Char))
    }

    fn alternatives(&mut self) -> Result<Node> {
        let first = self.sequence()?;
        if self.input.peek() != Some('|') {
            return Ok(first);
        }
        let mut branches = vec![first];
        while self.input.eat('|') {
            branches.push(self.sequence()?);
        }
        Ok(Node::Alternatives(branches))
    }

    fn sequence(&mut self) -> Result<Node> {
        let mut nodes = Vec::new();
        let mut text = Vec::new();
        while let Some(c) = self.input.peek().filter(|c| !matches!(c, '|' | ')')) {
            let case = self.case();
            let atom = match self.atom(c)? {
                Some(Escape::Literal(point)) if !matches!(self.input.peek(), Some('?' | '*' | '+' | '{')) => {
                    text.push(point);
                    continue;
                }
                Some(Escape::Literal(point)) => Some(self.set(case::single(point, case))?),
                Some(Escape::Set(set)) => Some(self.set(set)?),
                Some(Escape::Node(node)) => Some(node),
                None => None,
            };
            self.flush(&mut text, case, &mut nodes)?;
            if let Some(atom) = atom {
                nodes.push(self.quantified(atom)?);
            }
        }
        self.flush(&mut text, self.case(), &mut nodes)?;
        Ok(Node::Sequence(nodes))
    }

    /// Turns a run of literal characters into nodes. Java folds a lone character differently from one in a run.
    fn flush(&mut self, text: &mut Vec<u32>, case: Case, nodes: &mut Vec<Node>) -> Result<()> {
        let fold = if text.len() == 1 { case::single } else { case::in_text };
        nodes.reserve(text.len() + 1);
        for point in text.drain(..) {
            nodes.push(match char::from_u32(point) {
                Some(c) if case == Case::Exact => Node::Char(c),
                _ => self.set(fold(point, case))?,
            });
        }
        Ok(())
    }

    /// What starts with `c`, the next character. `None` for `(?i)`, which only sets flags.
    fn atom(&mut self, c: char) -> Result<Option<Escape>> {
        let start = self.input.at;
        if c == '{' {
            // Java repeats the empty text here, as in `a{2}{3}`.
            return Ok(Some(Escape::Node(Node::Sequence(Vec::new()))));
        }
        self.input.at += 1;
        let anchor = |anchor| Escape::Node(Node::Anchor(anchor));
        Ok(Some(match c {
            '(' => return Ok(self.group(start)?.map(Escape::Node)),
            '[' => Escape::Set(self.class(start)?),
            '\\' => self.escape(start)?,
            '^' if self.has(MULTILINE) => anchor(Anchor::LineStart(self.lines())),
            '^' => anchor(Anchor::Start),
            '$' if self.has(MULTILINE) => anchor(Anchor::LineEnd(self.lines())),
            '$' => anchor(Anchor::LastLineEnd(self.lines())),
            '.' if self.has(DOT_ALL) => Escape::Set(CharSet::all()),
            '.' if self.has(UNIX_LINES) => Escape::Set(CharSet::single('\n'.into()).complement()),
            '.' => Escape::Set(CharSet::dot()),
            '*' | '+' | '?' => return Err(self.input.nothing_to_repeat(start, c)),
            _ => Escape::Literal(c.into()),
        }))
    }

    fn group(&mut self, start: usize) -> Result<Option<Node>> {
        let outer_flags = self.input.flags;
        let Some(mut group) = self.group_kind(start)? else { return Ok(None) };
        let inside = self.input.at;
        self.descend()?;
        let body = self.alternatives()?;
        self.depth -= 1;
        if !self.input.eat(')') {
            return Err(self.input.invalid(start, "`(` is never closed; write `\\(` for the character itself"));
        }
        self.input.flags = outer_flags;
        if let Group::Behind { reach, .. } = &mut group {
            let length = length::of(&body);
            if !length.bounded {
                return Err(self.input.invalid(start, "the lookbehind has no obvious maximum length"));
            }
            *reach = Reach { min: length.min, max: length.max, in_code_points: self.input.has_astral_from(inside) };
        }
        Ok(Some(Node::Group(group, Box::new(body))))
    }

    /// Reads what follows `(`, up to the group's body.
    fn group_kind(&mut self, start: usize) -> Result<Option<Group>> {
        if !self.input.eat('?') {
            self.groups += 1;
            return Ok(Some(Group::Capture(self.groups)));
        }
        Ok(Some(match self.input.take_raw() {
            Some(':') => Group::Plain,
            Some('>') => Group::Atomic,
            Some(c @ ('=' | '!')) => Group::Ahead { negated: c == '!' },
            Some('<') if matches!(self.input.peek(), Some('=' | '!')) => {
                let reach = Reach { min: 0, max: 0, in_code_points: false };
                Group::Behind { negated: self.input.take() == Some('!'), reach }
            }
            Some('<') => {
                let name = self.group_name(start)?;
                if !self.names.insert(&name) {
                    return Err(self.input.invalid(start, "another group has this name"));
                }
                self.groups += 1;
                self.named_groups.push(self.groups);
                Group::Capture(self.groups)
            }
            _ => {
                self.input.at -= 1;
                return self.flags(start);
            }
        }))
    }

    /// Reads `name>`.
    fn group_name(&mut self, start: usize) -> Result<String> {
        let name: String = std::iter::from_fn(|| self.input.take_if(|c| c.is_ascii_alphanumeric())).collect();
        if !name.starts_with(|c: char| c.is_ascii_alphabetic()) || !self.input.eat('>') {
            return Err(self.input.invalid(start, "a group's name must be a letter, then letters or digits, then `>`"));
        }
        Ok(name)
    }

    /// Reads `i-s)` or `i-s:`.
    fn flags(&mut self, start: usize) -> Result<Option<Group>> {
        let mut turning_on = true;
        loop {
            let flag = match self.input.take() {
                Some(')') => return Ok(None),
                Some(':') => return Ok(Some(Group::Plain)),
                Some('-') if turning_on => {
                    turning_on = false;
                    0
                }
                Some('U') if turning_on => return Err(self.input.unsupported(start, "the flag `U`")),
                Some('c') if turning_on => return Err(self.input.unsupported(start, "the flag `c`")),
                Some('c') => 0,
                Some('i') => IGNORE_CASE,
                Some('u' | 'U') => UNICODE_CASE,
                Some('m') => MULTILINE,
                Some('s') => DOT_ALL,
                Some('d') => UNIX_LINES,
                Some('x') => COMMENTS,
                _ => return Err(self.input.invalid(start, "`(?` starts no group or flag that Java knows")),
            };
            self.input.flags = if turning_on { self.input.flags | flag } else { self.input.flags & !flag };
        }
    }

    /// `atom`, with the quantifier that follows it, if one does.
    fn quantified(&mut self, atom: Node) -> Result<Node> {
        let (min, max) = match self.input.take_if(|c| matches!(c, '?' | '*' | '+' | '{')) {
            None => return Ok(atom),
            Some('?') => (0, Some(1)),
            Some('*') => (0, None),
            Some('+') => (1, None),
            Some(_) => self.counts(self.input.at - 1)?,
        };
        let greed = match self.input.take_if(|c| matches!(c, '?' | '+')) {
            None => Greed::Greedy,
            Some('?') => Greed::Lazy,
            Some(_) => Greed::Possessive,
        };
        let mut repeat = Repeat { min, max: max.unwrap_or(UNBOUNDED), greed, open_ended: max.is_none(), rigid: true };
        if matches!(atom, Node::Group(Group::Plain | Group::Capture(_), _)) && greed != Greed::Possessive {
            repeat.rigid = !repeat.is_optional() && length::of(&atom).choiceless;
        }
        Ok(Node::Repeat(repeat, Box::new(atom)))
    }

    /// Reads `2}`, `2,}` or `2,5}`.
    fn counts(&mut self, start: usize) -> Result<(u32, Option<u32>)> {
        if !self.input.raw(0).is_some_and(|c| c.is_ascii_digit()) {
            let problem = "`{` starts no count such as `{2,5}`; write `(a|b)` for a choice, or `\\{` for the character";
            return Err(self.input.invalid(start, problem));
        }
        let min = self.input.number(10, usize::MAX).unwrap_or(0);
        let max = if self.input.eat(',') { self.input.number(10, usize::MAX) } else { Some(min) };
        if !self.input.eat('}') {
            return Err(self.input.invalid(start, "the count is not closed by `}`"));
        }
        if min > max.unwrap_or(UNBOUNDED) || max > Some(UNBOUNDED) {
            return Err(self.input.invalid(start, "the counts are too large or in the wrong order"));
        }
        Ok((min, max))
    }

    /// On leaving an atomic construct, Java resets such a group to an earlier round. That is refused, not imitated.
    fn has_unsettled_capture(&self, node: &Node, mut in_atomic: bool, mut in_loop: bool) -> bool {
        match node {
            Node::Group(Group::Plain | Group::Capture(_), _) => {}
            Node::Group(..) | Node::Repeat(Repeat { greed: Greed::Possessive, .. }, _) => in_atomic = true,
            Node::Repeat(repeat, body) => {
                let is_named = matches!(**body, Node::Group(Group::Capture(n), _) if self.referenced.contains(&n));
                if in_loop && is_named && repeat.rigid && repeat.greed == Greed::Greedy && repeat.min < repeat.max {
                    return true;
                }
                in_loop |= in_atomic && repeat.max > 1;
            }
            _ => {}
        }
        node.children().iter().any(|child| self.has_unsettled_capture(child, in_atomic, in_loop))
    }
}
