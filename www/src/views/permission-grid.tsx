// Roles, templates or matrix rows by permissions.
import type { GrantList, KnownPermission, Scope, Sid } from "jenkins-authz";
import type { ComponentChildren } from "preact";
import { useMemo, useRef } from "preact/hooks";
import { filtered, inGroups, isUsual } from "../model";
import { useKept } from "../state/use-kept";
import { notify } from "../state/view";
import { Check, Filter } from "../ui/controls";
import { type Cell, Grid, type Viewport } from "../ui/grid";
import { permissionHeading } from "../ui/labels";
import { Tick, TickLegend, type TickState, usePendingTicks } from "../ui/ticks";

/** The scopes of the permissions that mean something on each kind of place. Jenkins itself takes all. */
export const SCOPES: Record<string, Scope[] | undefined> = {
  folder: ["itemGroup", "item", "run"],
  job: ["item", "run"],
  agent: ["computer"],
};

export interface Grantee {
  /** Unique in the grid, and what screen readers call the row. */
  name: string;
  heading: () => Cell;
  permissions: readonly string[];
  /** Where its permissions are written. */
  list: { in: GrantList; sid?: Sid };
  onUntick?: () => void;
  /** Why the row cannot be changed here. */
  locked?: string;
  onOpen: () => void;
}

interface Props {
  label: string;
  corner: ComponentChildren;
  /** Shown before the permission filter. */
  tools: ComponentChildren;
  rows: readonly Grantee[];
  catalogue: KnownPermission[];
  /** Those of the permissions to offer. Left out: all. */
  scopes?: Scope[];
  /** Why a grant of this permission does nothing here, if so. */
  dropped: (permission: KnownPermission) => string | undefined;
  isInherited?: (row: Grantee, permission: string) => boolean;
  onViewport?: (viewport: Viewport) => void;
  reveal?: number;
  rowHeight?: number;
  headingWidth?: number;
  empty: ComponentChildren;
}

const nameOf = ({ name, id }: KnownPermission) => name ?? id;

export function PermissionGrid({ tools, catalogue, scopes, dropped, isInherited, ...grid }: Props) {
  const [filter, setFilter] = useKept("permission filter", "");
  const [showsAll, setShowsAll] = useKept("all permissions", false);
  const ticks = usePendingTicks();
  const known = useMemo(() => new Map(catalogue.map((permission) => [nameOf(permission), permission])), [catalogue]);
  // A column stays when its last tick goes, or the others would shift under the pointer.
  const used = useRef(new Set<string>()).current;

  const columns = useMemo(() => {
    for (const row of grid.rows) for (const name of row.permissions) used.add(name);
    const isOffered = (permission: KnownPermission) =>
      permission.name !== undefined &&
      (!scopes || permission.scopes.some((scope) => scopes.includes(scope))) &&
      (showsAll || filter.trim() !== "" || isUsual(permission));
    const listed = catalogue.filter((permission) => used.has(nameOf(permission)) || isOffered(permission));
    return filtered(inGroups([...new Set([...listed.map(nameOf), ...used])]), filter, String);
  }, [grid.rows, catalogue, scopes, showsAll, filter]);

  const isOn = (row: Grantee, name: string) => ticks.isOn([row.name, name], row.permissions.includes(name));

  function withoutEffect(name: string): string | undefined {
    const permission = known.get(name);
    if (!permission) return "it is unknown";
    return permission.enabled ? dropped(permission) : "it is switched off";
  }

  function stateOf(row: Grantee, name: string): [TickState, string] {
    if (isOn(row, name)) {
      const reason = withoutEffect(name);
      if (reason) return ["inert", `granted to no effect, since ${reason}`];
      return row.locked ? ["locked", "granted by the template"] : ["on", "granted"];
    }
    const source = known.get(name)?.impliedBy.find((above) => isOn(row, above) && !withoutEffect(above));
    if (source) return ["implied", `implied by ${source}`];
    return isInherited?.(row, name) ? ["inherited", "held through another grant"] : ["off", "not granted"];
  }

  return (
    <>
      <div class="toolbar">
        {tools}
        <Filter label="Filter permissions" value={filter} onChange={setFilter} />
        <Check label="All plugins" value={showsAll} onChange={setShowsAll} />
      </div>
      <Grid
        {...grid}
        empty={grid.rows.length > 0 ? "No permission matches this filter." : grid.empty}
        columns={columns}
        rowHeading={(row) => row.heading()}
        columnHeading={permissionHeading}
        cell={(row, name) => {
          const [state, text] = stateOf(row, name);
          return { label: `${row.name}, ${name}: ${text}`, content: <Tick state={state} /> };
        }}
        onRow={(row) => row.onOpen()}
        onCell={(row, name) => {
          const on = !isOn(row, name);
          if (row.locked) return notify(row.locked);
          if (!on) row.onUntick?.();
          ticks.set([row.name, name], on, {
            op: on ? "addPermissions" : "removePermissions",
            ...row.list,
            permissions: [name],
          });
        }}
      />
      <div class="footbar">
        <TickLegend
          entries={[
            ["on", "Granted"],
            ["implied", "Implied"],
            isInherited ? ["inherited", "Inherited, or through a group"] : ["locked", "From a template"],
            ["inert", "No effect"],
          ]}
        />
      </div>
    </>
  );
}
