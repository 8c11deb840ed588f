//! Steps in JCasC and in policy documents, as YAML or as JSON.

mod editor;
mod matrix;
mod style;
pub mod tree;

use editor::Editor;
use style::Style;
use tree::{Link, Path};

use super::step::{Part, Step, cannot, unexpected};
use super::text::splice::Splicer;
use super::text::{PlacedStep, Wrapping};
use crate::diagnostic::Result;
use crate::document::{EMBEDDED_DOCUMENT_KEY, PermissionTemplate, Role, Sid, SidKind, Strategy};
use crate::syntax::Node;
use crate::write::yaml::{Map, Yaml, one};

struct SettingsEditor<'n, 'a> {
    editor: Editor<'n>,
    wrapping: Wrapping<'a>,
    /// The policy document that the step at hand is in, if it is in one.
    document: Option<Link<'n>>,
    /// The `assignments` that become `entries`, and the members of those that get a type.
    outdated: Vec<Link<'n>>,
    retyped: Vec<(&'n Node, SidKind)>,
}

pub fn rewrite<'n>(
    text: &'n str,
    roots: &'n [Node],
    steps: &[PlacedStep<'_>],
    wrapping: Wrapping<'_>,
) -> Result<Splicer<'n>> {
    let editor = Editor::new(text, roots)?;
    let mut writer = SettingsEditor { editor, wrapping, document: None, outdated: Vec::new(), retyped: Vec::new() };
    for (bytes, step, at) in steps {
        let path = Path::to(roots, bytes).ok_or_else(|| unexpected().at(at))?;
        writer.enter(&path);
        let is_at_key = path.up(0).and_then(|last| last.key).is_some_and(|key| key.bytes() == *bytes);
        writer.step(&path, step, is_at_key).map_err(|error| error.at(at))?;
    }
    let first = steps.first().map_or(&None, |(.., at)| at);
    writer.finish().map_err(|error| error.at(first))
}

/// Whether the value of this key is access settings and nothing else.
fn is_access_key(key: &str) -> bool {
    let key = key.to_ascii_lowercase();
    let key = key.strip_suffix("authorizationstrategy").unwrap_or(&key);
    key == "rolestrategy"
        || key.contains("authorizationmatrix")
        || Strategy::ALL.iter().any(|each| each.name().eq_ignore_ascii_case(key))
}

impl<'n> SettingsEditor<'n, '_> {
    fn enter(&mut self, path: &Path<'n>) {
        self.document = path.document();
        let settings = self.document.or_else(|| path.0.iter().copied().rfind(|link| is_access_key(link.name())));
        if let Some(settings) = settings {
            self.show(settings);
        }
        if let Some(&root) = path.0.first() {
            self.editor.style = Style::of(&self.editor.out, settings.unwrap_or(root), root);
        }
    }

    fn show(&mut self, settings: Link<'n>) {
        self.editor.out.show(settings.bytes());
    }

    /// A name or a pattern, which has to stay the text that it is.
    fn text(&self, text: &str) -> Result<Yaml> {
        if self.document.is_some() { Ok(Yaml::text(text)) } else { self.wrapping.literal(text).map(Yaml::Text) }
    }

    fn texts(&self, texts: &mut dyn Iterator<Item = &str>) -> Result<Vec<Yaml>> {
        texts.map(|text| self.text(text)).collect()
    }

    fn holders(&self, sids: &mut dyn Iterator<Item = &Sid>) -> Result<Vec<Yaml>> {
        sids.map(|sid| Ok(one(sid.kind.key(), self.text(&sid.name)?))).collect()
    }

    fn role(&self, role: &Role) -> Result<Yaml> {
        let optional = |text: Option<&String>| text.map(|text| self.text(text)).transpose();
        let permissions =
            self.texts(&mut role.permissions.iter().map(|name| self.wrapping.policy.catalogue.display_name(name)))?;
        let applies_to = role.applies_to.as_ref().map(|names| self.texts(&mut names.iter().map(|name| name.as_str())));
        Ok(Map::default()
            .with("name", self.text(&role.name)?)
            .with_some("description", optional(role.description.as_ref())?)
            .with_some("pattern", optional(role.pattern.as_deref())?)
            .with_some("appliesTo", applies_to.transpose()?.map(Yaml::List))
            .with_some("templateName", optional(role.template_name.as_deref())?)
            .with_filled("permissions", Yaml::List(permissions))
            .with_filled("entries", Yaml::List(self.holders(&mut role.entries.iter().map(|sid| &sid.value))?))
            .done())
    }

    fn step(&mut self, path: &Path<'n>, step: &Step<'_>, is_at_key: bool) -> Result<()> {
        let up = |levels| path.up(levels).ok_or_else(unexpected);
        let last = up(0)?;
        match step {
            Step::Show => {
                if let Some(document) = path.0.first().and_then(|root| tree::document_in(root.node)) {
                    self.show(document);
                }
                Ok(())
            }
            Step::Remove(Part::Row) => self.remove_row(path),
            Step::Remove(_) => self.remove_member(path),
            Step::AddRoles(kind, roles) => {
                let roles = roles.iter().map(|role| self.role(role)).collect::<Result<_>>()?;
                self.add_definitions(path, &["roles", kind.key()], roles)
            }
            Step::AddTemplates(templates) => {
                let as_role = |each: &&PermissionTemplate| {
                    let permissions = Yaml::List(self.texts(&mut each.permissions.iter().map(|name| name.as_str()))?);
                    Ok(Map::default().with("name", self.text(&each.name)?).with("permissions", permissions).done())
                };
                let templates = templates.iter().map(as_role).collect::<Result<_>>()?;
                self.add_definitions(path, &["permissionTemplates"], templates)
            }
            Step::SetText(key, text) => self.editor.set(up(1)?, &[key], text.map(|text| self.text(text)).transpose()?),
            Step::AddPermissions(names) => {
                self.editor.append(up(1)?, &["permissions"], self.texts(&mut names.iter().copied())?)
            }
            Step::AddHolders(sids) => self.add_holders(up(1)?, sids),
            Step::RetypeHolder(kind) if last.key.is_some() => self.editor.rename(last, kind.key()),
            Step::RetypeHolder(kind) => {
                self.retyped.push((last.node, *kind));
                self.outdated.push(up(1)?);
                Ok(())
            }
            Step::RetypeRow(kind) => self.retype_row(path, *kind),
            Step::ExtendRow(row) => self.extend_row(path, row),
            Step::Matrix(change) => self.change_matrix(path, change),
            Step::SetStrategy(old, new) => self.set_strategy(path, *old, *new, is_at_key),
            Step::SetAnonymousRead(allows) if is_at_key => {
                self.editor.set(last, &["allowAnonymousRead"], Some(Yaml::Boolean(*allows)))
            }
            Step::SetAnonymousRead(allows) => {
                self.show(last);
                self.editor.replace(last, &one(last.node.text(), one("allowAnonymousRead", Yaml::Boolean(*allows))))
            }
            Step::SetNaming(is_on) => {
                let jenkins =
                    path.0.iter().copied().rfind(|link| link.name() == "jenkins" && !self.wrapping.is_wrapped);
                let jenkins =
                    jenkins.ok_or_else(|| cannot("a wrapper sets the naming strategy; change it in the source"))?;
                if let Some(naming) = jenkins.child("projectNamingStrategy") {
                    self.show(naming);
                }
                let role_based = one("roleBased", one("forceExistingJobs", Yaml::Boolean(false)));
                self.editor.set(
                    jenkins,
                    &["projectNamingStrategy"],
                    Some(if *is_on { role_based } else { Yaml::text("standard") }),
                )
            }
            Step::SetInDocument(keys, value) => {
                let (from, keys) = self.in_document(path, keys)?;
                self.editor.set(from, &keys, value.clone())
            }
            Step::AddInDocument(keys, members) => {
                let (from, keys) = self.in_document(path, keys)?;
                self.editor.append(from, &keys, members.clone())
            }
            Step::Respell(None) => {
                self.outdated.push(last);
                Ok(())
            }
            Step::Respell(Some(word)) => {
                self.show(last);
                if is_at_key { self.editor.rename(last, word) } else { self.editor.replace(last, &Yaml::text(word)) }
            }
        }
    }

    /// Removes the member of the innermost list on the way.
    fn remove_member(&mut self, path: &Path<'n>) -> Result<()> {
        let in_list = |levels: usize| path.up(levels + 1).filter(|parent| parent.is_list()).zip(path.up(levels));
        let (list, member) = in_list(0)
            .or_else(|| {
                in_list(1).filter(|(_, member)| {
                    member.node.is_map() && path.up(0).is_some_and(|last| last.name() != "permissions")
                })
            })
            .ok_or_else(unexpected)?;
        self.editor.remove(list, member)
    }

    /// Adds roles or templates: to the list that the place is in, or under the strategy.
    fn add_definitions(&mut self, path: &Path<'n>, keys: &[&str], definitions: Vec<Yaml>) -> Result<()> {
        let last = path.up(0).ok_or_else(unexpected)?;
        match path.up(2).filter(|_| last.name() == "name") {
            Some(list) => self.editor.append(list, &[], definitions),
            None => self.editor.append(self.document.unwrap_or(last), keys, definitions),
        }
    }

    fn add_holders(&mut self, role: Link<'n>, sids: &[&Sid]) -> Result<()> {
        let holders = self.holders(&mut sids.iter().copied())?;
        let Some(assignments) = role.child("assignments") else {
            return self.editor.append(role, &["entries"], holders);
        };
        // Only `entries` can say whether a name is a user's or a group's.
        self.outdated.push(assignments);
        self.editor.append(assignments, &[], holders)
    }

    fn set_strategy(&mut self, path: &Path<'n>, old: Strategy, new: Strategy, is_at_key: bool) -> Result<()> {
        let (last, document) = (path.up(0).ok_or_else(unexpected)?, self.wrapping.policy.document());
        if is_at_key && old.has_global_matrix() && new.has_global_matrix() {
            return self.editor.rename(last, new.name());
        }
        if !document.entries.is_empty() || !document.roles.is_empty() {
            return Err(cannot("another strategy has no place for these grants; `migrate` turns a matrix into roles"));
        }
        let own =
            path.up(usize::from(is_at_key)).filter(|own| own.name().eq_ignore_ascii_case("authorizationStrategy"));
        let own = own.ok_or_else(unexpected)?;
        self.show(own);
        let has_settings = !matches!(new, Strategy::Unsecured | Strategy::Legacy);
        self.editor
            .replace(own, &if has_settings { one(new.name(), Map::default().done()) } else { Yaml::text(new.name()) })
    }

    /// Where `keys` of the file's policy document are. Plain JCasC gets a document under a key that Jenkins ignores.
    fn in_document<'k>(&mut self, path: &Path<'n>, keys: &[&'k str]) -> Result<(Link<'n>, Vec<&'k str>)> {
        let root = *path.0.first().ok_or_else(unexpected)?;
        if let Some(document) = tree::document_in(root.node) {
            self.show(document);
            return Ok((document, keys.to_vec()));
        }
        self.editor.set(root, &[EMBEDDED_DOCUMENT_KEY, "version"], Some(Yaml::Number(1)))?;
        Ok((root, [&[EMBEDDED_DOCUMENT_KEY], keys].concat()))
    }

    /// Turns `assignments` into `entries`. Each name stays as it is written, variables and all.
    fn finish(mut self) -> Result<Splicer<'n>> {
        for list in std::mem::take(&mut self.outdated) {
            if !list.is_list() && !list.node.is_null() {
                return Err(unexpected());
            }
            self.editor.rename(list, "entries")?;
            let is_flow = style::is_flow(&self.editor.out, list);
            for member in list.children().filter(|member| !member.node.is_null()) {
                if self.editor.is_removed(member.node) {
                    continue;
                }
                let kind = self.retyped.iter().find(|(node, _)| std::ptr::eq(*node, member.node));
                let key = self.editor.style.key(kind.map_or(SidKind::Either, |(_, kind)| *kind).key());
                let written = self.editor.out.slice(member.node.bytes());
                let entry = if is_flow { format!("{{ {key}: {written} }}") } else { format!("{key}: {written}") };
                self.editor.respell(member, member.node.bytes(), &entry)?;
            }
        }
        self.editor.finish()
    }
}
