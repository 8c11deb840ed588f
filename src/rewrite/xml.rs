//! Steps in config.xml, and in the files of jobs and agents. The plugins read their elements by position.

use std::fmt::Write;
use std::ops::Range;

use super::step::{MatrixChange, Row, Step, cannot, grant_string, prefix_length, type_prefix, type_word, unexpected};
use super::text::PlacedStep;
use super::text::splice::Splicer;
use crate::diagnostic::Result;
use crate::document::{Inheritance, Role, Sid, SidKind, SpannedString, Strategy};
use crate::engine::{Policy, Resource};
use crate::read::parse::xml::{self, Element};
use crate::syntax::SourceText;
use crate::write::lines::{Lines, laid_out, wrapped};

/// What is to be added inside one element.
struct Addition<'e> {
    parent: &'e Element<'e>,
    first: Lines,
    last: Lines,
}

struct XmlEditor<'e, 't> {
    policy: &'e Policy,
    out: Splicer<'t>,
    /// Whether the file may be in an encoding that lacks some characters.
    is_narrow: bool,
    additions: Vec<Addition<'e>>,
}

pub fn rewrite<'t>(source: &'t SourceText, steps: &[PlacedStep<'_>], policy: &Policy) -> Result<Splicer<'t>> {
    let root = xml::parse(source)?;
    let declaration = source.text.split_once("?>").map_or("", |(declaration, _)| declaration).to_ascii_lowercase();
    let is_narrow = declaration.contains("encoding") && !declaration.contains("utf");
    let mut writer = XmlEditor { policy, out: Splicer::new(&source.text, "<!--"), is_narrow, additions: Vec::new() };
    for (bytes, step, at) in steps {
        let mut path = vec![&root];
        let holds = |child: &&Element<'_>| child.bytes().start <= bytes.start && bytes.end <= child.bytes().end;
        while let Some(child) = path.last().and_then(|last| last.children.iter().find(holds)) {
            path.push(child);
        }
        let is_settings = |each: &&&Element<'_>| each.name == "authorizationStrategy" || is_matrix(each);
        path.iter().filter(is_settings).for_each(|settings| writer.out.show(settings.bytes()));
        writer.step(&path, step).map_err(|error| error.at(at))?;
    }
    Ok(writer.finish())
}

fn is_matrix(element: &Element<'_>) -> bool {
    element.name.contains("AuthorizationMatrix")
}

fn element(name: &str, attributes: &str, inner: Lines) -> Lines {
    match inner.is_empty() {
        true => vec![(0, format!("<{name}{attributes}/>"))],
        false => wrapped(format!("<{name}{attributes}>"), inner, &format!("</{name}>")),
    }
}

fn inheritance_element(mode: Inheritance) -> String {
    let class = match mode {
        Inheritance::Parent => "InheritParent",
        Inheritance::Global => "InheritGlobal",
        Inheritance::None => "NonInheriting",
    };
    format!("<inheritanceStrategy class=\"org.jenkinsci.plugins.matrixauth.inheritance.{class}Strategy\"/>")
}

impl<'e, 't> XmlEditor<'e, 't> {
    fn escaped(&self, text: &str) -> String {
        let mut escaped = String::new();
        for c in text.chars() {
            _ = match c {
                '&' => escaped.write_str("&amp;"),
                '<' => escaped.write_str("&lt;"),
                '>' => escaped.write_str("&gt;"),
                '"' => escaped.write_str("&quot;"),
                '\'' => escaped.write_str("&apos;"),
                _ if crate::write::yaml::needs_escape(c) || (self.is_narrow && !c.is_ascii()) => {
                    write!(escaped, "&#x{:x};", u32::from(c))
                }
                _ => escaped.write_char(c),
            };
        }
        escaped
    }

    fn permission(&self, text: &str) -> (usize, String) {
        (0, format!("<permission>{}</permission>", self.escaped(text)))
    }

    fn permissions(&self, names: &mut dyn Iterator<Item = &str>) -> Lines {
        names.map(|name| self.permission(self.policy.catalogue.id(name))).collect()
    }

    fn grants(&self, rows: &[Row<'_>]) -> Lines {
        let grants = rows
            .iter()
            .flat_map(|(sid, names)| names.iter().map(|name| grant_string(sid, self.policy.catalogue.id(name))));
        grants.map(|grant| self.permission(&grant)).collect()
    }

    fn sids(&self, sids: &mut dyn Iterator<Item = &Sid>) -> Lines {
        sids.map(|sid| (0, format!("<sid type=\"{}\">{}</sid>", type_word(sid.kind), self.escaped(&sid.name))))
            .collect()
    }

    fn attribute(&self, name: &str, value: &str) -> String {
        format!(" {name}=\"{}\"", self.escaped(value))
    }

    fn permission_list(&self, names: &[SpannedString]) -> Lines {
        element("permissions", "", self.permissions(&mut names.iter().map(|name| name.as_str())))
    }

    fn role(&self, role: &Role) -> Lines {
        let template = role.template_name.as_ref().map(|name| self.attribute("templateName", name));
        let attributes = self.attribute("name", &role.name)
            + &self.attribute("pattern", role.pattern_text())
            + &template.unwrap_or_default();
        let holders = element("assignedSIDs", "", self.sids(&mut role.entries.iter().map(|sid| &sid.value)));
        element("role", &attributes, [self.permission_list(&role.permissions), holders].concat())
    }

    fn add(&mut self, parent: &'e Element<'e>, lines: Lines, is_first: bool) {
        if !self.additions.iter().any(|known| std::ptr::eq(known.parent, parent)) {
            self.additions.push(Addition { parent, first: Vec::new(), last: Vec::new() });
        }
        if let Some(known) = self.additions.iter_mut().find(|known| std::ptr::eq(known.parent, parent)) {
            if is_first { &mut known.first } else { &mut known.last }.extend(lines);
        }
    }

    /// Adds to the child `name`, which is made if it is missing.
    fn add_under(&mut self, parent: &'e Element<'e>, name: &str, lines: Lines, is_first: bool) {
        match parent.child(name) {
            Some(child) => self.add(child, lines, false),
            None => self.add(parent, element(name, "", lines), is_first),
        }
    }

    fn set_attribute(&mut self, owner: &Element<'_>, name: &str, value: Option<&str>) {
        let tag_end = owner.start_tag_end();
        match (owner.attribute_bytes(name), value) {
            (Some(bytes), Some(value)) => self.out.replace(bytes, self.escaped(value)),
            (Some(bytes), None) => {
                let before = self.out.slice(0..bytes.start - 1).trim_end_matches(['=', ' ']);
                self.out.replace(before.strip_suffix(name).unwrap_or(before).trim_end().len()..bytes.end + 1, "");
            }
            (None, Some(value)) => self.out.insert(tag_end, self.attribute(name, value)),
            (None, None) => {}
        }
    }

    fn step(&mut self, path: &[&'e Element<'e>], step: &Step<'_>) -> Result<()> {
        let last = *path.last().ok_or_else(unexpected)?;
        let parent = || path.iter().rev().nth(1).copied().ok_or_else(unexpected);
        let strategy = || path.iter().copied().find(|each| each.name == "authorizationStrategy").ok_or_else(unexpected);
        match step {
            Step::Show => {}
            Step::Remove(_) => self.out.remove(last.bytes()),
            Step::AddRoles(kind, roles) => {
                let lines = roles.iter().flat_map(|role| self.role(role)).collect();
                let name = kind.xml_name();
                let is_map =
                    |map: &&Element<'_>| map.attribute_bytes("type").is_some_and(|own| self.out.slice(own) == name);
                match strategy()?.children.iter().rfind(is_map) {
                    Some(map) => self.add(map, lines, false),
                    None => self.add(strategy()?, element("roleMap", &self.attribute("type", name), lines), false),
                }
            }
            Step::AddTemplates(templates) => {
                let lines = templates.iter().flat_map(|each| {
                    element("template", &self.attribute("name", &each.name), self.permission_list(&each.permissions))
                });
                self.add_under(strategy()?, "permissionTemplates", lines.collect(), true);
            }
            Step::SetText("description", _) => return Err(cannot("config.xml has no place for a role's description")),
            Step::SetText("pattern", pattern) => self.set_attribute(last, "pattern", pattern.or(Some(".*"))),
            Step::SetText(key, text) => self.set_attribute(last, key, *text),
            Step::AddPermissions(names) => {
                self.add_under(last, "permissions", self.permissions(&mut names.iter().copied()), true)
            }
            Step::AddHolders(sids) => self.add_under(last, "assignedSIDs", self.sids(&mut sids.iter().copied()), false),
            Step::RetypeHolder(kind) => self.set_attribute(last, "type", Some(&type_word(*kind))),
            Step::RetypeRow(kind) => self.retype(last, *kind),
            Step::ExtendRow(row) => self.add(parent()?, self.grants(std::slice::from_ref(row)), false),
            Step::Matrix(change) if change.owner == Resource::Root => {
                self.add(strategy()?, self.grants(&change.new_rows), false)
            }
            Step::Matrix(change) => {
                let is_owner = |each: &&Element<'_>| each.child("nodeProperties").is_some() || each.name == "slave";
                let agent = path.iter().copied().rfind(is_owner).filter(|_| matches!(change.owner, Resource::Agent(_)));
                self.own_matrix(agent.or(path.first().copied()).ok_or_else(unexpected)?, change)?;
            }
            Step::SetStrategy(old, new) => {
                let class = |strategy: &Strategy| match strategy {
                    Strategy::GlobalMatrix => Ok("hudson.security.GlobalMatrixAuthorizationStrategy"),
                    Strategy::ProjectMatrix => Ok("hudson.security.ProjectMatrixAuthorizationStrategy"),
                    _ => Err(cannot(
                        "in config.xml only one matrix strategy can become the other; `migrate` writes roles",
                    )),
                };
                self.set_attribute(strategy()?, "class", Some(class(old).and(class(new))?));
            }
            Step::SetAnonymousRead(allows) => {
                let line = format!("<denyAnonymousReadAccess>{}</denyAnonymousReadAccess>", !allows);
                match strategy()?.child("denyAnonymousReadAccess") {
                    Some(old) => self.out.replace(old.bytes(), line),
                    None => self.add(strategy()?, vec![(0, line)], false),
                }
            }
            Step::SetNaming(is_on) => self.set_naming(path.first().ok_or_else(unexpected)?, *is_on),
            Step::SetInDocument(..) | Step::AddInDocument(..) | Step::Respell(_) => return Err(unexpected()),
        }
        Ok(())
    }

    fn retype(&mut self, grant: &Element<'_>, kind: SidKind) {
        let start = grant.content().start;
        self.out.replace(start..start + prefix_length(&grant.text), type_prefix(kind));
    }

    fn set_naming(&mut self, root: &'e Element<'e>, is_on: bool) {
        let class = match is_on {
            true => "org.jenkinsci.plugins.rolestrategy.RoleBasedProjectNamingStrategy",
            false => "jenkins.model.ProjectNamingStrategy$DefaultProjectNamingStrategy",
        };
        let line = format!("<projectNamingStrategy class=\"{class}\"/>");
        let Some(old) = root.child("projectNamingStrategy") else { return self.add(root, vec![(0, line)], false) };
        self.out.show(old.bytes());
        self.out.replace(old.bytes(), line);
    }

    fn own_matrix(&mut self, owner: &'e Element<'e>, change: &MatrixChange<'_>) -> Result<()> {
        let is_agent = matches!(change.owner, Resource::Agent(_));
        let list = if is_agent { "nodeProperties" } else { "properties" };
        let grants = self.grants(&change.new_rows);
        let counts =
            |property: &&Element<'_>| is_matrix(property) && property.name.contains(".azuread.") == change.is_azure;
        let Some(matrix) = owner.members(list).iter().find(counts) else {
            let class = match (change.is_azure, is_agent, change.is_folder) {
                (false, true, _) => "org.jenkinsci.plugins.matrixauth.AuthorizationMatrixNodeProperty",
                (false, _, true) => "com.cloudbees.hudson.plugins.folder.properties.AuthorizationMatrixProperty",
                (false, ..) => "hudson.security.AuthorizationMatrixProperty",
                (true, true, _) => "com.microsoft.jenkins.azuread.AzureAdAuthorizationMatrixNodeProperty",
                (true, _, true) => "com.microsoft.jenkins.azuread.AzureAdAuthorizationMatrixFolderProperty",
                (true, ..) => "com.microsoft.jenkins.azuread.AzureAdAuthorizationMatrixProperty",
            };
            let default = if is_agent { Inheritance::Global } else { Inheritance::Parent };
            let inheritance = vec![(0, inheritance_element(change.inheritance.unwrap_or(default)))];
            self.add_under(owner, list, element(class, "", [inheritance, grants].concat()), false);
            return Ok(());
        };
        self.out.show(matrix.bytes());
        if change.is_removed {
            self.out.remove(matrix.bytes());
            return Ok(());
        }
        if let Some(line) = change.inheritance.map(inheritance_element) {
            let old = matrix.child("inheritanceStrategy").or(matrix.child("blocksInheritance"));
            match (old, matrix.child("useProjectSecurity")) {
                (Some(old), _) => self.out.replace(old.bytes(), line),
                (None, Some(first)) => self.out.add_lines(matrix.content(), Some(first.bytes()), &vec![(0, line)], ""),
                (None, None) => self.add(matrix, vec![(0, line)], true),
            }
        }
        self.add(matrix, grants, false);
        Ok(())
    }

    fn finish(mut self) -> Splicer<'t> {
        let mut additions = std::mem::take(&mut self.additions);
        // Where two end on one line, what is added to the inner one has to come first.
        crate::text::sort_by(&mut additions, |a, b| b.parent.bytes().start.cmp(&a.parent.bytes().start));
        for Addition { parent, first, last } in additions {
            let (bytes, inside): (Range<usize>, _) = (parent.bytes(), parent.content());
            let Some(sibling) = parent.children.last() else {
                self.fill(parent, bytes, inside, &[first, last].concat());
                continue;
            };
            for (lines, sibling) in [(first, None), (last, Some(sibling.bytes()))] {
                if !lines.is_empty() {
                    self.out.add_lines(inside.clone(), sibling, &lines, "");
                }
            }
        }
        self.out
    }

    /// Gives an element its first children.
    fn fill(&mut self, parent: &Element<'_>, bytes: Range<usize>, inside: Range<usize>, lines: &Lines) {
        if lines.is_empty() {
            return;
        }
        self.out.show(bytes.clone());
        if inside.end < bytes.end {
            return self.out.add_lines(inside, None, lines, "");
        }
        let (outer, unit) = (self.out.indentation(bytes.start), self.out.unit(&(0..0)));
        let text = format!(">{}\n{outer}</{}>", laid_out(lines, &[outer, unit].concat(), unit), parent.name);
        self.out.replace(parent.start_tag_end()..bytes.end, text);
    }
}
