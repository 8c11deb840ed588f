//! What must hold for every policy.

use fastrand::Rng;
use jenkins_authz::engine::{Access, Policy, TriggerCause};
use jenkins_authz::write::Format;
use serde_json::{Value, json};

use crate::generate;
use crate::support::{from_json, from_text, resource_of, with_subject};

const POLICIES: u64 = 300;
const QUERIES: usize = 40;

pub fn for_each_policy(test: impl Fn(&mut Rng, &Value, &Policy)) {
    for seed in 0..POLICIES {
        let mut random = Rng::with_seed(seed);
        let document = generate::policy(&mut random);
        test(&mut random, &document, &from_json(&document));
    }
}

fn answer(policy: &Policy, (subject, permission, resource): &(Value, &str, Value)) -> (bool, Access) {
    let resource = resource_of(resource);
    with_subject(subject, |subject| {
        (
            policy.has_permission(subject, permission, resource).unwrap(),
            policy.access(subject, permission, resource).unwrap(),
        )
    })
}

#[test]
fn the_fast_path_equals_the_traced_one() {
    for_each_policy(|random, document, policy| {
        for query in (0..QUERIES).map(|_| generate::query(random)) {
            let explained =
                with_subject(&query.0, |subject| policy.explain(subject, query.1, resource_of(&query.2)).unwrap());
            assert_eq!(
                (explained.allowed, explained.access.unwrap()),
                answer(policy, &query),
                "{query:?} in {document}"
            );
            // The grant step is found in the document, and not in the compiled sets that gave the answer.
            assert!(
                !explained.allowed || explained.steps.iter().any(|step| step.kind == "grant"),
                "{query:?} in {document}"
            );
        }
    });
}

#[test]
fn adding_a_grant_never_removes_access() {
    for_each_policy(|random, document, policy| {
        let mut wider = document.clone();
        let item_matrix = format!("/items/{}/entries", generate::pick(random, &generate::ITEMS).replace('/', "~1"));
        for matrix in ["/entries", &item_matrix] {
            wider
                .pointer_mut(matrix)
                .and_then(Value::as_array_mut)
                .into_iter()
                .for_each(|entries| entries.push(generate::entry(random)));
        }
        for role in ["/roles/global/0", "/roles/items/0", "/roles/agents/0"] {
            if let Some(role) = wider.pointer_mut(role) {
                role["entries"].as_array_mut().unwrap().push(if document["strategy"] == "folderBased" {
                    json!({ "either": generate::pick(random, &generate::USERS) })
                } else {
                    generate::sid(random)
                });
                role["permissions"].as_array_mut().unwrap().push(json!(generate::pick(random, &generate::PERMISSIONS)));
            }
        }
        let wider_policy = from_json(&wider);
        for query in (0..QUERIES).map(|_| generate::query(random)) {
            let (before, after) = (answer(policy, &query), answer(&wider_policy, &query));
            assert!(
                before.0 <= after.0 && (before.1 == Access::Allowed) <= (after.1 == Access::Allowed),
                "{query:?} in {wider}"
            );
        }
    });
}

#[test]
fn an_export_loads_with_the_same_answers_and_exports_the_same_text() {
    for_each_policy(|random, _, policy| {
        for format in [Format::Document, Format::Jcasc] {
            let text = policy.export(format);
            let again = from_text(&text);
            assert_eq!(again.export(format), text);
            for _ in 0..QUERIES {
                let query = generate::query(random);
                assert_eq!(answer(&again, &query), answer(policy, &query), "{query:?} in\n{text}");
                let (upstream, item) =
                    (generate::pick(random, &generate::ITEMS), generate::pick(random, &generate::ITEMS));
                let others = |policy: &Policy| {
                    (
                        policy.trigger_allowed(&[upstream], item, TriggerCause::BuildStep),
                        with_subject(&query.0, |subject| policy.can_create(subject, item)),
                    )
                };
                assert_eq!(others(&again), others(policy), "{upstream}, {item} in\n{text}");
            }
        }
    });
}
