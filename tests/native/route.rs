//! Every family of route, and the spellings that must not get round a refusal.

use fastrand::Rng;
use jenkins_authz::engine::{Access, Policy, Resource, Subject};
use jenkins_authz::route::{RequestDecision, RouteBase, Routes};
use serde_json::{Value, json};

use crate::generate::pick;
use crate::support::from_json;

const ALICE: Subject<'_> = Subject::User { name: "alice", groups: &[] };

/// Requests, the permissions that are together enough, and the one place where they count. `{a,b}` is each of them.
const GUARDED: &str = "
GET /{manage,manage/,configure,systemInfo,configuration-as-code/} | Overall/Manage |
GET /{manage/,manage/manage/configure,configureSecurity/,configureTools/,pluginManager/installed,log/all} | Overall/SystemRead |
{GET,POST} /{restart,safeRestart} | Overall/Manage |
POST /{configSubmit,quietDown,cancelQuietDown,reload,configuration-as-code/reload,computer/updateNow} | Overall/Manage |
{GET,POST,PUT} /{,manage/,static/x/,computer/gpu/}{script,scriptText} | Overall/Administer |
POST /{exit,safeExit,eval,gc,configureSecurity/configure,securityRealm/createAccountByAdmin} | Overall/Administer |
POST /{pluginManager/uploadPlugin,pluginManager/plugin/git/doUninstall,updateCenter/upgrade} | Overall/Administer |
POST /{configuration-as-code/apply,computer/(built-in)/configSubmit,computer/(master)/configSubmit} | Overall/Administer |
GET /{securityRealm/,securityRealm/addUser,pluginManager/plugins,log/r/configure,label/l/configure} | Overall/Administer |
GET /role-strategy/strategy/{getMatchingJobs,getMatchingAgents}?pattern=a | Overall/Administer |
POST /{securityRealm/user/bob/doDelete,pluginManager/plugin/git/unpin,log/r/clear,label/l/configSubmit} | Overall/Administer |
GET /{pluginManager/api/json,updateCenter/installStatus,log/r/,log/rss,role-strategy/manage-roles} | Overall/SystemRead |
GET /role-strategy/permission-templates | Role Based Strategy/ItemRoles |
GET /metrics/currentUser/{,ping,metrics} | Metrics/View |
GET /metrics/currentUser/healthcheck | Metrics/View+Metrics/HealthCheck |
{GET,POST} /metrics/currentUser/threads | Metrics/View+Metrics/ThreadDump |
POST /lockable-resources/{reserve,unreserve} | Lockable Resources/Reserve |
POST /{configuration-as-code/export,pluginManager/checkUpdatesServer} | Overall/SystemRead |
GET /role-strategy/strategy/getAllRoles{,?type=globalRoles,?type=projectRoles} | Overall/SystemRead |
POST /role-strategy/strategy/{addRole,deleteSid}{,?type=globalRoles,?type=globalRoles&type=projectRoles} | Overall/Administer |
POST /role-strategy/strategy/{assignRole?type=projectRoles,addTemplate} | Role Based Strategy/ItemRoles |
POST /role-strategy/strategy/assignRole?%74ype=slaveRoles | Role Based Strategy/AgentRoles |
POST /{,view/all/}createItem?name=x | Job/Create |
{POST /job/team/createItem,POST /job/team/view/v/createItem,GET /job/team/newJob} | Job/Create | team
POST /job/team/createItem?mode=copy&from={app,/team/app,team/APP} | Job/Create+Job/ExtendedRead | team.*
POST /job/team/createItem?mode=copy&from={undeclared,team/undeclared} | Job/Create+Job/ExtendedRead |
GET /job/team/{,view/v/}{itemCategories,checkJobName?value=x} | Job/Create | team
POST /job/team/job/app/{doRename?newName=x,nextbuildnumber/submit,promotion/process/p/config.xml} | Job/Configure | team/app
POST /job/team/job/app/7/{stages/rerun,restart/restart,wfapi/inputSubmit} | Job/Build | team/app
POST /job/team/job/app/{7/stages/cancel,indexing/stop} | Job/Cancel | team/app
GET /job/team/job/app/7/execution/node/3/ws/a.txt | Job/Workspace | team/app
POST /computer/gpu/logText/progressiveHtml | Agent/Connect | gpu
GET /job/team/credentials/store/folder/{,domain/_/,domain/_/credential/id/}api/json | Credentials/View | team
POST /user/bob/descriptorByName/jenkins.security.ApiTokenProperty/{revoke,revokeAll} | Overall/Administer |
POST /createView | View/Create |
{GET /view/v/config.xml} | View/Read |
{GET /view/v/configure,POST /view/v/config.xml,POST /view/v/addJobToView,POST /submitDescription} | View/Configure |
POST /job/team/{submitDescription,view/v/configSubmit} | View/Configure | team
POST /job/team/view/v/doDelete | View/Delete | team
POST /{,view/v/,me/my-views/,user/ALICE/my-views/view/v/}job/team/{,view/w/}job/app/build | Job/Build | team/app
POST /job/team/job/app/{buildWithParameters?a=b,polling,build/x,doWipeOutWorkspace} | Job/Build | team/app
POST /job/team/job/app/7/{replay/rebuild,input/Ok/proceed,input/Ok/abort} | Job/Build | team/app
POST /job/{TEAM,tEam}/job/{App,%61pp}/build | Job/Build | team/app
POST /job/team/job/repo/job/feature{%2F,%252F,%25252F}x/build | Job/Build | team/repo/feature%2Fx
POST /job/team/job/repo/job/undeclared{%2F,%252F}x/build | Job/Build | team/repo/undeclared%2Fx
POST /job/{a+b%20c,a%2Bb%20c}/build | Job/Build | a\\+b c
POST /job/%E2%84%AAit/build | Job/Build | kit
{GET,HEAD} /job/team/job/app/{configure,config.xml} | Job/ExtendedRead | team/app
POST /job/team/job/app/{configSubmit,config.xml,enable,disable,description,submitDescription,confirmRename} | Job/Configure | team/app
POST /job/undeclared/submitDescription | Job/Configure+View/Configure | undeclared
POST /job/team/job/app/confirmRename | Job/Delete+Job/Create | team.*
POST /job/team/job/app/move/move?destination=/team/repo | Job/Move+Job/Create | team/.*
{POST /job/team/job/app/doDelete,DELETE /job/team/job/app/} | Job/Delete | team/app
GET /job/team/job/app/ws/{,src/parent/main.c} | Job/Workspace | team/app
POST /job/team/job/app/{cancelQueue,007/stop,+7/term,lastBuild/kill,7/input/Ok/abort} | Job/Cancel | team/app
POST /job/team/job/app/lastFailedBuild/doDelete | Run/Delete | team/app
POST /job/team/job/app/7/{submitDescription,configSubmit} | Run/Update | team/app
POST /job/team/job/app/7/toggleLogKeep | Run/Update+Run/Delete | team/app
{GET /job/team/job/app/7/replay/,GET /job/team/job/app/7/replay/diff,POST /job/team/job/app/7/replay/run} | Run/Replay | team/app
{GET /computer/new,POST /computer/createItem,POST /computer/doCreateItem} | Agent/Create |
POST /computer/createItem?mode=copy&from=gpu | Agent/Create+Agent/ExtendedRead |
GET /{,manage/}computer/gpu/{configure,config.xml,log,logText/progressiveText} | Agent/ExtendedRead | gpu
POST /computer/gpu/{configSubmit,config.xml} | Agent/Configure | gpu
POST /computer/gpu/doDelete | Agent/Delete | gpu
POST /computer/gpu/{doDisconnect,changeOfflineCause} | Agent/Disconnect | gpu
{POST /computer/gpu/launchSlaveAgent,GET /computer/gpu/jenkins-agent.jnlp?encrypt=false} | Agent/Connect | gpu
GET /credentials/{,store/system/,store/system/domain/_/credential/id/config.xml} | Credentials/View |
GET /job/team/credentials/store/folder/domain/_/ | Credentials/View | team
POST /job/team/credentials/store/folder/domain/_/createCredentials | Credentials/View+Credentials/Create | team
POST /credentials/store/system/domain/_/credential/id/{updateSubmit,config.xml} | Credentials/View+Credentials/Update |
DELETE /credentials/store/system/domain/_/credential/id/config.xml | Credentials/View+Credentials/Delete |
{GET,POST,DELETE} /credentials/store/system/domain/d/config.xml | Credentials/View+Credentials/ManageDomains |
{GET /user/bob/security/,POST /user/bob/account/configSubmit,POST /user/bob/doDelete,GET /user/bob/my-views/} | Overall/Administer |
";

/// Each string that `{a,b}` groups spell.
fn expand(pattern: &str) -> Vec<String> {
    let Some((before, rest)) = pattern.split_once('{') else { return vec![pattern.to_owned()] };
    let (choices, after) = rest.split_once('}').unwrap();
    choices.split(',').flat_map(|choice| expand(&format!("{before}{choice}{after}"))).collect()
}

/// Every request of `GUARDED`, with its permissions and their place.
fn guarded() -> impl Iterator<Item = (String, Vec<&'static str>, &'static str)> {
    GUARDED.trim().lines().flat_map(|line| {
        let cells: Vec<&str> = line.split('|').map(str::trim).collect();
        expand(cells[0]).into_iter().map(move |request| (request, cells[1].split('+').collect(), cells[2]))
    })
}

/// Alice reads everything, and holds `permissions` on the items and agents that `place` matches, or everywhere.
fn document(permissions: &[&str], place: &str) -> Value {
    let role = |name, permissions: &[&str]| json!({ "name": name, "permissions": permissions, "entries": [{ "user": "alice" }] });
    let reader = role("reader", &["Overall/Read", "Job/Read"]);
    let mut granted = role("granted", permissions);
    let roles = match place {
        "" => json!({ "global": [reader, granted] }),
        _ => {
            granted["pattern"] = json!(place);
            json!({ "global": [reader], "items": [granted], "agents": [granted] })
        }
    };
    let enable = [
        "Overall/SystemRead",
        "Job/ExtendedRead",
        "Agent/ExtendedRead",
        "Role Based Strategy/ItemRoles",
        "Role Based Strategy/AgentRoles",
    ];
    let items = json!({ "team/app": {}, "team/repo/feature%2Fx": {}, "kit": {} });
    json!({ "version": 1, "strategy": "roleBased", "permissions": { "enable": enable }, "roles": roles, "items": items })
}

fn granting(permissions: &[&str], place: &str) -> Policy {
    from_json(&document(permissions, place))
}

fn decide<'p>(policy: &'p Policy, subject: Subject<'_>, request: &str) -> RequestDecision<'p> {
    let (method, path) = request.split_once(' ').unwrap();
    policy.authorize_request(subject, method, path).unwrap()
}

/// Expects the same `(access, classified, reachable)` of each request.
#[track_caller]
fn expect(policy: &Policy, subject: Subject<'_>, expected: (Access, bool, bool), patterns: &[&str]) {
    for request in patterns.iter().flat_map(|pattern| expand(pattern)) {
        let decision = decide(policy, subject, &request);
        assert_eq!((decision.access, decision.classified, decision.reachable), expected, "{request}: {decision:?}");
    }
}

const ALLOWED: (Access, bool, bool) = (Access::Allowed, true, true);
const FORBIDDEN: (Access, bool, bool) = (Access::Forbidden, true, true);
const UNCLASSIFIED: (Access, bool, bool) = (Access::Forbidden, false, true);

#[test]
fn a_guarded_route_needs_each_of_its_permissions_in_the_right_place() {
    for (request, permissions, place) in guarded() {
        let policy = granting(&permissions, place);
        expect(&policy, ALICE, ALLOWED, &[&request]);
        expect(&policy, Subject::Visitor, (Access::Forbidden, true, false), &[&request]);
        let mut lesser = vec![granting(&permissions, "elsewhere")];
        for missing in &permissions {
            lesser.push(granting(&permissions.iter().copied().filter(|p| p != missing).collect::<Vec<_>>(), place));
        }
        for policy in lesser {
            let decision = decide(&policy, ALICE, &request);
            assert!(decision.classified && decision.access != Access::Allowed, "{request}: {decision:?}");
        }
    }
}

#[test]
fn reading_needs_only_overall_read_and_job_read() {
    let requests = [
        "{GET,HEAD} /{,api/json?tree=jobs,crumbIssuer/api/json,queue/api/xml,search/?q=x,userContent/a/b.txt}",
        "GET /{computer/,computer/api/json,computer/gpu/,view/v/,view/v/view/w/api/json,user/bob/,me/,me/my-views/}",
        "GET /{,static/1f/}plugin/git/{js/a.js,webfonts/a.woff2}",
        "GET /job/team/job/app{,/,/api/json,/build,/7/,/lastBuild/consoleText,/7/artifact/a/b.zip}",
        "GET /job/team/job/app/7/{testReport/a.b/C/t/,wfapi/describe/,stages/tree,execution/node/5/wfapi/log,changes}",
        "GET /{job/kit/wfapi/runs,job/kit/buildHistory/ajax,label/l/api/json,computer/gpu/executors/0/api/json}",
        "POST /{,view/v/,job/team/,computer/,computer/gpu/}widget/ExecutorsWidget/ajax",
        "{GET,POST} /job/team/job/app/7/logText/progressiveHtml",
        "{GET /me/security/,POST /user/Alice/account/configSubmit,POST /me/credentials/store/user/domain/_/createCredentials}",
    ];
    expect(&granting(&[], ""), ALICE, ALLOWED, &requests);
    expect(&granting(&[], ""), Subject::Visitor, (Access::Forbidden, true, false), &requests);
}

#[test]
fn unprotected_paths_and_static_files_are_for_anyone() {
    let requests = [
        "{GET,POST} /{login,logout,whoAmI/api/json,securityRealm/finishLogin,github-webhook/,git/notifyCommit?url=x}",
        "{GET,HEAD} /{,static/1f/}{css/a.css,images/a/b.svg,jsbundles/app.js,favicon.ico,adjuncts/1f/lib/a.js}",
        "GET /{jnlpJars/agent.jar,tcpSlaveAgentListener/,computer/gpu/jenkins-agent.jnlp?encrypt=true}",
        "POST /{j_spring_security_check,project/team/app,gitlab-webhook/post,bitbucket-hook/,gitea-webhook/post}",
        "POST /{bitbucket-scmsource-hook/notify,generic-webhook-trigger/invoke?token=t,sonarqube-webhook/}",
        "GET /{prometheus/,metrics/,metrics/a-key/healthcheck,wsagents/}",
    ];
    expect(&granting(&[], ""), Subject::Visitor, ALLOWED, &requests);
}

#[test]
fn what_the_path_does_not_settle_is_not_allowed_even_to_an_administrator() {
    let requests = [
        "{GET,POST} /{$stapler/bound/1/x,Script,some-plugin/,securityRealm/user/bob/}",
        "{GET,POST} /job/team/{parent/script,job/app/parent/job/x/,view/v/owner/script,item/app/,job/app/7/parent/}",
        "GET /{itemByFullName/kit/,primaryView/job/kit/,computer/_all/0/,log/all/parent/,whoAmI/jenkins/script}",
        "GET /{static/x,static/x\\script/,static/x/static/y/script,%73tatic/x/script,job/team%2Fapp/,job/team/7/}",
        "GET /{cli,pluginManager/unknown,role-strategy/strategy/unknown,securityRealm/unknown,metrics/currentUser/x}",
        "GET /{job/kit/7/testReport/run/artifact/a,project/kit/parent/script}",
        "{PUT,PATCH,OPTIONS,get} /job/kit/",
        "{GET /job/kit/doDelete,DELETE /job/kit,POST /css/a.css,POST /job/kit/build/parent/script}",
        "POST /{job/kit/move/move,createItem?mode=copy,job/team/createItem?mode=copy&from=../kit}",
        "POST /computer/_launchAll/doDelete",
        "POST /job/team/job/repo/job/undeclared%25252Fx/build",
    ];
    let policy = granting(&["Overall/Administer"], "");
    expect(&policy, ALICE, UNCLASSIFIED, &requests);
    for request in requests.iter().flat_map(|pattern| expand(pattern)) {
        assert!(!decide(&policy, Subject::Visitor, &request).reachable, "{request}");
    }
}

#[test]
fn a_failed_check_settles_a_request_whose_other_checks_are_unknown() {
    let requests =
        ["POST /{job/kit/move/move,createItem?mode=copy,credentials/store/system/domain/_/credential/id/doMove}"];
    expect(&granting(&["Credentials/View"], ""), ALICE, FORBIDDEN, &requests);
    let doubtful = ["POST /job/team/job/repo/job/undeclared%25252Fx/build"];
    expect(&granting(&[], ""), ALICE, (Access::Forbidden, false, false), &doubtful);
}

#[test]
fn an_administrator_passes_where_the_url_hides_the_object() {
    let requests = [
        "POST /{queue/cancelItem?id=1,queue/item/1/cancelQueue,computer/gpu/executors/0/stopBuild,cli?remoting=false}",
        "{GET /cli/ws,POST /credentials/store/system/domain/_/credential/id/doMove}",
    ];
    expect(&granting(&["Overall/Administer"], ""), ALICE, ALLOWED, &requests);
    let mut some_items = document(&["Job/Cancel"], "team.*");
    some_items["roles"]["global"][0]["permissions"] = json!(["Overall/Read", "Credentials/View", "Credentials/Delete"]);
    expect(&from_json(&some_items), ALICE, UNCLASSIFIED, &[requests[0], requests[1], "GET /queue/item/1/api/json"]);
}

#[test]
fn a_grant_that_reaches_every_item_does_for_a_queue_item() {
    let requests = ["GET /queue/item/1/api/json", "POST /queue/cancelItem?id=1"];
    expect(&granting(&["Job/Cancel"], ""), ALICE, ALLOWED, &requests);
    let matrix = |strategy| {
        let entry = json!({ "user": "alice", "permissions": ["Overall/Read", "Job/Read", "Job/Cancel"] });
        from_json(&json!({ "version": 1, "strategy": strategy, "entries": [entry] }))
    };
    expect(&matrix("globalMatrix"), ALICE, ALLOWED, &requests);
    expect(&matrix("projectMatrix"), ALICE, UNCLASSIFIED, &requests);
}

#[test]
fn a_copy_in_a_folder_is_classified_unless_its_two_possible_sources_differ() {
    let copy = "POST /job/team/createItem?mode=copy&from=undeclared";
    let mut only_team = document(&["Job/Read", "Job/Create", "Job/ExtendedRead"], "team.*");
    expect(&from_json(&only_team), ALICE, UNCLASSIFIED, &[copy]);
    only_team["roles"]["global"][0]["permissions"] = json!(["Overall/Read"]);
    expect(&from_json(&only_team), ALICE, ALLOWED, &[copy]);
    // A source that starts with `/` is looked for from the top alone.
    expect(&from_json(&only_team), ALICE, FORBIDDEN, &["POST /job/team/createItem?mode=copy&from=/app"]);
    // An undeclared `team/kit` would be found before the declared `kit`.
    let only_kit = granting(&["Job/Create", "Job/ExtendedRead"], "team|kit");
    expect(&only_kit, ALICE, UNCLASSIFIED, &["POST /job/team/createItem?mode=copy&from=kit"]);
}

#[test]
fn the_decision_names_the_parameters_that_chose_the_check() {
    let policy = granting(&["Overall/Administer"], "");
    for (request, expected) in [
        ("POST /role-strategy/strategy/assignUserRole", &["type"][..]),
        ("POST /createItem?name=x", &["mode"]),
        ("POST /createItem?mode=copy", &["mode", "from"]),
        ("POST /job/kit/move/move", &["destination"]),
        ("POST /job/kit/build?token=t", &[]),
    ] {
        assert_eq!(decide(&policy, ALICE, request).parameters, expected, "{request}");
        assert!(decide(&policy, Subject::Visitor, request).parameters.is_empty(), "{request}");
    }
    let garbled = ["POST /createItem?{mode=%u0063opy,%u006dode=copy,mode=copy&from=%ff}"];
    expect(&policy, ALICE, (Access::Forbidden, false, false), &garbled);
    expect(&policy, ALICE, ALLOWED, &["POST /job/kit/build?%zz=%zz", "POST /createItem?name=%zz"]);
}

#[test]
fn an_action_with_another_method_requires_post_only_where_it_can_be_reached() {
    let policy = granting(&[], "");
    for request in expand("{GET,HEAD,PUT} /{computer/gpu/toggleOffline,job/kit/doDelete/,queue/cancelItem,quietDown}") {
        assert!(decide(&policy, ALICE, &request).requires_post, "{request}");
        assert!(!decide(&policy, Subject::Visitor, &request).requires_post, "{request}");
    }
    for request in expand("GET /{job/kit/config.xml,job/kit/unknown,cli,credentials/store/system/createDomain}") {
        assert!(!decide(&policy, ALICE, &request).requires_post, "{request}");
    }
}

#[test]
fn an_unclassified_request_says_where_its_method_misleads() {
    let policy = granting(&[], "");
    for (requests, expected) in [
        ("POST /job/kit/descriptorByName/a.B/{checkSpec,fillIdItems,autoCompleteLabel}", Some(true)),
        ("POST /$stapler/bound/1/render", Some(true)),
        ("POST /job/kit/descriptorByName/a.B/{checkout,check,testConnection,checkA/parent/doDelete}", None),
        ("{POST /$stapler/bound/1/doCancel,GET /job/kit/some-plugin/,GET /job/kit/descriptorByName/a.B/checkA}", None),
        ("GET /{job/kit/build?token=t,job/kit/build/x?token=t,cli/ws,job/kit/disable}", Some(false)),
        ("GET /{job/kit/parent/job/x/config.xml,itemByFullName/x/,item/x/,view/v/owner/script}", Some(false)),
    ] {
        for request in expand(requests) {
            let decision = decide(&policy, ALICE, &request);
            assert_eq!(
                (decision.classified, decision.reachable, decision.read_only),
                (false, true, expected),
                "{request}"
            );
        }
    }
}

#[test]
fn a_guarded_page_guards_the_unclassified_paths_under_it() {
    let requests = ["GET /{job/kit/config.xml/x,pluginManager/unknown,log/r/x/y,role-strategy/x,script/parent}"];
    expect(&granting(&[], ""), ALICE, (Access::Forbidden, false, false), &requests);
}

#[test]
fn a_site_adds_open_paths_and_checks_but_lifts_none() {
    let (reader, builder) = (granting(&[], ""), granting(&["Job/Build"], "kit"));
    let permission = |name| reader.catalogue().find(name).unwrap();
    let mut site = Routes::default();
    for path in ["hook/**", "script", "job/**", "pluginManager/**"] {
        site.open("ANY", path);
    }
    site.guard(RouteBase::Run, "POST", "deploy", permission("Job/Build"), false);
    site.guard(RouteBase::Item, "ANY", "doDelete", permission("Job/Read"), true);
    site.guard(RouteBase::Item, "ANY", "build", permission("Job/Read"), false);
    site.guard(RouteBase::Jenkins, "GET", "prometheus,userContent/**", permission("Metrics/View"), false);
    site.guard(RouteBase::Jenkins, "GET", "cli/ws", permission("Overall/Read"), true);
    site.guard(RouteBase::Jenkins, "GET", "cli", permission("Overall/Read"), false);
    let stopped = (Access::Forbidden, true, false);
    for (policy, subject, requests, expected) in [
        (&reader, Subject::Visitor, "POST /{hook/a/b,login}", ALLOWED),
        (&reader, Subject::Visitor, "GET /{script,job/kit/,pluginManager/,prometheus/}", stopped),
        (
            &reader,
            Subject::Visitor,
            "GET /{hook/parent/script,job/kit/x,pluginManager/x}",
            (Access::Forbidden, false, false),
        ),
        (&builder, ALICE, "POST /{,view/v/}job/KIT/7/deploy", ALLOWED),
        (&builder, ALICE, "POST /job/team/job/app/7/deploy", FORBIDDEN),
        (&reader, ALICE, "{POST /job/kit/doDelete,GET /manage/prometheus,GET /userContent/job/x}", FORBIDDEN),
        (&reader, ALICE, "{POST /job/kit/build?token=t,GET /job/kit/7/deploy,GET /cli/}", UNCLASSIFIED),
        (&reader, ALICE, "GET /cli/ws", ALLOWED),
    ] {
        for request in expand(requests) {
            let (method, path) = request.split_once(' ').unwrap();
            let decision = policy.authorize_site_request(&site, subject, method, path).unwrap();
            assert_eq!((decision.access, decision.classified, decision.reachable), expected, "{request}");
            assert!(!decision.requires_post, "{request}");
        }
    }
}

#[test]
fn a_build_token_cannot_be_checked() {
    let requests = ["{GET,POST} /job/kit/{build,buildWithParameters}?token=t"];
    expect(&granting(&[], ""), ALICE, UNCLASSIFIED, &requests);
    expect(&granting(&["Job/Build"], ""), ALICE, ALLOWED, &requests);
}

#[test]
fn a_malformed_path_is_not_reachable() {
    let long = format!("GET /css/{}", "a".repeat(40_000));
    let requests = [
        "GET /css/{a;b,%2e%2e/script,%2e/a,..\\script,a%2F..%2Fb,%zz,%2,%ff,%00,a#b,a\nb}",
        // Stapler and a URL parser resolve these differently.
        "GET /{css/%2e%2e/../script,script//../login,script\\x/../login,static/%2e%2e/css/a.css}",
        &long,
    ];
    expect(&granting(&["Overall/Administer"], ""), ALICE, (Access::Forbidden, false, false), &requests);
}

#[test]
fn some_pages_are_their_owners_alone() {
    let token = "descriptorByName/jenkins.security.ApiTokenProperty/generateNewToken";
    let pages = |user| format!("POST /user/{user}/{{{token},credentials/store/user/createDomain}}");
    expect(&granting(&[], ""), ALICE, ALLOWED, &[&pages("alice")]);
    expect(&granting(&["Overall/Administer"], ""), ALICE, FORBIDDEN, &[&pages("bob")]);
    let open = from_json(&json!({ "version": 1, "strategy": "unsecured" }));
    assert_eq!(decide(&open, Subject::Visitor, "GET /me/").access, Access::Forbidden);
}

#[test]
fn stores_and_replays_are_missing_without_their_permission() {
    let policy = granting(&[], "");
    expect(&policy, ALICE, (Access::Hidden, true, true), &["GET /{credentials/store/system/,job/kit/7/replay/}"]);
    expect(&policy, ALICE, (Access::Hidden, false, false), &["GET /credentials/store/system/unknown"]);
}

#[test]
fn optional_permissions_apply_once_enabled() {
    let requests = ["GET /job/kit/7/artifact/a.zip", "POST /job/kit/doWipeOutWorkspace"];
    let enabling = |permissions| {
        let mut document = document(permissions, "");
        document["permissions"]["enable"] = json!(["Run/Artifacts", "Job/WipeOut"]);
        from_json(&document)
    };
    expect(&enabling(&["Overall/Administer"]), ALICE, FORBIDDEN, &requests);
    expect(&enabling(&["Run/Artifacts", "Job/WipeOut"]), ALICE, ALLOWED, &requests);
}

#[test]
fn the_decision_names_the_permission_and_the_stored_resource() {
    let policy = granting(&[], "");
    for (request, permission, resource) in [
        ("POST /job/TEAM/job/App/build", "Job/Build", Some(Resource::Item("team/app".into()))),
        ("POST /computer/(built-in)/doDelete", "Agent/Delete", Some(Resource::Agent(String::new()))),
        ("POST /job/team/view/v/doDelete", "View/Delete", Some(Resource::View("team/v".into()))),
        ("GET /script", "Overall/Administer", None),
    ] {
        let decision = decide(&policy, ALICE, request);
        assert_eq!((decision.permission, decision.resource), (Some(permission), resource), "{request}");
    }
}

/// Alice holds `permissions` on the folder `team`, and on nothing inside it.
fn outsider(permissions: &[&str], items: Value) -> Policy {
    let mut document = document(permissions, "team");
    document["roles"]["global"][0]["permissions"] = json!(["Overall/Read"]);
    document["items"] = items;
    from_json(&document)
}

#[test]
fn a_hidden_item_is_answered_as_a_missing_one() {
    let permissions = ["Job/Read", "Job/Create", "Job/Move"];
    let with = outsider(&permissions, json!({ "team/job": {}, "team/dir/x": {}, "team/a%25b": {}, "top": {} }));
    let without = outsider(&permissions, json!({ "team": { "kind": "folder" } }));
    let outcome = |policy, request: &str| {
        let RequestDecision { access, classified, reachable, .. } = decide(policy, ALICE, request);
        (access, !classified && reachable)
    };
    let items = "/job/{top,TOP,team/job/job,team/job/dir,team/job/a%2525b,team/job/a%25b}";
    for request in expand(&format!("{{GET,POST}} {items}/{{,build,build?token=t,7/,ws/,newJob,job/x/,unknown}}")) {
        assert_eq!(outcome(&with, &request), (Access::Hidden, false), "{request}");
        assert_eq!(outcome(&without, &request), (Access::Hidden, false), "{request}");
    }
    let parameters = "{createItem?mode=copy&from=,move/move?destination=}{job,top,/top,/team/dir,/team/a%2525b}";
    for request in expand(&format!("POST /job/team/{parameters}")) {
        assert_eq!(outcome(&with, &request), outcome(&without, &request), "{request}");
    }
    let discoverer = outsider(&["Job/Discover"], json!({}));
    expect(&discoverer, ALICE, (Access::Forbidden, true, false), &["GET /job/team/{,job/app/}"]);
}

/// Another way to write `path`, which Jenkins routes to the same place or refuses.
fn respell(random: &mut Rng, path: &str) -> String {
    const SEPARATORS: [&str; 10] =
        ["//", "/./", "\\", "/\\", "/x/../", "/login/../", "/css/%2e%2e/", "/css/.%2E/", "/css\\..\\", "/css/..;/"];
    const PREFIXES: [&str; 14] = [
        "/manage",
        "/static/x",
        "/static/css",
        "/view/all",
        "/primaryView",
        "/itemGroup",
        "/me/my-views",
        "/./.",
        "/whoAmI/..",
        "/job/kit/parent",
        "/view/all/owner",
        "/job/kit/7/parent/parent",
        "/adjuncts/%2e%2e",
        "/",
    ];
    let (path, query) = path.split_at(path.find('?').unwrap_or(path.len()));
    let mut spelt = pick(random, &["", "", "", "/..", "/static/x/../.."]).to_owned();
    while random.u8(..3) == 0 {
        spelt += pick(random, &PREFIXES);
    }
    // The digits of an escape stay as they are, since escaping them would name something else.
    let mut digits_left = 0;
    for character in path.chars() {
        match character {
            '/' if random.u8(..5) == 0 => spelt += pick(random, &SEPARATORS),
            '/' | '%' => spelt.push(character),
            _ if digits_left == 0 && random.u8(..12) == 0 => spelt += &format!("%{:02x}", character as u8),
            _ => spelt.push(character),
        }
        digits_left = if character == '%' { 2 } else { (digits_left - 1).max(0) };
    }
    spelt + pick(random, &["", "", "", "/", "//", "/.", "/x/..", ";.css"]) + query
}

#[test]
fn no_respelling_of_a_refused_request_is_allowed() {
    let mut random = Rng::with_seed(6);
    let reader = granting(&[], "");
    let (mut tried, mut understood) = (0, 0);
    for (request, ..) in guarded() {
        let (method, path) = request.split_once(' ').unwrap();
        for _ in 0..100 {
            let spelt = format!("{method} {}", respell(&mut random, path));
            let decision = decide(&reader, ALICE, &spelt);
            assert_ne!(decision.access, Access::Allowed, "{request} as {spelt}");
            assert_ne!(decide(&reader, Subject::Visitor, &spelt).access, Access::Allowed, "{request} as {spelt}");
            tried += 1;
            understood += usize::from(decision.classified);
        }
    }
    assert!(understood * 5 > tried, "only {understood} of {tried} spellings reached a route");
}

#[test]
fn reading_a_page_is_overall_read_at_the_top_and_job_read_in_an_item() {
    let policy = granting(&[], "");
    let permissions =
        ["GET /api/json", "GET /job/kit/api/json"].map(|request| decide(&policy, ALICE, request).permission);
    assert_eq!(permissions, [Some("Overall/Read"), Some("Job/Read")]);
}

#[test]
fn a_copy_needs_a_source_that_the_subject_can_find() {
    let mut blind = document(&["Job/Create", "Job/ExtendedRead"], "");
    blind["roles"]["global"][0]["permissions"] = json!(["Overall/Read"]);
    expect(&from_json(&blind), ALICE, FORBIDDEN, &["POST /createItem?mode=copy&from=kit"]);
    let too_deep = format!("POST /createItem?mode=copy&from={}", "a/".repeat(101));
    expect(&granting(&["Job/Create", "Job/ExtendedRead"], ""), ALICE, UNCLASSIFIED, &[&too_deep]);
}
