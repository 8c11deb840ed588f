// Roles and templates by their permissions.

import type { PermissionTemplate, Role, RoleType } from "jenkins-authz";
import { plural } from "jenkins-authz/text";
import { useMemo, useState } from "preact/hooks";
import { RoleDialog } from "../dialogs/role";
import { TemplateDialog } from "../dialogs/template";
import type { Snapshot } from "../engine/types";
import { byName, filtered } from "../model";
import { useKept } from "../state/use-kept";
import { Button, Filter, type Options, Segments } from "../ui/controls";
import type { Cell } from "../ui/grid";
import { Icon } from "../ui/icon";
import { Name } from "../ui/labels";
import { type Grantee, PermissionGrid, SCOPES } from "./permission-grid";

export const ROLE_TYPES: Options<RoleType> = [
  ["global", "Global"],
  ["items", "Items"],
  ["agents", "Agents"],
];

const ROLE_SCOPES = { global: undefined, items: SCOPES.folder, agents: SCOPES.agent, templates: SCOPES.folder };

function heading(name: string, detail: string, isCode: boolean): Cell {
  const content = (
    <>
      <span class="two-lines">
        <Name>{name}</Name>
        <small class={isCode ? "code" : undefined}>
          <Name>{detail}</Name>
        </small>
      </span>
      <Icon name="pencil" />
    </>
  );
  return { label: `Edit ${name}, ${detail}`, content };
}

export function RolesView({ snapshot }: { snapshot: Snapshot }) {
  const { roles = {}, permissionTemplates: templates = [] } = snapshot.document;
  const [type, setType] = useKept<RoleType | "templates">("role type", roles.items?.length ? "items" : "global");
  const [filter, setFilter] = useKept("role filter", "");
  const [opened, setOpened] = useState<{ role?: Role; template?: PermissionTemplate }>();
  const [saved, setSaved] = useState<string>();

  const all = useMemo((): (Grantee & { text: string })[] => {
    if (type === "templates") {
      return templates.map((template) => {
        const { name, permissions } = template;
        const users = () => roles.items?.filter(({ templateName }) => templateName === name).length ?? 0;
        return {
          name,
          text: name,
          permissions,
          heading: () => heading(name, `used by ${plural(users(), "role")}`, false),
          list: { in: { template: name } },
          onOpen: () => setOpened({ template }),
        };
      });
    }
    return (roles[type] ?? []).map((role) => {
      const { name, pattern = ".*", description, entries = [] } = role;
      const template = type === "items" ? templates.find((other) => other.name === role.templateName) : undefined;
      const detail = type === "global" ? description || plural(entries.length, "holder") : pattern;
      return {
        name,
        text: `${name} ${detail} ${description ?? ""}`,
        permissions: template?.permissions ?? role.permissions ?? [],
        locked:
          template && `\`${name}\` takes its permissions from the template \`${template.name}\`; change them there`,
        heading: () => heading(name, detail, type !== "global"),
        list: { in: { type, role: name } },
        onOpen: () => setOpened({ role }),
      };
    });
  }, [snapshot, type]);
  const sorted = useMemo(() => all.toSorted((a, b) => byName(a.name, b.name)), [all]);
  const rows = useMemo(() => filtered(sorted, filter, ({ text }) => text), [sorted, filter]);

  const noun = type === "templates" ? "template" : "role";
  const common = {
    snapshot,
    onClose: () => setOpened(undefined),
    onSaved(name: string) {
      if (filtered([name], filter, String).length === 0) setFilter("");
      setSaved(name);
    },
  };
  return (
    <>
      <div class="toolbar">
        <Segments<typeof type>
          label="Kind of role"
          value={type}
          onChange={setType}
          options={[...ROLE_TYPES, ["templates", "Templates"]]}
        />
        <Button icon="plus" class="to-end" onClick={() => setOpened({})}>
          Add {noun}
        </Button>
      </div>
      <PermissionGrid
        key={type}
        label={`Permissions of each ${noun}`}
        corner={<strong>{plural(rows.length, noun)}</strong>}
        tools={<Filter label={`Filter ${noun}s`} value={filter} onChange={setFilter} />}
        rows={rows}
        rowHeight={44}
        catalogue={snapshot.permissions}
        scopes={ROLE_SCOPES[type]}
        dropped={({ obsolete }) => (obsolete ? "roles drop it" : undefined)}
        reveal={saved === undefined ? undefined : rows.findIndex(({ name }) => name === saved)}
        empty={all.length > 0 ? `No ${noun} matches this filter.` : `There is no such ${noun} yet.`}
      />
      {opened &&
        (type === "templates" ? (
          <TemplateDialog template={opened.template} {...common} />
        ) : (
          <RoleDialog type={type} role={opened.role} {...common} />
        ))}
    </>
  );
}
