//! Job DSL's two ways to write an item's matrix.

use crate::diagnostic::Code;
use crate::document::{Inheritance, ItemKind, SidKind, Spanned, SpannedString};
use crate::permission::Container;
use crate::read::dsl::{Script, hands_over_item};
use crate::read::loader::{Loader, Matrix, inheritance_named, shorthand, split_grant};
use crate::read::parse::groovy::{Kind, Statement, Token, statements};
use crate::text::Quoted;

fn container_of(item: ItemKind) -> Container {
    if item == ItemKind::Job { Container::Job } else { Container::Folder }
}

impl Script<'_, '_> {
    /// `authorization { … }`, which is built into Job DSL.
    pub(super) fn authorization(&mut self, block: &Statement<'_>, kind: ItemKind, matrix: &mut Option<Matrix>) {
        if !block.arguments.is_empty() {
            return self.hides_matrix(block, matrix);
        }
        if !self.loader.takes_matrix(false, &self.at(block)) {
            return;
        }
        // On a job it would put its setting among the property's grants, and Jenkins could not load that.
        if self.has_matrix_property && kind == ItemKind::Job {
            return self.hides_matrix(block, matrix);
        }
        let mut unread = Vec::new();
        let own = matrix.get_or_insert_default();
        // Each block on a job writes the setting anew, whether or not it mentions it.
        if kind == ItemKind::Job && own.inheritance.take().is_some() && !self.mentions(block, "blocksinheritance") {
            let message =
                "this block lets the job inherit again, though an earlier one has `blocksInheritance`; merge the two";
            self.loader.warnings.jenkins_ignores(message, &self.at(block));
        }
        for statement in statements(block.body) {
            if statement.name == "blocksInheritance" {
                if kind == ItemKind::Folder {
                    let problem = "`blocksInheritance` on a folder; use `properties { authorizationMatrix { inheritanceStrategy { … } } }`";
                    self.loader.warnings.jenkins_rejects(problem, &self.at(&statement));
                }
                let blocks = self.switch(&statement, true);
                own.inheritance = blocks.then(|| Spanned::new(Inheritance::None, &self.at(&statement)));
            } else if !self.grant(&statement, kind, own) {
                unread.push(statement);
            }
        }
        unread.iter().for_each(|statement| self.hides_matrix(statement, matrix));
    }

    /// Groovy hands a call that a block does not know to the block around it, so an `authorization` at any depth is
    /// the item's own.
    pub(super) fn falling_through(&mut self, statement: &Statement<'_>, kind: ItemKind, matrix: &mut Option<Matrix>) {
        let is_block = |pair: &[Token<'_>]| {
            matches!(pair, [Token { kind: Kind::Word("authorization"), .. }, Token { kind: Kind::Group('{', _), .. }])
        };
        fn has_block(tokens: &[Token<'_>], is_block: &dyn Fn(&[Token<'_>]) -> bool) -> bool {
            tokens.windows(2).any(is_block)
                || tokens
                    .iter()
                    .any(|token| matches!(&token.kind, Kind::Group(_, inside) if has_block(inside, is_block)))
        }
        if statement.name == "authorization" && !statement.body.is_empty() {
            self.authorization(statement, kind, matrix);
        } else if statement.name.is_empty() && self.mentions(statement, "authorization {") {
            self.hides_matrix(statement, matrix);
        } else if has_block(statement.body, &is_block) {
            statements(statement.body).iter().for_each(|inner| self.falling_through(inner, kind, matrix));
        }
    }

    /// One call such as `userPermission(…)`. False for any other statement.
    fn grant(&mut self, statement: &Statement<'_>, item: ItemKind, matrix: &mut Matrix) -> bool {
        let typed = |kind: SidKind| Some((kind, statement.name.strip_prefix(kind.key())?.strip_prefix("Permission")?));
        let untyped = || Some((SidKind::Either, statement.name.strip_prefix("permission")?));
        let Some((kind, form)) = typed(SidKind::User).or_else(|| typed(SidKind::Group)).or_else(untyped) else {
            return false;
        };
        let Some(arguments) = self.strings(statement) else { return true };
        let checked = match form {
            "" => arguments.get(..1),
            "s" if kind == SidKind::Either => arguments.get(1..),
            _ => None,
        };
        checked.unwrap_or_default().iter().for_each(|written| self.check_is_id(written));
        match (form, arguments.as_slice()) {
            ("", [grant]) if kind == SidKind::Either => self.loader.add_grant(matrix, grant),
            ("", [permission, sid]) => self.add_row(matrix, kind, sid, std::slice::from_ref(permission)),
            ("s", [sid, permissions @ ..]) => self.add_row(matrix, kind, sid, permissions),
            ("All", [sid]) => {
                let bytes = self.loader.catalogue.iter().count() * size_of::<SpannedString>();
                if self.loader.variables.budget.spend(bytes).is_err() {
                    return true;
                }
                let container = container_of(item);
                let catalogue = &self.loader.catalogue;
                let offered = catalogue.iter().filter(|&(permission, info)| {
                    info.enabled && !info.name.is_empty() && catalogue.in_scope(permission, container)
                });
                let all =
                    offered.map(|(_, info)| SpannedString::new((*info.name).to_owned(), &shorthand(&sid.at))).collect();
                matrix.add(kind, sid, &sid.at, all);
            }
            _ => return false,
        }
        true
    }

    /// Job DSL checks most permissions against a list of Java ids.
    fn check_is_id(&mut self, written: &SpannedString) {
        let name = split_grant(written).map_or(written.as_str(), |(_, permission, _)| permission);
        let Loader { catalogue, warnings, .. } = &mut *self.loader;
        if let Some(info) = catalogue.find(name).and_then(|known| catalogue.info(known)).filter(|info| info.id != name)
        {
            let problem = format!("{} in Job DSL's `authorization`; write {}", Quoted(name), Quoted(&info.id));
            warnings.jenkins_rejects(&problem, &written.at);
            let meant = written.replacen(name, &info.id, 1);
            if written.at.as_ref().is_some_and(|at| at.via.is_none()) {
                self.loader.note_old_spelling(Some(&meant), &written.at);
            }
        }
    }

    fn add_row(&mut self, matrix: &mut Matrix, kind: SidKind, sid: &SpannedString, permissions: &[SpannedString]) {
        self.loader.check_for_placeholder(sid, &sid.at);
        let permissions = permissions.iter().map(|name| self.loader.required_permission(name, &name.at)).collect();
        matrix.add(kind, sid, &sid.at, permissions);
    }

    /// `properties { authorizationMatrix { … } }`, which the plugin provides.
    pub(super) fn properties(&mut self, block: &Statement<'_>, kind: ItemKind, matrix: &mut Option<Matrix>) {
        if !block.arguments.is_empty() {
            self.hides_matrix(block, matrix);
        }
        for property in statements(block.body) {
            let is_azure = property.name.starts_with("azureAdAuthorizationMatrix");
            if !is_azure && !property.name.starts_with("authorizationMatrix") || !property.arguments.is_empty() {
                if property.name.is_empty()
                    || hands_over_item(&property)
                    || self.mentions(&property, "authorizationmatrix")
                {
                    self.hides_matrix(&property, matrix);
                } else {
                    self.falling_through(&property, kind, matrix);
                }
            } else if self.loader.takes_matrix(is_azure, &self.at(&property)) {
                if matrix.is_some() {
                    let message = "an item's second matrix is ignored; merge it into the first";
                    self.loader.warnings.jenkins_ignores(message, &self.at(&property));
                } else {
                    self.has_matrix_property = true;
                    self.property(&property, kind, matrix);
                }
            }
        }
    }

    fn property(&mut self, block: &Statement<'_>, kind: ItemKind, matrix: &mut Option<Matrix>) {
        let mut unread = Vec::new();
        let own = matrix.get_or_insert_default();
        let all = statements(block.body);
        let last = ["permissions", "entries"]
            .map(|name| all.iter().rfind(|statement| statement.name == name).map(|statement| statement.start));
        for statement in all {
            match (statement.name, statements(statement.body).as_slice()) {
                ("permissions" | "entries", _) if !last.contains(&Some(statement.start)) => {
                    let message = format!("only the last `{}` of a matrix counts; merge this into it", statement.name);
                    self.loader.warnings.warn_of_setting(Code::JenkinsIgnores, message, &self.at(&statement));
                }
                ("inheritanceStrategy", [only]) if inheritance_named(only.name).is_some() => {
                    own.inheritance = inheritance_named(only.name).map(|found| Spanned::new(found, &self.at(only)));
                }
                ("permissions", _) => {
                    let problem = "`permissions` in Job DSL's `authorizationMatrix`, which today takes only `entries`";
                    self.loader.warnings.jenkins_rejects(problem, &self.at(&statement));
                    self.strings(&statement).iter().flatten().for_each(|grant| self.loader.add_grant(own, grant));
                }
                ("entries", entries) if statement.arguments.is_empty() => {
                    entries.iter().for_each(|entry| self.entry(entry, kind, own))
                }
                _ => unread.push(statement),
            }
        }
        unread.iter().for_each(|statement| self.hides_matrix(statement, matrix));
    }

    fn entry(&mut self, entry: &Statement<'_>, item: ItemKind, matrix: &mut Matrix) {
        let kind = match entry.name {
            "user" => SidKind::User,
            "group" => SidKind::Group,
            "userOrGroup" => SidKind::Either,
            _ => return self.not_read(entry),
        };
        let (name, permissions) = match statements(entry.body).as_slice() {
            [name, permissions] | [permissions, name] if name.name == "name" && permissions.name == "permissions" => {
                (self.string(name), self.strings(permissions))
            }
            _ => return self.not_read(entry),
        };
        if let Some((name, mut permissions)) = name.zip(permissions) {
            self.loader.bring_into_scope(&mut permissions, container_of(item));
            self.add_row(matrix, kind, &name, &permissions);
        }
    }

    /// Warns of a statement that is not read. If it may cut inheritance off, it is taken to.
    pub(super) fn hides_matrix(&mut self, statement: &Statement<'_>, matrix: &mut Option<Matrix>) {
        self.not_read(statement);
        if ["blocksinheritance", "inheritancestrategy"].iter().any(|word| self.mentions(statement, word)) {
            matrix.get_or_insert_default().inheritance = Some(Spanned::new(Inheritance::None, &self.at(statement)));
        }
    }
}
