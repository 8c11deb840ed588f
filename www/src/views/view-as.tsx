// The folder tree as one person sees it.

import type { HeldRoles, KnownItem, Subject } from "jenkins-authz";
import { parentOf, plural } from "jenkins-authz/text";
import { useMemo } from "preact/hooks";
import { questions } from "../engine/client";
import type { Snapshot } from "../engine/types";
import { filtered } from "../model";
import { useAnswer } from "../state/use-answer";
import { useCells } from "../state/use-cells";
import { useKept } from "../state/use-kept";
import { ask } from "../state/view";
import { Button, Check, Filter, TextField, useSidNames } from "../ui/controls";
import { type Cell, Grid } from "../ui/grid";
import { Icon } from "../ui/icon";
import { AccessLegend, accessCell, Message, Name, permissionHeading, placeHeading } from "../ui/labels";
import { NoItems } from "./no-items";

const ABILITIES = ["Job/Read", "Job/Build", "Job/Cancel", "Job/Workspace", "Job/Configure", "Job/Delete", "Run/Replay"];
const ROLES_NAMED = 12;

function isInsideAny(name: string, folders: ReadonlySet<string>): boolean {
  for (let folder = parentOf(name); folder; folder = parentOf(folder)) if (folders.has(folder)) return true;
  return false;
}

function Held({ roles }: { roles: HeldRoles }) {
  const names = [...roles.global, ...roles.items, ...roles.agents];
  if (names.length === 0) return null;
  return (
    <ul class="chips" aria-label="Roles held">
      {names.slice(0, ROLES_NAMED).map((name, index) => (
        <li key={index} class="chip">
          <Icon name="shield" />
          <Name>{name}</Name>
        </li>
      ))}
      {names.length > ROLES_NAMED && <li class="hint">and {plural(names.length - ROLES_NAMED, "more", "more")}</li>}
    </ul>
  );
}

export function ViewAs({ snapshot }: { snapshot: Snapshot }) {
  const users = useSidNames(snapshot.sids, "user");
  const [user, setUser] = useKept("view-as user", users.find((name) => name !== "anonymous") ?? "");
  const [groups, setGroups] = useKept("view-as groups", "");
  const [filter, setFilter] = useKept("view-as filter", "");
  const [showsAll, setShowsAll] = useKept("view-as all", false);
  const [closed, setClosed] = useKept<ReadonlySet<string>>("view-as closed", new Set());

  const subject = useMemo((): Subject => {
    // A directory's group names may hold commas and spaces.
    const names = groups.split(";").flatMap((group) => group.trim() || []);
    const name = user.trim() || (names.length > 0 ? "someone" : "anonymous");
    return name === "anonymous" ? null : { user: name, groups: names };
  }, [user, groups]);
  const { value: visit, isStale } = useAnswer(() => questions.visit(subject), [subject]);

  const rows = useMemo(() => {
    const listed = snapshot.items.filter(({ name }) => showsAll || visit?.readable.has(name));
    if (filter.trim()) return filtered(listed, filter, ({ name }) => name);
    return closed.size > 0 ? listed.filter(({ name }) => !isInsideAny(name, closed)) : listed;
  }, [snapshot, visit, showsAll, filter, closed]);
  const columns = useMemo(
    () => ABILITIES.filter((name) => snapshot.permissions.some((known) => known.name === name)),
    [snapshot],
  );
  const cells = useCells(rows, columns, subject, (items, permissions) =>
    questions.abilities(
      subject,
      items.map(({ name }) => name),
      permissions,
    ),
  );

  function heading({ name, kind }: KnownItem): Cell {
    const isSeen = visit?.readable.has(name);
    const state = [
      kind === "folder" && (closed.has(name) ? "closed folder" : "open folder"),
      !isSeen && "not shown to them",
    ];
    const [label, look] = [[name, ...state.filter(Boolean)].join(", "), `is-${kind} ${isSeen ? "" : "is-unseen"}`];
    if (filter.trim()) return { ...placeHeading({ resource: name, icon: kind }), label, class: look };
    const segments = name.split("/");
    const content = (
      <>
        <span class="indent" style={{ width: `${segments.length * 16}px` }}>
          {kind === "folder" && <Icon name={closed.has(name) ? "right" : "down"} />}
        </span>
        <Icon name={kind} />
        <Name>{segments.at(-1) ?? name}</Name>
      </>
    );
    return { label, class: look, content };
  }

  function onRow({ name, kind }: KnownItem): void {
    const next = new Set(closed);
    if (kind === "job" || filter.trim()) ask({ who: { subject }, permission: "Job/Read", resource: name });
    else setClosed(next.delete(name) ? next : next.add(name));
  }

  return (
    <>
      <div class="toolbar labelled">
        <TextField label="User" placeholder="Empty for a visitor" value={user} onChange={setUser} suggestions={users} />
        <TextField label="Also in the groups" placeholder="developers; qa" value={groups} onChange={setGroups} />
        <Filter label="Filter items" value={filter} onChange={setFilter} />
        <Check label="Show what they cannot see" value={showsAll} onChange={setShowsAll} />
      </div>
      <NoItems snapshot={snapshot} />
      {visit && (
        <div class="summary">
          <p role="status">
            {visit.entry.access === "allowed" ? (
              <>
                <strong>{subject === null ? "A visitor" : <Name>{user.trim() || "A member"}</Name>}</strong> sees{" "}
                {visit.readable.size.toLocaleString("en")} of {plural(snapshot.items.length, "item")}.
              </>
            ) : (
              <>
                <Message>{visit.entry.summary}</Message>.{" "}
                <Button
                  class="link"
                  onClick={() => ask({ who: { subject }, permission: "Overall/Read", resource: null })}
                >
                  Why?
                </Button>
              </>
            )}
          </p>
          <Held roles={visit.roles} />
        </div>
      )}
      <Grid
        label="Items as this person sees them"
        rows={rows}
        columns={columns}
        corner={<strong>Dashboard</strong>}
        headingWidth={320}
        rowHeading={heading}
        columnHeading={permissionHeading}
        cell={(item, permission) => accessCell(`${permission} on ${item.name}`, cells.cellAt(item, permission))}
        onCell={({ name }, permission) => ask({ who: { subject }, permission, resource: name })}
        onRow={onRow}
        onViewport={cells.onViewport}
        isBusy={isStale || cells.isStale}
        empty={filter.trim() ? "Nothing matches this filter." : "Their dashboard is empty."}
      />
      <div class="footbar">
        <AccessLegend />
      </div>
    </>
  );
}
