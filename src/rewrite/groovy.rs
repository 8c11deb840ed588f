//! Steps in Job DSL, for the matrices of items that are declared with literal values.

use std::ops::Range;

use super::step::{MatrixChange, Part, Row, Step, cannot, grant_string, prefix_length, type_prefix, unexpected};
use super::text::splice::Splicer;
use super::text::{PlacedStep, Wrapping};
use crate::diagnostic::{Error, Result};
use crate::document::{Inheritance, SidKind};
use crate::engine::Resource;
use crate::read::parse::groovy::{self, Kind, Statement, Token, statements};
use crate::read::parse::sniff::mentions;
use crate::syntax::SourceText;
use crate::write::job_dsl::{self, block, entry_key, inheritance_block, inheritance_symbol, matrix_symbol};
use crate::write::lines::{Lines, laid_out};

/// A list of strings, and what happens to it.
struct ListChange {
    inside: Range<usize>,
    /// Each with whether it is removed.
    members: Vec<(Range<usize>, bool)>,
    added: Vec<String>,
}

struct GroovyEditor<'t, 'a> {
    out: Splicer<'t>,
    wrapping: Wrapping<'a>,
    lists: Vec<ListChange>,
}

pub fn rewrite<'t>(source: &'t SourceText, steps: &[PlacedStep<'_>], wrapping: Wrapping<'_>) -> Result<Splicer<'t>> {
    let tokens = groovy::tokens(source).map_err(|_| computed().at(steps.first().map_or(&None, |(.., at)| at)))?;
    let mut writer = GroovyEditor { out: Splicer::new(&source.text, "//"), wrapping, lists: Vec::new() };
    for (bytes, step, at) in steps {
        let (mut path, mut body) = (Vec::new(), &tokens[..]);
        while let Some(inner) =
            statements(body).into_iter().find(|each| each.start <= bytes.start && bytes.end <= each.end)
        {
            body = inner.body;
            path.push(inner);
        }
        path.iter().filter(|each| is_matrix(each)).for_each(|matrix| writer.out.show(matrix.start..matrix.end));
        if !matches!(step, Step::Show) {
            writer.step(&path, bytes, step).map_err(|error| error.at(at))?;
        }
    }
    for list in &writer.lists {
        writer.out.edit_commas(list.inside.clone(), &list.members, &list.added);
    }
    Ok(writer.out)
}

fn computed() -> Error {
    cannot("a script works it out when Jenkins starts; change the script")
}

fn is_matrix(statement: &Statement<'_>) -> bool {
    statement.name == "authorization" || mentions(statement.name, "authorizationmatrix")
}

fn is_entry(statement: &Statement<'_>) -> bool {
    matches!(statement.name, "user" | "group" | "userOrGroup")
}

/// The method of Job DSL's older `authorization` block that grants one permission.
fn permission_method(kind: SidKind) -> &'static str {
    match kind {
        SidKind::User => "userPermission",
        SidKind::Group => "groupPermission",
        SidKind::Either => "permission",
    }
}

fn child<'a>(parent: &Statement<'a>, name: &str) -> Option<Statement<'a>> {
    statements(parent.body).into_iter().rfind(|each| each.name == name)
}

impl GroovyEditor<'_, '_> {
    fn literal(&self, text: &str) -> Result<String> {
        Ok(job_dsl::literal(&if self.wrapping.is_inside { self.wrapping.literal(text)? } else { text.to_owned() }))
    }

    fn literals(&self, texts: &[&str]) -> Result<Vec<String>> {
        texts.iter().map(|text| self.literal(text)).collect()
    }

    /// The list in brackets among a call's arguments.
    fn list(&mut self, call: &Statement<'_>) -> Result<&mut ListChange> {
        let in_brackets = |token: &Token<'_>| match &token.kind {
            Kind::Group('[', members) => {
                let strings = members.iter().filter(|member| matches!(member.kind, Kind::Literal(_)));
                let members = strings.map(|member| (member.start..member.end, false)).collect();
                Some(ListChange { inside: token.start + 1..token.end - 1, members, added: Vec::new() })
            }
            _ => None,
        };
        let list = call.arguments.iter().find_map(in_brackets).ok_or_else(unexpected)?;
        let inside = list.inside.clone();
        if !self.lists.iter().any(|known| known.inside == inside) {
            self.lists.push(list);
        }
        self.lists.iter_mut().find(|known| known.inside == inside).ok_or_else(unexpected)
    }

    fn step(&mut self, path: &[Statement<'_>], bytes: &Range<usize>, step: &Step<'_>) -> Result<()> {
        let last = path.last().filter(|last| !last.name.is_empty()).ok_or_else(computed)?;
        if let Step::Matrix(change @ MatrixChange { owner: Resource::Item(_), .. }) = step {
            return self.change_matrix(last, change);
        }
        let matrix = path.iter().rfind(|each| is_matrix(each)).ok_or_else(computed)?;
        let entry = path.iter().rfind(|each| is_entry(each));
        // `permissions([…])` of the property lists whole grants.
        let has_grants = entry.is_none() && matrix.name != "authorization";
        match step {
            Step::Remove(part) if has_grants || (*part == Part::Member && last.name.ends_with('s')) => {
                let member = self.list(last)?.members.iter_mut().find(|(own, _)| own == bytes);
                member.ok_or_else(unexpected)?.1 = true;
            }
            Step::Remove(_) => {
                let whole = entry.unwrap_or(last);
                self.out.remove(whole.start..whole.end);
            }
            Step::RetypeRow(kind) => self.retype(entry.unwrap_or(last), bytes, *kind, has_grants)?,
            Step::ExtendRow(row) => match entry.and_then(|entry| child(entry, "permissions")) {
                Some(call) => {
                    let added = self.literals(&row.1)?;
                    self.list(&call)?.added.extend(added);
                }
                None => self.add_rows(matrix, std::slice::from_ref(row))?,
            },
            Step::Respell(Some(word)) => self.out.replace(bytes.clone(), self.literal(word)?),
            _ => return Err(computed()),
        }
        Ok(())
    }

    fn retype(&mut self, call: &Statement<'_>, bytes: &Range<usize>, kind: SidKind, has_grants: bool) -> Result<()> {
        let name = call.start..call.start + call.name.len();
        let strings = call.arguments.iter().filter(|token| matches!(token.kind, Kind::Literal(_))).count();
        if is_entry(call) {
            self.out.replace(name, entry_key(kind));
        } else if has_grants || (call.name == "permission" && strings == 1) {
            let start = bytes.start + 1;
            self.out.replace(start..start + prefix_length(self.out.after(start)), type_prefix(kind));
        } else {
            // `userPermissions` becomes `groupPermissions`, and `permissionAll` becomes `groupPermissionAll`.
            let ending = SidKind::ALL.into_iter().find_map(|old| call.name.strip_prefix(permission_method(old)));
            self.out.replace(name, [permission_method(kind), ending.ok_or_else(unexpected)?].concat());
        }
        Ok(())
    }

    /// Adds lines at the end of a call's block, which is made if it has none.
    fn add_to(&mut self, parent: &Statement<'_>, lines: &Lines) {
        let (written, last) = (self.out.slice(parent.start..parent.end), statements(parent.body).pop());
        let close = written.trim_end_matches([')', ' ']).strip_suffix('}').map(|before| parent.start + before.len());
        let until = parent.body.first().map(|first| first.start).or(close).unwrap_or(parent.start);
        match self.out.slice(parent.start..until).rfind('{').zip(close) {
            _ if lines.is_empty() => {}
            Some((open, close)) => {
                if last.is_none() {
                    self.out.show(parent.start..parent.end);
                }
                self.out.add_lines(parent.start + open + 1..close, last.map(|last| last.start..last.end), lines, "; ");
            }
            None => {
                let (outer, unit) = (self.out.indentation(parent.start), self.out.unit(&(0..0)));
                self.out.show(parent.start..parent.end);
                self.out
                    .insert(parent.end, format!(" {{{}\n{outer}}}", laid_out(lines, &[outer, unit].concat(), unit)));
            }
        }
    }

    fn entries(&self, rows: &[Row<'_>]) -> Result<Lines> {
        let mut lines = Vec::new();
        for (sid, permissions) in rows {
            lines.extend(job_dsl::entry(sid.kind, &self.literal(&sid.name)?, &self.literals(permissions)?));
        }
        Ok(lines)
    }

    fn add_rows(&mut self, matrix: &Statement<'_>, rows: &[Row<'_>]) -> Result<()> {
        let catalogue = &self.wrapping.policy.catalogue;
        let grants = || rows.iter().flat_map(|(sid, names)| names.iter().map(move |name| (*sid, *name)));
        if matrix.name == "authorization" {
            let mut lines = Vec::new();
            for (sid, name) in grants() {
                let arguments = self.literals(&[catalogue.id(name), &sid.name])?.join(", ");
                lines.push((0, format!("{}({arguments})", permission_method(sid.kind))));
            }
            self.add_to(matrix, &lines);
        } else if let Some(entries) = child(matrix, "entries") {
            self.add_to(&entries, &self.entries(rows)?);
        } else if let Some(call) = child(matrix, "permissions") {
            let added =
                grants().map(|(sid, name)| self.literal(&grant_string(sid, name))).collect::<Result<Vec<_>>>()?;
            self.list(&call)?.added.extend(added);
        } else if !rows.is_empty() {
            self.add_to(matrix, &block("entries", self.entries(rows)?));
        }
        Ok(())
    }

    fn change_matrix(&mut self, item: &Statement<'_>, change: &MatrixChange<'_>) -> Result<()> {
        let inner = statements(item.body).into_iter().filter(|each| each.name == "properties");
        let property = inner.flat_map(|properties| statements(properties.body)).find(is_matrix);
        let Some(matrix) = property.or_else(|| child(item, "authorization")) else {
            let symbol = matrix_symbol(change.is_azure);
            let lines = job_dsl::matrix(symbol, change.inheritance, self.entries(&change.new_rows)?);
            match child(item, "properties") {
                Some(properties) => self.add_to(&properties, &lines),
                None => self.add_to(item, &block("properties", lines)),
            }
            return Ok(());
        };
        self.out.show(matrix.start..matrix.end);
        if change.is_removed {
            self.out.remove(matrix.start..matrix.end);
            return Ok(());
        }
        self.add_rows(&matrix, &change.new_rows)?;
        change.inheritance.map_or(Ok(()), |mode| self.set_inheritance(&matrix, mode, change.is_folder))
    }

    fn set_inheritance(&mut self, matrix: &Statement<'_>, mode: Inheritance, is_folder: bool) -> Result<()> {
        if matrix.name != "authorization" {
            match child(matrix, "inheritanceStrategy").and_then(|old| statements(old.body).pop()) {
                Some(old) => self.out.replace(old.start..old.end, format!("{}()", inheritance_symbol(mode))),
                None => self.add_to(matrix, &inheritance_block(mode)),
            }
            return Ok(());
        }
        match (mode, child(matrix, "blocksInheritance")) {
            (Inheritance::Parent, None) => {}
            (Inheritance::Parent, Some(old)) => self.out.remove(old.start..old.end),
            (Inheritance::None, Some(old)) if !is_folder => self.out.replace(old.start..old.end, "blocksInheritance()"),
            (Inheritance::None, None) if !is_folder => self.add_to(matrix, &vec![(0, "blocksInheritance()".into())]),
            _ => return Err(cannot("`authorization` cannot say that; use `properties { authorizationMatrix { … } }`")),
        }
        Ok(())
    }
}
