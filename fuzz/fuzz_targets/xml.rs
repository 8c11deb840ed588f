//! config.xml and JENKINS_HOME.
#![no_main]

const FILES: [&str; 6] = [
    "config.xml",
    "jobs/a/config.xml",
    "jobs/a/jobs/b/config.xml",
    "jobs/a/branches/c/config.xml",
    "jobs/a/branches/c/name-utf8.txt",
    "nodes/n/config.xml",
];

libfuzzer_sys::fuzz_target!(|data: &[u8]| jenkins_authz_fuzz::load(data, &FILES));
