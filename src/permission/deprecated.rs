//! The catalogue's former methods, which released programs may still call.
#![expect(missing_docs, reason = "each names its successor")]

use std::rc::Rc;
use std::sync::Arc;

use super::{Catalogue, Permission, PermissionSettings};
use crate::diagnostic::{Diagnostic, Result};

impl Catalogue {
    #[deprecated = "use `standard`"]
    pub fn built_in() -> Rc<Self> {
        Rc::new(Arc::unwrap_or_clone(Self::standard()))
    }

    #[deprecated = "use `with_settings`"]
    pub fn new(settings: &PermissionSettings, warnings: &mut Vec<Diagnostic>) -> Result<Rc<Self>> {
        Self::with_settings(settings, warnings).map(|shared| Rc::new(Arc::unwrap_or_clone(shared)))
    }

    #[deprecated = "use `is_obsolete`"]
    pub fn is_dangerous(&self, permission: Permission) -> bool {
        self.is_obsolete(permission)
    }

    #[deprecated = "use `is_privileged`"]
    pub fn is_power(&self, permission: Permission) -> bool {
        self.is_privileged(permission)
    }
}
