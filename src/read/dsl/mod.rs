//! Job DSL: the items and views that a script declares with literal values.

mod matrix;

use super::loader::{Loader, Matrix};
use super::syntax::groovy::{self, Kind, Statement, Token, statements};
use super::syntax::sniff::mentions;
use super::syntax::{Node, SourceText};
use super::variables::{Expansion, Missing};
use super::views::{ListView, join};
use crate::diagnostic::{Code, Place, Result};
use crate::document::{Item, ItemKind, Text};
use crate::text::name;

const FOLDERS: [&str; 4] = ["folder", "multibranchPipelineJob", "multibranchWorkflowJob", "organizationFolder"];
const JOBS: [&str; 9] = [
    "job",
    "freeStyleJob",
    "pipelineJob",
    "workflowJob",
    "mavenJob",
    "matrixJob",
    "multiJob",
    "ivyJob",
    "buildFlowJob",
];
/// Top-level calls that declare no item.
const HARMLESS: &str = "import println configFiles userContent buildMonitorView buildPipelineView categorizedJobsView \
    dashboardView deliveryPipelineView nestedView sectionedView";

struct Script<'a, 'v> {
    loader: &'a mut Loader<'v>,
    source: &'a SourceText,
    missing: &'a [Missing],
    /// Whether part of the top-level statement at hand is not read.
    has_gap: bool,
}

pub fn read(loader: &mut Loader<'_>, script: &Node) -> Result<()> {
    let written = script.inner_text();
    let Expansion { excerpt, missing } =
        loader.variables.expand(&written.text).map_err(|error| error.at(&script.at()))?;
    let source = excerpt.inside(&written);
    let tokens = match groovy::tokens(&source) {
        Ok(tokens) => tokens,
        Err(error) if error.code == Code::LimitExceeded || mentions(&source.text, "authorization") => {
            return Err(error);
        }
        Err(error) => {
            let message =
                format!("this Job DSL script says nothing of authorization, and is skipped: {}", error.message);
            loader.warnings.warn(Code::IncompleteItems, message, &error.location);
            loader.warnings.note_unread_node(script);
            return Ok(());
        }
    };
    let mut script = Script { loader, source: &source, missing: &missing, has_gap: false };
    for statement in statements(&tokens) {
        match statement.name {
            "queue" => drop(script.strings(&statement)),
            name if HARMLESS.split(' ').any(|harmless| harmless == name) => {}
            _ if script.declaration(&statement) => {}
            _ => script.not_read(&statement),
        }
        if std::mem::take(&mut script.has_gap) {
            script.loader.warnings.unread.intern(source.text.get(statement.start..statement.end).unwrap_or_default());
        }
        script.loader.variables.budget.spend(0).map_err(|error| error.at(&script.at(&statement)))?;
    }
    Ok(())
}

/// Whether a call gives a helper the thing being configured, as `lockDown(delegate)` does.
fn hands_over_item(statement: &Statement<'_>) -> bool {
    statement.arguments.iter().any(|token| matches!(token.kind, Kind::Word("delegate" | "it" | "owner" | "this")))
}

/// Whether a `configure` block calls anything with its XML node, as `{ node -> lockDown(node) }` does.
fn hands_over_node(body: &[Token<'_>]) -> bool {
    fn passes(tokens: &[Token<'_>], node: &str) -> bool {
        let is_node = |token: &Token<'_>| matches!(token.kind, Kind::Word(word) if word == node || word == "delegate");
        let in_command = |statement: &Statement<'_>| matches!(statement.arguments, [only] if is_node(only));
        statements(tokens).iter().any(in_command)
            || tokens.iter().any(|token| match &token.kind {
                Kind::Group(bracket, inside) => {
                    let mut arguments = inside.split(|token| matches!(token.kind, Kind::Symbol(',')));
                    (*bracket == '(' && arguments.any(|argument| matches!(argument, [only] if is_node(only))))
                        || passes(inside, node)
                }
                _ => false,
            })
    }
    let mut header = body.iter().enumerate().filter(|(_, token)| !matches!(token.kind, Kind::Break)).take(3);
    match header
        .find(|(_, token)| matches!(token.kind, Kind::Symbol('-')))
        .and_then(|(at, _)| body.split_at_checked(at))
    {
        Some(([.., Token { kind: Kind::Word(node), .. }], [_, _, rest @ ..])) => passes(rest, node),
        _ => passes(body, "it"),
    }
}

impl Script<'_, '_> {
    /// Reads `statement` if it declares an item or a view. Inside another, its name still starts at the top.
    fn declaration(&mut self, statement: &Statement<'_>) -> bool {
        match statement.name {
            name if FOLDERS.contains(&name) => self.item(statement, ItemKind::Folder),
            name if JOBS.contains(&name) => self.item(statement, ItemKind::Job),
            "listView" => self.view(statement, ""),
            _ => return false,
        }
        true
    }

    fn at(&self, statement: &Statement<'_>) -> Place {
        self.source.span(statement.start..statement.end)
    }

    fn mentions(&self, statement: &Statement<'_>, word: &str) -> bool {
        mentions(self.source.text.get(statement.start..statement.end).unwrap_or_default(), word)
    }

    fn missing_in(&self, token: &Token<'_>) -> Option<&Missing> {
        let first = self.missing.get(self.missing.partition_point(|missing| missing.offset < token.start));
        first.filter(|missing| missing.offset < token.end)
    }

    fn not_read(&mut self, statement: &Statement<'_>) {
        self.has_gap = true;
        let message = "Job DSL is not run, so loops, variables and computed values like this are skipped, and answers \
                       about items may be incomplete; load JENKINS_HOME to be sure";
        self.loader.warnings.warn(Code::IncompleteItems, message.to_owned(), &self.at(statement));
    }

    /// A call's arguments, lists included, if all are literal strings. Otherwise it warns.
    fn strings(&mut self, statement: &Statement<'_>) -> Option<Vec<Text>> {
        let mut texts = Vec::new();
        let Err(obstacle) = self.add_strings(statement.arguments, &mut texts) else { return Some(texts) };
        match self.missing_in(obstacle).map(|missing| (missing.name.clone(), self.source.place(missing.offset))) {
            Some((name, at)) => {
                self.has_gap = true;
                self.loader.warn_of_variable(
                    &name,
                    "this Job DSL is skipped, and answers about items may be incomplete",
                    &at,
                );
            }
            None => self.not_read(statement),
        }
        None
    }

    fn add_strings<'t>(
        &self,
        tokens: &'t [Token<'t>],
        texts: &mut Vec<Text>,
    ) -> std::result::Result<(), &'t Token<'t>> {
        let mut wants_value = true;
        for token in tokens {
            match &token.kind {
                Kind::Break => continue,
                Kind::Symbol(',') if !wants_value => {}
                Kind::Literal(text) if wants_value && self.missing_in(token).is_none() => {
                    texts.push(Text { value: text.clone(), at: self.source.span(token.start..token.end) });
                }
                Kind::Group('[', members) if wants_value => self.add_strings(members, texts)?,
                _ => return Err(token),
            }
            wants_value = !wants_value;
        }
        Ok(())
    }

    /// A call's one literal string. Otherwise it warns.
    fn string(&mut self, statement: &Statement<'_>) -> Option<Text> {
        let only = <[Text; 1]>::try_from(self.strings(statement)?);
        only.inspect_err(|_| self.not_read(statement)).ok().map(|[text]| text)
    }

    /// The argument of a switch such as `disabled()`. If it is computed, this warns and gives `cautious`.
    fn switch(&mut self, statement: &Statement<'_>, cautious: bool) -> bool {
        match statement.arguments {
            [] | [Token { kind: Kind::Word("true"), .. }] => true,
            [Token { kind: Kind::Word("false"), .. }] => false,
            _ => {
                self.not_read(statement);
                cautious
            }
        }
    }

    /// The full name that a declaration gives. Scripts run at the top, so a leading `/` changes nothing.
    fn declared_name(&mut self, statement: &Statement<'_>) -> Option<Text> {
        let mut name = self.string(statement)?;
        name.value = name.strip_prefix('/').unwrap_or(&name).to_owned();
        self.loader.check_for_placeholder(&name, &name.at);
        Some(name)
    }

    fn item(&mut self, declaration: &Statement<'_>, kind: ItemKind) {
        let Some(name) = self.declared_name(declaration) else { return };
        let mut item = Item { at: name.at.clone(), kind: Some(kind), ..Item::default() };
        let mut matrix = None;
        self.settings(declaration.body, &name, &mut item, &mut matrix);
        if let Some(matrix) = matrix {
            matrix.put_on(&mut item);
        }
        self.loader.add_item(&name, item);
    }

    fn settings(&mut self, body: &[Token<'_>], name: &str, item: &mut Item, matrix: &mut Option<Matrix>) {
        let kind = item.kind.unwrap_or(ItemKind::Job);
        for statement in statements(body) {
            match statement.name {
                "disabled" if kind == ItemKind::Job => item.disabled = self.switch(&statement, true),
                "authorization" => self.authorization(&statement, kind, matrix),
                "properties" => self.properties(&statement, kind, matrix),
                "views" => {
                    for view in statements(statement.body).iter().filter(|view| view.name == "listView") {
                        self.view(view, name);
                    }
                }
                "with" if statement.arguments.is_empty() => self.settings(statement.body, name, item, matrix),
                "" | "using" | "with" => self.hides_matrix(&statement, matrix),
                "configure"
                    if !statement.arguments.is_empty()
                        || self.mentions(&statement, "authorization")
                        || hands_over_node(statement.body) =>
                {
                    self.hides_matrix(&statement, matrix)
                }
                _ if self.declaration(&statement) => {}
                // A Pipeline can set its own job's matrix.
                _ if hands_over_item(&statement) || self.mentions(&statement, "authorizationmatrix") => {
                    self.hides_matrix(&statement, matrix)
                }
                _ => {}
            }
        }
    }

    fn view(&mut self, declaration: &Statement<'_>, folder: &str) {
        let Some(mut own_name) = self.declared_name(declaration) else { return };
        if self.loader.variables.budget.spend(folder.len()).is_err() {
            return;
        }
        let full_name = join(folder, &own_name);
        let folder = name::parent(&full_name).unwrap_or_default().to_owned();
        own_name.value = full_name.rsplit('/').next().unwrap_or_default().to_owned();
        let mut view = ListView { folder, name: own_name, ..ListView::default() };
        for statement in statements(declaration.body) {
            match statement.name {
                "recurse" => view.recurses = self.switch(&statement, false),
                "jobFilters" | "statusFilter" => view.has_filters = true,
                "jobs" => {
                    for statement in statements(statement.body) {
                        match statement.name {
                            "name" | "names" => view.names.extend(self.strings(&statement).unwrap_or_default()),
                            "regex" => view.pattern = self.string(&statement),
                            _ => self.not_read(&statement),
                        }
                    }
                }
                _ => {}
            }
        }
        self.loader.views.push(view);
    }
}
