//! Job DSL: the items and views that a script declares with literal values.

mod matrix;

use crate::diagnostic::{Code, Result, Span, Topic};
use crate::document::{Affects, Gap, Item, ItemKind, ItemType, SpannedString};
use crate::read::gaps::digest::Digest;
use crate::read::loader::variables::{Expansion, Reference};
use crate::read::loader::views::{ListView, join};
use crate::read::loader::{Loader, Matrix};
use crate::read::parse::groovy::{self, Kind, Statement, Token, statements};
use crate::read::parse::sniff::mentions;
use crate::read::startup::is_about_strategy;
use crate::syntax::{Node, SourceText};
use crate::text::name;

/// The methods that declare an item, with what it is.
const ITEMS: [(&str, ItemKind, Option<ItemType>); 13] = [
    ("folder", ItemKind::Folder, None),
    ("multibranchPipelineJob", ItemKind::Folder, Some(ItemType::Multibranch)),
    ("multibranchWorkflowJob", ItemKind::Folder, Some(ItemType::Multibranch)),
    ("organizationFolder", ItemKind::Folder, Some(ItemType::OrganizationFolder)),
    ("job", ItemKind::Job, Some(ItemType::Freestyle)),
    ("freeStyleJob", ItemKind::Job, Some(ItemType::Freestyle)),
    ("pipelineJob", ItemKind::Job, Some(ItemType::Pipeline)),
    ("workflowJob", ItemKind::Job, Some(ItemType::Pipeline)),
    ("mavenJob", ItemKind::Job, Some(ItemType::Maven)),
    ("matrixJob", ItemKind::Job, Some(ItemType::Matrix)),
    ("multiJob", ItemKind::Job, Some(ItemType::Other)),
    ("ivyJob", ItemKind::Job, Some(ItemType::Other)),
    ("buildFlowJob", ItemKind::Job, Some(ItemType::Other)),
];
/// Top-level calls that declare no item.
const HARMLESS: &str = "import println configFiles userContent buildMonitorView buildPipelineView categorizedJobsView \
    dashboardView deliveryPipelineView nestedView sectionedView";

struct Script<'a, 'v> {
    loader: &'a mut Loader<'v>,
    source: &'a SourceText,
    missing: &'a [Reference],
    defaulted: &'a [Reference],
    /// What is not read of the top-level statement at hand.
    gaps: Vec<Gap>,
    /// The item whose block is being read.
    item: Option<String>,
    /// Whether that item's matrix comes from `properties`.
    has_matrix_property: bool,
}

/// Reads a script that is written in JCasC, which replaces the variables in it first.
pub fn read(loader: &mut Loader<'_>, script: &Node) -> Result<()> {
    let written = script.inner_text();
    let Expansion { excerpt, missing, defaulted } =
        loader.variables.expand(&written.text).map_err(|error| error.at(&script.at()))?;
    read_text(loader, &excerpt.inside(&written), &missing, &defaulted)
}

/// Reads a script in a file of its own.
pub fn read_file(loader: &mut Loader<'_>, source: &SourceText) -> Result<()> {
    read_text(loader, source, &[], &[])
}

/// Whether a script is Job DSL, and not one for Jenkins' own API.
pub fn declares_items(source: &SourceText) -> bool {
    let declares = |&(method, ..): &(&str, _, _)| {
        let is_call = |(start, _): (usize, &str)| {
            !source.text.get(..start).is_some_and(|before| before.ends_with(|c: char| c.is_alphanumeric() || c == '.'))
        };
        source.text.match_indices(&format!("{method}(")).any(is_call)
    };
    ITEMS.iter().any(declares) && !is_about_strategy(&source.text)
}

fn read_text(
    loader: &mut Loader<'_>,
    source: &SourceText,
    missing: &[Reference],
    defaulted: &[Reference],
) -> Result<()> {
    let tokens = match groovy::tokens(source) {
        Ok(tokens) => tokens,
        Err(error) if error.code == Code::LimitExceeded || mentions(&source.text, "authorization") => {
            return Err(error);
        }
        Err(error) => {
            let message =
                format!("this Job DSL script says nothing of authorization, and is skipped: {}", error.message);
            let gap = Gap::new(Code::IncompleteItems, Affects::Items, message, "correct it", &error.location);
            loader.warnings.gap(Gap { digest: Digest::of(source.as_written(0..source.text.len())), ..gap });
            return Ok(());
        }
    };
    let mut script =
        Script { loader, source, missing, defaulted, gaps: Vec::new(), item: None, has_matrix_property: false };
    for statement in statements(&tokens) {
        match statement.name {
            "queue" => drop(script.strings(&statement)),
            name if HARMLESS.split(' ').any(|harmless| harmless == name) => {}
            _ if script.declaration(&statement) => {}
            _ => script.not_read(&statement),
        }
        script.add_gaps(&statement);
        script.loader.variables.budget.spend(0).map_err(|error| error.at(&script.at(&statement)))?;
    }
    Ok(())
}

/// Those of the references that are in these bytes of the script.
fn within(references: &[Reference], bytes: std::ops::Range<usize>) -> &[Reference] {
    let before = |offset: usize| references.partition_point(|reference| reference.offset < offset);
    references.get(before(bytes.start)..before(bytes.end)).unwrap_or_default()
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
        match ITEMS.iter().find(|(method, ..)| *method == statement.name) {
            Some(&(_, kind, item_type)) => self.item(statement, kind, item_type),
            None if statement.name == "listView" => self.view(statement, ""),
            None => return false,
        }
        true
    }

    fn at(&self, statement: &Statement<'_>) -> Option<Span> {
        self.source.span(statement.start..statement.end)
    }

    fn mentions(&self, statement: &Statement<'_>, word: &str) -> bool {
        mentions(self.text(statement), word)
    }

    fn text(&self, statement: &Statement<'_>) -> &str {
        self.source.text.get(statement.start..statement.end).unwrap_or_default()
    }

    fn missing_in(&self, token: &Token<'_>) -> &[Reference] {
        within(self.missing, token.start..token.end)
    }

    fn note(&mut self, mut gap: Gap) {
        if let Some(item) = &self.item {
            gap.about.add(Topic::Item, item);
        }
        if !self.gaps.iter().rev().take(4).any(|other| (other.kind, &other.about) == (gap.kind, &gap.about)) {
            self.gaps.push(gap);
        }
    }

    fn not_read(&mut self, statement: &Statement<'_>) {
        let message = "Job DSL is not run, so loops, variables and computed values like this are skipped, and answers \
                       about items may be incomplete";
        // A loop in one item's block can declare others.
        let is_confined = !ITEMS.iter().any(|(method, ..)| self.text(statement).contains(&format!("{method}(")));
        let item = self.item.take_if(|_| !is_confined);
        let fix = "load JENKINS_HOME to be sure";
        self.note(Gap::new(Code::IncompleteItems, Affects::Items, message, fix, &self.at(statement)));
        self.item = self.item.take().or(item);
    }

    fn note_variables(&mut self, missing: &[Reference], defaulted: &[Reference], at: &Option<Span>) {
        for unknown in self.loader.variables.unknown_values("", missing, defaulted) {
            let consequence = "this Job DSL is skipped, and answers about items may be incomplete";
            self.note(unknown.gap(Affects::Items, consequence, at));
        }
    }

    /// Hands over the gaps of a top-level statement, any change to which is a change to them.
    fn add_gaps(&mut self, statement: &Statement<'_>) {
        if self.gaps.is_empty() {
            return;
        }
        let written = self.source.as_written(statement.start..statement.end);
        let words =
            written.split_ascii_whitespace().fold(Digest::default().text(&self.loader.provided_env), Digest::text);
        let digest = self.loader.variables.with_settings_in(words, written).finish();
        let reaches_strategy = is_about_strategy(written);
        for gap in self.gaps.drain(..) {
            let affects = if reaches_strategy { Affects::Anything } else { gap.affects };
            self.loader.warnings.gap(Gap { affects, digest: digest.clone(), ..gap });
        }
    }

    /// A call's arguments, lists included, if all are literal strings. Otherwise it warns.
    fn strings(&mut self, statement: &Statement<'_>) -> Option<Vec<SpannedString>> {
        let mut texts = Vec::new();
        let Err(obstacle) = self.add_strings(statement.arguments, &mut texts) else {
            let (start, end) =
                (statement.arguments.first().map(|first| first.start), statement.arguments.last().map(|last| last.end));
            self.note_variables(&[], within(self.defaulted, start.unwrap_or(0)..end.unwrap_or(0)), &self.at(statement));
            return Some(texts);
        };
        match within(self.missing, obstacle.start..obstacle.end) {
            missing @ [first, ..] => self.note_variables(missing, &[], &self.source.place(first.offset)),
            [] => self.not_read(statement),
        }
        None
    }

    fn add_strings<'t>(
        &self,
        tokens: &'t [Token<'t>],
        texts: &mut Vec<SpannedString>,
    ) -> std::result::Result<(), &'t Token<'t>> {
        let mut wants_value = true;
        for token in tokens {
            match &token.kind {
                Kind::Break => continue,
                Kind::Symbol(',') if !wants_value => {}
                Kind::Literal(text) if wants_value && self.missing_in(token).is_empty() => {
                    texts.push(SpannedString { value: text.clone(), at: self.source.span(token.start..token.end) });
                }
                Kind::Group('[', members) if wants_value => self.add_strings(members, texts)?,
                _ => return Err(token),
            }
            wants_value = !wants_value;
        }
        Ok(())
    }

    /// A call's one literal string. Otherwise it warns.
    fn string(&mut self, statement: &Statement<'_>) -> Option<SpannedString> {
        let only = <[SpannedString; 1]>::try_from(self.strings(statement)?);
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
    fn declared_name(&mut self, statement: &Statement<'_>) -> Option<SpannedString> {
        let mut name = self.string(statement)?;
        name.value = name.strip_prefix('/').unwrap_or(&name).to_owned();
        self.loader.check_for_placeholder(&name, &name.at);
        Some(name)
    }

    fn item(&mut self, declaration: &Statement<'_>, kind: ItemKind, item_type: Option<ItemType>) {
        let outer = (self.item.take(), std::mem::take(&mut self.has_matrix_property));
        if let Some(name) = self.declared_name(declaration) {
            self.declare(name, declaration.body, Item { kind: Some(kind), item_type, ..Item::default() });
        }
        (self.item, self.has_matrix_property) = outer;
    }

    fn declare(&mut self, mut name: SpannedString, body: &[Token<'_>], mut item: Item) {
        name.value = self.loader.as_stored(&name);
        (item.at, self.item) = (name.at.clone(), Some(name.value.clone()));
        let mut matrix = None;
        self.settings(body, &name, &mut item, &mut matrix);
        Matrix::put_on(matrix, &mut item);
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
                _ => self.falling_through(&statement, kind, matrix),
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
        own_name.value = name::last(&full_name).to_owned();
        let mut view = ListView { folder, name: own_name, ..ListView::default() };
        for statement in statements(declaration.body) {
            match statement.name {
                "recurse" => view.recurses = self.switch(&statement, false),
                "jobFilters" | "statusFilter" => view.filters = Some(Digest::of(self.text(declaration))),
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
