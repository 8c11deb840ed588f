//! Policy documents, JCasC, its wrappers, variables and Job DSL.
#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| jenkins_authz_fuzz::load(data, &["a.yaml", "b.yaml", "c.json"]));
