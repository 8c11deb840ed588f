//! Groovy scripts that Jenkins runs when it starts, after JCasC. Nothing is run here: a script of plain statements
//! with literal values is read, and any other that has to do with access is a gap.

mod interpreter;
mod values;

use interpreter::{Effects, Interpreter};

use crate::diagnostic::{Code, Result, Span, Spanned, Topic};
use crate::document::{Affects, Document, Gap};
use crate::read::find::script::Script;
use crate::read::gaps::digest::Digest;
use crate::read::loader::{Loader, Matrix};
use crate::read::parse::groovy::{self, Kind, Token};
use crate::read::parse::sniff::mentions;
use crate::syntax::SourceText;
use crate::text::Quoted;

/// Parts of the names of the classes, methods and fields that decide who has access anywhere.
const WORDS: [&str; 9] = [
    "authorizationstrategy",
    "rolemap",
    "namingstrategy",
    "idstrategy",
    "pamsecurityrealm",
    "disablesecurity",
    "allowanonymousread",
    "extended_read",
    "system_read",
];

/// Whether one of `tokens` passes `test`. A string counts if it could be a name or XML, and not if it is prose.
fn any_word(source: &SourceText, tokens: &[Token<'_>], test: &dyn Fn(&str) -> bool) -> bool {
    tokens.iter().any(|token| match &token.kind {
        Kind::Word(word) => test(word),
        Kind::Group(_, inside) => any_word(source, inside, test),
        Kind::Literal(_) | Kind::Interpolated => {
            let text = source.text.get(token.start..token.end).unwrap_or_default();
            (!text.contains(' ') || text.contains(['<', '(', '\n'])) && test(text)
        }
        Kind::Symbol(_) | Kind::Break => false,
    })
}

/// Whether a word has to do with the strategy, and so with anyone's access.
pub fn is_about_strategy(word: &str) -> bool {
    WORDS.iter().any(|known| mentions(word, known))
}

fn is_about_matrices(word: &str) -> bool {
    word == "authorization" || mentions(word, "authorizationmatrix")
}

/// Which answers the script could change, if any. Comments and imports do not count.
fn reach(source: &SourceText) -> Option<Affects> {
    let has = |test: &dyn Fn(&str) -> bool| {
        let is_code = |statement: &&[Token<'_>]| {
            !matches!(statement.first(), Some(Token { kind: Kind::Word("import"), .. }))
                || any_word(source, statement, &|word| word == "as")
        };
        groovy::tokens(source).map_or_else(
            |_| source.text.split(|c: char| !c.is_ascii_alphanumeric() && c != '_').any(test),
            |tokens| {
                groovy::split(&tokens).into_iter().filter(is_code).any(|statement| any_word(source, statement, test))
            },
        )
    };
    if has(&is_about_strategy) { Some(Affects::Anything) } else { has(&is_about_matrices).then_some(Affects::Items) }
}

/// Whether the script sets a strategy of its own, in a way that can be read or not.
pub fn sets_strategy(source: &SourceText) -> bool {
    let is_setter = |word: &str| word == "setAuthorizationStrategy";
    source.text.contains(".authorizationStrategy =")
        || (source.text.contains("setAuthorizationStrategy")
            && groovy::tokens(source).is_ok_and(|tokens| any_word(source, &tokens, &is_setter)))
}

/// Applies a script that Jenkins runs, or notes it as a gap. Says whether it has a say in access.
pub fn run(loader: &mut Loader<'_>, script: &Script) -> Result<bool> {
    let source = &*script.source;
    let Some(affects) = reach(source) else { return Ok(false) };
    let outcome = match groovy::tokens(source) {
        Err(error) if error.code == Code::LimitExceeded => return Err(error),
        Err(error) => Err(error.location.clone()),
        Ok(tokens) => Interpreter::new(loader, source).run(&tokens),
    };
    match outcome {
        Ok(effects) => apply(loader, effects),
        Err(at) => {
            let message = format!("the script {} is not run, and may change who has access", Quoted(&script.path));
            let fix = "load the JENKINS_HOME that comes of it, or write its grants as plain `add(…)` calls";
            add_gap(loader, script, Gap::new(Code::IncompleteSource, affects, message, fix, &at));
        }
    }
    Ok(true)
}

/// Notes a script that Jenkins may or may not run, if it would matter.
pub fn note_stray(loader: &mut Loader<'_>, script: &Script, has_own_matrices: bool) {
    let (kind, affects, fix) = match reach(&script.source) {
        Some(Affects::Items) if has_own_matrices => (
            Code::IncompleteItems,
            Affects::Items,
            "load it as one of this Jenkins' files if a seed job runs it, or leave it out",
        ),
        Some(Affects::Anything) => (
            Code::IncompleteSource,
            Affects::Anything,
            "load it as one of this Jenkins' files if Jenkins runs it, or leave it out",
        ),
        _ => return,
    };
    let message =
        format!("the script {} could change who has access, and nothing shows whether it is run", Quoted(&script.path));
    add_gap(loader, script, Gap::new(kind, affects, message, fix, &script.source.place(0)));
}

fn add_gap(loader: &mut Loader<'_>, script: &Script, gap: Gap) {
    let text = &script.source.text;
    let digest = loader.variables.with_settings_in(Digest::default().text(&Digest::of(text)), text).finish();
    loader.warnings.gap(Gap { digest, ..gap.about(Topic::File, &script.path) });
}

fn apply(loader: &mut Loader<'_>, effects: Effects) {
    let Effects { strategy, naming, replaces_realm, unknown_values } = effects;
    if let Some(chosen) = strategy.chosen {
        warn_of_replacement(loader, &chosen.at);
        let Document { strategy, allow_anonymous_read, entries, roles, permission_templates, .. } =
            &mut loader.document;
        (*allow_anonymous_read, *entries, *roles, *permission_templates) = Default::default();
        *strategy = Some(Spanned::new(chosen.value, &chosen.at));
    }
    loader.document.allow_anonymous_read = strategy.allows_anonymous_read.or(loader.document.allow_anonymous_read);
    let mut matrix = Matrix::default();
    strategy
        .grants
        .into_iter()
        .for_each(|(sid, permission)| matrix.add(sid.kind, &sid.name, &sid.at, vec![permission]));
    loader.document.entries.append(&mut matrix.rows);
    if let Some((is_role_based, forces_existing)) = naming {
        (loader.document.role_based_naming, loader.document.force_existing_jobs) = (is_role_based, forces_existing);
    }
    if replaces_realm {
        loader.document.case_sensitive = Default::default();
    }
    unknown_values.into_iter().for_each(|(unknown, at)| loader.unknown_values.note(unknown, &at));
}

fn warn_of_replacement(loader: &mut Loader<'_>, by: &Option<Span>) {
    if let Some((former, by)) = loader.document.strategy.as_ref().zip(by.as_ref()) {
        let message = format!("this strategy is ignored, since the script at {by} replaces it when Jenkins starts");
        loader.warnings.warn(Code::JenkinsIgnores, message, &former.at);
    }
}
