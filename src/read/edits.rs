//! Edits, as a caller gives them.

use crate::diagnostic::{Code, Result};
use crate::document::schema::gaps::location;
use crate::document::schema::{self, lone_sid};
use crate::document::{Edit, GrantList, Inheritance, Resource, RoleEdit, RoleType, Sid, Strategy};
use crate::syntax::Node;
use crate::syntax::strict::Field;

const OPERATIONS: [(&str, &[&str]); 21] = [
    ("addRole", &["op", "type", "role", "overwrite"]),
    ("removeRole", &["op", "type", "name"]),
    ("assignRole", &["op", "type", "name", "sid"]),
    ("unassignRole", &["op", "type", "name", "sid"]),
    ("deleteSid", &["op", "type", "sid"]),
    ("addTemplate", &["op", "name", "permissions", "overwrite"]),
    ("removeTemplate", &["op", "name"]),
    ("changeRole", &["op", "type", "name", "role"]),
    ("setPattern", &["op", "type", "name", "pattern"]),
    ("renameTemplate", &["op", "name", "to"]),
    ("addPermissions", &["op", "in", "sid", "permissions"]),
    ("removePermissions", &["op", "in", "sid", "permissions"]),
    ("removeSid", &["op", "in", "sid"]),
    ("replaceSid", &["op", "in", "sid", "to"]),
    ("setInheritance", &["op", "in", "inheritance"]),
    ("removeMatrix", &["op", "in"]),
    ("restrictTriggers", &["op", "folder", "on"]),
    ("addTrigger", &["op", "folder", "pattern"]),
    ("removeTrigger", &["op", "folder", "pattern"]),
    ("configure", &["op", "strategy", "allowAnonymousRead", "roleBasedNaming", "instanceId"]),
    ("respell", &["op", "location"]),
];

/// Reads a list of edits.
pub fn read_edits(edits: &Node) -> Result<Vec<Edit>> {
    Field::root(edits, "edits", Code::InvalidArgument).list(&edit)
}

fn edit(field: &Field<'_>) -> Result<Edit> {
    let any_key: Vec<&str> = field.node.pairs().iter().map(|[key, _]| key.text()).collect();
    let (operation, keys) = field.object(&any_key)?.required("op")?.choice(&OPERATIONS, |(name, _)| name)?;
    let object = field.object(keys)?;
    let text = |key| object.required(key)?.str().map(str::to_owned);
    let optional = |key| object.optional(key, &|field| field.str().map(str::to_owned));
    let switch = |key| object.optional(key, &|field| field.boolean());
    let kind = || object.required("type")?.choice(&RoleType::ALL, RoleType::key);
    let sid = |key| lone_sid(&object.required(key)?).map(|sid| sid.value);
    let row = || object.get("sid").map(|_| sid("sid")).transpose();
    let list = || list(&object.required("in")?);
    let permissions = || object.required("permissions")?.list(&|name| name.str().map(str::to_owned));
    let (role, overwrite) = (|| schema::role(&object.required("role")?), object.flag("overwrite")?);
    Ok(match operation {
        "addRole" => Edit::Role(RoleEdit::AddRole { kind: kind()?, role: role()?, overwrite }),
        "removeRole" => Edit::Role(RoleEdit::RemoveRole { kind: kind()?, name: text("name")? }),
        "assignRole" => Edit::Role(RoleEdit::AssignRole { kind: kind()?, name: text("name")?, sid: sid("sid")? }),
        "unassignRole" => Edit::Role(RoleEdit::UnassignRole { kind: kind()?, name: text("name")?, sid: sid("sid")? }),
        "deleteSid" => Edit::Role(RoleEdit::DeleteSid { kind: kind()?, sid: sid("sid")? }),
        "addTemplate" => {
            let permissions = object.required("permissions")?.texts()?;
            Edit::Role(RoleEdit::AddTemplate { name: text("name")?, permissions, overwrite })
        }
        "removeTemplate" => Edit::Role(RoleEdit::RemoveTemplate { name: text("name")? }),
        "changeRole" => Edit::ChangeRole { kind: kind()?, name: text("name")?, role: role()? },
        "setPattern" => Edit::SetPattern { kind: kind()?, name: text("name")?, pattern: text("pattern")? },
        "renameTemplate" => Edit::RenameTemplate { name: text("name")?, to: text("to")? },
        "addPermissions" => Edit::AddPermissions { list: list()?, sid: row()?, permissions: permissions()? },
        "removePermissions" => Edit::RemovePermissions { list: list()?, sid: row()?, permissions: permissions()? },
        "removeSid" => Edit::RemoveSid { list: list()?, sid: sid("sid")? },
        "replaceSid" => Edit::ReplaceSid { list: list()?, sid: sid("sid")?, to: sid("to")? },
        "setInheritance" => {
            let inheritance = object.required("inheritance")?.choice(&Inheritance::ALL, Inheritance::name)?;
            Edit::SetInheritance { list: list()?, inheritance }
        }
        "removeMatrix" => Edit::RemoveMatrix { list: list()? },
        "restrictTriggers" => {
            Edit::RestrictTriggers { folder: optional("folder")?, on: object.required("on")?.boolean()? }
        }
        "addTrigger" => Edit::AddTrigger { folder: optional("folder")?, pattern: text("pattern")? },
        "removeTrigger" => Edit::RemoveTrigger { folder: optional("folder")?, pattern: text("pattern")? },
        "configure" => Edit::Configure {
            strategy: object.optional("strategy", &|field| field.choice(&Strategy::ALL, Strategy::name))?,
            allow_anonymous_read: switch("allowAnonymousRead")?,
            role_based_naming: switch("roleBasedNaming")?,
            instance_id: optional("instanceId")?,
        },
        _ => Edit::Respell { location: location(&object.required("location")?)? },
    })
}

fn list(field: &Field<'_>) -> Result<GrantList> {
    let object = field.object(&["type", "role", "template", "matrix", "item", "agent"])?;
    let mut given =
        ["role", "template", "matrix", "item", "agent"].into_iter().filter_map(|key| Some((key, object.get(key)?)));
    let (Some((key, value)), None) = (given.next(), given.next()) else {
        return Err(field.error(format_args!("needs exactly one of `role`, `template`, `matrix`, `item` and `agent`")));
    };
    let name = value.str()?.to_owned();
    Ok(match key {
        "role" => GrantList::Role(object.required("type")?.choice(&RoleType::ALL, RoleType::key)?, name),
        "template" => GrantList::Template(name),
        "item" => GrantList::Matrix(Resource::Item(name)),
        "agent" => GrantList::Matrix(Resource::Agent(name)),
        _ => value.choice(&["global"], |word| word).map(|_| GrantList::Matrix(Resource::Root))?,
    })
}

/// Reads a list of sids, as a caller gives it.
pub fn read_sids(sids: &Node) -> Result<Vec<Sid>> {
    Field::root(sids, "sids", Code::InvalidArgument).list(&|field| lone_sid(field).map(|sid| sid.value))
}
