// The roles of folder-auth: where each applies, what it grants and who holds it.
import type { Role, RoleType } from "jenkins-authz";
import type { Snapshot } from "../engine/types";
import { byName, filtered, sidName } from "../model";
import { useKept } from "../state/use-kept";
import { Filter, Segments } from "../ui/controls";
import { Name } from "../ui/labels";
import { Paged } from "../ui/paged";

const HINTS: Record<RoleType, string> = {
  global: "These apply everywhere.",
  items: "Each applies to its folders and to everything in them.",
  agents: "Each applies to the agents that it names.",
};

function Names({ label, names }: { label: string; names: string[] }) {
  return (
    <div class="chips">
      <span class="hint">{label}</span>
      {names.length === 0 && "none"}
      {names.map((name) => (
        <span class="chip">
          <Name>{name || "(built-in)"}</Name>
        </span>
      ))}
    </div>
  );
}

const holdersOf = ({ entries = [] }: Role) => entries.map(sidName).filter(Boolean);

export function FolderRolesView({ snapshot }: { snapshot: Snapshot }) {
  const { roles = {} } = snapshot.document;
  const [type, setType] = useKept<RoleType>("folder role type", roles.items?.length ? "items" : "global");
  const [filter, setFilter] = useKept("folder role filter", "");
  const all = (roles[type] ?? []).toSorted((a, b) => byName(a.name, b.name));
  const textOf = (role: Role) => [role.name, role.appliesTo, role.permissions, holdersOf(role)].flat().join(" ");
  const shown = filtered(all, filter, textOf);
  return (
    <>
      <div class="toolbar">
        <Segments<RoleType>
          label="Kind of role"
          value={type}
          onChange={setType}
          options={[
            ["global", "Global"],
            ["items", "Folders"],
            ["agents", "Agents"],
          ]}
        />
        <Filter label="Filter roles" value={filter} onChange={setFilter} />
      </div>
      <div class="page">
        <p class="hint">
          {HINTS[type]} A name stands for a user or a group, in exact case. To change a role, edit the source.
        </p>
        {shown.length === 0 && <p>{all.length > 0 ? "No role matches this filter." : "There is no such role."}</p>}
        <Paged class="cards" values={shown}>
          {(role) => (
            <li class="card">
              <h2>
                <Name>{role.name}</Name>
              </h2>
              {role.appliesTo && <Names label={type === "items" ? "Folders" : "Agents"} names={role.appliesTo} />}
              <Names label="Grants" names={role.permissions ?? []} />
              <Names label="Held by" names={holdersOf(role)} />
            </li>
          )}
        </Paged>
      </div>
    </>
  );
}
