//! Holds `Policy::gives` equal to `decide`. Both are private, so this is compiled with the crate's unit tests.

#[allow(dead_code, reason = "other tests use the rest")]
#[path = "../native/generate.rs"]
mod generate;

use fastrand::Rng;
use serde_json::json;

use crate::document::{Content, read_json};
use crate::engine::holders::HolderId;
use crate::engine::prerequisites::Need;
use crate::engine::{Policy, Resource, Subject};
use crate::pattern::Budget;
use crate::permission::Permission;

/// The answer, worked out from the grants one by one.
fn by_grants(policy: &Policy, who: &[HolderId], need: Need<'_>) -> bool {
    let mut own = policy.grants().iter().filter(|grant| policy.is_for(grant, who));
    let folder = policy.innermost_item(need.target).and_then(|item| item.parent(policy));
    let folder = folder.filter(|_| policy.needs_parent(need.permission));
    own.any(|grant| policy.gives(grant, need, &Budget::default()))
        && folder.is_none_or(|folder| by_grants(policy, who, Need::new(need.permission, folder.target())))
}

#[test]
fn someone_holds_a_permission_exactly_when_a_grant_of_theirs_gives_it() {
    let (mut allowed, mut refused) = (0, 0);
    for seed in 0..500 {
        let random = &mut Rng::with_seed(seed);
        let mut document = generate::policy(random);
        if random.u8(..4) == 0 {
            document["items"]["a"]["type"] = json!(generate::pick(random, &["multibranch", "organizationFolder"]));
        }
        let policy = Policy::compile(read_json(Content::Text(document.to_string())).unwrap(), Vec::new()).unwrap();
        let items = generate::ITEMS.into_iter().chain(["a/new", "new/x"]).map(Resource::Item);
        let others = generate::AGENTS.map(Resource::Agent).into_iter().chain(generate::VIEWS.map(Resource::View));
        let (name, groups) = (generate::pick(random, &generate::USERS), [generate::pick(random, &generate::GROUPS)]);
        let who = policy.identify(Subject::User { name, groups: &groups }).unwrap().0;
        for resource in items.chain(others).chain([Resource::Root]) {
            for permission in generate::PERMISSIONS {
                let need = Need::new(policy.catalogue.resolve(permission).unwrap(), policy.locate(resource).unwrap());
                // A view also shows to whoever may configure it or read one of its items.
                if matches!(resource, Resource::View(_)) && need.permission == Permission::VIEW_READ {
                    continue;
                }
                let holds = policy.holds(&who, need.permission, need.target);
                assert_eq!(
                    by_grants(&policy, &who, need),
                    holds,
                    "seed {seed}: {name} {permission} {resource}\n{document}"
                );
                *if holds { &mut allowed } else { &mut refused } += 1;
            }
        }
    }
    assert!(allowed > 10_000 && refused > 10_000, "{allowed} {refused}");
}
