//! The three strategies of Jenkins' core, which have nothing to edit.

use super::{Lowerer, Lowering, Setting};
use crate::diagnostic::{Result, Severity};
use crate::engine::model::{Audience, Grant, Origin, PermissionFilter, Rule, StrategyKind};
use crate::permission::{Container, Permission, PermissionSet};

pub(super) const UNSECURED: Lowering = Lowering { lower: |lowerer| lowerer.rules(&[&ANYTHING]), uses: &[] };

pub(super) const LEGACY: Lowering =
    Lowering { lower: |lowerer| lowerer.rules(&[&ADMIN_GROUP, &EVERYONE_READS]), uses: &[] };

pub(super) const LOGGED_IN: Lowering = Lowering { lower: logged_in, uses: &[Setting::AnonymousRead] };

static ANYTHING: Rule = Rule {
    says: "the strategy `unsecured` allows everyone everything",
    audience: Audience::Everyone,
    gives: None,
    holders: "everyone",
    way_in: "",
    risk: Some((Severity::Error, "anyone, logged in or not, is an administrator")),
};

static ADMIN_GROUP: Rule = Rule {
    says: "the strategy `legacy` gives the group `admin` Overall/Administer",
    audience: Audience::ExactGroup("admin"),
    gives: Some(Permission::ADMINISTER),
    holders: "the group `admin` alone, in exactly that case",
    way_in: "log in as a member of the group `admin`",
    risk: None,
};

static EVERYONE_READS: Rule = Rule {
    says: "the strategy `legacy` lets everyone read",
    audience: Audience::Everyone,
    gives: Some(Permission::GENERIC_READ),
    holders: "everyone",
    way_in: "",
    risk: Some((Severity::Warning, "visitors can read every workspace and list the credentials")),
};

static USERS_ADMINISTER: Rule = Rule {
    says: "the strategy `loggedInUsersCanDoAnything` gives every logged-in user Overall/Administer",
    audience: Audience::LoggedIn,
    gives: Some(Permission::ADMINISTER),
    holders: "logged-in users only",
    way_in: "log in",
    risk: Some((Severity::Warning, "every logged-in user is an administrator")),
};

static VISITORS_READ: Rule = Rule {
    says: "`allowAnonymousRead` lets visitors read",
    audience: Audience::Visitors,
    gives: Some(Permission::GENERIC_READ),
    holders: "visitors",
    way_in: "set `allowAnonymousRead`",
    risk: None,
};

fn logged_in(lowerer: &mut Lowerer<'_, '_>) -> Result<()> {
    lowerer.rules(&[&USERS_ADMINISTER, &VISITORS_READ])?;
    if lowerer.document.allow_anonymous_read == Some(false) {
        lowerer.model.dormant.extend(lowerer.model.grants.pop());
    }
    Ok(())
}

impl Lowerer<'_, '_> {
    fn rules(&mut self, rules: &[&'static Rule]) -> Result<()> {
        self.model.kind = StrategyKind::Rules;
        for rule in rules {
            let mut held = PermissionSet::default();
            match rule.gives {
                Some(permission) => self.catalogue.grant(permission, &mut held),
                None => self.catalogue.iter().for_each(|(permission, _)| held.insert(permission)),
            }
            self.model.grants.push(Grant {
                origin: Origin::Rule(rule, self.document.strategy_at()),
                sids: &[],
                audience: vec![rule.audience],
                permissions: &[],
                template: None,
                filter: PermissionFilter::InScopeOf(Container::Global),
                held: held.into(),
            });
        }
        Ok(())
    }
}
