//! Analysis, edits and export.

use wasm_bindgen::prelude::*;

use crate::document::{Sid, SidKind};
use crate::read::{Node, read_edits, read_sids};
use crate::wasm::arguments::{borrow_all, resource_of, with_subject};
use crate::wasm::{Engine, Js, to_js};
use crate::write::Format;

#[wasm_bindgen]
#[expect(missing_docs, reason = "each forwards to the `Policy` method of the same name")]
impl Engine {
    pub fn permissions_of(&self, subject: Vec<String>, resource: Vec<String>) -> Js<Vec<String>> {
        Ok(with_subject(&subject, |subject| self.policy.permissions_of(subject, resource_of(&resource)?))?)
    }

    #[wasm_bindgen(unchecked_return_type = "HeldRoles")]
    pub fn roles_of(&self, subject: Vec<String>, resource: Vec<String>) -> Js {
        to_js(&with_subject(&subject, |subject| self.policy.roles_of(subject, resource_of(&resource)?))?)
    }

    #[wasm_bindgen(unchecked_return_type = "Sid[]")]
    pub fn who_can(&self, permission: &str, resource: Vec<String>) -> Js {
        to_js(&self.policy.who_can(permission, resource_of(&resource)?)?)
    }

    /// `expected` is the JSON of a list of sids.
    #[wasm_bindgen(unchecked_return_type = "OtherHolders")]
    pub fn who_else_can(&self, expected: String, permission: &str, resource: Vec<String>, within: bool) -> Js {
        let expected = read_sids(&Node::from_json(expected)?)?;
        to_js(&self.policy.who_else_can(&expected, permission, resource_of(&resource)?, within)?)
    }

    #[wasm_bindgen(unchecked_return_type = "Holding[]")]
    pub fn holdings(&self, permission: &str, under: Option<String>) -> Js {
        to_js(&self.policy.holdings(permission, under.as_deref())?)
    }

    /// `naming` is the JSON of a list of one sid, or of none for all.
    #[wasm_bindgen(unchecked_return_type = "WrittenGrant[]")]
    pub fn written_grants(&self, naming: String) -> Js {
        to_js(&self.policy.written_grants(read_sids(&Node::from_json(naming)?)?.first()))
    }

    #[wasm_bindgen(unchecked_return_type = "Explanation")]
    pub fn explain_create(&self, subject: Vec<String>, full_name: &str) -> Js {
        to_js(&with_subject(&subject, |subject| self.policy.explain_create(subject, full_name))?)
    }

    #[wasm_bindgen(unchecked_return_type = "Explanation")]
    pub fn explain_create_for_group(&self, group: &str, full_name: &str) -> Js {
        to_js(&self.policy.explain_create_for_group(group, full_name)?)
    }

    #[wasm_bindgen(unchecked_return_type = "Sid[]")]
    pub fn sids(&self) -> Js {
        to_js(&self.policy.sids())
    }

    /// The user's name, then their groups; nothing for a visitor.
    pub fn representative(&self, is_group: bool, name: &str) -> Vec<String> {
        self.policy.representative(&Sid::new(if is_group { SidKind::Group } else { SidKind::User }, name))
    }

    #[wasm_bindgen(unchecked_return_type = "KnownItem[]")]
    pub fn known_items(&self) -> Js {
        to_js(&self.policy.known_items())
    }

    #[wasm_bindgen(unchecked_return_type = "KnownPermission[]")]
    pub fn known_permissions(&self) -> Js {
        to_js(&self.policy.known_permissions())
    }

    /// Joined by `//`, which no full name holds: one string crosses far faster than thousands.
    pub fn matching_items(&self, pattern: &str) -> Js<String> {
        Ok(self.policy.matching_items(pattern)?.join("//"))
    }

    pub fn matching_agents(&self, pattern: &str) -> Js<Vec<String>> {
        Ok(self.policy.matching_agents(pattern)?)
    }

    #[wasm_bindgen(unchecked_return_type = "(Diagnostic & { fix?: Fix })[]")]
    pub fn lint(&self, disabled: Vec<String>) -> Js {
        let all = js_sys::Array::new();
        for finding in self.policy.findings(&borrow_all(&disabled)) {
            let object = to_js(&finding.diagnostic)?;
            if let Some(fix) = finding.fix() {
                js_sys::Reflect::set(&object, &"fix".into(), &to_js(&fix)?)?;
            }
            all.push(&object);
        }
        Ok(all.into())
    }

    #[wasm_bindgen(unchecked_return_type = "Diff")]
    pub fn diff(&self, next: &Engine) -> Js {
        to_js(&self.policy.diff(&next.policy))
    }

    #[wasm_bindgen(unchecked_return_type = "Gap[]")]
    pub fn gaps_on(&self, permission: &str, resource: Vec<String>, within: bool) -> Js {
        to_js(&self.policy.gaps_on(None, permission, resource_of(&resource)?, within)?)
    }

    pub fn files(&self) -> Vec<String> {
        self.policy.files().to_vec()
    }

    pub fn has_same_gaps(&self, other: &Engine) -> bool {
        self.policy.has_same_gaps(&other.policy)
    }

    #[wasm_bindgen(unchecked_return_type = "Gap[]")]
    pub fn gaps_not_in(&self, other: &Engine) -> Js {
        to_js(&self.policy.gaps_not_in(&other.policy))
    }

    pub fn edit(&self, json: String) -> Js<Engine> {
        Ok(self.policy.edit(&read_edits(&Node::from_json(json)?)?)?.into())
    }

    /// The document, with a `Map` for each record: assigning a key such as `__proto__` to an object would lose it.
    #[wasm_bindgen(unchecked_return_type = "Record<string, unknown>")]
    pub fn document(&self) -> Js {
        to_js(self.policy.document())
    }

    pub fn write(&self, format: &str) -> Js<String> {
        Ok(self.policy.export(format.parse::<Format>()?))
    }
}
