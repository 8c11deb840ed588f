//! Every public item of the crate at this release, by name. It has to compile.

mod in_analysis {
    use jenkins_authz::analysis::{Change, Diff, Doubt, Effect, Holding, KnownItem, KnownPermission, OtherHolder, OtherHolders, GrantSource, WrittenGrant};
}
mod in_diagnostic {
    use jenkins_authz::diagnostic::{About, Controller, Topic, Code, Indirection, Located, Place, SourceLocation, Text, Severity, Diagnostic, Occurrence, Error, Result};
}
mod in_document {
    use jenkins_authz::document::{OldSpelling, RoleEdit, Affects, Gap, IgnoreComment, Agent, Inheritance, Item, ItemKind, ItemType, MatrixEntry, View, BuildUser, Realm, RealmKind, PermissionTemplate, Role, RoleType, Roles, Sid, SidKind, Located, Text, EMBEDDED_DOCUMENT_KEY, Version, Document, Strategy, CaseSensitive};
}
mod in_engine_holders {
    use jenkins_authz::engine::holders::{ANONYMOUS, AUTHENTICATED, EVERYONE, Subject, HolderId, Identity};
}
mod in_engine_macros {
    use jenkins_authz::engine::macros::{Macro};
}
mod in_engine_resource {
    use jenkins_authz::engine::resource::{Resource, Target};
}
mod in_engine_trigger {
    use jenkins_authz::engine::trigger::{REMOTE_PREFIX, TriggerCause};
}
mod in_engine {
    use jenkins_authz::engine::{Access, Amendment, Explanation, GrantList, Remedy, RemedyStep, Step, Identity, Subject, HeldRoles, Resource, Target, TriggerCause, gap_warnings, Policy};
}
mod in_limits {
    use jenkins_authz::limits::{FILE_BYTES, FILES, NESTING, PATTERN_BYTES, NAME_BYTES, NAME_SEGMENTS, DEFINED_PERMISSIONS, FOLDER_ASSIGNMENTS, VALUES, EXPANSION_BYTES, VARIABLE_NESTING, WRAPPERS, PATTERN_PARTS, MATCH_STEPS, PATTERN_NESTING, ITEMS, ITEM_NAME_BYTES, SOURCE_BYTES, DIFF_WORK, DIFF_CHANGES};
}
mod in_pattern_language {
    use jenkins_authz::pattern::language::{Example, Bound, trigger_example, Language, Languages};
}
mod in_pattern {
    use jenkins_authz::pattern::{trigger_example, RolePattern, TriggerPattern, other_cases, Match};
}
mod in_permission {
    use jenkins_authz::permission::{Catalogue, PermissionInfo, PermissionSet, PermissionDefinition, PermissionSettings, SWITCHES, Permission, Scope, Container};
}
mod in_read {
    use jenkins_authz::read::{read_json, read_value, Node, Content, is_document_key, read_sids, read_edits, Choice, choose, Options, Reading, Source, read, foreign_encoding};
}
mod in_rewrite {
    use jenkins_authz::rewrite::{Edit, Fix, GrantRequest, Migration, FileChange, TextEdit, Rewriter, Rewrite};
}
mod in_route {
    use jenkins_authz::route::{RouteBase, Routes, RequestDecision};
}
mod in_text_name {
    use jenkins_authz::text::name::{check_length, check_full_name, parent, upwards, downwards};
}
mod in_text {
    use jenkins_authz::text::{KeyTable, Printable, Quoted, is_unprintable, quoted_list, NameTable, Named, nearest, sort_by};
}
mod in_write {
    use jenkins_authz::write::{Format};
}
mod in_jenkins_authz {
    use jenkins_authz::{load};
}

fn members() {
    use jenkins_authz::{analysis, diagnostic, document, engine, pattern, permission, read, rewrite, route, text, write};
    {
        use analysis::Change as T;
        _ = |T { effect, sid, with, permission, resource, also_on, pattern, upstream, via, if_enabled, .. }| ();
    }
    {
        use analysis::Diff as T;
        _ = |T { changes, complete, doubts, .. }| ();
    }
    {
        use analysis::Doubt as T;
        _ = |value| matches!(value, T::Pattern { .. } | T::GapsDiffer { .. } | T::ThroughGap { .. } | T::NotVisible { .. });
    }
    {
        use analysis::Effect as T;
        _ = |value| matches!(value, T::Gained { .. } | T::Lost { .. });
    }
    {
        use analysis::Holding as T;
        _ = |T { sid, source, granted, group, location, .. }| ();
    }
    {
        use analysis::KnownItem as T;
        _ = |T { name, kind, .. }| ();
    }
    {
        use analysis::KnownPermission as T;
        _ = |T { id, name, implied_by, enabled, obsolete, scopes, provider, .. }| ();
    }
    {
        use analysis::OtherHolder as T;
        _ = |T { sid, resource, .. }| ();
    }
    {
        use analysis::OtherHolders as T;
        _ = |T { holders, complete, gaps, .. }| ();
    }
    {
        use analysis::GrantSource as T;
        _ = |T { kind, name, role_type, pattern, applies_to, resource, .. }| ();
    }
    {
        use analysis::WrittenGrant as T;
        _ = |T { sid, source, permissions, ignored, location, .. }| ();
    }
    {
        use diagnostic::About as T;
        _ = (T::get, T::add, T::is_empty,);
        _ = |T { edit, controllers, .. }| ();
    }
    {
        use diagnostic::Controller as T;
        _ = |T { file, path, exclude, .. }| ();
    }
    {
        use diagnostic::Topic as T;
        _ = (T::ALL, T::key,);
        _ = |value| matches!(value, T::Variable { .. } | T::File { .. } | T::Permission { .. } | T::Role { .. } | T::RoleType { .. } | T::Template { .. } | T::Name { .. } | T::Item { .. } | T::Agent { .. } | T::View { .. });
    }
    {
        use diagnostic::Code as T;
        _ = (T::ALL, T::name,);
    }
    {
        use diagnostic::Indirection as T;
        _ = |value| matches!(value, T::Alias { .. } | T::Variable { .. } | T::Shorthand { .. } | T::Encoding { .. });
    }
    {
        type T = diagnostic::Located<String>;
        _ = (T::new,);
        _ = |T { value, at, .. }| ();
    }
    {
        use diagnostic::SourceLocation as T;
        _ = (T::start_of,);
        _ = |T { file, line, column, end_line, end_column, via, .. }| ();
    }
    {
        use diagnostic::Severity as T;
        _ = |value| matches!(value, T::Error { .. } | T::Warning { .. } | T::Note { .. });
    }
    {
        use diagnostic::Diagnostic as T;
        _ = (T::new, T::warning, T::quotable, T::and_more, T::about,);
        _ = |T { code, severity, message, location, about, quotable, gap, places, .. }| ();
    }
    {
        use diagnostic::Occurrence as T;
        _ = |T { location, about, .. }| ();
    }
    {
        use diagnostic::Error as T;
        _ = (T::at, T::about, T::among, T::in_edit, T::within,);
    }
    {
        use document::OldSpelling as T;
        _ = |T { at, now, .. }| ();
    }
    {
        use document::RoleEdit as T;
        _ = |value| matches!(value, T::AddRole { .. } | T::RemoveRole { .. } | T::AssignRole { .. } | T::UnassignRole { .. } | T::DeleteSid { .. } | T::AddTemplate { .. } | T::RemoveTemplate { .. });
    }
    {
        use document::Affects as T;
        _ = (T::ALL,);
        _ = |value| matches!(value, T::Anything { .. } | T::Items { .. } | T::Agents { .. } | T::Views { .. } | T::Name { .. } | T::Permissions { .. } | T::Pattern { .. } | T::Visitors { .. } | T::Case { .. } | T::Creation { .. });
    }
    {
        use document::Gap as T;
        _ = (T::about, T::stand_in, T::has_warning, T::warning,);
        _ = |T { kind, affects, message, fix, location, about, digest, .. }| ();
    }
    {
        use document::IgnoreComment as T;
        _ = (T::covers,);
        _ = |T { code, last_line, .. }| ();
    }
    {
        use document::Agent as T;
        _ = |T { at, inheritance, entries, .. }| ();
    }
    {
        use document::Inheritance as T;
        _ = (T::ALL, T::name,);
        _ = |value| matches!(value, T::Parent { .. } | T::Global { .. } | T::None { .. });
    }
    {
        use document::Item as T;
        _ = |T { at, kind, item_type, disabled, inheritance, entries, trigger_restrictions, .. }| ();
    }
    {
        use document::ItemKind as T;
        _ = |value| matches!(value, T::Job { .. } | T::Folder { .. });
    }
    {
        use document::ItemType as T;
        _ = (T::ALL, T::is_computed,);
        _ = |value| matches!(value, T::Freestyle { .. } | T::Pipeline { .. } | T::Maven { .. } | T::Matrix { .. } | T::DeadBranch { .. } | T::Multibranch { .. } | T::OrganizationFolder { .. } | T::Other { .. });
    }
    {
        use document::MatrixEntry as T;
        _ = |T { sid, permissions, .. }| ();
    }
    {
        use document::View as T;
        _ = |T { at, items, .. }| ();
    }
    {
        use document::BuildUser as T;
        _ = |T { at, user, jobs_may_override, .. }| ();
    }
    {
        use document::Realm as T;
        _ = |T { at, kind, open_to_anyone, lacks_group_setting, disable_role_prefixing, users, .. }| ();
    }
    {
        use document::RealmKind as T;
        _ = (T::ALL, T::name,);
        _ = |value| matches!(value, T::Local { .. } | T::Github { .. } | T::Entra { .. } | T::Oidc { .. } | T::Saml { .. } | T::Ldap { .. } | T::ActiveDirectory { .. } | T::OpenShift { .. } | T::Other { .. });
    }
    {
        use document::PermissionTemplate as T;
        _ = |T { name, permissions, .. }| ();
    }
    {
        use document::Role as T;
        _ = (T::pattern_text,);
        _ = |T { name, description, pattern, applies_to, template_name, permissions, entries, .. }| ();
    }
    {
        use document::RoleType as T;
        _ = (T::ALL, T::key, T::folder_auth_keys, T::noun,);
        _ = |value| matches!(value, T::Global { .. } | T::Items { .. } | T::Agents { .. });
    }
    {
        use document::Roles as T;
        _ = (T::of, T::of_mut, T::is_empty,);
        _ = |T { global, items, agents, .. }| ();
    }
    {
        use document::Sid as T;
        _ = (T::new, T::readings,);
        _ = |T { kind, name, .. }| ();
    }
    {
        use document::SidKind as T;
        _ = (T::ALL, T::key,);
        _ = |value| matches!(value, T::User { .. } | T::Group { .. } | T::Either { .. });
    }
    {
        use document::Document as T;
        _ = (T::strategy_at,);
        _ = |T { version, strategy, allow_anonymous_read, case_sensitive, realm, builds_run_as, ignore_comments, old_spellings, permissions, groups, entries, roles, permission_templates, role_based_naming, force_existing_jobs, authorities_as_roles, items, items_are_partial, agents, views, instance_id, trigger_restrictions, gaps, .. }| ();
    }
    {
        use document::Strategy as T;
        _ = (T::ALL, T::has_global_matrix, T::has_own_matrices, T::name,);
        _ = |value| matches!(value, T::Unsecured { .. } | T::Legacy { .. } | T::LoggedInUsersCanDoAnything { .. } | T::GlobalMatrix { .. } | T::ProjectMatrix { .. } | T::AzureAdMatrix { .. } | T::FolderBased { .. } | T::RoleBased { .. });
    }
    {
        use document::CaseSensitive as T;
        _ = |T { users, groups, .. }| ();
    }
    {
        use engine::holders::Subject as T;
        _ = (T::user,);
        _ = |value| matches!(value, T::Visitor { .. } | T::System { .. } | T::User { .. } | T::StandIn { .. });
    }
    {
        use engine::holders::HolderId as T;
        _ = (T::NOBODY, T::VISITOR, T::STRANGER, T::SYSTEM,);
    }
    {
        use engine::macros::Macro as T;
        _ = |value| matches!(value, T::None { .. } | T::Folder { .. } | T::BuildableJob { .. } | T::ContainedInView { .. } | T::Never { .. });
    }
    {
        type T<'a> = engine::resource::Resource<&'a str>;
        _ = (T::owned,);
        _ = |value| matches!(value, T::Root { .. } | T::Item { .. } | T::Agent { .. } | T::View { .. });
    }
    {
        use engine::resource::Target as T;
        _ = (T::ROOT,);
    }
    {
        use engine::trigger::TriggerCause as T;
        _ = |value| matches!(value, T::PostBuildAction { .. } | T::RemoteBuildStep { .. } | T::BuildStep { .. } | T::TriggerRemoteJob { .. } | T::Other { .. });
    }
    {
        use engine::Access as T;
        _ = |value| matches!(value, T::Allowed { .. } | T::Forbidden { .. } | T::Hidden { .. });
    }
    {
        use engine::Amendment as T;
        _ = |value| matches!(value, T::Grant { .. } | T::AddRole { .. } | T::AddFolderRole { .. } | T::AssignRole { .. } | T::AddPermission { .. } | T::SetPattern { .. } | T::ReplaceSid { .. } | T::ReplacePermission { .. } | T::EnablePermission { .. } | T::AllowAnonymousRead { .. } | T::AddTriggerPattern { .. });
    }
    {
        use engine::Explanation as T;
        _ = |T { allowed, access, summary, steps, hints, remedies, warnings, gaps, .. }| ();
    }
    {
        use engine::GrantList as T;
        _ = |value| matches!(value, T::Role { .. } | T::Matrix { .. } | T::Template { .. });
    }
    {
        use engine::Remedy as T;
        _ = (T::edits,);
        _ = |T { steps, .. }| ();
    }
    {
        use engine::RemedyStep as T;
        _ = |T { message, amendment, side_effects, .. }| ();
    }
    {
        use engine::Step as T;
        _ = |T { kind, message, location, .. }| ();
    }
    {
        use engine::HeldRoles as T;
        _ = |T { global, items, agents, .. }| ();
    }
    {
        use engine::Policy as T;
        _ = (T::has_same_gaps, T::diff, T::holdings, T::known_items, T::matching_items, T::known_permissions, T::lint,);
        _ = (T::who_can, T::sids, T::representative, T::who_else_can, T::written_grants, T::compile, T::can_create,);
        _ = (T::explain_create, T::explain_create_for_group, T::explain, T::explain_for_group, T::explain_trigger, T::gaps, T::gaps_on,);
        _ = (T::identify, T::check, T::has_permission, T::access, T::permissions_of, T::roles_of, T::locate,);
        _ = (T::trigger_allowed, T::document, T::catalogue, T::files, T::warnings, T::edit, T::fixes,);
        _ = (T::migrate_to_roles, T::authorize_request, T::authorize_site_request, T::export,);
    }
    {
        use pattern::language::Example as T;
        _ = |value| matches!(value, T::Name { .. } | T::None { .. } | T::Unknown { .. });
    }
    {
        use pattern::language::Bound as T;
        _ = |value| matches!(value, T::Lower { .. } | T::Upper { .. });
    }
    {
        use pattern::language::Language as T;
        _ = (T::NOTHING, T::ANYTHING,);
    }
    {
        use pattern::language::Languages as T;
        _ = (T::example, T::examples, T::branches, T::triggers, T::of_instance, T::upstream_example, T::work,);
        _ = (T::is_worn, T::any, T::all, T::not, T::without, T::inside, T::only,);
        _ = (T::subtree, T::full_names, T::after, T::contains,);
    }
    {
        use pattern::RolePattern as T;
        _ = (T::new, T::matches, T::literal_prefix, T::source,);
    }
    {
        use pattern::TriggerPattern as T;
        _ = (T::new, T::path, T::matches,);
    }
    {
        use pattern::Match as T;
        _ = |value| matches!(value, T::Yes { .. } | T::No { .. } | T::OutOfSteps { .. });
    }
    {
        use permission::Catalogue as T;
        _ = (T::built_in, T::new, T::find, T::resolve, T::unknown, T::suggest, T::info,);
        _ = (T::name, T::label, T::iter, T::chain, T::satisfies, T::grant, T::in_scope,);
        _ = (T::is_enabled, T::is_dangerous, T::is_power, T::leave_obsolete_to_administrators,);
    }
    {
        use permission::PermissionInfo as T;
        _ = |T { id, name, implied_by, enabled, dangerous, scopes, provider, .. }| ();
    }
    {
        use permission::PermissionSet as T;
        _ = (T::contains, T::insert, T::remove, T::add_all, T::remove_all, T::contains_all, T::is_empty,);
        _ = (T::iter,);
    }
    {
        use permission::PermissionDefinition as T;
        _ = |T { id, name, implied_by, scope, .. }| ();
    }
    {
        use permission::PermissionSettings as T;
        _ = (T::is_empty,);
        _ = |T { enable, disable, define, .. }| ();
    }
    {
        use permission::Permission as T;
        _ = (T::ADMINISTER, T::OVERALL_READ, T::GENERIC_READ, T::AGENT_CONFIGURE, T::AGENT_DELETE, T::AGENT_BUILD, T::JOB_CREATE,);
        _ = (T::JOB_DELETE, T::JOB_CONFIGURE, T::JOB_READ, T::JOB_DISCOVER, T::JOB_BUILD, T::VIEW_CREATE, T::VIEW_DELETE,);
        _ = (T::VIEW_CONFIGURE, T::VIEW_READ, T::TRIGGERS, T::depends_on_parent,);
    }
    {
        use permission::Scope as T;
        _ = (T::ALL, T::name,);
        _ = |value| matches!(value, T::Jenkins { .. } | T::ItemGroup { .. } | T::Item { .. } | T::Run { .. } | T::Computer { .. });
    }
    {
        use permission::Container as T;
        _ = (T::keeps,);
        _ = |value| matches!(value, T::Global { .. } | T::Folder { .. } | T::Job { .. } | T::Agent { .. });
    }
    {
        use read::Node as T;
        _ = (T::from_json,);
    }
    {
        use read::Content as T;
        _ = |value| matches!(value, T::Text { .. } | T::Bytes { .. });
    }
    {
        use read::Choice as T;
        _ = |value| matches!(value, T::Open { .. } | T::Name { .. } | T::Spare { .. } | T::Skip { .. });
    }
    {
        use read::Options as T;
        _ = |T { variables, properties, plugins, named, .. }| ();
    }
    {
        use read::Reading as T;
        _ = |T { document, warnings, files, .. }| ();
    }
    {
        use read::Source as T;
        _ = |value| matches!(value, T::File { .. } | T::Value { .. } | T::Files { .. });
    }
    {
        use rewrite::Edit as T;
        _ = |value| matches!(value, T::ChangeRole { .. } | T::SetPattern { .. } | T::RenameTemplate { .. } | T::AddPermissions { .. } | T::RemovePermissions { .. } | T::RemoveSid { .. } | T::ReplaceSid { .. } | T::SetInheritance { .. } | T::RemoveMatrix { .. } | T::RestrictTriggers { .. } | T::AddTrigger { .. } | T::RemoveTrigger { .. } | T::Configure { .. } | T::Respell { .. } | T::Role { .. });
    }
    {
        use rewrite::Fix as T;
        _ = |T { safe, message, edits, .. }| ();
    }
    {
        use rewrite::GrantRequest as T;
        _ = |T { sid, permissions, resource, within, allow_wider, .. }| ();
    }
    {
        use rewrite::Migration as T;
        _ = |T { jcasc, diff, .. }| ();
    }
    {
        use rewrite::FileChange as T;
        _ = |T { file, content, replacements, hunks, withheld, .. }| ();
    }
    {
        use rewrite::TextEdit as T;
        _ = |T { location, text, .. }| ();
    }
    {
        use rewrite::Rewriter as T;
        _ = (T::fix, T::grant, T::revoke, T::rewrite, T::source_with,);
        _ = |T { policy, source, options, .. }| ();
    }
    {
        use rewrite::Rewrite as T;
        _ = |T { files, edits, diff, notes, policy, .. }| ();
    }
    {
        use route::RouteBase as T;
        _ = |value| matches!(value, T::Jenkins { .. } | T::Item { .. } | T::Run { .. } | T::View { .. } | T::Agent { .. });
    }
    {
        use route::Routes as T;
        _ = (T::open, T::guard,);
    }
    {
        use route::RequestDecision as T;
        _ = |T { access, classified, reachable, permission, resource, parameters, read_only, requires_post, reason, .. }| ();
    }
    {
        use text::KeyTable as T;
        _ = (T::intern, T::insert,);
    }
    {
        use text::NameTable as T;
        _ = (T::find, T::intern, T::insert, T::name, T::byte_length, T::names, T::len,);
        _ = (T::is_empty,);
    }
    {
        type T = text::Named<u8>;
        _ = (T::get, T::get_mut, T::entry, T::insert, T::names, T::values, T::values_mut,);
        _ = (T::iter, T::len, T::is_empty,);
    }
    {
        use write::Format as T;
        _ = |value| matches!(value, T::Jcasc { .. } | T::Document { .. });
    }
}
