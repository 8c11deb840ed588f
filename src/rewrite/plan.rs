//! From two documents to the steps that turn the text of the first into the second.

use super::step::{MatrixChange, Part, Row, Step, cannot};
use super::text::Files;
use crate::diagnostic::{Code, Error, Indirection, Result, Span};
use crate::document::{Document, MatrixEntry, Role, RoleType, Sid, Spanned, SpannedString};
use crate::engine::{Policy, Resource};
use crate::permission::Container;
use crate::text::Quoted;
use crate::write::yaml::Yaml;

type Triggers = Option<Spanned<Vec<SpannedString>>>;

struct StepFinder<'a, 'f> {
    policy: &'a Policy,
    old: &'a Document,
    files: &'f mut Files<'a>,
}

/// Hands `files` the steps from `policy`'s document to `new`.
pub fn plan<'a>(policy: &'a Policy, new: &'a Document, files: &mut Files<'a>) -> Result<()> {
    let old = policy.document();
    let mut finder = StepFinder { policy, old, files };
    for spelling in old.old_spellings.iter().filter(|_| old.old_spellings.len() > new.old_spellings.len()) {
        if !new.old_spellings.iter().any(|kept| kept.at == spelling.at) {
            finder.files.add(&spelling.at, Step::Respell(spelling.now.as_deref()))?;
        }
    }
    finder.settings(new)?;
    finder.templates(new)?;
    RoleType::ALL.into_iter().try_for_each(|kind| finder.roles(kind, new.roles.of(kind)))?;
    finder.matrix(Resource::Root, new)?;
    finder.triggers(vec!["triggerRestrictions"], &old.trigger_restrictions, &new.trigger_restrictions)?;
    for (name, item) in new.items.iter() {
        let former = old.items.get(name);
        finder.matrix(Resource::Item(name), new)?;
        if item.kind != former.and_then(|item| item.kind) {
            finder.in_document(&None, Step::SetInDocument(vec!["items", name, "kind"], Some(Yaml::text("folder"))))?;
        }
        let before = former.map_or(&None, |item| &item.trigger_restrictions);
        if *before != item.trigger_restrictions {
            finder.triggers(vec!["items", name, "triggerRestrictions"], before, &item.trigger_restrictions)?;
        }
    }
    new.agents.names().names().try_for_each(|name| finder.matrix(Resource::Agent(name), new))
}

fn via(at: &Option<Span>) -> Option<Indirection> {
    at.as_ref().and_then(|at| at.via)
}

/// Refuses to change a value that Jenkins may get from elsewhere. A reference that is named as such may go.
fn check_is_written_out(value: &str, at: &Option<Span>) -> Result<()> {
    let why = match via(at) {
        Some(Indirection::Variable) if !value.contains("${") => "comes from a variable; change the variable",
        Some(Indirection::Shorthand) => "is one of several that one word stands for; write them out first",
        _ => return Ok(()),
    };
    Err(cannot(&format!("{} {why}", Quoted(value))).at(at))
}

/// The new value that an old one became. Edits keep the order, and the place of what they rename.
fn successor<'t, T>(
    old: &SpannedString,
    new: &'t [T],
    next: &mut usize,
    name: fn(&T) -> &SpannedString,
) -> Option<&'t T> {
    let found = new.get(*next).filter(|each| match &name(each).at {
        None => name(each) == old,
        at => *at == old.at,
    });
    *next += usize::from(found.is_some());
    found
}

impl<'a> StepFinder<'a, '_> {
    fn settings(&mut self, new: &'a Document) -> Result<()> {
        let (old, at) = (self.old, self.old.strategy_at());
        let is_in_document = self.files.has_own_strategy()?;
        let mut set = |key, value: Option<Yaml>, step: Option<Step<'a>>| match step.filter(|_| !is_in_document) {
            Some(step) => self.files.add(at, step),
            None => self.in_document(&None, Step::SetInDocument(vec![key], value)),
        };
        if let Some(strategy) = new.strategy.as_deref().filter(|_| new.strategy != old.strategy) {
            let step = old.strategy.as_deref().map(|former| Step::SetStrategy(*former, *strategy));
            set("strategy", Some(Yaml::text(strategy.name())), step)?;
        }
        if let Some(allows) = new.allow_anonymous_read.filter(|allows| Some(*allows) != old.allow_anonymous_read) {
            set("allowAnonymousRead", Some(Yaml::Boolean(allows)), Some(Step::SetAnonymousRead(allows)))?;
        }
        if new.role_based_naming != old.role_based_naming {
            let is_on = new.role_based_naming;
            set("roleBasedNaming", Some(Yaml::Boolean(is_on)), Some(Step::SetNaming(is_on)))?;
        }
        if new.instance_id != old.instance_id {
            let step = Step::SetInDocument(vec!["instanceId"], new.instance_id.as_ref().map(|id| Yaml::text(id)));
            self.in_document(old.instance_id.as_ref().map_or(&None, |id| &id.at), step)?;
        }
        Ok(())
    }

    /// For what only a policy document can say. `known` is where it is said now.
    fn in_document(&mut self, known: &Option<Span>, step: Step<'a>) -> Result<()> {
        let at = if known.is_some() { known.clone() } else { self.files.document_place()? };
        self.files.add(&at, step)
    }

    fn triggers(&mut self, keys: Vec<&'a str>, old: &'a Triggers, new: &'a Triggers) -> Result<()> {
        let at = old.as_ref().map_or(&None, |old| &old.at);
        let text = |pattern: &SpannedString| Yaml::text(pattern);
        match (old, new) {
            _ if old == new => Ok(()),
            (Some(old), Some(new)) => {
                for pattern in old.iter().filter(|pattern| !new.contains(pattern)) {
                    self.files.add(&pattern.at, Step::Remove(Part::Member))?;
                }
                let added = new.iter().filter(|pattern| !old.contains(pattern)).map(text).collect();
                self.in_document(at, Step::AddInDocument(keys, added))
            }
            _ => self.in_document(at, Step::SetInDocument(keys, new.as_ref().map(|all| Yaml::list(all, text)))),
        }
    }

    /// Beside the last of its kind if Jenkins reads that, and otherwise under the strategy.
    fn add_definitions(&mut self, last: Option<&SpannedString>, step: Step<'a>) -> Result<()> {
        match last.map(|name| &name.at) {
            Some(at) if self.files.takes_grants(at)? => self.files.add(at, step),
            _ => self.files.add(self.old.strategy_at(), step),
        }
    }

    fn templates(&mut self, new: &'a Document) -> Result<()> {
        let (templates, mut next) = (&new.permission_templates, 0);
        for old in &self.old.permission_templates {
            let Some(new) = successor(&old.name, templates, &mut next, |template| &template.name) else {
                self.files.add(&old.name.at, Step::Remove(Part::Definition))?;
                continue;
            };
            self.text(&old.name.at, "name", Some(&old.name), Some(&new.name))?;
            self.own_permissions(&old.name.at, &old.permissions, &new.permissions)?;
        }
        match templates.get(next..).unwrap_or_default() {
            [] => Ok(()),
            added => {
                let last = self.old.permission_templates.last().map(|template| &template.name);
                self.add_definitions(last, Step::AddTemplates(added.iter().collect()))
            }
        }
    }

    fn roles(&mut self, kind: RoleType, roles: &'a [Role]) -> Result<()> {
        let mut next = 0;
        for old in self.old.roles.of(kind) {
            match successor(&old.name, roles, &mut next, |role| &role.name) {
                Some(new) => self.role(old, new)?,
                None => self.files.add(&old.name.at, Step::Remove(Part::Definition))?,
            }
        }
        match roles.get(next..).unwrap_or_default() {
            [] => Ok(()),
            added => {
                let last = self.old.roles.of(kind).last().map(|role| &role.name);
                self.add_definitions(last, Step::AddRoles(kind, added.iter().collect()))
            }
        }
    }

    fn role(&mut self, old: &'a Role, new: &'a Role) -> Result<()> {
        let at = &old.name.at;
        self.text(at, "name", Some(&old.name), Some(&new.name))?;
        if old.pattern_text() != new.pattern_text() {
            self.text(at, "pattern", old.pattern.as_ref(), new.pattern.as_ref())?;
        }
        self.text(at, "templateName", old.template_name.as_ref(), new.template_name.as_ref())?;
        if old.description.as_deref().unwrap_or_default() != new.description.as_deref().unwrap_or_default() {
            self.files.add(at, Step::SetText("description", new.description.as_deref()))?;
        }
        self.own_permissions(at, &old.permissions, &new.permissions)?;
        if old.entries == new.entries {
            return Ok(());
        }
        let mut added: Vec<&Spanned<Sid>> = new.entries.iter().filter(|sid| !old.entries.contains(sid)).collect();
        for sid in old.entries.iter().filter(|sid| !new.entries.contains(sid)) {
            let retyped = added.iter().position(|other| other.at.is_some() && other.at == sid.at);
            let step = match retyped {
                Some(position) => Step::RetypeHolder(added.remove(position).kind),
                None => check_is_written_out(&sid.name, &sid.at).map(|()| Step::Remove(Part::Holder))?,
            };
            self.files.add(&sid.at, step)?;
        }
        if added.is_empty() {
            return Ok(());
        }
        self.files.add(at, Step::AddHolders(added.into_iter().map(|sid| &sid.value).collect()))
    }

    fn text(
        &mut self,
        at: &Option<Span>,
        key: &'static str,
        old: Option<&SpannedString>,
        new: Option<&'a SpannedString>,
    ) -> Result<()> {
        if old == new {
            return Ok(());
        }
        old.iter().try_for_each(|old| check_is_written_out(old, &old.at))?;
        self.files.add(at, Step::SetText(key, new.map(|text| text.as_str())))
    }

    fn own_permissions(&mut self, at: &Option<Span>, old: &[SpannedString], new: &'a [SpannedString]) -> Result<()> {
        let added = self.permissions(old, new)?;
        if added.is_empty() { Ok(()) } else { self.files.add(at, Step::AddPermissions(added)) }
    }

    /// Removes those that `new` lacks, and returns those that it adds.
    fn permissions(&mut self, old: &[SpannedString], new: &'a [SpannedString]) -> Result<Vec<&'a str>> {
        if old == new {
            return Ok(Vec::new());
        }
        let policy = self.policy;
        let has = |all: &[SpannedString], name: &str| {
            all.iter().any(|each| policy.catalogue.display_name(each) == policy.catalogue.display_name(name))
        };
        for gone in old.iter().filter(|name| !has(new, name)) {
            check_is_written_out(gone, &gone.at)?;
            self.files.add(&gone.at, Step::Remove(Part::Member))?;
        }
        Ok(new.iter().filter(|name| !has(old, name)).map(|name| policy.catalogue.display_name(name)).collect())
    }

    fn matrix(&mut self, owner: Resource<&'a str>, new: &'a Document) -> Result<()> {
        let (old, new) = (self.old.matrix_of(owner), new.matrix_of(owner));
        let keeps_inheritance = old.written_inheritance == new.written_inheritance;
        if keeps_inheritance && old.entries == new.entries {
            return Ok(());
        }
        let mut change = MatrixChange {
            owner,
            is_folder: self.policy.container(owner) == Container::Folder,
            is_azure: self.policy.model().has_full_sids,
            new_rows: Vec::new(),
            inheritance: new.written_inheritance.filter(|_| !keeps_inheritance).map(|written| written.value),
            is_removed: !new.exists(),
        };
        if !change.is_removed {
            change.new_rows = self.rows(old.rows(), new.rows())?;
            if change.new_rows.is_empty() && change.inheritance.is_none() && old.exists() {
                return Ok(());
            }
        }
        let inheritance_at = old.written_inheritance.map_or(&None, |inheritance| &inheritance.at);
        if change.inheritance.is_some() {
            check_is_written_out("the inheritance", inheritance_at)?;
        }
        let at = if self.files.has_own_strategy()? {
            let written = [inheritance_at, old.rows().first().map_or(&None, |row| &row.sid.at)];
            written.into_iter().find(|at| at.is_some()).unwrap_or(self.old.strategy_at())
        } else if via(old.declared_at).is_some() || self.files.takes_grants(old.declared_at)? {
            old.declared_at
        } else {
            let message = format!(
                "Jenkins keeps the matrix of {owner} with its definition, which is not in these files; \
                 load JENKINS_HOME, or the JCasC or Job DSL that declares it"
            );
            return Err(Error::new(Code::CannotRewrite, message));
        };
        self.files.add(at, Step::Matrix(change))
    }

    /// Changes the rows that exist, and returns those to add.
    fn rows(&mut self, old: &'a [MatrixEntry], new: &'a [MatrixEntry]) -> Result<Vec<Row<'a>>> {
        let (mut added, policy) = (Vec::new(), self.policy);
        let mut rest: Vec<&MatrixEntry> = new.iter().collect();
        for row in old {
            let places = row.permissions.iter().map(|name| &name.at).chain([&row.sid.at]);
            let Some(next) = rest.iter().position(|next| next.sid.at == row.sid.at).map(|at| rest.remove(at)) else {
                check_is_written_out(&row.sid.name, &row.sid.at)?;
                // Permissions that an alias brings go with the row that has the alias.
                let mut own = places.filter(|at| via(at) != Some(Indirection::Alias) || *at == &row.sid.at);
                own.try_for_each(|at| self.files.add(at, Step::Remove(Part::Row)))?;
                continue;
            };
            if next.sid.kind != row.sid.kind {
                let mut own = places.filter(|at| via(at) != Some(Indirection::Alias) || *at == &row.sid.at);
                own.try_for_each(|at| self.files.add(at, Step::RetypeRow(next.sid.kind)))?;
            }
            let more = self.permissions(&row.permissions, &next.permissions)?;
            if more.is_empty() {
                continue;
            }
            let is_plain = matches!(via(&row.sid.at), None | Some(Indirection::Variable));
            if is_plain && self.files.is_read_by_jenkins(&row.sid.at)? {
                self.files.add(&row.sid.at, Step::ExtendRow((&next.sid.value, more)))?;
            } else {
                added.push((&next.sid.value, more));
            }
        }
        for row in rest.into_iter().filter(|row| !row.permissions.is_empty()) {
            added.push((
                &row.sid.value,
                row.permissions.iter().map(|name| policy.catalogue.display_name(name)).collect(),
            ));
        }
        Ok(added)
    }
}
