//! The changes found so far, and what is left of the budget.

use std::rc::Rc;

use super::model::{Direction, Model};
use super::people::PersonId;
use super::regions::Regions;
use super::side::Namespace;
use super::{Change, Diff, Effect};
use crate::document::{Sid, SidKind};
use crate::engine::Resource;
use crate::engine::holders::AUTHENTICATED;
use crate::engine::model::{Audience, Origin};
use crate::limits;
use crate::permission::Permission;
use crate::text::{NameMap, NameTable};

/// What each grant, each person and each ten items add to [`limits::DIFF_WORK`], so that size alone does not exhaust it.
const WORK_FOR_EACH: usize = 2_000;

#[derive(Clone)]
pub struct Finding {
    pub change: Change,
    /// Shown only if nothing else has its effect: it is on a name inside a job, or another change implies it.
    pub is_minor: bool,
}

pub struct Report {
    pub findings: Vec<Finding>,
    pub complete: bool,
    pub regions: Regions,
    /// Who can read each folder, by side, permission and name.
    pub readers: NameMap<Rc<[PersonId]>>,
    /// Apart, so that hard patterns do not use up what declared resources need.
    work_left: usize,
    search_work_left: usize,
}

impl Report {
    pub fn new(model: &Model<'_>) -> Self {
        let items = model.declared.starting_with(Namespace::Items, "").len();
        let size = model.old.grants.len() + model.new.grants.len() + model.people.len() + items / 10;
        let work = limits::DIFF_WORK.saturating_add(size.saturating_mul(WORK_FOR_EACH));
        let (regions, readers) = Default::default();
        Self { findings: Vec::new(), complete: true, regions, readers, work_left: work, search_work_left: work }
    }

    /// Counts work, and says whether to go on.
    pub fn spend(&mut self, work: usize) -> bool {
        self.work_left = self.work_left.saturating_sub(work);
        let go_on = self.work_left > 0 && self.findings.len() < limits::DIFF_CHANGES;
        self.complete &= go_on;
        go_on
    }

    /// Frees the automata if they have grown large. No language may be in use.
    pub fn tidy(&mut self) {
        if self.regions.languages.should_reset() {
            self.search_work_left = self.search_work_left.saturating_sub(self.regions.languages.work());
            self.regions = Regions::default();
        }
    }

    pub fn may_search(&mut self) -> bool {
        let go_on = self.regions.languages.work() < self.search_work_left;
        self.complete &= go_on;
        go_on && self.spend(1)
    }

    pub fn push(&mut self, change: Change) {
        self.findings.push(Finding { change, is_minor: false });
    }

    /// A row for `Devs (id)` also reaches `Devs` and the user `id`, whose changes would only repeat its own.
    fn drop_other_spellings(&mut self, model: &Model<'_>) {
        let mut spellings = NameMap::<Vec<&Sid>>::default();
        for row in [&model.old, &model.new].iter().flat_map(|side| side.policy.grants()) {
            let (Origin::Matrix(_), [sid]) = (row.origin, row.sids) else { continue };
            for audience in &row.audience {
                if let Audience::ExactUser(name) | Audience::ExactGroup(name) = audience {
                    spellings.entry(name).push(sid);
                }
            }
        }
        let changes = self.findings.iter().map(|finding| &finding.change).filter(|_| !spellings.is_empty());
        let found: NameTable = changes.map(|change| change.key(change.sid.as_ref())).collect();
        self.findings.retain(|Finding { change, .. }| {
            let Some((sid, written)) = change.sid.as_ref().and_then(|sid| Some((sid, spellings.get(&sid.name)?)))
            else {
                return true;
            };
            let mut others = written.iter().flat_map(|written| written.readings()).filter(|other| other != sid);
            !others.any(|other| {
                (other.kind == SidKind::Group || other.name != sid.name)
                    && found.find(&change.key(Some(&other))).is_some()
            })
        });
    }

    pub fn finish(mut self, model: &Model<'_>) -> Diff {
        self.drop_other_spellings(model);
        let has_real = |effect| self.findings.iter().any(|found| !found.is_minor && found.change.effect == effect);
        let mut unshown = [Effect::Gained, Effect::Lost].map(|effect| Some(effect).filter(|&effect| !has_real(effect)));
        let mut changes = Vec::with_capacity(self.findings.len());
        for Finding { change, is_minor } in self.findings {
            if !is_minor || unshown.iter_mut().any(|effect| effect.take_if(|effect| *effect == change.effect).is_some())
            {
                changes.push(change);
            }
        }
        Diff { changes, complete: self.complete, doubts: Vec::new() }
    }
}

impl Direction<'_> {
    /// `None` is every logged-in user.
    pub fn sid(self, person: Option<PersonId>) -> Sid {
        let person = person.and_then(|person| self.model.person(person));
        person.map_or_else(|| Sid::new(SidKind::Group, AUTHENTICATED), |person| Sid::new(person.kind, &person.name))
    }

    pub fn change(
        self,
        sid: Option<PersonId>,
        with: &[PersonId],
        permission: Permission,
        resource: Resource<&str>,
    ) -> Change {
        Change {
            sid: Some(self.sid(sid)),
            with: with.iter().map(|&person| self.sid(Some(person))).collect(),
            permission: Some(self.allowing.permissions.name(permission).into()),
            ..Change::new(self.effect, resource)
        }
    }
}
