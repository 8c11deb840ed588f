//! Runs a [`Program`].

use std::cell::Cell;

use super::subject::{Subject, width};
use super::{Program, Step};
use crate::limits;
use crate::pattern::tree::Greed;
use crate::pattern::{Budget, Match};

/// Bounds the memory of one match, at 4 MiB.
const OPEN_CHOICES: usize = 250_000;
/// Buffers that have grown past this many entries are not kept for the next match.
const KEPT_ENTRIES: usize = 4096;
const UNSET: u32 = u32::MAX;

/// What to do on coming back after a failure.
#[derive(Clone, Copy)]
enum Choice {
    Resume {
        step: u32,
        at: u32,
    },
    /// Resume one character, or one unit, before `at`, and again down to `floor`.
    Retreat {
        step: u32,
        at: u32,
        floor: u32,
        by_code_point: bool,
    },
    Restore {
        register: u32,
        value: u32,
    },
    /// A loop or a run has failed from some position.
    Remember {
        bit: u32,
    },
}

#[derive(Default)]
struct Machine {
    step: u32,
    at: u32,
    work: usize,
    registers: Vec<u32>,
    choices: Vec<Choice>,
    /// A bit for each remembering loop or run at each position.
    failed: Vec<u32>,
}

thread_local! {
    static SPARE: Cell<(Machine, Vec<u16>)> = Cell::default();
}

impl Program {
    pub fn matches(&self, name: &str, budget: &Budget) -> Match {
        // Getting ready takes time too, though less than a step for each character.
        if !budget.try_spend(name.len() / 4) {
            return budget.give_up();
        }
        let (mut machine, mut units) = SPARE.take();
        units.clear();
        units.extend(name.encode_utf16());
        let allowed = budget.left().min(limits::MATCH_STEPS);
        let matched = machine.run(self, Subject(&units), allowed);
        budget.try_spend(machine.work.min(allowed));
        if machine.choices.capacity().max(machine.failed.len()).max(units.len()) <= KEPT_ENTRIES {
            SPARE.set((machine, units));
        }
        matched.map_or_else(|| budget.give_up(), Match::from)
    }
}

impl Machine {
    /// `None` if it takes more than the `allowed` steps.
    fn run(&mut self, program: &Program, subject: Subject<'_>, allowed: usize) -> Option<bool> {
        (self.step, self.at) = (0, 0);
        self.choices.clear();
        self.registers.clear();
        self.registers.resize(program.registers as usize, UNSET);
        self.failed.clear();
        self.failed.resize((program.memos * (subject.len() + 1)).div_ceil(32) as usize, 0);
        self.work = self.failed.len() / 32;
        while let Some(step) = program.steps.get(self.step as usize) {
            self.step += 1;
            self.work += 1;
            if self.work > allowed || self.choices.len() > OPEN_CHOICES {
                return None;
            }
            if !self.take(step, program, subject) && !self.backtrack(subject) {
                return Some(false);
            }
        }
        Some(true)
    }

    fn get(&self, register: u32) -> u32 {
        self.registers.get(register as usize).copied().unwrap_or(UNSET)
    }

    fn put(&mut self, register: u32, value: u32) {
        if let Some(slot) = self.registers.get_mut(register as usize) {
            *slot = value;
        }
    }

    /// Sets a register until the match backtracks past this point.
    fn assign(&mut self, register: u32, value: u32) {
        self.choices.push(Choice::Restore { register, value: self.get(register) });
        self.put(register, value);
    }

    fn has_failed(&self, bit: Option<u32>) -> bool {
        bit.is_some_and(|bit| self.failed.get(bit as usize / 32).is_some_and(|word| word >> (bit % 32) & 1 == 1))
    }

    fn fork(&mut self, step: u32) {
        self.choices.push(Choice::Resume { step, at: self.at });
    }

    fn allow_retreat(&mut self, floor: u32, by_code_point: bool) {
        if self.at > floor {
            self.choices.push(Choice::Retreat { step: self.step, at: self.at, floor, by_code_point });
        }
    }

    #[inline]
    fn consume(&mut self, subject: Subject<'_>, test: impl Fn(u32) -> bool) -> bool {
        subject.point(self.at).filter(|&point| test(point)).inspect(|&point| self.at += width(point)).is_some()
    }

    /// Takes one step, and says whether it succeeded.
    #[inline]
    fn take(&mut self, step: &Step, program: &Program, subject: Subject<'_>) -> bool {
        let bit = |memo: Option<u32>, at: u32| memo.map(|memo| memo * (subject.len() + 1) + at);
        match *step {
            Step::Char(c) => return self.consume(subject, |point| point == u32::from(c)),
            Step::Set(ref set) => return self.consume(subject, |point| set.contains(point)),
            Step::Run { ref set, min, max, memo } => {
                let (mut count, mut floor) = (0, self.at);
                // Past a place from which the run has failed before, every end has been tried.
                while count < max
                    && (count < min || !self.has_failed(bit(memo, self.at)))
                    && self.consume(subject, |point| set.contains(point))
                {
                    count += 1;
                    if count == min {
                        floor = self.at;
                    }
                }
                self.work += count as usize;
                if count < min {
                    return false;
                }
                self.choices.extend(bit(memo, floor).map(|bit| Choice::Remember { bit }));
                self.allow_retreat(floor, true);
            }
            Step::Anchor(anchor) => return subject.is_at(anchor, self.at, &mut self.work),
            Step::BackReference { capture, case } => {
                let (start, end) = (self.get(capture), self.get(capture + 1));
                let length = end.saturating_sub(start);
                self.work += length as usize;
                if start == UNSET || !subject.repeats(start, end, self.at, case) {
                    return false;
                }
                self.at += length;
            }
            Step::Fork(other) => self.fork(other),
            Step::Jump(target) => self.step = target,
            Step::Fail => return false,
            Step::Mark(register) => self.assign(register, self.at),
            Step::Capture { capture, mark } => {
                self.assign(capture, self.get(mark));
                self.assign(capture + 1, self.at);
            }
            Step::Enter(entry) => {
                self.put(entry, self.at);
                self.put(entry + 1, self.choices.len() as u32);
            }
            Step::Commit(entry) => self.choices.truncate(self.get(entry + 1) as usize),
            Step::Rewind(entry) => self.at = self.get(entry),
            Step::Arrive(entry) => return self.at == self.get(entry),
            Step::Behind(reach) => {
                let Some((nearest, farthest)) = subject.starts(self.at, reach, &mut self.work) else { return false };
                self.at = nearest;
                self.allow_retreat(farthest, reach.in_code_points);
            }
            Step::Reset(counter) => self.assign(counter, 0),
            Step::Loop { counter, repeat, exit, memo } => {
                let rounds = self.get(counter);
                let bit = bit(memo, self.at);
                if rounds < repeat.min {
                    return true;
                } else if rounds >= repeat.max || self.has_failed(bit) {
                    self.step = exit;
                } else if repeat.greed == Greed::Lazy {
                    self.fork(self.step);
                    self.step = exit;
                } else {
                    self.fork(exit);
                    self.choices.extend(bit.map(|bit| Choice::Remember { bit }));
                }
            }
            Step::Round(counter) => {
                self.assign(counter, self.get(counter).wrapping_add(1));
                self.assign(counter + 1, self.at);
            }
            Step::EndRound(top) => {
                if let Some(&Step::Loop { counter, repeat, exit, .. }) = program.steps.get(top as usize)
                    && self.at == self.get(counter + 1)
                    && !(repeat.rigid && self.get(counter) <= repeat.min)
                {
                    self.step = exit;
                    return !(repeat.rigid && repeat.greed == Greed::Lazy);
                }
            }
        }
        true
    }

    /// Goes back to the latest open choice, and says whether there was one.
    fn backtrack(&mut self, subject: Subject<'_>) -> bool {
        while let Some(choice) = self.choices.pop() {
            match choice {
                Choice::Resume { step, at } => {
                    (self.step, self.at) = (step, at);
                    return true;
                }
                Choice::Retreat { step, at, floor, by_code_point } => {
                    (self.step, self.at) = (step, if by_code_point { subject.back(at).max(floor) } else { at - 1 });
                    self.allow_retreat(floor, by_code_point);
                    return true;
                }
                Choice::Restore { register, value } => self.put(register, value),
                Choice::Remember { bit } => {
                    if let Some(word) = self.failed.get_mut(bit as usize / 32) {
                        *word |= 1 << (bit % 32);
                    }
                }
            }
        }
        false
    }
}
