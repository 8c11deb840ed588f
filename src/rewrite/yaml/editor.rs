//! Changes to YAML's lists and mappings. Those to one collection are gathered and then made together, since an empty
//! list is written in another way than one with members.

use std::ops::Range;

use super::style::{Style, inner_column, is_flow, opening};
use super::tree::{Link, add_shared};
use crate::diagnostic::Result;
use crate::rewrite::step::{cannot, unexpected};
use crate::rewrite::text::splice::Splicer;
use crate::syntax::{Node, Value};
use crate::write::yaml::{Map, Yaml};

struct Pending<'n> {
    /// A list, a mapping, or a value that is left out.
    target: Link<'n>,
    removed: Vec<&'n Node>,
    /// New members or pairs.
    added: Option<Yaml>,
    style: Style,
}

pub struct Editor<'n> {
    pub out: Splicer<'n>,
    /// That of the settings at hand.
    pub style: Style,
    shared: Vec<Range<usize>>,
    pending: Vec<Pending<'n>>,
}

impl<'n> Editor<'n> {
    pub fn new(text: &'n str, roots: &'n [Node]) -> Result<Self> {
        let (out, mut shared) = (Splicer::new(text, "#"), Vec::new());
        roots.iter().filter(|_| text.contains('&')).for_each(|root| add_shared(root, &mut shared));
        let root = Link { key: None, node: roots.first().ok_or_else(unexpected)? };
        Ok(Self { style: Style::of(&out, root, root), out, shared, pending: Vec::new() })
    }

    /// Whether a change to this value would show in another place too.
    pub fn is_shared(&self, link: Link<'_>) -> bool {
        let own = link.node.bytes();
        link.node.is_aliased() || self.shared.iter().any(|all| all.start <= own.start && own.end <= all.end)
    }

    fn check_is_own(&self, link: Link<'_>) -> Result<()> {
        if self.is_shared(link) { Err(shared()) } else { Ok(()) }
    }

    fn pending(&mut self, target: Link<'n>) -> Result<&mut Pending<'n>> {
        self.check_is_own(target)?;
        let known = self.pending.iter().rposition(|pending| std::ptr::eq(pending.target.node, target.node));
        let position = known.unwrap_or_else(|| {
            self.pending.push(Pending { target, removed: Vec::new(), added: None, style: self.style });
            self.pending.len() - 1
        });
        self.pending.get_mut(position).ok_or_else(unexpected)
    }

    pub fn remove(&mut self, parent: Link<'n>, child: Link<'n>) -> Result<()> {
        let own = child.bytes();
        if child.node.is_aliased() || self.shared.iter().any(|all| own.start <= all.start && all.end <= own.end) {
            return Err(shared());
        }
        self.pending(parent).map(|pending| pending.removed.push(child.node))
    }

    pub fn is_removed(&self, node: &Node) -> bool {
        self.pending.iter().any(|pending| pending.removed.iter().any(|&removed| std::ptr::eq(removed, node)))
    }

    /// Replaces some of the text of a value, or of its key.
    pub fn respell(&mut self, link: Link<'n>, bytes: Range<usize>, text: &str) -> Result<()> {
        let own = link.key.filter(|key| key.bytes().end >= bytes.end).map_or(link, |node| Link { key: None, node });
        self.check_is_own(own).map(|()| self.out.replace(bytes, text))
    }

    pub fn rename(&mut self, link: Link<'n>, key: &str) -> Result<()> {
        self.respell(link, link.key.ok_or_else(unexpected)?.bytes(), &self.style.key(key))
    }

    /// Follows `keys` as far as they exist. Returns where that ends, its parent, and the keys that are left.
    fn descend<'k>(&self, from: Link<'n>, keys: &'k [&'k str]) -> Result<(Link<'n>, Link<'n>, &'k [&'k str])> {
        let (mut parent, mut link, mut keys) = (from, from, keys);
        while let [key, rest @ ..] = keys {
            // The names of items and agents are in exact case.
            let is_name = matches!(link.name(), "items" | "agents");
            let Some(next) = (if is_name { link.exactly(key) } else { link.child(key) }) else {
                // A key of the mapping's own would hide the one that `<<` brings.
                return if link.node.exactly(key).is_some() { Err(shared()) } else { Ok((link, parent, keys)) };
            };
            (parent, link, keys) = (link, next, rest);
        }
        Ok((link, parent, keys))
    }

    /// The new value under `keys` in `target`, which lacks the first of them.
    fn new_value(&mut self, target: Link<'n>, keys: &[&str], empty: Yaml) -> Result<&mut Yaml> {
        let fits = if keys.is_empty() { target.is_list() } else { target.node.is_map() };
        let is_left_out = target.node.is_null() && target.key.is_some();
        if !fits && !is_left_out {
            return Err(unexpected());
        }
        let mut empty = Some(empty);
        let mut make = |is_last: bool| empty.take_if(|_| is_last).unwrap_or(Map::default().done());
        let mut value = self.pending(target)?.added.get_or_insert_with(|| make(keys.is_empty()));
        for (depth, key) in (1..).zip(keys) {
            let Yaml::Map(Map(pairs)) = value else { return Err(unexpected()) };
            if !pairs.iter().any(|(known, _)| known == key) {
                pairs.push(((*key).to_owned(), make(depth == keys.len())));
            }
            value = &mut pairs.iter_mut().find(|(known, _)| known == key).ok_or_else(unexpected)?.1;
        }
        Ok(value)
    }

    /// Adds to the list under `keys`, which is made if it is missing.
    pub fn append(&mut self, from: Link<'n>, keys: &[&str], members: Vec<Yaml>) -> Result<()> {
        if members.is_empty() {
            return Ok(());
        }
        let (target, _, missing) = self.descend(from, keys)?;
        match self.new_value(target, missing, Yaml::List(Vec::new()))? {
            Yaml::List(list) => list.extend(members),
            _ => return Err(unexpected()),
        }
        Ok(())
    }

    /// Sets the value under `keys`, or with `None` removes it.
    pub fn set(&mut self, from: Link<'n>, keys: &[&str], value: Option<Yaml>) -> Result<()> {
        let (target, parent, missing) = self.descend(from, keys)?;
        match (missing, value) {
            ([], None) => self.remove(parent, target),
            (_, None) => Ok(()),
            ([], Some(value)) => self.replace(target, &value),
            (_, Some(value)) => self.new_value(target, missing, Map::default().done()).map(|slot| *slot = value),
        }
    }

    pub fn replace(&mut self, target: Link<'n>, value: &Yaml) -> Result<()> {
        self.check_is_own(target)?;
        let may_be_in_flow =
            !self.out.starts_line(target.bytes().start) || !self.out.ends_line(target.node.bytes().end);
        let text = self.style.inline(&self.out, value, Some(target), may_be_in_flow);
        match target.node.value {
            Value::Scalar(..) => self.out.replace(target.node.bytes(), text),
            _ => self.out.replace(self.after_colon(target)?..self.value_end(target)?, format!(" {text}")),
        }
        Ok(())
    }

    fn after_colon(&self, link: Link<'_>) -> Result<usize> {
        let end = link.key.ok_or_else(unexpected)?.bytes().end;
        self.out.after(end).find(':').map(|length| end + length + 1).ok_or_else(unexpected)
    }

    /// Where a pair or a member ends. A value that is left out ends with its colon.
    fn value_end(&self, link: Link<'_>) -> Result<usize> {
        let end = link.node.bytes().end;
        if link.node.is_null() && link.key.is_some() { Ok(end.max(self.after_colon(link)?)) } else { Ok(end) }
    }

    pub fn finish(mut self) -> Result<Splicer<'n>> {
        let mut all = std::mem::take(&mut self.pending);
        // Where two end on one line, what is added to the inner one has to come first.
        crate::text::sort_by(&mut all, |a, b| b.target.bytes().start.cmp(&a.target.bytes().start));
        for pending in &all {
            match pending.target.children().next() {
                None => self.fill(pending)?,
                Some(_) if is_flow(&self.out, pending.target) => self.edit_flow(pending)?,
                Some(_) => self.edit_block(pending)?,
            }
        }
        Ok(self.out)
    }

    /// Gives an empty value its first members.
    fn fill(&mut self, &Pending { target, ref added, style, .. }: &Pending<'n>) -> Result<()> {
        let Some(added) = added else { return Ok(()) };
        let end = self.value_end(target)?;
        self.out.show(target.bytes().start..end);
        let Some(key) = target.key.map(Node::bytes) else { return self.replace(target, added) };
        let is_in_block = self.out.slice(self.out.line_start(key.start)..key.start).trim_matches([' ', '-']).is_empty()
            && self.out.ends_line(end)
            && !style.is_json;
        if !is_in_block {
            self.out
                .replace(self.after_colon(target)?..end, format!(" {}", style.inline(&self.out, added, None, true)));
            return Ok(());
        }
        self.out.replace(self.after_colon(target)?..end, "");
        self.out.insert(self.out.line_end(end), style.under_key(&self.out, added, None, self.out.column(key.start)));
        Ok(())
    }

    fn edit_flow(&mut self, &Pending { target, ref removed, ref added, style }: &Pending<'n>) -> Result<()> {
        let last = target.children().next_back();
        let added: Vec<String> = match added {
            Some(Yaml::List(members)) => members.iter().map(|each| style.inline(&self.out, each, last, true)).collect(),
            Some(Yaml::Map(Map(pairs))) => {
                pairs.iter().map(|(key, each)| style.inline_pair(&self.out, key, each, None)).collect()
            }
            _ => Vec::new(),
        };
        if target.children().any(|child| child.node.is_aliased()) {
            return Err(shared());
        }
        let is_removed = |child: Link<'_>| removed.iter().any(|&node| std::ptr::eq(node, child.node));
        let members: Vec<_> = target.children().map(|child| (child.bytes(), is_removed(child))).collect();
        let inside = opening(&self.out, target).ok_or_else(unexpected)? + 1..target.node.bytes().end - 1;
        self.out.edit_commas(inside, &members, &added);
        Ok(())
    }

    fn edit_block(&mut self, &Pending { target, ref removed, ref added, style }: &Pending<'n>) -> Result<()> {
        let mut is_emptied = added.is_none();
        let mut children = target.children().peekable();
        while let Some(child) = children.next() {
            if !removed.iter().any(|&node| std::ptr::eq(node, child.node)) {
                is_emptied = false;
                continue;
            }
            let mut start = child.bytes().start;
            if child.key.is_none() {
                start = self.out.slice(0..start).trim_end().strip_suffix('-').ok_or_else(unexpected)?.len();
            }
            match children.peek() {
                _ if self.out.starts_line(start) => self.out.remove(start..self.value_end(child)?.max(start)),
                // The first key of a list's member, whose dash has to stay.
                Some(next) if next.key.is_some() => self.out.replace(start..next.bytes().start, ""),
                _ => return Err(unexpected()),
            }
        }
        if is_emptied {
            self.out.insert(self.after_colon(target)?, if target.is_list() { " []" } else { " {}" });
        }
        if let Some(added) = added {
            let column = inner_column(&self.out, target).ok_or_else(unexpected)?;
            let text = style.block(&self.out, added, Some(target), column);
            self.out.insert(self.out.line_end(target.node.bytes().end), text);
        }
        Ok(())
    }
}

fn shared() -> crate::diagnostic::Error {
    cannot("a YAML anchor or alias shares it with other settings; write it out")
}
