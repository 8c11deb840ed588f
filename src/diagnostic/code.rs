//! The code of every error, warning and lint finding. Programs match on them, so none is ever renamed.

use std::fmt;

named_enum! {
    /// A stable name for a kind of error or finding, such as `unknown-permission`. Later versions may add more.
    #[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify), tsify(rename = "DiagnosticCode"))]
    #[allow(missing_docs, reason = "a lint rule is described in its own file")]
    pub enum Code {
        // Errors.
        /// An argument has the wrong type or value.
        InvalidArgument = "invalid-argument",
        /// The name of an item, view, user or group cannot exist.
        InvalidName = "invalid-name",
        /// No permission has this name or id.
        UnknownPermission = "unknown-permission",
        /// Java, or the trigger restrictions, would reject the pattern.
        InvalidPattern = "invalid-pattern",
        /// The pattern is valid Java, and needs something that is not built in.
        UnsupportedPattern = "unsupported-pattern",
        /// The file is not well-formed YAML, JSON or XML.
        SyntaxError = "syntax-error",
        /// The file's bytes are not text in a known encoding.
        InvalidEncoding = "invalid-encoding",
        /// A policy document breaks the format's rules.
        InvalidDocument = "invalid-document",
        /// A Jenkins file has authorization settings whose meaning is unclear.
        InvalidConfiguration = "invalid-configuration",
        /// The input is something else: a template, a web page, a lone job.
        UnsupportedFormat = "unsupported-format",
        /// The authorization strategy is not one that is modelled.
        UnsupportedStrategy = "unsupported-strategy",
        /// Two files set the same thing.
        MergeConflict = "merge-conflict",
        /// An edit names a role that does not exist.
        UnknownRole = "unknown-role",
        /// An edit names a template that does not exist.
        UnknownTemplate = "unknown-template",
        /// An edit cannot apply: its name is taken, its template is in use, or the policy has no roles.
        InvalidEdit = "invalid-edit",
        /// The text cannot take an edit: the place is an alias, a variable or computed, or is not in the files.
        CannotRewrite = "cannot-rewrite",
        /// An edit is to a setting that only a policy document can hold, and the files have none.
        NeedsDocument = "needs-document",
        /// The edited text, loaded again, does not do just what was meant.
        UnprovedEdit = "unproved-edit",
        /// The only grant that these files can hold would open more than was asked.
        WiderThanAsked = "wider-than-asked",
        /// An edit would leave nobody with Overall/Administer.
        LastAdministrator = "last-administrator",
        /// The input is past one of the [limits](crate::limits).
        LimitExceeded = "limit-exceeded",

        // Warnings from reading files.
        /// Jenkins would refuse to start, though the meaning is clear.
        JenkinsRejects = "jenkins-rejects",
        /// A variable has no value, and what depends on it grants nothing.
        UnresolvedVariable = "unresolved-variable",
        /// A variable has no value here, so its default is used, and Jenkins may have another.
        VariableDefault = "variable-default",
        /// A grant names a permission that is off by default, and nothing says whether it is on.
        OptionalPermission = "optional-permission",
        /// A name holds a template tag that nothing has replaced.
        TemplatePlaceholder = "template-placeholder",
        /// Jenkins drops this without a word, and so do we.
        JenkinsIgnores = "jenkins-ignores",
        /// The strategy is a default rather than written down.
        AssumedStrategy = "assumed-strategy",
        /// Something that decides access is not read.
        IncompleteSource = "incomplete-source",
        /// A script or a folder's settings are not read in full.
        IncompleteItems = "incomplete-items",
        /// Which items a view lists cannot be worked out.
        IncompleteView = "incomplete-view",
        /// A running Jenkins did not show all of something to whoever took the snapshot.
        NotVisible = "not-visible",
        /// Jenkins does something here that the rules leave out.
        NotModelled = "not-modelled",
        /// A document inside JCasC changes who holds what, and Jenkins does not read it.
        NotInJenkins = "not-in-jenkins",
        /// A file is neither Jenkins' nor a policy document.
        SkippedFile = "skipped-file",

        // Warnings about a policy, whatever its format.
        /// A matrix grants a permission that does not apply there.
        OutOfScope = "out-of-scope",
        /// A role grants RunScripts, UploadPlugins or ConfigureUpdateCenter, or a matrix does.
        ObsoletePermission = "obsolete-permission",
        /// A second role has the name of the first.
        DuplicateRole = "duplicate-role",
        /// A second template has the name of the first.
        DuplicateTemplate = "duplicate-template",
        /// A role names a template that does not exist.
        MissingTemplate = "missing-template",
        /// A role's macro is unknown, malformed or misplaced.
        UnknownMacro = "unknown-macro",
        /// A role's macro names a view that is not known.
        UnknownView = "unknown-view",
        /// A grant is for a name that is empty.
        EmptySid = "empty-sid",
        /// A pattern matches no name.
        PatternMatchesNothing = "pattern-matches-nothing",
        /// The strategy makes no use of this setting.
        IgnoredSetting = "ignored-setting",
        /// A policy document names no strategy.
        NoStrategy = "no-strategy",
        /// Matching a pattern ran out of steps.
        PatternBudget = "pattern-budget",
        /// Lint ran out of its budget.
        LintIncomplete = "lint-incomplete",

        /// A code that is to be left out of lint does not exist.
        UnknownCode = "unknown-code",

        // The other lint rules.
        AmbiguousSid = "ambiguous-sid",
        BranchAsFolder = "branch-as-folder",
        BroadPrivilege = "broad-privilege",
        BuildUserLacksAccess = "build-user-lacks-access",
        CreateWithoutNaming = "create-without-naming",
        DisabledPermission = "disabled-permission",
        GlobLikePattern = "glob-like-pattern",
        IgnoredPattern = "ignored-pattern",
        MissingItemRead = "missing-item-read",
        MissingOverallRead = "missing-overall-read",
        NoAdministrator = "no-administrator",
        PatternWhitespace = "pattern-whitespace",
        PrefixOvermatch = "prefix-overmatch",
        RealmMismatch = "realm-mismatch",
        RedundantGrant = "redundant-grant",
        SelfEscalation = "self-escalation",
        SuspiciousSid = "suspicious-sid",
        TriggerInconsistency = "trigger-inconsistency",
        UnassignedRole = "unassigned-role",
        UndeclaredAdministrator = "undeclared-administrator",
        UnreadableParent = "unreadable-parent",
    }
    const EACH;
    pub fn name;
}

impl Code {
    /// Every code.
    pub const ALL: &[Self] = &Self::EACH;
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl PartialEq<&str> for Code {
    fn eq(&self, name: &&str) -> bool {
        self.name() == *name
    }
}
