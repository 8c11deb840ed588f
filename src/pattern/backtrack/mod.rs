//! A backtracking matcher for what `regex-lite` cannot run. It tries things in Java's order, on UTF-16 as Java does,
//! keeps its choices on the heap, and gives up after a fixed number of steps.

mod run;
mod subject;

use super::set::CharSet;
use super::tree::{Anchor, Case, Greed, Group, Node, Reach, Repeat, UNBOUNDED};

/// A compiled pattern. Repeats use counters, so its size is linear in the source.
#[derive(Debug)]
pub struct Program {
    steps: Vec<Step>,
    /// How many registers a match needs.
    registers: u32,
    /// For each group that a back-reference names: its number, and the register of its start. Its end is in the next.
    captures: Vec<(u32, u32)>,
    /// How many loops and runs remember where they failed.
    memos: u32,
}

/// Numbers that are not counts are registers, or indices of steps.
#[derive(Debug)]
enum Step {
    Char(char),
    Set(CharSet),
    /// As many characters of the set as `max` allows, given back one at a time down to `min`.
    Run {
        set: CharSet,
        min: u32,
        max: u32,
        memo: Option<u32>,
    },
    Anchor(Anchor),
    BackReference {
        capture: u32,
        case: Case,
    },
    /// Goes on, and comes back to try from the given step if that fails.
    Fork(u32),
    Jump(u32),
    Fail,
    /// Stores the position.
    Mark(u32),
    /// Records the text from a mark to the position.
    Capture {
        capture: u32,
        mark: u32,
    },
    /// Stores the position, and in the next register how many choices are open.
    Enter(u32),
    /// Drops the choices opened since `Enter`. As in Java, captures made since then are never undone.
    Commit(u32),
    /// Goes back to a stored position.
    Rewind(u32),
    /// Fails unless at a stored position.
    Arrive(u32),
    /// Tries each start of a lookbehind, nearest first.
    Behind(Reach),
    /// Sets a loop's counter to zero.
    Reset(u32),
    /// Chooses between another round, which is the next step, and `exit`.
    Loop {
        counter: u32,
        repeat: Repeat,
        exit: u32,
        memo: Option<u32>,
    },
    /// Counts a round, and marks its start in the register after the counter.
    Round(u32),
    /// Deals with a round that matched nothing. Holds the index of its `Loop`.
    EndRound(u32),
}

impl Program {
    pub fn new(tree: &Node) -> Self {
        let mut program = Self { steps: Vec::new(), registers: 0, captures: Vec::new(), memos: 0 };
        program.reserve_captures(tree);
        program.emit(tree, program.captures.is_empty());
        program.steps.push(Step::Anchor(Anchor::End));
        program
    }

    fn reserve_captures(&mut self, node: &Node) {
        if let Node::BackReference(group, _) = *node
            && self.capture_of(group).is_none()
        {
            let capture = self.register_pair();
            self.captures.push((group, capture));
        }
        node.children().iter().for_each(|child| self.reserve_captures(child));
    }

    fn capture_of(&self, group: u32) -> Option<u32> {
        self.captures.iter().find(|(number, _)| *number == group).map(|(_, capture)| *capture)
    }

    fn register_pair(&mut self) -> u32 {
        self.registers += 2;
        self.registers - 2
    }

    fn here(&self) -> u32 {
        self.steps.len() as u32
    }

    #[inline(never)]
    fn push(&mut self, step: Step) -> u32 {
        self.steps.push(step);
        self.here() - 1
    }

    /// Points the step at `index` at the next one to be pushed.
    fn land(&mut self, index: u32) {
        let here = self.here();
        if let Some(Step::Fork(target) | Step::Jump(target) | Step::Loop { exit: target, .. }) =
            self.steps.get_mut(index as usize)
        {
            *target = here;
        }
    }

    /// `stateless` says that what happens from here depends on the position alone, so failures may be remembered.
    fn emit(&mut self, node: &Node, stateless: bool) {
        let step = match node {
            Node::Char(c) => Step::Char(*c),
            Node::Set(set) => Step::Set(set.clone()),
            Node::Anchor(anchor) => Step::Anchor(*anchor),
            Node::BackReference(group, case) => {
                self.capture_of(*group).map_or(Step::Fail, |capture| Step::BackReference { capture, case: *case })
            }
            Node::LineBreak => {
                let both = Node::Sequence(vec![Node::Char('\r'), Node::Char('\n')]);
                let one = Node::Set(CharSet::of("\n\r\u{85}\u{85}\u{2028}\u{2029}"));
                return self.emit_alternatives(&[both, one], stateless);
            }
            Node::Sequence(nodes) => return nodes.iter().for_each(|node| self.emit(node, stateless)),
            Node::Alternatives(branches) => return self.emit_alternatives(branches, stateless),
            Node::Group(group, body) => return self.emit_group(*group, body, stateless),
            Node::Repeat(repeat, body) if repeat.greed == Greed::Possessive => {
                let entry = self.enter();
                self.emit_repeat(*repeat, body, stateless);
                Step::Commit(entry)
            }
            Node::Repeat(repeat, body) => return self.emit_repeat(*repeat, body, stateless),
        };
        self.push(step);
    }

    fn emit_alternatives(&mut self, branches: &[Node], stateless: bool) {
        let Some((last, others)) = branches.split_last() else { return };
        let mut jumps = Vec::new();
        for branch in others {
            let fork = self.push(Step::Fork(0));
            self.emit(branch, stateless);
            jumps.push(self.push(Step::Jump(0)));
            self.land(fork);
        }
        self.emit(last, stateless);
        jumps.into_iter().for_each(|jump| self.land(jump));
    }

    fn enter(&mut self) -> u32 {
        let entry = self.register_pair();
        self.push(Step::Enter(entry));
        entry
    }

    fn emit_group(&mut self, group: Group, body: &Node, stateless: bool) {
        let (negated, reach) = match group {
            Group::Ahead { negated } => (negated, None),
            Group::Behind { negated, reach } => (negated, Some(reach)),
            Group::Atomic => (false, None),
            Group::Plain => return self.emit(body, stateless),
            Group::Capture(number) => {
                let Some(capture) = self.capture_of(number) else { return self.emit(body, stateless) };
                let mark = self.register_pair();
                self.push(Step::Mark(mark));
                self.emit(body, stateless);
                self.push(Step::Capture { capture, mark });
                return;
            }
        };
        let entry = self.enter();
        let fork = negated.then(|| self.push(Step::Fork(0)));
        if let Some(reach) = reach {
            self.push(Step::Behind(reach));
            self.emit(body, false);
            self.push(Step::Arrive(entry));
        } else {
            self.emit(body, stateless);
        }
        self.push(Step::Commit(entry));
        if let Some(fork) = fork {
            self.push(Step::Fail);
            self.land(fork);
        } else if group != Group::Atomic {
            self.push(Step::Rewind(entry));
        }
    }

    fn emit_round(&mut self, repeat: Repeat, body: &Node, stateless: bool) {
        self.emit_group(if repeat.rigid { Group::Atomic } else { Group::Plain }, body, stateless);
    }

    fn emit_repeat(&mut self, repeat: Repeat, body: &Node, stateless: bool) {
        let Repeat { min, max, greed, rigid, .. } = repeat;
        let set = match body {
            Node::Char(c) => Some(CharSet::single((*c).into())),
            Node::Set(set) => Some(set.clone()),
            _ => None,
        };
        let memo = (stateless && max == UNBOUNDED && greed == Greed::Greedy).then_some(self.memos);
        self.memos += u32::from(memo.is_some());
        if let Some(set) = set.filter(|_| greed != Greed::Lazy) {
            self.push(Step::Run { set, min, max, memo });
            return;
        }
        if repeat.is_optional() {
            let mut skip = self.push(Step::Fork(0));
            if greed == Greed::Lazy {
                let fork = std::mem::replace(&mut skip, self.push(Step::Jump(0)));
                self.land(fork);
            }
            self.emit_round(repeat, body, stateless);
            return self.land(skip);
        }
        // A rigid loop captures for its group, so that the capture is undone with the round, and not made by an empty one.
        let (body, capture) = match body {
            Node::Group(Group::Capture(number), inside) if rigid && greed != Greed::Possessive => {
                (&**inside, self.capture_of(*number))
            }
            _ => (body, None),
        };
        let counter = self.register_pair();
        self.push(Step::Reset(counter));
        let top = self.push(Step::Loop { counter, repeat, exit: 0, memo });
        self.push(Step::Round(counter));
        self.emit_round(repeat, body, false);
        self.push(Step::EndRound(top));
        if let Some(capture) = capture {
            self.push(Step::Capture { capture, mark: counter + 1 });
        }
        self.push(Step::Jump(top));
        self.land(top);
    }
}
