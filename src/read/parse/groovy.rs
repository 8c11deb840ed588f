//! Enough of Groovy to tell plain calls with literal arguments from everything else. Nothing is run.

use crate::diagnostic::{Code, Error, Result};
use crate::limits;
use crate::syntax::{SourceText, json, too_deep, too_many_values};

pub struct Token<'a> {
    pub kind: Kind<'a>,
    pub start: usize,
    pub end: usize,
}

pub enum Kind<'a> {
    Word(&'a str),
    Literal(String),
    /// A string whose value only running the script would tell.
    Interpolated,
    /// What stands in brackets, and the opening one.
    Group(char, Vec<Token<'a>>),
    Symbol(char),
    /// A line break or `;`.
    Break,
}

/// `name(arguments) { body }` in any of Groovy's spellings, or with an empty name any other statement.
pub struct Statement<'a> {
    pub name: &'a str,
    pub arguments: &'a [Token<'a>],
    pub body: &'a [Token<'a>],
    pub start: usize,
    pub end: usize,
}

pub fn tokens(source: &SourceText) -> Result<Vec<Token<'_>>> {
    let mut lexer = Lexer { source, offset: 0, count: 0 };
    if lexer.eat("#!") {
        lexer.skip_while(|c| c != '\n' && c != '\r');
    }
    lexer.group(None, 0).map_err(|error| error.at(&source.place(lexer.offset)))
}

struct Lexer<'a> {
    source: &'a SourceText,
    offset: usize,
    count: usize,
}

fn invalid(problem: &str) -> Error {
    Error::new(Code::SyntaxError, format!("not valid Groovy: {problem}"))
}

fn is_word_part(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

impl<'a> Lexer<'a> {
    fn rest(&self) -> &'a str {
        self.source.after(self.offset)
    }

    fn eat(&mut self, text: &str) -> bool {
        let found = self.rest().starts_with(text);
        self.offset += if found { text.len() } else { 0 };
        found
    }

    fn next(&mut self) -> Option<char> {
        self.rest().chars().next().inspect(|c| self.offset += c.len_utf8())
    }

    fn skip_while(&mut self, wanted: fn(char) -> bool) {
        self.offset = self.source.text.len() - self.rest().trim_start_matches(wanted).len();
    }

    fn group(&mut self, closing: Option<char>, depth: usize) -> Result<Vec<Token<'a>>> {
        if depth > limits::NESTING {
            return Err(too_deep());
        }
        let mut tokens: Vec<Token<'a>> = Vec::new();
        loop {
            let start = self.offset;
            let follows_value =
                !matches!(tokens.last(), None | Some(Token { kind: Kind::Symbol(_) | Kind::Break, .. }));
            let kind = match self.next() {
                found if found == closing => return Ok(tokens),
                None | Some(')' | ']' | '}') => return Err(invalid("its brackets do not match")),
                Some(' ' | '\t') => continue,
                Some('\r') if self.rest().starts_with('\n') => continue,
                Some('\\') if self.eat("\r\n") || self.eat("\n") => continue,
                Some('\n' | '\r' | ';') => Kind::Break,
                Some('/') if self.eat("/") => {
                    self.skip_while(|c| c != '\n' && c != '\r');
                    continue;
                }
                Some('/') if self.eat("*") => {
                    self.offset += self.rest().find("*/").ok_or_else(|| invalid("a comment is never closed"))? + 2;
                    continue;
                }
                Some('/') if !follows_value => self.string("/", depth)?,
                Some('$') if self.eat("/") => self.string("/$", depth)?,
                Some('\'') if self.eat("''") => self.string("'''", depth)?,
                Some('"') if self.eat("\"\"") => self.string("\"\"\"", depth)?,
                Some('\'') => self.string("'", depth)?,
                Some('"') => self.string("\"", depth)?,
                Some('(') => Kind::Group('(', self.group(Some(')'), depth + 1)?),
                Some('[') => Kind::Group('[', self.group(Some(']'), depth + 1)?),
                Some('{') => Kind::Group('{', self.group(Some('}'), depth + 1)?),
                Some(c) if is_word_part(c) => {
                    self.skip_while(is_word_part);
                    Kind::Word(self.source.text.get(start..self.offset).unwrap_or_default())
                }
                Some(c) => Kind::Symbol(c),
            };
            self.count += 1;
            if self.count > limits::VALUES {
                return Err(too_many_values());
            }
            tokens.push(Token { kind, start, end: self.offset });
        }
    }

    fn string(&mut self, closing: &str, depth: usize) -> Result<Kind<'a>> {
        let (is_slashy, interpolates) = (closing.starts_with('/'), !closing.starts_with('\''));
        let (mut text, mut is_literal) = (String::new(), closing != "/$");
        while !self.eat(closing) {
            let rest = self.rest();
            match self.next().filter(|&c| c != '\n' || closing.len() > 1 || is_slashy) {
                None => return Err(invalid("a string is never closed")),
                Some('\\') if is_slashy => text.push(if closing == "/" && self.eat("/") { '/' } else { '\\' }),
                Some('\\') => match json::unescape(rest) {
                    Some((c, length)) => {
                        text.push(c);
                        self.offset += length - 1;
                    }
                    None => match self.next() {
                        Some(c @ ('\'' | '$')) => text.push(c),
                        Some('\n') => {}
                        _ => is_literal = false,
                    },
                },
                Some('$') if interpolates && self.eat("{") => {
                    self.group(Some('}'), depth + 1)?;
                    is_literal = false;
                }
                Some('$') if interpolates && self.rest().starts_with(is_word_part) => is_literal = false,
                Some(c) => text.push(c),
            }
        }
        Ok(if is_literal { Kind::Literal(text) } else { Kind::Interpolated })
    }
}

/// The statements of a script or a closure.
pub fn statements<'a>(mut tokens: &'a [Token<'a>]) -> Vec<Statement<'a>> {
    let mut statements = Vec::new();
    while let [first, ..] = {
        tokens = after_breaks(tokens);
        tokens
    } {
        let (name, arguments, body, rest) = call(tokens).unwrap_or_else(|| ("", &[], &[], after_statement(tokens)));
        let end = tokens.get(tokens.len() - rest.len() - 1).map_or(first.end, |last| last.end);
        if !is_labelled_literal(tokens.get(..tokens.len() - rest.len()).unwrap_or_default()) {
            statements.push(Statement { name, arguments, body, start: first.start, end });
        }
        tokens = rest;
    }
    statements
}

type Tokens<'a> = &'a [Token<'a>];

/// The tokens of each statement of a script.
pub fn split<'a>(mut tokens: Tokens<'a>) -> Vec<Tokens<'a>> {
    let mut statements = Vec::new();
    while !{
        tokens = after_breaks(tokens);
        tokens.is_empty()
    } {
        let Some((statement, rest)) = tokens.split_at_checked(tokens.len() - after_statement(tokens).len()) else {
            break;
        };
        statements.push(statement);
        tokens = rest;
    }
    statements
}

pub fn after_breaks(tokens: Tokens<'_>) -> Tokens<'_> {
    tokens.get(tokens.iter().take_while(|token| matches!(token.kind, Kind::Break)).count()..).unwrap_or_default()
}

/// `displayName: 'Shop'` is a common slip, and does nothing.
fn is_labelled_literal(statement: Tokens<'_>) -> bool {
    matches!(statement, [_, colon, text] if matches!((&colon.kind, &text.kind), (Kind::Symbol(':'), Kind::Literal(_))))
}

fn is_keyword(word: &str) -> bool {
    ["if", "else", "for", "while", "switch", "try", "catch", "finally", "def", "return"].contains(&word)
}

/// The name, arguments and body of the call that `tokens` start with, and what follows it.
fn call(tokens: Tokens<'_>) -> Option<(&str, Tokens<'_>, Tokens<'_>, Tokens<'_>)> {
    let [Token { kind: Kind::Word(name), .. }, rest @ ..] = tokens else { return None };
    let (mut arguments, mut rest) = match rest {
        _ if is_keyword(name) => return None,
        [Token { kind: Kind::Group('(', arguments), .. }, rest @ ..] => (arguments.as_slice(), rest),
        [Token { kind: Kind::Literal(_) | Kind::Interpolated | Kind::Word(_), .. }, ..] => {
            rest.split_at_checked(rest.len() - after_statement(rest).len())?
        }
        _ => ([].as_slice(), rest),
    };
    let mut body = [].as_slice();
    if let [Token { kind: Kind::Group('{', closure), .. }, after @ ..] = after_breaks(rest) {
        (body, rest) = (closure, after);
    } else if let [before @ .., Token { kind: Kind::Group('{', closure), .. }] = arguments {
        (arguments, body) = (before, closure);
    }
    // A folded YAML scalar puts one call straight after another.
    let has_ended = matches!(rest.first(), None | Some(Token { kind: Kind::Break | Kind::Word(_), .. }));
    (has_ended && rest.len() + 1 < tokens.len()).then_some((name, arguments, body, rest))
}

/// Skips to the break that ends a statement, which one after an operator or a bare `if (…)` does not.
fn after_statement(tokens: Tokens<'_>) -> Tokens<'_> {
    let (mut goes_on, mut follows_keyword) = (true, false);
    let length = tokens.iter().position(|token| {
        goes_on = match token.kind {
            Kind::Break => return !goes_on,
            Kind::Symbol(symbol) => symbol != '*',
            Kind::Word(word) => word == "else",
            Kind::Group('(', _) => follows_keyword,
            _ => false,
        };
        follows_keyword = matches!(token.kind, Kind::Word(word) if is_keyword(word));
        false
    });
    length.and_then(|length| tokens.get(length..)).unwrap_or_default()
}
