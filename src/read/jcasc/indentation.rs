//! Keys that are right, and at the wrong depth.

/// Each place, and the keys that belong there and are unlikely to mean anything else nearby.
const HOMES: [(&str, &str); 9] = [
    ("under `jenkins:`", "authorizationStrategy securityRealm projectNamingStrategy"),
    ("under `authorizationStrategy:`", "roleBased globalMatrix projectMatrix azureAdMatrix loggedInUsersCanDoAnything"),
    ("under `roleBased:`", "roles permissionTemplates"),
    ("under `roles:`", "global items agents"),
    ("in a role", "pattern assignments templateName"),
    ("in a role or a matrix", "entries"),
    ("in a member of `entries`", "user group either userOrGroup"),
    ("in a role, or under a matrix entry's `user:` or `group:`", "name permissions"),
    ("under `loggedInUsersCanDoAnything:`", "allowAnonymousRead"),
];

/// The advice for a key that has no meaning where it stands, if it has one elsewhere.
pub fn slip(key: &str) -> Option<String> {
    let (home, _) = HOMES.iter().find(|(_, keys)| keys.split(' ').any(|known| known == key))?;
    Some(format!("it belongs {home}, so check its indentation"))
}

/// The same for a key straight under `jenkins:`, where plugins add keys of their own.
pub fn slip_under_jenkins(key: &str) -> Option<String> {
    slip(key).filter(|_| {
        key.ends_with("Matrix") || ["roleBased", "loggedInUsersCanDoAnything", "roles", "entries"].contains(&key)
    })
}
