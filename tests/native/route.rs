//! Every family of route, and the spellings that must not get round a refusal.

use fastrand::Rng;
use jenkins_authz::engine::{Access, Policy, Resource, Subject};
use jenkins_authz::route::RequestDecision;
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
POST /{configuration-as-code/export,pluginManager/checkUpdatesServer} | Overall/SystemRead |
GET /role-strategy/strategy/getAllRoles{,?type=globalRoles,?type=projectRoles} | Overall/SystemRead |
POST /role-strategy/strategy/{addRole,deleteSid}{,?type=globalRoles,?type=globalRoles&type=projectRoles} | Overall/Administer |
POST /role-strategy/strategy/{assignRole?type=projectRoles,addTemplate} | Role Based Strategy/ItemRoles |
POST /role-strategy/strategy/assignRole?%74ype=slaveRoles | Role Based Strategy/AgentRoles |
POST /{,view/all/}createItem?name=x | Job/Create |
{POST /job/team/createItem,POST /job/team/view/v/createItem,GET /job/team/newJob} | Job/Create | team
POST /job/team/createItem?mode=copy&from={app,/team/app,team/APP} | Job/Create+Job/ExtendedRead | team.*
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
        "POST /j_spring_security_check",
    ];
    expect(&granting(&[], ""), Subject::Visitor, ALLOWED, &requests);
}

#[test]
fn what_the_path_does_not_settle_is_not_allowed_even_to_an_administrator() {
    let requests = [
        "{GET,POST} /{cli,queue/cancelItem?id=1,$stapler/bound/1/x,Script,some-plugin/,securityRealm/user/bob/}",
        "{GET,POST} /job/team/{parent/script,job/app/parent/job/x/,view/v/owner/script,item/app/,job/app/7/parent/}",
        "GET /{itemByFullName/kit/,primaryView/job/kit/,computer/_all/0/,log/all/parent/,whoAmI/jenkins/script}",
        "GET /{static/x,static/x\\script/,static/x/static/y/script,%73tatic/x/script,job/team%2Fapp/,job/team/7/}",
        "{PUT,PATCH,OPTIONS,get} /job/kit/",
        "{GET /job/kit/doDelete,DELETE /job/kit,POST /css/a.css,POST /job/kit/build/parent/script}",
        "POST /{job/kit/move/move,createItem?mode=copy,job/team/createItem?mode=copy&from=undeclared}",
        "POST /{computer/_launchAll/doDelete,credentials/store/system/domain/_/credential/id/doMove}",
        "POST /me/credentials/store/user/domain/_/credential/id/doMove",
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
