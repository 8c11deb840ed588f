//! Changes to a policy's own files, which the core module leaves out.

use wasm_bindgen::prelude::*;

use crate::diagnostic::{Code, Error};
use crate::document::Sid;
use crate::read::{Node, Options, Source, read_edits, read_sids};
use crate::rewrite::{GrantRequest, Rewriter};
use crate::wasm::arguments::{borrow_all, resource_of};
use crate::wasm::{Engine, Js, to_js};

/// What a policy was loaded from, handed over again for one change. The engine keeps no copy.
#[wasm_bindgen]
pub struct Sources {
    source: Source,
    options: Options,
}

impl Sources {
    pub(super) fn new(source: Source, options: Options) -> Self {
        Self { source, options }
    }

    fn of<'a>(&'a self, engine: &'a Engine) -> Rewriter<'a> {
        Rewriter { policy: &engine.policy, source: &self.source, options: &self.options }
    }
}

/// From the JSON of a list of one.
fn sid_of(json: String) -> Result<Sid, Error> {
    read_sids(&Node::from_json(json)?)?.pop().ok_or_else(|| Error::new(Code::InvalidArgument, "a sid is missing"))
}

#[wasm_bindgen]
#[expect(missing_docs, reason = "each forwards to the method of the same name")]
impl Engine {
    #[wasm_bindgen(unchecked_return_type = "RewriteData")]
    pub fn rewrite(&self, sources: Sources, edits: String) -> Js {
        to_js(&sources.of(self).rewrite(read_edits(&Node::from_json(edits)?)?)?)
    }

    #[wasm_bindgen(unchecked_return_type = "RewriteData")]
    pub fn grant(
        &self,
        sources: Sources,
        sid: String,
        permissions: Vec<String>,
        resource: Vec<String>,
        within: bool,
        allow_wider: bool,
    ) -> Js {
        let (sid, permissions, resource) = (&sid_of(sid)?, &borrow_all(&permissions), resource_of(&resource)?);
        to_js(&sources.of(self).grant(GrantRequest { sid, permissions, resource, within, allow_wider })?)
    }

    #[wasm_bindgen(unchecked_return_type = "RewriteData")]
    pub fn revoke(&self, sources: Sources, sid: String, permission: Option<String>, resource: Vec<String>) -> Js {
        to_js(&sources.of(self).revoke(&sid_of(sid)?, permission.as_deref(), resource_of(&resource)?)?)
    }

    #[wasm_bindgen(unchecked_return_type = "RewriteData")]
    pub fn fix(&self, sources: Sources, disabled: Vec<String>, with_unsafe: bool) -> Js {
        to_js(&sources.of(self).fix(&borrow_all(&disabled), with_unsafe)?)
    }

    #[wasm_bindgen(unchecked_return_type = "FilePatch")]
    pub fn patch_to(&self, sources: Sources, next: &Engine, next_sources: Sources, file: Option<String>) -> Js {
        to_js(&sources.of(self).patch_to(file.as_deref(), &next_sources.of(next))?)
    }

    #[wasm_bindgen(unchecked_return_type = "Migration")]
    pub fn migrate_to_roles(&self) -> Js {
        to_js(&self.policy.migrate_to_roles()?)
    }
}
