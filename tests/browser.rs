//! The binding and the recorded answers, in a real browser: `npm test -- browser`.
#![cfg(target_arch = "wasm32")]

#[path = "native/conformance.rs"]
mod conformance;
#[allow(dead_code, reason = "the native tests use the rest")]
#[path = "native/support.rs"]
mod support;

use jenkins_authz::wasm::{Engine, Loading};
use js_sys::{Array, JSON, Reflect, Uint8Array};
use wasm_bindgen::JsValue;
use wasm_bindgen_test::{wasm_bindgen_test, wasm_bindgen_test_configure};

wasm_bindgen_test_configure!(run_in_browser);

const JCASC: &str = include_str!("../examples/acme/jenkins.yaml");
const EXTRAS: &str = include_str!("../examples/acme/extras.yaml");

fn strings(words: &[&str]) -> Vec<String> {
    words.iter().map(|word| (*word).to_owned()).collect()
}

fn field(object: &JsValue, key: &str) -> JsValue {
    Reflect::get(object, &key.into()).unwrap()
}

fn strictly() -> Loading {
    Loading::new(Vec::new(), Vec::new(), Vec::new(), Vec::new(), "[]".into(), true)
}

fn acme() -> Engine {
    let contents = Array::of2(&JCASC.into(), &Uint8Array::from(EXTRAS.as_bytes()));
    strictly().files(Some(strings(&["jenkins.yaml", "extras.yaml"])), contents).unwrap()
}

#[wasm_bindgen_test]
fn explains_from_text_and_bytes() {
    let explanation =
        acme().explain(strings(&["user", "dana"]), "Job/Build", strings(&["item", "prod/web-deploy"])).unwrap();
    assert_eq!((field(&explanation, "allowed"), field(&explanation, "access")), (true.into(), "hidden".into()));
    let first_step = Array::from(&field(&explanation, "steps")).get(0);
    assert_eq!(field(&field(&first_step, "location"), "file"), "jenkins.yaml");
}

#[wasm_bindgen_test]
fn answers_triggers_and_lists() {
    let engine = acme();
    let may = |upstream| engine.trigger_allowed(strings(&[upstream]), "prod/web-deploy", "buildStep").unwrap();
    assert_eq!((may("web/release"), may("web/storefront")), (true, false));
    let administrators = engine.who_can("Overall/Administer", strings(&["root"])).unwrap();
    assert_eq!(JSON::stringify(&administrators).unwrap(), r#"[{"group":"platform"},{"user":"priya"}]"#);
}

#[wasm_bindgen_test]
fn an_error_is_a_diagnostic_and_the_module_goes_on() {
    let error = strictly().files(None, js_sys::Array::of1(&"version: 1\nstrategy: nope".into())).err().unwrap();
    assert_eq!(
        (field(&error, "code"), field(&field(&error, "location"), "line")),
        ("invalid-document".into(), 2.into())
    );
    assert!(acme().can_create(strings(&["user", "will"]), "web/preview").unwrap());
}

#[wasm_bindgen_test]
fn a_handle_that_was_never_given_out_grants_nothing() {
    let mut engine = strictly().object(r#"{"version":1,"strategy":"unsecured"}"#.into()).unwrap();
    assert_eq!((engine.holds(1, 0, 0, 0), engine.holds(1, 0, 0, 7)), (true, false));
}
