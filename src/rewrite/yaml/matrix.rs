//! Matrices in YAML. JCasC has rows as `entries` and as strings; a policy document has flatter `entries` of its own.

use super::SettingsEditor;
use super::tree::{Link, Path};
use crate::diagnostic::Result;
use crate::document::SidKind;
use crate::engine::Resource;
use crate::rewrite::step::{MatrixChange, Row, grant_string, prefix_length, type_prefix, unexpected};
use crate::write::job_dsl::{entry_key, inheritance_symbol, matrix_symbol};
use crate::write::yaml::{Map, Yaml, one};

/// The list of a matrix that a place is in, and the member of it.
fn row_at<'n>(path: &Path<'n>) -> Result<(Link<'n>, Link<'n>)> {
    let among = |is_wanted: fn(&str) -> bool| {
        let mut pairs = path.0.iter().copied().zip(path.0.iter().copied().skip(1));
        pairs.rfind(|(list, _)| list.is_list() && is_wanted(&list.name().to_ascii_lowercase()))
    };
    let found = among(|key| key == "entries").or_else(|| among(|key| key.ends_with("permissions")));
    found.ok_or_else(unexpected)
}

fn sid_in(entry: Link<'_>) -> Result<Link<'_>> {
    ["user", "group", "either", "userOrGroup"].iter().find_map(|key| entry.child(key)).ok_or_else(unexpected)
}

impl<'n> SettingsEditor<'n, '_> {
    pub(super) fn remove_row(&mut self, path: &Path<'n>) -> Result<()> {
        let (list, row) = row_at(path)?;
        self.editor.remove(list, row)
    }

    pub(super) fn retype_row(&mut self, path: &Path<'n>, kind: SidKind) -> Result<()> {
        let (_, row) = row_at(path)?;
        if row.node.is_map() {
            return self
                .editor
                .rename(sid_in(row)?, if self.document.is_some() { kind.key() } else { entry_key(kind) });
        }
        let bytes = row.node.bytes();
        let start = bytes.start + usize::from(self.editor.out.after(bytes.start).starts_with(['"', '\'']));
        self.editor.respell(row, start..start + prefix_length(row.node.text()), &type_prefix(kind))
    }

    pub(super) fn extend_row(&mut self, path: &Path<'n>, added: &Row<'_>) -> Result<()> {
        let (list, row) = row_at(path)?;
        if !row.node.is_map() {
            return self.add_strings(list, std::slice::from_ref(added));
        }
        let own = if self.document.is_some() { row } else { sid_in(row)? };
        if own.child("permissions").is_none_or(|permissions| self.editor.is_shared(permissions)) {
            return self.editor.append(list, &[], self.entries(std::slice::from_ref(added))?);
        }
        self.editor.append(own, &["permissions"], self.texts(&mut added.1.iter().copied())?)
    }

    fn add_strings(&mut self, list: Link<'n>, rows: &[Row<'_>]) -> Result<()> {
        let catalogue = &self.wrapping.policy.catalogue;
        let has_ids = list.children().next_back().is_some_and(|last| last.node.text().contains("hudson."));
        let mut grants = Vec::new();
        for (sid, permissions) in rows {
            let Yaml::Text(name) = self.text(&sid.name)? else { continue };
            let sid = crate::document::Sid::new(sid.kind, &name);
            for &permission in permissions {
                let id = catalogue.find(permission).and_then(|known| catalogue.info(known)).filter(|_| has_ids);
                grants.push(Yaml::Text(grant_string(&sid, id.map_or(permission, |info| &info.id))));
            }
        }
        self.editor.append(list, &[], grants)
    }

    fn entries(&self, rows: &[Row<'_>]) -> Result<Vec<Yaml>> {
        let entry = |(sid, permissions): &Row<'_>| {
            let (name, permissions) =
                (self.text(&sid.name)?, Yaml::List(self.texts(&mut permissions.iter().copied())?));
            let row = |key| Map::default().with(key, name).with("permissions", permissions).done();
            Ok(if self.document.is_some() { row(sid.kind.key()) } else { one(entry_key(sid.kind), row("name")) })
        };
        rows.iter().map(entry).collect()
    }

    pub(super) fn change_matrix(&mut self, path: &Path<'n>, change: &MatrixChange<'_>) -> Result<()> {
        if let Some(document) = self.document {
            return self.change_in_document(document, change);
        }
        let last = path.up(0).ok_or_else(unexpected)?;
        let (holder, key): (_, &[&str]) = match change.owner {
            Resource::Root | Resource::View(_) => return self.change_in_jcasc(last, change),
            Resource::Agent("") => (last, &[]),
            Resource::Agent(_) => (path.up(1).ok_or_else(unexpected)?, &["nodeProperties"]),
            Resource::Item(_) => (path.up(1).ok_or_else(unexpected)?, &["properties"]),
        };
        let symbol = matrix_symbol(change.is_azure);
        let properties = key.first().map_or(Some(holder), |key| holder.child(key));
        let is_matrix = |own: &Link<'_>| own.name().to_ascii_lowercase().starts_with(&symbol.to_ascii_lowercase());
        let found = properties
            .into_iter()
            .flat_map(Link::children)
            .find_map(|member| Some((member, member.children().find(is_matrix)?)));
        let Some(((member, matrix), properties)) = found.zip(properties) else {
            let inheritance = change.inheritance.map(|mode| Yaml::text(inheritance_symbol(mode)));
            let matrix = Map::default()
                .with_some("inheritanceStrategy", inheritance)
                .with("entries", Yaml::List(self.entries(&change.new_rows)?));
            return self.editor.append(holder, key, vec![one(symbol, matrix.done())]);
        };
        self.show(matrix);
        if change.is_removed { self.editor.remove(properties, member) } else { self.change_in_jcasc(matrix, change) }
    }

    fn change_in_jcasc(&mut self, matrix: Link<'n>, change: &MatrixChange<'_>) -> Result<()> {
        if let Some(mode) = change.inheritance {
            self.editor.set(matrix, &["inheritanceStrategy"], Some(Yaml::text(inheritance_symbol(mode))))?;
        }
        let strings = matrix.child("permissions").or_else(|| matrix.child("grantedPermissions"));
        match strings.filter(|_| matrix.child("entries").is_none()) {
            Some(list) => self.add_strings(list, &change.new_rows),
            None => self.editor.append(matrix, &["entries"], self.entries(&change.new_rows)?),
        }
    }

    fn change_in_document(&mut self, document: Link<'n>, change: &MatrixChange<'_>) -> Result<()> {
        let keys = |last| match change.owner {
            Resource::Item(name) => vec!["items", name, last],
            Resource::Agent(name) => vec!["agents", name, last],
            Resource::Root | Resource::View(_) => vec![last],
        };
        if change.is_removed {
            self.editor.set(document, &keys("entries"), None)?;
            return self.editor.set(document, &keys("inheritance"), None);
        }
        if let Some(mode) = change.inheritance {
            self.editor.set(document, &keys("inheritance"), Some(Yaml::text(mode.name())))?;
        }
        self.editor.append(document, &keys("entries"), self.entries(&change.new_rows)?)
    }
}
