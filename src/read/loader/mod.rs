//! What the readers of Jenkins' formats share.

pub mod folder_roles;
pub mod realm;
pub mod variables;
pub mod views;

use std::sync::Arc;

use crate::diagnostic::{Code, Error, Indirection, Result, Span};
use crate::document::warnings::Warnings;
use crate::document::{
    Affects, Agent, Document, Gap, Inheritance, Item, MatrixEntry, Sid, SidKind, Spanned, SpannedString, Strategy,
};
use crate::pattern::fold_case;
use crate::permission::{Catalogue, Container, PermissionSet};
use crate::read::find::file::File;
use crate::read::find::script::Script;
use crate::read::gaps::digest::Digest;
use crate::read::gaps::variable_gaps::UnknownValues;
use crate::read::loader::variables::Variables;
use crate::read::loader::views::ListView;
use crate::read::parse::sniff::mentions;
use crate::read::parse::template;
use crate::text::{NameMap, NameTable, Quoted, name};

/// The document so far, and what it takes to add to it.
pub struct Loader<'a> {
    pub document: Document,
    pub warnings: Warnings,
    pub catalogue: Arc<Catalogue>,
    pub variables: Variables<'a>,
    /// Filled in at the end, when every item is known.
    pub views: Vec<ListView>,
    pub unknown_values: UnknownValues,
    /// The Groovy among the files, and other files that a Job DSL `file:` could name.
    pub scripts: Vec<Script>,
    pub spare: Vec<File>,
    /// The names of those that have had a say.
    pub used_scripts: Vec<Arc<str>>,
    /// A digest of the `providedEnv` entries so far, which any Job DSL that is not read may use.
    pub provided_env: String,
    /// By case-folded full name, how each item is spelt. Jenkins finds an item in any case.
    spellings: NameMap<String>,
    /// JCasC's `unknown: warn`.
    pub allows_unknown: bool,
    /// JCasC's `deprecated: warn`.
    pub allows_deprecated: bool,
}

/// Which of the settings that config.xml also has are given. JCasC replaces those when Jenkins starts.
#[derive(Clone, Copy, Default)]
pub struct Given {
    pub realm: bool,
    pub naming: bool,
    pub agents: bool,
    pub built_in_node: bool,
    pub views: bool,
}

/// A matrix, with one row for each sid.
#[derive(Default)]
pub struct Matrix {
    pub inheritance: Option<Spanned<Inheritance>>,
    pub rows: Vec<MatrixEntry>,
    sids: NameTable,
}

impl Matrix {
    pub fn add(&mut self, kind: SidKind, name: &str, at: &Option<Span>, permissions: Vec<SpannedString>) {
        // A name that a variable gives may turn out to be another, so it keeps a row of its own.
        let own_place = at.as_ref().filter(|at| at.via == Some(Indirection::Variable)).map(ToString::to_string);
        let index = self.sids.intern(&[kind.key(), name, &own_place.unwrap_or_default()].concat()) as usize;
        match self.rows.get_mut(index) {
            Some(row) => row.permissions.extend(permissions),
            None => self.rows.push(MatrixEntry { sid: Spanned::new(Sid::new(kind, name), at), permissions }),
        }
    }

    /// Gives `item` the matrix, if there is one.
    pub fn put_on(matrix: Option<Self>, item: &mut Item) {
        (item.inheritance, item.entries) = matrix.map_or((None, None), |own| (own.inheritance, Some(own.rows)));
    }
}

/// The parts of `[USER:|GROUP:|EITHER:]permission:sid`.
pub fn split_grant(grant: &str) -> Option<(SidKind, &str, &str)> {
    let (first, rest) = grant.split_once(':')?;
    match sid_kind(first) {
        Some(kind) => rest.split_once(':').map(|(permission, sid)| (kind, permission, sid)),
        None => Some((SidKind::Either, first, rest)),
    }
}

/// A symbol in lower case, less the name of the class that it extends.
pub fn symbol(name: &str, suffix: &str) -> String {
    let name = name.to_ascii_lowercase();
    name.strip_suffix(suffix).unwrap_or(&name).to_owned()
}

/// The inheritance strategy of this symbol or simple class name.
pub fn inheritance_named(name: &str) -> Option<Inheritance> {
    match symbol(name, "strategy").as_str() {
        "inheriting" | "inheritparent" => Some(Inheritance::Parent),
        "inheritingglobal" | "inheritglobal" => Some(Inheritance::Global),
        "noninheriting" => Some(Inheritance::None),
        _ => None,
    }
}

/// Whether `text` still holds a reference, for want of its value.
pub fn has_stand_in(text: &str, at: &Option<Span>) -> bool {
    text.contains("${") && at.as_ref().is_some_and(|at| at.via.is_some())
}

pub fn sid_kind(name: &str) -> Option<SidKind> {
    match name {
        "USER" => Some(SidKind::User),
        "GROUP" => Some(SidKind::Group),
        "EITHER" => Some(SidKind::Either),
        _ => None,
    }
}

pub fn invalid(message: impl Into<String>, at: &Option<Span>) -> Error {
    Error::new(Code::InvalidConfiguration, message).at(at)
}

/// Two settings that cannot both hold. `what` is the subject of "… both here and at …".
pub fn conflict(what: &str, fix: &str, first: &Option<Span>, second: &Option<Span>) -> Error {
    let other = first.as_ref().map_or("in another file".to_owned(), |first| format!("at {first}"));
    let this = second.as_ref().map_or("here".to_owned(), |second| format!("at {second}"));
    Error::new(Code::MergeConflict, format!("{what} both {other} and {this}; {fix}")).at(second)
}

pub fn unsupported_strategy(name: &SpannedString) -> Error {
    if let Some((_, kind)) = template::template_tag(name) {
        return template::template_error(kind).at(&name.at);
    }
    let message = if mentions(name, "cloudbeesrolebased") || name.starts_with("nectar.") {
        "this strategy is CloudBees RBAC, whose roles and groups are not modelled; use CloudBees' own reports for it"
            .to_owned()
    } else {
        let known = Strategy::ALL.map(Strategy::name).join(", ");
        format!("the authorization strategy {} is not supported; these are: {known}", Quoted(name))
    };
    Error::new(Code::UnsupportedStrategy, message).at(&name.at)
}

impl<'a> Loader<'a> {
    pub fn new(catalogue: Arc<Catalogue>, variables: Variables<'a>, warnings: Warnings) -> Self {
        let (document, views, unknown_values, scripts, spare, used_scripts, spellings, provided_env) =
            Default::default();
        Self {
            document,
            warnings,
            catalogue,
            variables,
            views,
            unknown_values,
            scripts,
            spare,
            used_scripts,
            spellings,
            provided_env,
            allows_unknown: false,
            allows_deprecated: false,
        }
    }

    /// `full_name` with each folder, and the item itself, spelt as the one that Jenkins would find.
    pub fn as_stored(&mut self, full_name: &str) -> String {
        // Items are only ever added, so those past the last one seen are new.
        let seen = self.spellings.len();
        for name in self.document.items.names().names().skip(seen) {
            let mut key = fold_case(name);
            while self.spellings.get(&key).is_some() {
                key.push('/');
            }
            self.spellings.insert(&key, name.to_owned());
        }
        let known = name::upwards(full_name).find_map(|level| Some((level, self.spellings.get(&fold_case(level))?)));
        known.map_or_else(
            || full_name.to_owned(),
            |(level, stored)| [stored, full_name.get(level.len()..).unwrap_or_default()].concat(),
        )
    }

    /// A permission by its display name if it is known, else as written.
    pub fn permission(&self, name: &str, at: &Option<Span>) -> SpannedString {
        SpannedString::new(self.catalogue.display_name(name).to_owned(), at)
    }

    /// A permission in a matrix of JCasC or Job DSL, where an unknown one stops Jenkins.
    pub fn required_permission(&mut self, name: &str, at: &Option<Span>) -> SpannedString {
        if self.catalogue.find(name).is_none() && !has_stand_in(name, at) {
            // Looking for the nearest name is slow, and past this many the message is only counted.
            let suggestion = self.warnings.has_room_for_rejection().then(|| self.catalogue.suggest(name));
            let fix = match suggestion.flatten() {
                Some(known) => format!("write {}", Quoted(known)),
                None => "remove it, or if a plugin provides it add it to `permissions.define`".to_owned(),
            };
            self.warnings.jenkins_rejects(&format!("the unknown permission {} in a matrix; {fix}", Quoted(name)), at);
        }
        self.permission(name, at)
    }

    /// Adds a grant of JCasC or Job DSL that is written as one string.
    pub fn add_grant(&mut self, matrix: &mut Matrix, grant: &SpannedString) {
        match split_grant(grant) {
            // A reference that stands for the whole grant may have a colon in its name. It is a gap already.
            Some((_, permission, _)) if has_stand_in(permission, &grant.at) && !permission.contains('}') => {}
            None if has_stand_in(grant, &grant.at) => {}
            Some((kind, permission, sid)) => {
                matrix.add(kind, sid, &grant.at, vec![self.required_permission(permission, &grant.at)]);
            }
            None => self.reject_grant(grant, &grant.at),
        }
    }

    /// Notes that what is at `at` means the same as `now`, so that it can be fixed.
    pub fn note_old_spelling(&mut self, now: Option<&str>, at: &Option<Span>) {
        self.document.old_spellings.push(crate::document::OldSpelling { at: at.clone(), now: now.map(str::to_owned) });
    }

    pub fn reject_grant(&mut self, grant: &str, at: &Option<Span>) {
        let problem = format!("the grant {}, which names nobody; write `USER:<permission>:<name>`", Quoted(grant));
        self.warnings.jenkins_rejects(&problem, at);
    }

    /// Whether an item's or agent's matrix counts. The two matrix plugins ignore each other's.
    pub fn takes_matrix(&mut self, is_azure: bool, at: &Option<Span>) -> bool {
        let counts = is_azure == (self.document.strategy.as_deref() == Some(&Strategy::AzureAdMatrix));
        if !counts {
            let message =
                "this matrix is ignored: `azureAdMatrix` uses Azure AD's own matrices, and no other strategy does";
            self.warnings.jenkins_ignores(message, at);
        }
        counts
    }

    pub fn add_agent(&mut self, name: &SpannedString, matrix: Option<Matrix>) {
        let mut agent = Agent { at: name.at.clone(), ..Agent::default() };
        if let Some(Matrix { inheritance, rows, .. }) = matrix {
            agent.inheritance = inheritance.filter(|inheritance| inheritance.value != Inheritance::Parent);
            agent.entries = Some(rows);
        }
        if self.document.agents.insert(name, agent).is_some() {
            self.warn_of_replacement("agent", name);
        }
    }

    pub fn add_item(&mut self, name: &SpannedString, item: Item) {
        if self.document.items.insert(name, item).is_some_and(|former| former.entries.is_some()) {
            self.warn_of_replacement("item", name);
        }
    }

    fn warn_of_replacement(&mut self, noun: &str, name: &SpannedString) {
        let message = format!("the {noun} {} is declared again here, which replaces all it had before", Quoted(name));
        self.warnings.jenkins_ignores(message, &name.at);
    }

    /// Jenkins takes a template tag that was never rendered as it stands, and so do we.
    pub fn check_for_placeholder(&mut self, text: &str, at: &Option<Span>) {
        if let Some((_, kind)) = template::template_tag(text) {
            let message = format!("{} is taken literally; if this is {kind} template, render it first", Quoted(text));
            self.warnings.warn_of_setting(Code::TemplatePlaceholder, message, at);
        }
    }

    /// Whether the id strategy of this simple class name or symbol tells case apart.
    pub fn is_case_sensitive(&mut self, name: &str, at: &Option<Span>) -> Result<bool> {
        match name.to_ascii_lowercase().as_str() {
            "caseinsensitive" => Ok(false),
            "casesensitive" => Ok(true),
            "casesensitiveemailaddress" => {
                let message =
                    "names are compared in exact case, though Jenkins ignores the case of an address's domain";
                self.warnings.gap(Gap::new(Code::NotModelled, Affects::Case, message, "spell each domain one way", at));
                Ok(true)
            }
            _ => Err(invalid(
                format!("unknown id strategy {}; use `caseInsensitive` or `caseSensitive`", Quoted(name)),
                at,
            )),
        }
    }

    /// `rule` is a digest of its settings.
    pub fn note_naming_rule(&mut self, rule: Digest, at: &Option<Span>) {
        let message = "this naming strategy is not applied, so `canCreate` may allow a name that Jenkins refuses";
        let gap = Gap::new(Code::NotModelled, Affects::Creation, message, "try the name on its pattern too", at);
        self.warnings.gap(Gap { digest: rule.finish(), ..gap });
    }
}

pub fn unresolved(name: &str, consequence: &str) -> String {
    format!("the variable {} has no value, so {consequence}; give it one", Quoted(name))
}

/// A role's pattern, unless it is a template tag, which Java would reject with a less helpful message.
pub fn rendered_pattern(pattern: SpannedString) -> Result<SpannedString> {
    match template::template_tag(&pattern) {
        Some((start, kind))
            if pattern.get(start..).is_some_and(|tag| tag.starts_with("{{ ")) && !pattern.contains("\\Q") =>
        {
            Err(template::template_error(kind).at(&pattern.at))
        }
        _ => Ok(pattern),
    }
}

impl Loader<'_> {
    /// The plugin does not check the scope of `entries`, so there Overall/Administer on an agent does count. A document's
    /// matrix would drop it, and so gets what it implies there.
    pub fn bring_into_scope(&mut self, permissions: &mut Vec<SpannedString>, container: Container) {
        let catalogue = &self.catalogue;
        let mut expanded = PermissionSet::default();
        for written in std::mem::take(permissions) {
            let outside = catalogue.find(&written).filter(|&granted| !catalogue.in_scope(granted, container));
            let is_implied = |implied| {
                outside.is_some_and(|granted| catalogue.satisfies(granted, implied))
                    && catalogue.is_enabled(implied)
                    && catalogue.in_scope(implied, container)
            };
            let Some(granted) = outside.filter(|_| catalogue.iter().any(|(implied, _)| is_implied(implied))) else {
                permissions.push(written);
                continue;
            };
            if !expanded.contains(granted) {
                expanded.insert(granted);
                let implied = catalogue.iter().filter(|(implied, _)| is_implied(*implied));
                permissions.extend(implied.map(|(implied, _)| {
                    SpannedString::new(catalogue.name(implied).to_owned(), &shorthand(&written.at))
                }));
            }
            let message = format!(
                "{} is outside this matrix's scope, but in `entries` Jenkins keeps it, so it gives all that it implies here; grant just those",
                catalogue.label(granted)
            );
            self.warnings.warn_of_setting(Code::OutOfScope, message, &written.at);
        }
    }
}

/// The place of one of several permissions that a single word stands for.
pub fn shorthand(at: &Option<Span>) -> Option<Span> {
    at.clone().map(|at| Span { via: Some(Indirection::Shorthand), ..at })
}
