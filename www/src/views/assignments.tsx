// Users and groups by roles.

import type { RoleType, Sid } from "jenkins-authz";
import { plural, ROLE_NOUNS } from "jenkins-authz/text";
import { useMemo, useState } from "preact/hooks";
import { offboarding } from "../dialogs/proposal";
import type { Snapshot } from "../engine/types";
import { byName, filtered, sidKey, sidLabel, sidName, sortedSids } from "../model";
import { useEmptyRows, useKept } from "../state/use-kept";
import { Check, Filter, Segments, SidAdder } from "../ui/controls";
import { Dialog } from "../ui/dialog";
import { Grid } from "../ui/grid";
import { Icon } from "../ui/icon";
import { Name, sidHeading } from "../ui/labels";
import { Paged } from "../ui/paged";
import { Tick, TickLegend, usePendingTicks } from "../ui/ticks";
import { ROLE_TYPES } from "./roles";

export function AssignmentsView({ snapshot }: { snapshot: Snapshot }) {
  const { roles = {} } = snapshot.document;
  const [type, setType] = useKept<RoleType>("assignment type", roles.items?.length ? "items" : "global");
  const [sidFilter, setSidFilter] = useKept("assignment sids", "");
  const [roleFilter, setRoleFilter] = useKept("assignment roles", "");
  const [isCompact, setCompact] = useKept("assignment compact", false);
  const { added, keepRow } = useEmptyRows("assignment rows");
  const [newest, setNewest] = useState<string>();
  const [opened, setOpened] = useState<Sid>();
  const ticks = usePendingTicks();

  const all = useMemo(() => {
    const columns = (roles[type] ?? []).map(({ name, entries = [] }) => ({
      name,
      holders: new Set(entries.map(sidKey)),
    }));
    const named = (roles[type] ?? []).flatMap(({ entries = [] }) => entries);
    return {
      columns: columns.sort((a, b) => byName(a.name, b.name)),
      rows: sortedSids([...named, ...snapshot.sids, ...added]),
    };
  }, [snapshot, type, added]);
  const { rows, columns } = useMemo(() => {
    const rows = filtered(all.rows, sidFilter, sidName);
    const columns = filtered(all.columns, roleFilter, ({ name }) => name);
    if (!isCompact) return { rows, columns };
    const [listed, holding] = [new Set(rows.map(sidKey)), new Set(columns.flatMap(({ holders }) => [...holders]))];
    return {
      rows: rows.filter((sid) => holding.has(sidKey(sid))),
      columns: columns.filter(({ holders }) => [...holders].some((key) => listed.has(key))),
    };
  }, [all, sidFilter, roleFilter, isCompact]);

  type Column = (typeof columns)[number];
  const holds = (sid: Sid, { name, holders }: Column) => ticks.isOn([type, sid, name], holders.has(sidKey(sid)));
  const held = opened ? all.columns.filter((role) => holds(opened, role)) : [];

  return (
    <>
      <div class="toolbar">
        <Segments label="Kind of role" value={type} onChange={setType} options={ROLE_TYPES} />
        <SidAdder
          known={snapshot.sids}
          onAdd={(sid) => {
            keepRow(sid);
            setNewest(sidKey(sid));
            setSidFilter("");
            setCompact(false);
          }}
        />
      </div>
      <div class="toolbar">
        <Filter label="Filter users and groups" value={sidFilter} onChange={setSidFilter} />
        <Filter label="Filter roles" value={roleFilter} onChange={setRoleFilter} />
        <Check label="Only assigned" value={isCompact} onChange={setCompact} />
      </div>
      <Grid
        label="Who holds which role"
        rows={rows}
        columns={columns}
        corner={
          <>
            <strong>{plural(columns.length, ROLE_NOUNS[type])}</strong>
            <span>{plural(rows.length, "user or group", "users and groups")}</span>
          </>
        }
        rowHeading={sidHeading}
        columnHeading={({ name }) => ({ label: name, content: <Name>{name}</Name> })}
        cell={(sid, role) => ({
          label: `${sidLabel(sid)}, ${role.name}: ${holds(sid, role) ? "assigned" : "not assigned"}`,
          content: <Tick state={holds(sid, role) ? "on" : "off"} />,
        })}
        onCell={(sid, role) => {
          const on = !holds(sid, role);
          if (!on) keepRow(sid);
          ticks.set([type, sid, role.name], on, { op: on ? "assignRole" : "unassignRole", type, name: role.name, sid });
        }}
        onRow={setOpened}
        reveal={newest === undefined ? undefined : rows.findIndex((sid) => sidKey(sid) === newest)}
        empty={
          all.columns.length > 0
            ? "Nobody matches. Add a user or group, or change the filters."
            : `There is no ${ROLE_NOUNS[type]} yet.`
        }
      />
      <div class="footbar">
        <TickLegend entries={[["on", "Assigned"]]} />
        <span class="hint">Choose a name to list its roles, or to remove it everywhere.</span>
      </div>
      {opened && (
        <Dialog
          title={`${plural(held.length, ROLE_NOUNS[type])} of ${sidLabel(opened)}`}
          onClose={() => setOpened(undefined)}
          remove={offboarding(opened)}
        >
          <Paged class="chips" values={held}>
            {({ name }) => (
              <li key={name} class="chip">
                <Icon name="shield" />
                <Name>{name}</Name>
              </li>
            )}
          </Paged>
          <p class="hint">Roles held through a group are listed under “View as”.</p>
        </Dialog>
      )}
    </>
  );
}
