//! The strategy `folderBased`. The expected answers are model-labelled, from the plugin's source.

use jenkins_authz::analysis::Effect;
use jenkins_authz::document::{Sid, SidKind};
use jenkins_authz::engine::{Access, Policy, Resource, Subject};
use jenkins_authz::write::Format;

use crate::support::{from_text, try_text};

const JCASC: &str = "jenkins:
  authorizationStrategy:
    folderBased:
      globalRoles:
        - { name: boss, permissions: [id: Overall/Administer], sids: [root] }
        - { name: staff, permissions: [id: Overall/Read], sids: [authenticated] }
      folderRoles:
        - { name: web, folders: [web, a.b], permissions: [id: Job/Read, id: hudson.model.Item.Build], sids: [dana, qa] }
        - { name: eu, folders: [prod/eu], permissions: [id: Job/Read, id: Job/ExtendedRead], sids: [eli] }
      agentRoles:
        - { name: ops, agents: [linux-1], permissions: [id: Agent/Configure, id: Agent/Build], sids: [omar] }
";

fn with_folder_roles(roles: &str) -> String {
    format!("jenkins:\n  authorizationStrategy:\n    folderBased:\n      folderRoles: [{roles}]\n")
}

fn holds(policy: &Policy, user: &str, permission: &str, item: &str) -> bool {
    policy.has_permission(Subject::user(user), permission, Resource::Item(item)).unwrap()
}

fn codes(policy: &Policy) -> Vec<&str> {
    policy.warnings().iter().map(|warning| warning.code.name()).collect()
}

#[test]
fn answers_as_the_plugin_does_from_the_source_and_from_each_export() {
    let source = from_text(JCASC);
    for policy in [&from_text(&source.export(Format::Jcasc)), &from_text(&source.export(Format::Document)), &source] {
        for (user, permission, resource, expected) in [
            ("dana", "Job/Build", Resource::Item("web/a/b"), true),
            ("dana", "Job/Build", Resource::Item("website"), false),
            ("dana", "Job/Build", Resource::Item("a.b/c"), true),
            ("dana", "Job/Build", Resource::Item("axb"), false),
            ("dana", "Job/Build", Resource::Item("Web"), false),
            ("Dana", "Job/Read", Resource::Item("web"), false),
            ("qa", "Job/Build", Resource::Item("web/a"), true),
            ("eli", "Job/Read", Resource::Item("prod/eu/api"), true),
            ("eli", "Job/Read", Resource::Item("prod"), false),
            ("eli", "Job/ExtendedRead", Resource::Item("prod/eu/api"), true),
            ("omar", "Agent/Configure", Resource::Agent("linux-1"), true),
            ("omar", "Agent/Configure", Resource::Agent("linux-10"), false),
            ("omar", "Agent/Disconnect", Resource::Agent("linux-1"), false),
            ("omar", "Agent/Build", Resource::Agent("linux-1"), false),
            ("root", "Agent/Build", Resource::Agent("linux-1"), true),
            ("root", "Overall/RunScripts", Resource::Root, true),
            ("anonymous", "Overall/Read", Resource::Root, false),
        ] {
            let answer = policy.has_permission(Subject::user(user), permission, resource);
            assert_eq!(answer, Ok(expected), "{user} {permission} {resource:?}");
        }
        let member = Subject::User { name: "x", groups: &["qa"] };
        assert_eq!(policy.access(member, "Job/Build", Resource::Item("web/a")), Ok(Access::Allowed));
        assert_eq!(policy.access(Subject::user("eli"), "Job/Read", Resource::Item("prod/eu/api")), Ok(Access::Hidden));
        assert!(policy.gaps().is_empty());
    }
    assert_eq!(source.roles_of(Subject::user("dana"), Resource::Root).unwrap().items, ["web"]);
    let listed = source.who_else_can(&[Sid::new(SidKind::Either, "root")], "Job/Read", Resource::Item("prod"), true);
    assert!(listed.unwrap().holders.iter().any(|holder| holder.sid.name == "eli"));
    let holders = |under| source.holdings("Job/Build", Some(under)).unwrap().len();
    assert_eq!((holders("a.b/c"), holders("prod")), (3, 1));
}

#[test]
fn roles_of_one_name_add_up_unless_only_their_folders_differ() {
    let role =
        |folder, permission| format!("{{name: r, folders: [{folder}], permissions: [id: {permission}], sids: [al]}}");
    let twins = from_text(&with_folder_roles(&[role("a", "Job/Build"), role("b", "Job/Build")].join(",")));
    assert_eq!((holds(&twins, "al", "Job/Build", "a"), holds(&twins, "al", "Job/Build", "b")), (true, false));
    assert_eq!(codes(&twins), ["jenkins-ignores"]);

    // The plugin compares ids as they are spelt, and an export spells them one way.
    let spelt =
        from_text(&with_folder_roles(&[role("a", "Job/Build"), role("b", "hudson.model.Item.Build")].join(",")));
    for policy in [&from_text(&spelt.export(Format::Jcasc)), &spelt] {
        assert!(holds(policy, "al", "Job/Build", "a") && holds(policy, "al", "Job/Build", "b"));
    }
}

#[test]
fn reads_xml_whose_roles_share_a_permission_by_reference() {
    const ROLE: &str = "io.jenkins.plugins.folderauth.roles.FolderRole";
    const WRAPPER: &str = "io.jenkins.plugins.folderauth.misc.PermissionWrapper";
    let xml = |reference: &str| {
        format!(
            "<hudson><authorizationStrategy class='io.jenkins.plugins.folderauth.FolderBasedAuthorizationStrategy'>
             <agentRoles/><folderRoles>
             <{ROLE}><name>a</name><permissionWrappers><{WRAPPER}><id>Job/Read</id></{WRAPPER}>
               <{WRAPPER}><id>hudson.model.Item.Build</id></{WRAPPER}></permissionWrappers>
               <sids><string>al</string></sids><folders><string>R&amp;D</string></folders></{ROLE}>
             <{ROLE}><name>b</name><permissionWrappers><{WRAPPER} reference='{reference}'/></permissionWrappers>
               <sids><string>bo</string></sids><folders><string>ops</string></folders></{ROLE}>
             </folderRoles></authorizationStrategy></hudson>"
        )
    };
    let policy = from_text(&xml(&format!("../../../{ROLE}/permissionWrappers/{WRAPPER}[2]")));
    assert!(holds(&policy, "al", "Job/Read", "R&D/x") && holds(&policy, "bo", "Job/Build", "ops"));
    assert!(!holds(&policy, "bo", "Job/Read", "ops") && !holds(&policy, "al", "Job/Read", "ops"));
    for lost in ["../../../../../..", "../nothing", "7", ""] {
        assert_eq!(try_text(&xml(lost)).unwrap_err().code, "invalid-configuration", "{lost}");
    }
}

#[test]
fn tells_of_what_jenkins_rejects_and_of_what_is_not_known() {
    let load = |settings: &str| from_text(&with_folder_roles(&format!("{{name: r, sids: [al], {settings}}}")));
    for permissions in ["[Job/Read]", "[id: Job/Nope]", "[id: Overall/RunScripts]"] {
        assert!(codes(&load(&format!("permissions: {permissions}"))).contains(&"jenkins-rejects"), "{permissions}");
    }
    assert_eq!(codes(&load("folders: [/web]")), ["pattern-matches-nothing"]);
    let unknown = load("folders: ['${TEAM}'], permissions: [id: Job/Build]");
    assert!(!holds(&unknown, "al", "Job/Build", "${TEAM}"));
    assert_eq!(unknown.explain(Subject::user("al"), "Job/Build", Resource::Item("web")).unwrap().gaps.len(), 1);
    assert!(try_text(&with_folder_roles("{name: r, folder: [web]}")).is_err());
    let perhaps_twins =
        from_text(&with_folder_roles("{name: r, sids: ['${WHO}'], folders: [a]}, {name: r, sids: [al], folders: [b]}"));
    assert!(codes(&perhaps_twins).contains(&"not-modelled"));
}

#[test]
fn a_document_cannot_mix_the_two_kinds_of_role() {
    for (strategy, role) in [
        ("roleBased", "{name: r, appliesTo: [a]}"),
        ("folderBased", "{name: r}"),
        ("folderBased", "{name: r, appliesTo: [a], pattern: a}"),
        ("folderBased", "{name: r, appliesTo: [a], entries: [user: al]}"),
    ] {
        let error = try_text(&format!("version: 1\nstrategy: {strategy}\nroles: {{items: [{role}]}}")).unwrap_err();
        assert_eq!(error.code, "invalid-document", "{role}");
    }
}

#[test]
fn a_diff_sees_each_new_folder_and_a_read_that_needs_no_parent() {
    let load = |strategy, reach: &str| {
        let role = format!("{{name: r, {reach}, permissions: [Job/Read], entries: [either: al]}}");
        let case = "caseSensitive: {users: true, groups: true}";
        from_text(&format!("version: 1\nstrategy: {strategy}\n{case}\nroles: {{items: [{role}]}}"))
    };
    let nested = load("folderBased", "appliesTo: [prod/eu]");
    let gained = load("roleBased", "pattern: prod/eu(/.*)?").diff(&nested).changes;
    assert!(
        gained.iter().any(|change| change.effect == Effect::Gained && change.permission.as_deref() == Some("Job/Read"))
    );
    let same = load("roleBased", "pattern: web(/.*)?").diff(&load("folderBased", "appliesTo: [web]"));
    assert!(same.complete && same.changes.is_empty());

    let many: Vec<String> = (0..2_000).map(|number| format!("team-{number}")).collect();
    let diff = nested.diff(&load("folderBased", &format!("appliesTo: [prod/eu, {}]", many.join(", "))));
    let as_user = diff.changes.iter().filter(|change| change.sid == Some(Sid::new(SidKind::User, "al")));
    assert_eq!((diff.complete, as_user.count()), (true, many.len()));
}

#[test]
fn advice_says_how_far_a_folder_role_reaches() {
    let policy = from_text(JCASC);
    let hint =
        |user, permission, resource| policy.explain(Subject::user(user), permission, resource).unwrap().hints.remove(0);
    assert!(hint("eli", "Job/Read", Resource::Item("prod/eu/api")).contains("gives Job/Read on everything in `prod`"));
    assert!(hint("omar", "Agent/Build", Resource::Agent("linux-1")).contains("new global role"));
    let hints = policy.explain(Subject::user("dana"), "Job/Cancel", Resource::Item("web")).unwrap().hints;
    assert!(hints[1].contains("gives `dana` and `qa` Job/Cancel on `web`, `a.b` and everything inside"), "{hints:?}");
    let findings = policy.lint(&[]);
    let parent = findings.iter().find(|finding| finding.code == "unreadable-parent").unwrap();
    assert!(parent.message.contains("shows them everything in it"));
}
