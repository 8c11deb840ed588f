//! Role names of the form `@Macro[:id][(a,b)]`, which add a condition to the role.

use crate::document::{Document, RoleType};
use crate::text::{Quoted, nearest};

/// What a role's name asks of an item, beyond the pattern.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Macro {
    /// The role is no macro.
    None,
    /// The item is a folder.
    Folder,
    /// The item is a job that is not disabled.
    BuildableJob,
    /// The item is listed in one of these views, by their positions in the document.
    ContainedInView(Box<[u32]>),
    /// The macro is unknown, malformed or misplaced, so the role grants nothing.
    Never,
}

const BUILT_IN: [&str; 3] = ["Folder", "BuildableJob", "ContainedInView"];

impl Macro {
    /// The condition in a role's name, and what is wrong with it, if anything.
    pub(crate) fn of_role(name: &str, kind: RoleType, document: &Document) -> (Self, Option<String>) {
        let Some(call) = name.strip_prefix('@') else { return (Self::None, None) };
        let never = |why: &str| (Self::Never, Some(format!("{} {} grants nothing: {why}", kind.noun(), Quoted(name))));
        let Some((macro_name, arguments)) = split_call(call) else {
            return never("a name that starts with `@` must have the form `@Macro[:id][(a,b)]`, without quotes");
        };
        if !BUILT_IN.contains(&macro_name) {
            return never(&match nearest(macro_name, &mut BUILT_IN.into_iter()) {
                Some(known) => format!("its macro is unknown; did you mean `@{known}`?"),
                None => "its macro is not built in, so Jenkins may grant more if a plugin provides it".into(),
            });
        }
        match macro_name {
            _ if kind != RoleType::Items => never("macros apply to item roles only"),
            "Folder" => (Self::Folder, None),
            "BuildableJob" => (Self::BuildableJob, None),
            _ => {
                let views = document.views.names();
                let missing = arguments.split(',').find(|view| views.find(view).is_none()).map(|view| {
                    let advice = if view == view.trim() { "declare it under `views`" } else { "remove the spaces" };
                    let (name, view) = (Quoted(name), Quoted(view));
                    format!("item role {name} grants nothing through the unknown view {view}; {advice}")
                });
                (Self::ContainedInView(arguments.split(',').filter_map(|view| views.find(view)).collect()), missing)
            }
        }
    }

    /// Whether a role's name calls a macro that is not built in, in a way that the plugin accepts.
    pub fn may_be_a_plugins(name: &str) -> bool {
        name.strip_prefix('@').and_then(split_call).is_some_and(|(called, _)| !BUILT_IN.contains(&called))
    }
}

/// The macro's name and its argument list, if the call is well formed.
fn split_call(call: &str) -> Option<(&str, &str)> {
    let (head, arguments) = match call.split_once('(') {
        Some((head, rest)) => (head, rest.strip_suffix(')')?),
        None => (call, ""),
    };
    if head.contains(')') || arguments.contains(['(', ')']) || call.contains(['"', '\'']) {
        return None;
    }
    // Java's `split` drops trailing empty parts, so `Folder:` is `Folder`.
    let name = match head.trim_end_matches(':').split_once(':') {
        Some((name, id)) => id.parse::<i32>().ok().map(|_| name)?,
        None => head.trim_end_matches(':'),
    };
    Some((name, arguments))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_calls_as_the_plugin_does() {
        assert_eq!(split_call("Folder"), Some(("Folder", "")));
        assert_eq!(split_call("Folder:"), Some(("Folder", "")));
        assert_eq!(split_call("ContainedInView:-2(a, b)"), Some(("ContainedInView", "a, b")));
        for malformed in ["Folder:x", "Folder:1:2", "Folder(", "Folder)", "Folder(a)b", "Folder((a))", "Folder('a')"] {
            assert_eq!(split_call(malformed), None, "{malformed}");
        }
    }
}
