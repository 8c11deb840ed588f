//! What the two targets for the readers share.

use jenkins_authz::diagnostic::Diagnostic;
use jenkins_authz::read::{Content, Options, Source};
use jenkins_authz::text::NameMap;

/// Splits `data` at form feeds into files called `names`, loads them, and checks every diagnostic.
pub fn load(data: &[u8], names: &[&str]) {
    let files: Vec<(&str, &[u8])> = names.iter().copied().zip(data.split(|&byte| byte == b'\x0c')).collect();
    let source = files.iter().map(|&(name, bytes)| (name.to_owned(), Content::Bytes(bytes.to_vec()))).collect();
    let mut variables = NameMap::default();
    for (name, value) in [("A", "é'${B:-b}"), ("EMPTY", ""), ("JSON", r#"{"k":"${A}"}"#), ("LOOP", "${LOOP}")] {
        variables.insert(name, value.to_owned());
    }
    match jenkins_authz::load(Source::Files(source), &Options { variables, ..Options::default() }) {
        Ok(policy) => policy.warnings().iter().for_each(|warning| check(warning, &files)),
        Err(error) => check(&error, &files),
    }
}

/// A message is one line, and its place is inside its file.
fn check(diagnostic: &Diagnostic, files: &[(&str, &[u8])]) {
    assert!(!diagnostic.message.contains(char::is_control), "{diagnostic:?}");
    let Some(place) = &diagnostic.location else { return };
    let (_, bytes) = files.iter().find(|(name, _)| place.file.as_deref() == Some(name)).expect("a file that was given");
    let breaks = bytes.iter().filter(|byte| matches!(byte, b'\n' | b'\r')).count();
    assert!(place.line as usize <= breaks + 1 && place.column as usize <= bytes.len() + 1, "{diagnostic:?}");
}
