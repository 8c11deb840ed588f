//! Follows a start-up script's statements in order, for as long as each one that matters is plain.

use crate::diagnostic::{Indirection, Span, Spanned, SpannedString};
use crate::document::{Sid, SidKind, Strategy};
use crate::read::gaps::digest::Digest;
use crate::read::gaps::variable_gaps::UnknownValue;
use crate::read::loader::{Loader, split_grant};
use crate::read::parse::groovy::{self, Kind, Token};
use crate::read::startup::values::{Value, permission_of, simple, strategy_of};
use crate::read::startup::{any_word, is_about_matrices, is_about_strategy};
use crate::syntax::SourceText;
use crate::text::NameMap;

type Tokens<'t> = &'t [Token<'t>];

/// A strategy object, and what the script has done to it.
#[derive(Default)]
pub struct Built {
    /// `None` for the one that Jenkins had already.
    pub chosen: Option<Spanned<Strategy>>,
    pub grants: Vec<(Spanned<Sid>, SpannedString)>,
    pub allows_anonymous_read: Option<bool>,
}

/// What a whole script comes to.
#[derive(Default)]
pub struct Effects {
    pub strategy: Built,
    pub naming: Option<(bool, bool)>,
    pub replaces_realm: bool,
    pub unknown_values: Vec<(UnknownValue, Option<Span>)>,
}

type PlacedUnknown = (UnknownValue, Option<Span>);

pub struct Interpreter<'a> {
    loader: &'a Loader<'a>,
    source: &'a SourceText,
    variables: NameMap<Value>,
    /// The first is the one that Jenkins had. Each comes with the unknown values in its grants.
    strategies: Vec<(Built, Vec<PlacedUnknown>)>,
    current: usize,
    effects: Effects,
    /// As written, without spaces: `hudson.security.*`.
    imports: Vec<String>,
}

impl<'a> Interpreter<'a> {
    pub fn new(loader: &'a Loader<'a>, source: &'a SourceText) -> Self {
        let (variables, effects, imports) = Default::default();
        Self { loader, source, variables, strategies: vec![Default::default()], current: 0, effects, imports }
    }

    /// The error is the place of the first statement that matters and is not plain.
    pub fn run(mut self, script: Tokens<'_>) -> Result<Effects, Option<Span>> {
        let mut may_have_stopped = false;
        for statement in groovy::split(script) {
            let has = |test: &dyn Fn(&str) -> bool| any_word(self.source, statement, test);
            let holds_strategy = |word: &str| matches!(self.variables.get(word), Some(Value::Strategy(_)));
            // A line that starts with a dot goes on from the one before.
            let matters = has(&|word| is_about_strategy(word) || is_about_matrices(word) || holds_strategy(word))
                || matches!(statement, [Token { kind: Kind::Symbol('.'), .. }, ..]);
            let is_method = matches!(statement, [.., Token { kind: Kind::Word(_), .. }, Token { kind: Kind::Word(_), .. }, Token { kind: Kind::Group('(', _), .. }, Token { kind: Kind::Group('{', _), .. }] if !has(&|word| word == "else"));
            let may_stop = !is_method && has(&|word| ["return", "throw", "exit", "assert"].contains(&word));
            let is_plain = !(matters && may_have_stopped) && self.statement(statement, matters).is_some();
            if matters && !is_plain {
                return Err(self.place(statement));
            }
            if !is_plain {
                self.forget_assigned(statement);
            }
            may_have_stopped |= may_stop;
        }
        (self.effects.strategy, self.effects.unknown_values) = self.strategies.swap_remove(self.current);
        Ok(self.effects)
    }

    fn place(&self, tokens: Tokens<'_>) -> Option<Span> {
        self.source.span(tokens.first()?.start..tokens.last()?.end)
    }

    /// After a statement that is not followed, any variable that it may assign to is unknown.
    fn forget_assigned(&mut self, tokens: Tokens<'_>) {
        for (index, token) in tokens.iter().enumerate() {
            match (&token.kind, tokens.get(index + 1).map(|next| &next.kind)) {
                (Kind::Word(name), Some(Kind::Symbol('=' | '+' | '-' | '?' | ',')))
                    if self.variables.get(name).is_some() && !self.is_argument(tokens, index) =>
                {
                    self.variables.insert(name, Value::Unknown);
                }
                (Kind::Group(_, inside), _) => self.forget_assigned(inside),
                _ => {}
            }
        }
    }

    /// Whether the word at `index` is only read: no `=` follows it within an operator's length.
    fn is_argument(&self, tokens: Tokens<'_>, index: usize) -> bool {
        !tokens.iter().skip(index + 1).take(2).any(|token| matches!(token.kind, Kind::Symbol('=')))
    }

    fn statement(&mut self, tokens: Tokens<'_>, matters: bool) -> Option<()> {
        let equals = tokens.iter().position(|token| matches!(token.kind, Kind::Symbol('=')));
        match (tokens, equals) {
            ([Token { kind: Kind::Word("import"), .. }, path @ ..], _) => {
                let text = self.source.text.get(path.first()?.start..path.last()?.end)?;
                self.imports.push(text.to_owned());
                (!text.contains(" as ") || !matters).then_some(())
            }
            (
                [
                    Token { kind: Kind::Word("println" | "print"), .. },
                    Token { kind: Kind::Literal(_) | Kind::Word(_), .. },
                ],
                _,
            ) => Some(()),
            (_, Some(equals)) => self.assign(tokens.get(..equals)?, tokens.get(equals + 1..)?, matters),
            (_, None) => self.known(tokens).map(drop),
        }
    }

    fn assign(&mut self, target: Tokens<'_>, value: Tokens<'_>, matters: bool) -> Option<()> {
        let value = if matters { self.known(value)? } else { self.known(value).unwrap_or(Value::Unknown) };
        let is_type = |token: &Token<'_>| {
            matches!(token.kind, Kind::Word(word) if word != "else") || matches!(token.kind, Kind::Symbol('.'))
        };
        match target {
            [owner @ .., Token { kind: Kind::Symbol('.'), .. }, Token { kind: Kind::Word(field), .. }] => {
                let (first, rest) = field.split_at_checked(1)?;
                let owner = self.known(owner)?;
                self.call(owner, &format!("set{}{rest}", first.to_ascii_uppercase()), &[value], &None).map(drop)
            }
            [declaration @ .., Token { kind: Kind::Word(name), .. }] if declaration.iter().all(is_type) => {
                self.variables.insert(name, value);
                Some(())
            }
            _ => None,
        }
    }

    /// The value of an expression, if all of it is understood.
    fn known(&mut self, tokens: Tokens<'_>) -> Option<Value> {
        let tokens = groovy::after_breaks(tokens);
        let is_elvis = |pair: &[Token<'_>]| {
            matches!(pair, [Token { kind: Kind::Symbol('?'), .. }, Token { kind: Kind::Symbol(':'), .. }])
        };
        if let Some(elvis) = tokens.windows(2).position(is_elvis) {
            let default = tokens.get(elvis + 2..).filter(|default| default.len() == 1)?;
            return match (self.known(tokens.get(..elvis)?)?, self.known(default)?) {
                (Value::Text(_, Some(unknown)), Value::Text(default, None)) => {
                    let unknown = UnknownValue { piece: default.value.clone(), is_default: true, ..unknown };
                    Some(Value::Text(
                        SpannedString::new(default.value, &from_variable(self.place(tokens))),
                        Some(unknown),
                    ))
                }
                (Value::Text(text, None), default) => {
                    Some(if text.is_empty() { default } else { Value::Text(text, None) })
                }
                _ => None,
            };
        }
        let (mut value, mut rest) = self.primary(tokens)?;
        loop {
            let at = self.place(tokens.get(..tokens.len() - rest.len())?);
            (value, rest) = match rest {
                [] => return Some(value).filter(|value| !matches!(value, Value::Unknown)),
                [Token { kind: Kind::Break, .. }, after @ ..] => (value, after),
                [Token { kind: Kind::Word("as"), .. }, Token { kind: Kind::Word(_), .. }] => (value, &[][..]),
                [Token { kind: Kind::Group('[', key), .. }, after @ ..] => {
                    let key = self.known(key)?;
                    (self.call(value, "get", &[key], &self.place(tokens))?, after)
                }
                [Token { kind: Kind::Symbol('.'), .. }, Token { kind: Kind::Word(name), .. }, after @ ..] => {
                    let (arguments, after) = match after {
                        [Token { kind: Kind::Group('(', arguments), .. }, after @ ..] => (Some(&arguments[..]), after),
                        // Groovy's calls need no brackets.
                        [Token { kind: Kind::Word(word), .. }, ..] if *word != "as" => (Some(after), &[][..]),
                        [Token { kind: Kind::Literal(_), .. }, ..] => (Some(after), &[][..]),
                        _ => (None, after),
                    };
                    let at = self.place(tokens.get(..tokens.len() - after.len())?).or(at);
                    match arguments {
                        Some(arguments) => {
                            let arguments = self.arguments(arguments)?;
                            (self.call(value, name, &arguments, &at)?, after)
                        }
                        None => (self.field(value, name, &at)?, after),
                    }
                }
                _ => return None,
            };
        }
    }

    fn primary<'t>(&mut self, tokens: Tokens<'t>) -> Option<(Value, Tokens<'t>)> {
        let (first, rest) = tokens.split_first()?;
        let value = match &first.kind {
            Kind::Literal(text) => Value::Text(SpannedString::new(text.clone(), &self.place(tokens.get(..1)?)), None),
            Kind::Word(word @ ("true" | "false")) => Value::Boolean(*word == "true"),
            Kind::Word("new") => {
                let brackets = rest.iter().position(|token| matches!(token.kind, Kind::Group(..)))?;
                let (class, [Token { kind: Kind::Group('(', arguments), .. }, after @ ..]) =
                    rest.split_at_checked(brackets)?
                else {
                    return None;
                };
                let class = self.source.text.get(class.first()?.start..class.last()?.end)?;
                return Some((self.construct(class, arguments, &self.place(tokens.get(..brackets + 2)?))?, after));
            }
            Kind::Word(name) => self.variables.get(name).cloned().unwrap_or_else(|| Value::Path((*name).to_owned())),
            Kind::Group('(', inside) => self.known(inside)?,
            _ => return None,
        };
        Some((value, rest))
    }

    fn arguments(&mut self, tokens: Tokens<'_>) -> Option<Vec<Value>> {
        let each = tokens
            .split(|token| matches!(token.kind, Kind::Symbol(',')))
            .filter(|each| !groovy::after_breaks(each).is_empty());
        each.map(|argument| self.known(argument)).collect()
    }

    fn construct(&mut self, class: &str, arguments: Tokens<'_>, at: &Option<Span>) -> Option<Value> {
        if simple(class).ends_with("SecurityRealm") {
            return (!any_word(self.source, arguments, &is_about_strategy) && !is_about_strategy(class))
                .then_some(Value::Realm);
        }
        match (simple(class), self.arguments(arguments)?.as_slice()) {
            ("PermissionEntry", [Value::Path(kind), Value::Text(name, unknown)]) => {
                let kind = crate::read::loader::sid_kind(simple(kind))?;
                Some(Value::Entry(Spanned::new(Sid::new(kind, name), &name.at), unknown.clone()))
            }
            ("RoleBasedProjectNamingStrategy", &[Value::Boolean(forces)]) => Some(Value::Naming(true, forces)),
            ("DefaultProjectNamingStrategy", []) => Some(Value::Naming(false, false)),
            (_, []) => self.new_strategy(class, at),
            _ => None,
        }
    }

    /// A start-up script has no imports but its own, and fails on a class that it lacks.
    fn new_strategy(&mut self, class: &str, at: &Option<Span>) -> Option<Value> {
        let outermost = class.split('.').next()?;
        let is_imported = |import: &String| import == "hudson.security.*" || simple(import) == outermost;
        let strategy = strategy_of(class).filter(|_| outermost == "hudson" || self.imports.iter().any(is_imported))?;
        self.strategies.push((Built { chosen: Some(Spanned::new(strategy, at)), ..Built::default() }, Vec::new()));
        Some(Value::Strategy(self.strategies.len() - 1))
    }

    fn field(&mut self, owner: Value, name: &str, at: &Option<Span>) -> Option<Value> {
        match (owner, name) {
            (Value::Path(class), "instance" | "instanceOrNull" | "activeInstance") => {
                self.call(Value::Path(class), "get", &[], at)
            }
            (Value::Path(class), "env") => self.call(Value::Path(class), "getenv", &[], at),
            (Value::Path(class), "UNSECURED") => self.new_strategy(&format!("{class}.UNSECURED"), at),
            (Value::Path(path), _) => Some(match permission_of(&self.loader.catalogue, &path, name) {
                Some(permission) => Value::Permission(SpannedString::new(permission.to_owned(), at)),
                None => Value::Path(format!("{path}.{name}")),
            }),
            (Value::Jenkins, "authorizationStrategy") => Some(Value::Strategy(self.current)),
            (Value::Environment, _) => Some(self.variable(name, at)),
            _ => None,
        }
    }

    fn call(&mut self, owner: Value, method: &str, arguments: &[Value], at: &Option<Span>) -> Option<Value> {
        let class = if let Value::Path(path) = &owner { simple(path) } else { "" };
        Some(match (&owner, class, method, arguments) {
            (_, "Jenkins" | "Hudson", "get" | "getInstance" | "getInstanceOrNull" | "getActiveInstance", []) => {
                Value::Jenkins
            }
            (_, "System", "getenv", []) => Value::Environment,
            (_, "System", "getenv" | "getProperty", [Value::Text(name, None)])
            | (Value::Environment, _, "get", [Value::Text(name, None)]) => self.variable(name, at),
            (_, "Permission", "fromId", [Value::Text(id, None)]) if !id.contains('/') => {
                self.loader.catalogue.find(id).map(|_| Value::Permission(self.loader.permission(id, &id.at)))?
            }
            (_, "PermissionEntry", "user" | "group", [Value::Text(name, unknown)]) => {
                let kind = if method == "user" { SidKind::User } else { SidKind::Group };
                Value::Entry(Spanned::new(Sid::new(kind, name), &name.at), unknown.clone())
            }
            (Value::Jenkins, _, "getAuthorizationStrategy", []) => Value::Strategy(self.current),
            (Value::Jenkins, _, "setAuthorizationStrategy", &[Value::Strategy(position)]) => {
                self.current = position;
                Value::Jenkins
            }
            (Value::Jenkins, _, "setProjectNamingStrategy", &[Value::Naming(is_role_based, forces)]) => {
                self.effects.naming = Some((is_role_based, forces));
                Value::Jenkins
            }
            (Value::Jenkins, _, "setSecurityRealm", [Value::Realm]) => {
                self.effects.replaces_realm = true;
                Value::Jenkins
            }
            (&Value::Strategy(position), ..) => {
                self.change_strategy(position, method, arguments).map(|()| owner.clone())?
            }
            _ => return None,
        })
    }

    fn change_strategy(&mut self, position: usize, method: &str, arguments: &[Value]) -> Option<()> {
        let loader = self.loader;
        let (built, unknown_values) = self.strategies.get_mut(position)?;
        let strategy = built.chosen.as_ref().or(loader.document.strategy.as_ref())?.value;
        let (sid, permission, unknown) = match (strategy, method, arguments) {
            (Strategy::LoggedInUsersCanDoAnything, "setAllowAnonymousRead", &[Value::Boolean(allows)]) => {
                built.allows_anonymous_read = Some(allows);
                return Some(());
            }
            _ if method != "add" || !strategy.has_global_matrix() => return None,
            (.., [Value::Permission(permission), Value::Entry(sid, unknown)]) => {
                (sid.clone(), permission.clone(), unknown)
            }
            (.., [Value::Permission(permission), Value::Text(name, unknown)]) => {
                (Spanned::new(Sid::new(SidKind::Either, name), &name.at), permission.clone(), unknown)
            }
            (.., [Value::Text(grant, unknown @ None)]) => {
                let (kind, permission, name) =
                    split_grant(grant).filter(|(_, name, _)| loader.catalogue.find(name).is_some())?;
                (Spanned::new(Sid::new(kind, name), &grant.at), loader.permission(permission, &grant.at), unknown)
            }
            _ => return None,
        };
        unknown_values.extend(unknown.clone().map(|unknown| (unknown, sid.at.clone())));
        built.grants.push((sid, permission));
        Some(())
    }

    /// The value of an environment variable or a system property, or a stand-in for it.
    fn variable(&self, name: &str, at: &Option<Span>) -> Value {
        let (at, piece) = (from_variable(at.clone()), format!("${{{name}}}"));
        if let Some(value) = self.loader.variables.get(name) {
            return Value::Text(SpannedString::new(value.to_owned(), &at), None);
        }
        let written = self.loader.variables.with_settings_in(Digest::default().text(&piece), name).finish();
        Value::Text(
            SpannedString::new(piece.clone(), &at),
            Some(UnknownValue { variable: name.to_owned(), piece, is_default: false, written }),
        )
    }
}

fn from_variable(at: Option<Span>) -> Option<Span> {
    at.map(|at| Span { via: Some(Indirection::Variable), ..at })
}
