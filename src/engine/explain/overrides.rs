//! A refusal that comes from the item itself, which no grant would lift.

use super::permission::Explainer;
use crate::engine::Target;
use crate::engine::overrides::Override;
use crate::permission::Permission;
use crate::text::Quoted;

impl Explainer<'_> {
    /// Replaces the near misses and hints, which are all about grants.
    pub fn explain_override(&mut self, permission: Permission, target: Target<'_>) {
        let Some(found) = self.policy.overriding(permission, target).filter(|_| !self.out.allowed) else { return };
        let (label, on) = (self.label(permission), target.resource);
        let (reason, hint): (String, String) = match found {
            Override::Branch(folder) | Override::Project(folder) => {
                let folder = Quoted(folder.name);
                let reason = format!("Jenkins refuses it to everyone there, since {folder} makes its contents itself");
                (reason, format!("change it in source control, or in the settings of {folder}"))
            }
            Override::BuiltInNode if permission == Permission::AGENT_DELETE => {
                ("Jenkins refuses it to everyone".into(), "set its number of executors to 0 instead".into())
            }
            Override::BuiltInNode => ("there it takes Overall/Administer".into(), "ask an administrator".into()),
        };
        self.out.summary = format!("{} lacks {label} on {on}: {reason}", self.name);
        self.out.steps.clear();
        self.out.step("override", format!("no grant gives {label} on {on}: {reason}"), &None);
        (self.out.hints, self.out.remedies) = Default::default();
        self.out.advise(&hint);
    }
}
