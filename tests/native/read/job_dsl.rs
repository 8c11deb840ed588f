use serde_json::json;

use super::*;

fn with_script(script: &str) -> Source {
    one(&format!("{LEGACY}jobs:\n  - script: {}\n", json!(script)))
}

#[test]
fn reads_the_form_that_export_writes() {
    let document = clean(with_script(
        r"folder('a') {
            properties {
              authorizationMatrix {
                inheritanceStrategy {
                  inheritingGlobal()
                }
                entries {
                  userOrGroup {
                    name('o\'n\\\u00e9\ud83d\ude00 ^${x} $y')
                    permissions(['Job/Read', 'hudson.model.Item.Build'])
                  }
                }
              }
            }
          }
          job('a/b') {
            disabled()
          }
          pipelineJob('c')
          listView('a/v') { jobs { name('b') } }",
    ));
    let rows = json!([{"either": "o'n\\é😀 ${x} $y", "permissions": ["Job/Read", "Job/Build"]}]);
    let folder = json!({"kind": "folder", "inheritance": "global", "entries": rows});
    assert_eq!(
        document["items"],
        json!({"a": folder, "a/b": {"kind": "job", "type": "freestyle", "disabled": true}, "c": {"kind": "job", "type": "pipeline"}})
    );
    assert_eq!(document["views"], json!({"a/v": {"items": ["a/b"]}}));
}

#[test]
fn reads_every_form_of_authorization() {
    let document = clean(with_script(
        r#"import example.*
          // job('commented')
          job("/j")
          {
            displayName: 'J'
            steps { shell('''echo "}" ''' + "${'$'}HOME") } /* } */
            authorization {
              permission 'GROUP:hudson.model.Item.Read:a'; permission('hudson.model.Item.Read', 'b')
              userPermissions('c', [
                'hudson.model.Item.Build',
              ])
              groupPermissionAll('d')
              blocksInheritance()
            }
          }"#,
    ));
    let job = &document["items"]["j"];
    assert_eq!((document["items"].as_object().unwrap().len(), &job["inheritance"]), (1, &json!("none")));
    assert_eq!(job["entries"][0], json!({"group": "a", "permissions": ["Job/Read"]}));
    assert_eq!(job["entries"][1], json!({"either": "b", "permissions": ["Job/Read"]}));
    assert_eq!(job["entries"][2], json!({"user": "c", "permissions": ["Job/Build"]}));
    let has = |name| job["entries"][3]["permissions"].as_array().unwrap().contains(&json!(name));
    assert_eq!(["Job/Configure", "Run/Delete", "Job/Create", "Job/WipeOut"].map(has), [true, true, false, false]);
}

#[test]
fn what_only_running_would_tell_grants_nothing() {
    const GRANT: &str = "authorization { permission('hudson.model.Item.Read:a') }";
    for script in [
        format!("['j'].each {{ job(it) {{ {GRANT} }} }}"),
        format!("if (open)\n  job('j') {{ {GRANT} }}"),
        format!("job(\"$name\") {{ {GRANT} }}"),
        "import example.Helpers; job('j') { Helpers.secure(delegate) }".to_owned(),
        "job('j') { ${MORE} }".to_owned(),
        format!("job('j' + suffix) {{ {GRANT} }}"),
        format!("job('j') {{ if (open) {{ {GRANT} }} else\n {GRANT} }}"),
        "job('j') { authorization { permission('hudson.model.Item.Read', owner) } }".to_owned(),
    ] {
        let reading = load(with_script(&script));
        assert_eq!(codes(&reading), ["incomplete-items"], "{script}");
        assert!(!json(&reading).to_string().contains("Job/Read"), "{script}");
    }
    assert_eq!(
        codes(&load(one(&format!("{LEGACY}jobs: [{{url: 'https://example.com/a.groovy'}}]")))),
        ["incomplete-items"]
    );
}

#[test]
fn inheritance_that_may_be_cut_off_is() {
    let reading = load(with_script("job('j') { authorization { if (secret) { blocksInheritance() } } }"));
    assert_eq!(json(&reading)["items"]["j"]["inheritance"], "none");
}

#[test]
fn variables_matter_only_where_they_decide_access() {
    let script = "job('j') { description('${NOTE}'); authorization { userPermissionAll('team-${OWNER}') } }";
    let reading = load(with_script(script));
    assert_eq!((codes(&reading), &json(&reading)["items"]["j"]["entries"]), (vec!["unresolved-variable"], &json!([])));
    assert!(reading.warnings[0].message.contains("`OWNER`"));
    let reading = with_variables(with_script(script), &[("OWNER", "a")]).unwrap();
    assert_eq!(json(&reading)["items"]["j"]["entries"][0]["user"], "team-a");
}

#[test]
fn a_broken_script_is_an_error_if_it_has_to_do_with_access() {
    failure(with_script("job('j') { authorization { blocksInheritance() }"), "syntax-error", "brackets");
    assert_eq!(codes(&load(with_script("job('j"))), ["incomplete-items"]);
}

#[test]
fn no_script_may_multiply_without_bound() {
    let names = "'a',".repeat(20_000);
    failure(
        with_script(&format!("listView('{}/v') {{ jobs {{ names({names}) }} }}", "f".repeat(4_000))),
        "limit-exceeded",
        "",
    );
}

#[test]
fn job_dsl_wants_java_ids() {
    let reading = load(with_script("job('j') { authorization { permission('Job/Read:a') } }"));
    assert!(reading.warnings[0].message.ends_with("write `hudson.model.Item.Read`"));
}

#[test]
fn a_view_lists_subfolders_only_if_it_recurses() {
    let script = |recurse| {
        format!("job('f/a'); job('f/g/a'); job('a'); listView('f/v') {{ {recurse} jobs {{ regex('.*a') }} }}")
    };
    assert_eq!(clean(with_script(&script("")))["views"]["f/v"]["items"], json!(["f/a"]));
    assert_eq!(clean(with_script(&script("recurse();")))["views"]["f/v"]["items"], json!(["f/a", "f/g/a"]));
}
