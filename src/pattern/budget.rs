//! The work that one question may spend on role patterns, so that no URL can stall a gate.

use std::cell::Cell;

use crate::limits;

/// What each match on an ordinary name adds to the budget. It is enough for an ordinary pattern, so that someone with
/// thousands of roles never runs out merely because there are many.
const STEPS_FOR_EACH_MATCH: usize = 2_000;
const ORDINARY_BYTES: usize = 256;
const ORDINARY_FOLDERS: usize = 10;

/// The steps that one question has used. A pattern that needs more than are left counts as not matching, which grants nothing.
#[derive(Default)]
pub(crate) struct Budget {
    spent: Cell<usize>,
    has_run_out: Cell<bool>,
}

impl Budget {
    /// Whether some match was given up, so that a refusal may not be Jenkins' answer.
    pub fn has_run_out(&self) -> bool {
        self.has_run_out.get()
    }

    pub(super) fn start_match(&self, name: &str) {
        if name.len() <= ORDINARY_BYTES && name.bytes().filter(|&byte| byte == b'/').count() <= ORDINARY_FOLDERS {
            self.spent.set(self.spent.get().saturating_sub(STEPS_FOR_EACH_MATCH));
        }
    }

    pub(super) fn left(&self) -> usize {
        limits::CALL_STEPS - self.spent.get()
    }

    /// Takes `steps` if there are that many, and says whether there were.
    pub(super) fn try_spend(&self, steps: usize) -> bool {
        let Some(left) = self.left().checked_sub(steps) else { return false };
        self.spent.set(limits::CALL_STEPS - left);
        true
    }

    /// The same for a matcher that cannot count its steps, and so pays beforehand for the most that it could take. It
    /// may take only half of what is left, so that the backtracker, which pays for what it does, can still try.
    pub(super) fn try_prepay(&self, steps: usize) -> bool {
        steps <= self.left() / 2 && self.try_spend(steps)
    }

    pub(super) fn give_up(&self) -> super::Match {
        self.has_run_out.set(true);
        super::Match::OutOfSteps
    }
}
