//! A policy document's `realm` and `buildsRunAs`.

use crate::diagnostic::Result;
use crate::document::{BuildUser, Realm, RealmKind};
use crate::syntax::strict::Field;

pub fn realm(field: &Field<'_>) -> Result<Realm> {
    let object = field.object(&["kind", "openToAnyone", "lacksGroupSetting", "disableRolePrefixing"])?;
    let kind = object.required("kind")?;
    Ok(Realm {
        at: kind.node.at(),
        kind: kind.choice(&RealmKind::ALL, RealmKind::name)?,
        open_to_anyone: object.flag("openToAnyone")?,
        lacks_group_setting: object.flag("lacksGroupSetting")?,
        disable_role_prefixing: object.flag("disableRolePrefixing")?,
        users: None,
    })
}

pub fn build_user(field: &Field<'_>) -> Result<BuildUser> {
    let object = field.object(&["user", "jobsMayOverride"])?;
    let user = object.optional("user", &|field| field.text())?;
    Ok(BuildUser {
        at: user.as_ref().map_or_else(|| field.node.at(), |user| user.at.clone()),
        user: user.map(|user| user.value),
        jobs_may_override: object.flag("jobsMayOverride")?,
    })
}
