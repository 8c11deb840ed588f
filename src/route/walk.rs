//! Follows a path from the root to the object that it is about.

use super::names::descend;
use super::table::Section;
use super::words::is_listed;
use crate::engine::{Policy, Resource};
use crate::text::name;

/// Words that `/computer/` answers to itself, before it looks for an agent of that name.
const NOT_AGENTS: &str = "_all,_api,_launchAll,_legend,_new,api,checkName,childrenContextMenu,computers,configSubmit,\
    configure,createItem,descriptor,doCreateItem,index,monitors,new,nodeMonitorDescriptors,search,updateNow,widget";
const PERMALINKS: &str = "lastBuild,lastStableBuild,lastSuccessfulBuild,lastFailedBuild,lastUnstableBuild,\
    lastUnsuccessfulBuild,lastCompletedBuild";

/// What a path has reached. Most have a section of that name in the table.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Object<'a> {
    /// Jenkins, or the item that `Walk::item` names.
    Group,
    View(String),
    /// A view whose own permissions are not known: a nested or a personal one.
    OtherView,
    Run,
    Store,
    Agent(&'a str),
    User,
    UserStore,
}

/// Whose pages a path has entered.
#[derive(Clone, Copy, Debug)]
pub(super) enum Person<'a> {
    Caller,
    Named(&'a str),
}

pub(super) struct Walk<'a> {
    pub object: Object<'a>,
    /// The full name of the innermost item on the way; empty for none.
    pub item: String,
    /// The path may reach an item other than `item`.
    pub is_guess: bool,
    pub person: Option<Person<'a>>,
    /// The path goes through `person`'s own views.
    pub through_personal_views: bool,
    /// The tokens that are left.
    pub rest: &'a [&'a str],
}

impl<'a> Walk<'a> {
    pub fn new(policy: &Policy, tokens: &'a [&'a str]) -> Self {
        let mut rest = tokens;
        // `/manage` alone is a page; before anything else it changes nothing.
        while let ["manage", after @ ..] = rest
            && !after.is_empty()
        {
            rest = after;
        }
        let mut walk = Self {
            object: Object::Group,
            item: String::with_capacity(64),
            is_guess: false,
            person: None,
            through_personal_views: false,
            rest,
        };
        while let Some((object, rest)) = walk.step(policy) {
            (walk.object, walk.rest) = (object, rest);
        }
        walk
    }

    fn step(&mut self, policy: &Policy) -> Option<(Object<'a>, &'a [&'a str])> {
        let at_root = self.item.is_empty();
        Some(match (&self.object, self.rest) {
            (Object::Group | Object::View(_) | Object::OtherView, ["job", token, rest @ ..]) => {
                // Stopping at a doubtful name would answer it differently from the same name, declared and hidden.
                let folder_length = self.item.len();
                let is_guess = descend(policy, &mut self.item, token);
                if name::check_full_name(&self.item).is_err() {
                    self.item.truncate(folder_length);
                    return None;
                }
                self.is_guess |= is_guess;
                (Object::Group, rest)
            }
            (Object::Group, ["view", view, rest @ ..]) if !view.contains('/') => {
                (Object::View(if at_root { (*view).to_owned() } else { format!("{}/{view}", self.item) }), rest)
            }
            (Object::Group | Object::View(_) | Object::OtherView, ["view", _, rest @ ..]) => (Object::OtherView, rest),
            (Object::Group, ["credentials", "store", store, rest @ ..])
                if *store == if at_root { "system" } else { "folder" } =>
            {
                (Object::Store, rest)
            }
            (Object::Group, ["computer", "(built-in)" | "(master)", rest @ ..]) if at_root => (Object::Agent(""), rest),
            (Object::Group, ["computer", agent, rest @ ..]) if at_root && !is_listed(NOT_AGENTS, agent) => {
                (Object::Agent(agent), rest)
            }
            (Object::Group, ["me", rest @ ..]) if at_root => {
                self.person = Some(Person::Caller);
                (Object::User, rest)
            }
            (Object::Group, ["user", user, rest @ ..]) if at_root => {
                self.person = Some(Person::Named(user));
                (Object::User, rest)
            }
            (Object::Group, [run, rest @ ..]) if !at_root && is_run(run) && self.is_folder(policy) != Some(true) => {
                (Object::Run, rest)
            }
            (Object::User, ["my-views", rest @ ..]) => {
                self.through_personal_views = true;
                (Object::OtherView, rest)
            }
            (Object::User, ["credentials", "store", "user", rest @ ..]) => (Object::UserStore, rest),
            _ => return None,
        })
    }

    /// `None` for an item that is not declared.
    fn is_folder(&self, policy: &Policy) -> Option<bool> {
        policy.items.get(&self.item).map(|node| node.is_folder)
    }

    /// The sections of the table that hold this object's routes. An item of unknown kind has to satisfy both kinds'.
    pub fn sections(&self, policy: &Policy) -> &'static [Section] {
        use Section::*;
        match (&self.object, self.is_folder(policy)) {
            (Object::Group, _) if self.item.is_empty() => &[Any, Root, Group],
            (Object::Group, Some(true)) => &[Any, Item, Group],
            (Object::Group, Some(false)) => &[Any, Item, Job],
            (Object::Group, None) => &[Any, Item, Group, Job],
            (Object::View(_), _) => &[Any, View],
            (Object::OtherView, _) => &[Any],
            (Object::Run, _) => &[Any, Run],
            (Object::Store, _) => &[Any, Store],
            (Object::Agent(""), _) => &[Any, Agent, BuiltIn],
            (Object::Agent(_), _) => &[Any, Agent],
            (Object::User, _) => &[Any, User],
            (Object::UserStore, _) => &[UserStore],
        }
    }

    /// The innermost item, or Jenkins itself.
    pub fn group(&self) -> Resource<&str> {
        if self.item.is_empty() { Resource::Root } else { Resource::Item(&self.item) }
    }

    /// The resource whose access control list the object answers with.
    pub fn resource(&self) -> Resource<&str> {
        match &self.object {
            Object::View(view) => Resource::View(view),
            Object::Agent(agent) => Resource::Agent(agent),
            _ => self.group(),
        }
    }
}

fn is_run(token: &str) -> bool {
    match token.as_bytes() {
        [b'l', ..] => is_listed(PERMALINKS, token),
        [b'0'..=b'9' | b'+' | b'-', ..] => token.parse::<i32>().is_ok(),
        _ => false,
    }
}
