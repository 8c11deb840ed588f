//! The edits that put lint's findings right.

use serde::Serialize;

use super::{Edit, Rewrite, Rewriter};
use crate::analysis::meant_pattern;
use crate::diagnostic::{Code, Diagnostic, Result, Span};
use crate::document::{RoleType, Sid, SidKind};
use crate::engine::holders::ANONYMOUS;
use crate::engine::model::{Grant, Origin};
use crate::engine::{GrantList, Policy};
use crate::text::{NameMap, NameTable, Quoted};

/// How often the rules on patterns are applied to their own result.
const MOST_ROUNDS: usize = 5;
/// Each attempt loads the files again.
const MOST_ATTEMPTS: usize = 64;
/// Looking for the nearest permission is slow.
const MOST_SUGGESTIONS: usize = 50;

/// What puts a finding right.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
pub struct Fix {
    /// Whether it changes no answer.
    pub safe: bool,
    /// What it does, in one line.
    pub message: String,
    /// For `rewrite`.
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Edit[]"))]
    pub edits: Vec<Edit>,
}

/// A fix for one place. Those with one `cause` go together, since a repeated warning gives only its first place.
struct Candidate {
    code: Code,
    at: Option<Span>,
    cause: String,
    fix: Fix,
}

fn key(code: Code, at: &Option<Span>) -> String {
    format!("{code} {}", at.as_ref().map(ToString::to_string).unwrap_or_default())
}

impl Policy {
    /// For each of `findings`, its fix if it has one.
    pub fn fixes(&self, findings: &[Diagnostic]) -> Vec<Option<Fix>> {
        let (mut causes, mut by_cause) = (NameMap::<Vec<String>>::default(), NameMap::<Vec<Fix>>::default());
        for Candidate { code, at, cause, fix } in self.candidates() {
            let cause = if cause.is_empty() { key(code, &at) } else { format!("{code} {cause}") };
            by_cause.entry(&cause).push(fix);
            causes.entry(&key(code, &at)).push(cause);
        }
        let fix_of = |finding: &Diagnostic| {
            let mut seen = NameTable::default();
            let places = [&finding.location].into_iter().chain(finding.places.iter().map(|place| &place.location));
            let own =
                places.filter_map(|at| causes.get(&key(finding.code, at))).flatten().filter(|cause| seen.insert(cause));
            own.filter_map(|cause| by_cause.get(cause)).flatten().cloned().reduce(|mut all, next| {
                all.safe &= next.safe;
                all.edits.extend(next.edits);
                all
            })
        };
        findings.iter().map(fix_of).collect()
    }

    fn candidates(&self) -> Vec<Candidate> {
        let mut all = Vec::new();
        let mut add = |code: Code, at: &Option<Span>, cause: &str, safe, message: String, edits| {
            let comments = &self.document().ignore_comments;
            if at.as_ref().is_some_and(|at| !comments.iter().any(|comment| comment.covers(code.name(), at))) {
                all.push(Candidate {
                    code,
                    at: at.clone(),
                    cause: cause.to_owned(),
                    fix: Fix { safe, message, edits },
                });
            }
        };
        for old in &self.document().old_spellings {
            let message = old
                .now
                .as_ref()
                .map_or("write `assignments` as `entries`".to_owned(), |word| format!("write {}", Quoted(word)));
            let edits = old.at.iter().map(|at| Edit::Respell { location: at.clone() }).collect();
            add(Code::JenkinsRejects, &old.at, &message.clone(), true, message, edits);
        }
        let mut suggestions = NameMap::<Option<&str>>::default();
        for grant in self.grants() {
            let Some((list, row)) = list_of(grant) else { continue };
            let remove = |name: &str| Edit::RemovePermissions {
                list: list.clone(),
                sid: row.clone(),
                permissions: vec![name.to_owned()],
            };
            for written in
                grant.permissions.iter().filter(|written| written.at.as_ref().is_some_and(|at| at.via.is_none()))
            {
                match self.catalogue.find(written) {
                    Some(known) if self.catalogue.is_obsolete(known) => {
                        let cause = if row.is_none() { written.as_str() } else { "" };
                        add(
                            Code::ObsoletePermission,
                            &written.at,
                            cause,
                            row.is_none(),
                            "remove the obsolete permissions".into(),
                            vec![remove(written)],
                        );
                    }
                    None if suggestions.len() < MOST_SUGGESTIONS => {
                        let Some(meant) = *suggestions.get_or_insert_with(written, || self.catalogue.suggest(written))
                        else {
                            continue;
                        };
                        let replace = Edit::AddPermissions {
                            list: list.clone(),
                            sid: row.clone(),
                            permissions: vec![meant.to_owned()],
                        };
                        add(
                            Code::UnknownPermission,
                            &written.at,
                            written,
                            false,
                            format!("write {}", Quoted(meant)),
                            vec![replace, remove(written)],
                        );
                    }
                    _ => {}
                }
            }
            let own = match grant.origin {
                Origin::Role(kind, _, role) => GrantList::Role(kind, role.name.value.clone()),
                _ => list.clone(),
            };
            for sid in grant.sids {
                let mismatch =
                    self.realm_mismatch(sid).filter(|mismatch| mismatch.is_certain).and_then(|mismatch| mismatch.meant);
                for (code, to) in [(Code::RealmMismatch, mismatch), (Code::AmbiguousSid, self.evident_type(sid))] {
                    let Some(to) = to else { continue };
                    let message = format!("write {to}");
                    add(
                        code,
                        &sid.at,
                        "",
                        false,
                        message,
                        vec![Edit::ReplaceSid { list: own.clone(), sid: sid.value.clone(), to }],
                    );
                }
            }
            let Origin::Role(kind @ (RoleType::Items | RoleType::Agents), _, role) = grant.origin else { continue };
            for code in [Code::GlobLikePattern, Code::PatternWhitespace] {
                let Some((old, pattern)) = role.pattern.as_ref().and_then(|old| Some((old, meant_pattern(code, old)?)))
                else {
                    continue;
                };
                let message = format!("write the pattern as {}", Quoted(&pattern));
                add(
                    code,
                    &old.at,
                    "",
                    false,
                    message,
                    vec![Edit::SetPattern { kind, name: role.name.value.clone(), pattern }],
                );
            }
        }
        all
    }

    /// The type of an untyped entry, where only one makes sense.
    fn evident_type(&self, sid: &Sid) -> Option<Sid> {
        let is_user = sid.name.eq_ignore_ascii_case(ANONYMOUS);
        let kind = match () {
            () if sid.kind != SidKind::Either => return None,
            () if self.is_built_in(sid) => {
                if is_user {
                    SidKind::User
                } else {
                    SidKind::Group
                }
            }
            () if self.document().groups.get(&sid.name).is_some() => SidKind::Group,
            () if !self.realm_may_give_groups() => SidKind::User,
            () => return None,
        };
        Some(Sid::new(kind, &sid.name))
    }
}

/// Where a grant's permissions are written, and in a matrix whose row that is.
fn list_of(grant: &Grant<'_>) -> Option<(GrantList, Option<Sid>)> {
    match (grant.origin, grant.template) {
        (Origin::Role(..), Some(template)) => Some((GrantList::Template(template.value.clone()), None)),
        (Origin::Role(kind, _, role), None) => Some((GrantList::Role(kind, role.name.value.clone()), None)),
        (Origin::Matrix(owner), _) => Some((GrantList::Matrix(owner.owned()), Some(grant.sids.first()?.value.clone()))),
        (Origin::Rule(..), _) => None,
    }
}

impl Rewriter<'_> {
    /// Applies the fixes that change no answer, and with `with_unsafe` the others too. The notes list them, and say why
    /// any is left out.
    pub fn fix(&self, disabled: &[&str], with_unsafe: bool) -> Result<Rewrite> {
        let fixes = self.wanted_fixes(disabled, with_unsafe);
        let mut search = Search { rewriter: self, attempts: 0, accepted: Vec::new(), best: None, notes: Vec::new() };
        search.accept_most(&fixes);
        let mut rewrite = search.best.map_or_else(|| self.rewrite(Vec::new()), Ok)?;
        let mut done = NameTable::default();
        search.accepted.iter().for_each(|fix| _ = done.insert(&fix.message));
        rewrite.notes = done.names().map(|message| format!("fix: {message}")).chain(search.notes).collect();
        Ok(rewrite)
    }

    /// The fixes for what lint reports.
    fn wanted_fixes(&self, disabled: &[&str], with_unsafe: bool) -> Vec<Fix> {
        let findings = self.policy.lint(disabled);
        // Jenkins may be set to put up with an outdated spelling, which then has no finding.
        let is_reported = |code: Code| match code {
            Code::JenkinsRejects => !disabled.contains(&code.name()),
            _ => findings.iter().any(|finding| finding.code == code),
        };
        let wanted = self
            .policy
            .candidates()
            .into_iter()
            .filter(|each| (each.fix.safe || with_unsafe) && is_reported(each.code));
        let mut fixes: Vec<Fix> = wanted.map(|each| each.fix).collect();
        fixes.iter_mut().flat_map(|fix| &mut fix.edits).for_each(|edit| finish_pattern(edit, disabled));
        fixes
    }
}

/// One fix can uncover the next, as when a pattern has both quotes and a glob.
fn finish_pattern(edit: &mut Edit, disabled: &[&str]) {
    let Edit::SetPattern { pattern, .. } = edit else { return };
    let rules =
        [Code::PatternWhitespace, Code::GlobLikePattern].into_iter().filter(|code| !disabled.contains(&code.name()));
    for code in rules.cycle().take(2 * MOST_ROUNDS) {
        meant_pattern(code, pattern).into_iter().for_each(|meant| *pattern = meant);
    }
}

/// Finds the fixes that can be made, by halving those that cannot be made together.
struct Search<'a> {
    rewriter: &'a Rewriter<'a>,
    attempts: usize,
    accepted: Vec<Fix>,
    best: Option<Rewrite>,
    notes: Vec<String>,
}

impl Search<'_> {
    fn accept_most(&mut self, fixes: &[Fix]) {
        let Some(first) = fixes.first() else { return };
        self.attempts += 1;
        if self.attempts > MOST_ATTEMPTS {
            return self.notes.push(format!("not tried, since too many fixes failed: {} more", fixes.len()));
        }
        let all = || self.accepted.iter().chain(fixes);
        let why = match self.rewriter.rewrite(all().flat_map(|fix| fix.edits.clone()).collect()) {
            Ok(rewrite) if !all().all(|fix| fix.safe) || (rewrite.diff.changes.is_empty() && rewrite.diff.complete) => {
                self.accepted.extend_from_slice(fixes);
                self.best = Some(rewrite);
                return;
            }
            Ok(_) => "it cannot be proved to change no answer".to_owned(),
            Err(error) => {
                error.location.as_ref().map_or_else(|| error.message.clone(), |at| format!("{at}: {}", error.message))
            }
        };
        match fixes.split_at_checked(fixes.len() / 2) {
            Some((left @ [_, ..], right)) => [left, right].into_iter().for_each(|half| self.accept_most(half)),
            _ => self.notes.push(format!("not fixed ({}): {why}", first.message)),
        }
    }
}
