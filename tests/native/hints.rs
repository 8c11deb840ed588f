//! Every hint of a generated refusal is applied, and the two policies are compared.

use fastrand::Rng;
use jenkins_authz::analysis::{Change, Effect};
use jenkins_authz::document::{
    Document, Inheritance, ItemKind, MatrixEntry, Role, RoleType, Sid, SidKind, Spanned, SpannedString,
};
use jenkins_authz::engine::{Access, Amendment, GrantList, Policy, Remedy, Resource, Subject, TriggerCause};
use jenkins_authz::permission::Container;

use crate::generate::{
    GROUPS, ITEMS, USERS, pick, {self},
};
use crate::support::{from_json, resource_of, with_subject};

fn texts(names: &[String]) -> Vec<SpannedString> {
    names.iter().map(|name| name.as_str().into()).collect()
}

fn role<'a>(document: &'a mut Document, kind: RoleType, name: &str) -> &'a mut Role {
    document.roles.of_mut(kind).iter_mut().find(|role| role.name.value == name).unwrap()
}

fn rows<'a>(document: &'a mut Document, owner: &Resource<String>) -> &'a mut Vec<MatrixEntry> {
    match owner {
        Resource::Item(name) => document.items.entry(name).entries.get_or_insert_default(),
        Resource::Agent(name) => {
            let agent = document.agents.entry(name);
            agent.inheritance.get_or_insert(Spanned::new(Inheritance::Global, &None));
            agent.entries.get_or_insert_default()
        }
        _ => &mut document.entries,
    }
}

fn amend(policy: &Policy, document: &mut Document, amendment: &Amendment) {
    let entry = |sid: &Sid| Spanned::new(sid.clone(), &None);
    match amendment {
        Amendment::Grant { owner, sid, permissions } => {
            rows(document, owner).push(MatrixEntry { sid: entry(sid), permissions: texts(permissions) });
            let catalogue = policy.catalogue();
            let is_for_folders = |name: &String| !catalogue.in_scope(catalogue.find(name).unwrap(), Container::Job);
            if let (Resource::Item(name), true) = (owner, permissions.iter().any(is_for_folders)) {
                document.items.entry(name).kind = Some(ItemKind::Folder);
            }
        }
        Amendment::AddRole { kind, name, pattern, permissions, sid } => document.roles.of_mut(*kind).push(Role {
            name: name.as_str().into(),
            pattern: pattern.as_deref().map(SpannedString::from),
            permissions: texts(permissions),
            entries: vec![entry(sid)],
            ..Role::default()
        }),
        Amendment::AddFolderRole { kind, name, applies_to, permissions, sid } => {
            document.roles.of_mut(*kind).push(Role {
                name: name.as_str().into(),
                applies_to: (*kind != RoleType::Global).then(|| texts(applies_to)),
                permissions: texts(permissions),
                entries: vec![entry(sid)],
                ..Role::default()
            })
        }
        Amendment::AssignRole { kind, name, sid } => role(document, *kind, name).entries.push(entry(sid)),
        Amendment::AddPermission { list: GrantList::Role(kind, name), permission, .. } => {
            role(document, *kind, name).permissions.push(permission.as_str().into());
        }
        Amendment::SetPattern { kind, name, pattern, .. } => {
            role(document, *kind, name).pattern = Some(pattern.as_str().into())
        }
        Amendment::ReplaceSid { list, from, to, .. } => {
            let sids: Vec<&mut Spanned<Sid>> = match list {
                GrantList::Role(kind, name) => role(document, *kind, name).entries.iter_mut().collect(),
                GrantList::Matrix(owner) => rows(document, owner).iter_mut().map(|row| &mut row.sid).collect(),
                GrantList::Template(_) => unreachable!("a template has no entries"),
            };
            sids.into_iter().filter(|sid| sid.value == *from).for_each(|sid| *sid = entry(to));
        }
        Amendment::EnablePermission { permission } => document.permissions.enable.push(permission.as_str().into()),
        Amendment::AllowAnonymousRead => document.allow_anonymous_read = Some(true),
        Amendment::AddTriggerPattern { owner, pattern, .. } => {
            let list = match owner {
                Resource::Item(name) => &mut document.items.entry(name).trigger_restrictions,
                _ => &mut document.trigger_restrictions,
            };
            list.as_mut().unwrap().value.push(pattern.as_str().into());
        }
        other => unreachable!("the generator misspells no permission: {other:?}"),
    }
}

/// `None` for advice that is no edit.
fn applied(policy: &Policy, remedy: &Remedy) -> Option<Policy> {
    let mut document = policy.document().clone();
    for step in &remedy.steps {
        amend(policy, &mut document, step.amendment.as_ref()?);
    }
    Some(Policy::compile(document, Vec::new()).unwrap())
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
        let is_new_role = |sid: &Sid| sid.name.contains("-access-");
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
                let is_enabling =
                    remedy.steps.iter().any(|step| matches!(step.amendment, Some(Amendment::EnablePermission { .. })));
                for change in policy.diff(&next).changes {
                    let context = format!("{change:?}\n{context}");
                    let is_gain = change.effect == Effect::Gained;
                    let is_asked =
                        is_gain && request.is_by(&change) && (is_total || request.needs_permission(&next, &change));
                    assert!(says_more || (is_asked && request.passes_through(&change)), "unsaid: {context}");
                    assert!(rank > 0 || is_asked || is_enabling, "not the narrowest: {context}");
                    assert!(
                        is_total || !is_gain || change.permission.as_deref() != Some("Overall/Administer"),
                        "{context}"
                    );
                    let is_for_visitors = change.sid.as_ref().is_some_and(|sid| sid.name == "anonymous");
                    assert!(
                        !is_gain || !is_for_visitors || request.who.name == "anonymous" || is_enabling,
                        "{context}"
                    );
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
