//! Every hint of a generated refusal is applied, and the two policies are compared.

use fastrand::Rng;
use jenkins_authz::analysis::{Change, Effect};
use jenkins_authz::document::{Edit, ItemKind, Sid, SidKind};
use jenkins_authz::engine::{Access, Policy, Remedy, Resource, Subject, TriggerCause};
use jenkins_authz::read::{Content, Options, Source};
use jenkins_authz::rewrite::{GrantRequest, Rewriter};
use serde_json::json;

use crate::generate::{self, GROUPS, ITEMS, USERS, pick};
use crate::support::{from_json, resource_of, with_subject};

/// The policy with the hint carried out, by the path that callers use. `None` for advice that is no edit.
fn applied(policy: &Policy, remedy: &Remedy) -> Option<Policy> {
    let edits = remedy.edits();
    (!edits.is_empty()).then(|| policy.edit(&edits).unwrap())
}

struct Request<'a> {
    who: Sid,
    permission: &'a str,
    resource: Resource<&'a str>,
}

impl Request<'_> {
    fn is_by(&self, change: &Change) -> bool {
        let is_own = |sid: &Sid| sid.name.eq_ignore_ascii_case(&self.who.name);
        // With `authoritiesAsRoles`, a group of the new role's made-up name would hold it too.
        let is_new_role = |sid: &Sid| sid.name.starts_with(&format!("{}-", self.who.name));
        self.who.name == "anonymous" || change.sid.iter().chain(&change.with).any(|sid| is_own(sid) || is_new_role(sid))
    }

    fn needs_permission(&self, policy: &Policy, change: &Change) -> bool {
        let catalogue = policy.catalogue();
        let gained = catalogue.resolve(change.permission.as_deref().unwrap()).unwrap();
        let follows = |name| catalogue.chain(gained).any(|link| link == catalogue.resolve(name).unwrap());
        // Jenkins shows a view to whoever sees one of its items, or may configure it.
        let is_view = matches!(change.resource, Some(Resource::View(_))) && follows("View/Read");
        is_view || [self.permission, "Overall/Read", "Job/Read"].into_iter().any(follows)
    }

    fn passes_through(&self, change: &Change) -> bool {
        let on = change.resource.as_ref().map_or(Resource::Root, Resource::borrowed);
        match (on, self.resource) {
            (Resource::Root | Resource::View(_), _) => true,
            (Resource::Item(item), Resource::Item(asked) | Resource::View(asked)) => {
                asked == item || asked.starts_with(&format!("{item}/"))
            }
            (on, asked) => on == asked,
        }
    }
}

#[test]
fn each_hint_lifts_the_refusal_and_gives_nothing_unsaid() {
    let (mut first_hints, mut later_hints) = (0, 0);
    for seed in 0..500 {
        let random = &mut Rng::with_seed(seed);
        let document = generate::policy(random);
        let policy = from_json(&document);
        for _ in 0..6 {
            let (subject, permission, resource) = generate::query(random);
            let resource = resource_of(&resource);
            // To give such a name a matrix would turn the job above it into a folder.
            let is_inside = |name: &str, job: &str| name.strip_prefix(job).is_some_and(|rest| rest.starts_with('/'));
            let mut jobs = policy.known_items().into_iter().filter(|item| item.kind == ItemKind::Job);
            if jobs.any(
                |job| matches!(resource, Resource::Item(name) | Resource::View(name) if is_inside(name, &job.name)),
            ) {
                continue;
            }
            let who = Sid::new(SidKind::User, subject["user"].as_str().unwrap_or("anonymous"));
            let request = Request { who, permission, resource };
            let explained = with_subject(&subject, |subject| policy.explain(subject, permission, resource).unwrap());
            assert_eq!(explained.hints.is_empty(), explained.access == Some(Access::Allowed));
            let is_total = ["Overall/Administer", "Overall/RunScripts"].contains(&permission);
            for (rank, (remedy, hint)) in explained.remedies.iter().zip(&explained.hints).enumerate() {
                let Some(next) = applied(&policy, remedy) else { continue };
                let context = format!("seed {seed}: {subject} {permission} {resource:?}: {hint}\n{document}");
                let access = with_subject(&subject, |subject| next.access(subject, permission, resource).unwrap());
                assert_eq!(access, Access::Allowed, "{context}");

                let says_more = remedy.steps.iter().any(|step| !step.side_effects.is_empty());
                for change in policy.diff(&next).changes {
                    let context = format!("{change:?}\n{context}");
                    let is_gain = change.effect == Effect::Gained;
                    let is_asked =
                        is_gain && request.is_by(&change) && (is_total || request.needs_permission(&next, &change));
                    assert!(says_more || (is_asked && request.passes_through(&change)), "unsaid: {context}");
                    assert!(rank > 0 || is_asked, "not the narrowest: {context}");
                    assert!(
                        is_total || !is_gain || change.permission.as_deref() != Some("Overall/Administer"),
                        "{context}"
                    );
                    let is_for_visitors = change.sid.as_ref().is_some_and(|sid| sid.name == "anonymous");
                    assert!(!is_gain || !is_for_visitors || request.who.name == "anonymous", "{context}");
                }
                *if rank == 0 { &mut first_hints } else { &mut later_hints } += 1;
            }
        }
    }
    assert!(first_hints > 1000 && later_hints > 200, "{first_hints} {later_hints}");
}

#[test]
fn the_first_hint_lets_a_group_in_a_name_be_created_and_a_trigger_through() {
    let mut applied_hints = [0; 3];
    for seed in 0..400 {
        let random = &mut Rng::with_seed(seed);
        let document = generate::policy(random);
        let policy = from_json(&document);
        let (user, group, item) = (pick(random, &USERS[..4]), pick(random, &GROUPS[..3]), pick(random, &ITEMS));
        let mut fixed = |kind: usize, remedies: &[Remedy]| {
            let next = applied(&policy, remedies.first()?)?;
            applied_hints[kind] += 1;
            Some(next)
        };

        let explained = policy.explain_for_group(group, "Job/Build", Resource::Item(item)).unwrap();
        if let Some(next) = fixed(0, &explained.remedies) {
            let member = Subject::User { name: "nobody-in-particular", groups: &[group] };
            assert_eq!(next.access(member, "Job/Build", Resource::Item(item)), Ok(Access::Allowed), "seed {seed}");
        }
        let name = pick(random, &["new", "a/new", "a/b/new"]);
        let explained = policy.explain_create(Subject::user(user), name).unwrap();
        assert_eq!(Ok(explained.allowed), policy.can_create(Subject::user(user), name));
        if let Some(next) = fixed(1, &explained.remedies) {
            let after = next.explain_create(Subject::user(user), name).unwrap();
            assert_eq!(
                after.access,
                Some(Access::Allowed),
                "seed {seed}: {user} {name} {:?}\n{document}",
                explained.hints
            );
        }
        let explained = policy.explain_trigger(&[item, "top"], "a/b/c", TriggerCause::BuildStep).unwrap();
        if let Some(next) = fixed(2, &explained.remedies) {
            assert_eq!(next.trigger_allowed(&[item, "top"], "a/b/c", TriggerCause::BuildStep), Ok(true), "seed {seed}");
        }
    }
    assert!(applied_hints.iter().all(|&count| count > 50), "{applied_hints:?}");
}

#[test]
fn a_hint_to_switch_a_permission_on_is_no_edit_and_its_other_steps_then_do() {
    let mut document = json!({ "version": 1, "strategy": "roleBased" });
    let (al, app) = (Subject::user("al"), Resource::Item("app"));
    let explained = from_json(&document).explain(al, "Job/WipeOut", app).unwrap();
    let remedy = &explained.remedies[0];
    assert!(remedy.edits().is_empty() && remedy.steps[0].edits.is_empty());

    document["permissions"] = json!({ "enable": ["Job/WipeOut"] });
    let rest: Vec<_> = remedy.steps.iter().flat_map(|step| step.edits.clone()).collect();
    assert_eq!(from_json(&document).edit(&rest).unwrap().access(al, "Job/WipeOut", app), Ok(Access::Allowed));
}

#[test]
fn grant_makes_the_edits_of_the_first_hint_that_adds_something() {
    let mut compared = 0;
    for seed in 0..800 {
        let random = &mut Rng::with_seed(seed);
        let source = Source::File(Content::Text(format!("{:#}", generate::policy(random))));
        let options = Options::default();
        let policy = jenkins_authz::load(source.clone(), &options).unwrap();
        let (_, permission, resource) = generate::query(random);
        let (resource, is_group) = (resource_of(&resource), random.bool());
        let (sid, explained) = match is_group {
            true => (Sid::new(SidKind::Group, "ops"), policy.explain_for_group("ops", permission, resource)),
            false => {
                let user = pick(random, &USERS);
                (Sid::new(SidKind::User, user), policy.explain(Subject::user(user), permission, resource))
            }
        };
        let request =
            GrantRequest { sid: &sid, permissions: &[permission], resource, within: false, allow_wider: true };
        let Ok(granted) = Rewriter { policy: &policy, source: &source, options: &options }.grant(request) else {
            continue;
        };
        let hints = explained.unwrap().remedies;
        let corrects = |edits: &Vec<Edit>| matches!(edits[..], [] | [Edit::ReplaceSid { .. }, ..]);
        if let Some(hinted) = hints.iter().map(Remedy::edits).find(|edits| !corrects(edits)) {
            assert_eq!(granted.edits, hinted, "seed {seed}: {sid} {permission} {resource}");
            compared += 1;
        }
    }
    assert!(compared > 150, "{compared}");
}

#[test]
fn a_hint_for_an_obsolete_permission_says_that_it_makes_an_administrator() {
    let policy = from_json(&json!({ "version": 1, "strategy": "roleBased" }));
    let explained = policy.explain(Subject::User { name: "al", groups: &[] }, "Overall/RunScripts", Resource::Root);
    assert!(explained.unwrap().hints[0].contains("makes them an administrator"));
}
