//! A whole repository: start-up scripts, Job DSL files, Helm values, and what says which plugins there are.
#![no_main]

const FILES: [&str; 8] = [
    "init.groovy.d/a.groovy",
    "casc/jenkins.yaml",
    "seed.groovy",
    "chart/values.yaml",
    "plugins.txt",
    "Dockerfile",
    "prod/jenkins.yaml",
    "config.xml",
];

libfuzzer_sys::fuzz_target!(|data: &[u8]| jenkins_authz_fuzz::load(data, &FILES));
