//! Java's estimate of how long a match is. It decides which lookbehinds are valid and where they start looking, so
//! its quirks show: the sums are 32 bits wide, and only some are checked for overflow.

use crate::pattern::tree::{Greed, Group, Node, Repeat};

pub struct Length {
    pub min: i32,
    pub max: i32,
    /// Whether Java trusts `max`.
    pub bounded: bool,
    /// Whether it holds no alternatives and no repeat of varying count.
    pub choiceless: bool,
}

pub fn of(node: &Node) -> Length {
    let mut length = Length { min: 0, max: 0, bounded: true, choiceless: true };
    length.add_whole(node);
    length
}

impl Length {
    fn grow(&mut self, min: i32, max: i32) {
        self.min = self.min.wrapping_add(min);
        self.max = self.max.wrapping_add(max);
    }

    fn add_whole(&mut self, node: &Node) {
        let mut aside = (0, 0);
        self.add(node, &mut aside);
        self.grow(aside.0, aside.1);
    }

    /// After a choice Java counts from zero again, and adds what it put `aside` at the end.
    fn add(&mut self, node: &Node, aside: &mut (i32, i32)) {
        match node {
            Node::Char(_) | Node::Set(_) => self.grow(1, 1),
            Node::LineBreak => self.grow(1, 2),
            Node::BackReference(..) => self.bounded = false,
            Node::Anchor(_) | Node::Group(Group::Ahead { .. } | Group::Behind { .. }, _) => {}
            Node::Group(Group::Atomic, body) => self.add_whole(body),
            Node::Sequence(_) | Node::Group(..) => node.children().iter().for_each(|child| self.add(child, aside)),
            Node::Alternatives(branches) => self.add_choice(branches, (i32::MAX, -1), aside),
            Node::Repeat(repeat, _) if repeat.is_optional() && !repeat.rigid => {
                self.add_choice(node.children(), (0, 0), aside);
            }
            Node::Repeat(repeat, body) => self.add_repeat(repeat, body),
        }
    }

    fn add_choice(&mut self, branches: &[Node], (mut min, mut max): (i32, i32), aside: &mut (i32, i32)) {
        for branch in branches.iter().map(of) {
            (min, max) = (min.min(branch.min), max.max(branch.max));
            self.bounded &= branch.bounded;
        }
        self.grow(min, max);
        self.grow(aside.0, aside.1);
        *aside = (std::mem::take(&mut self.min), std::mem::take(&mut self.max));
        self.choiceless = false;
    }

    fn add_repeat(&mut self, repeat: &Repeat, body: &Node) {
        let (least, most) = (repeat.min as i32, repeat.max as i32);
        self.choiceless &= least == most;
        if !repeat.rigid {
            (self.bounded, self.choiceless) = (false, false);
        } else if repeat.is_optional() {
            let min = self.min;
            self.add_whole(body);
            self.min = min;
        } else if repeat.open_ended && repeat.greed == Greed::Greedy && matches!(body, Node::Char(_) | Node::Set(_)) {
            self.grow(least, most);
        } else {
            let (round, before) = (of(body), (self.min, self.max));
            self.grow(round.min.wrapping_mul(least), round.max.wrapping_mul(most));
            if self.min < before.0 {
                self.min = 0xfff_ffff;
            }
            self.bounded &= round.bounded && self.max >= before.1;
            self.choiceless &= round.choiceless;
        }
    }
}
