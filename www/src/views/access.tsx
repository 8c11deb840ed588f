// Users and groups by items, for one permission.

import type { Access, KnownPermission, Resource } from "jenkins-authz";
import { plural } from "jenkins-authz/text";
import { useMemo, useState } from "preact/hooks";
import { AbilitiesDialog } from "../dialogs/abilities";
import { questions } from "../engine/client";
import type { Check, Snapshot } from "../engine/types";
import { EVERYONE, filtered, inGroups, isUsual, resourceLabel, sidLabel, sidName, sortedSids } from "../model";
import { useAnswer } from "../state/use-answer";
import { useCells } from "../state/use-cells";
import { useKept } from "../state/use-kept";
import { ask, showDialog } from "../state/view";
import { Button, Filter, Select } from "../ui/controls";
import { Grid } from "../ui/grid";
import { AccessLegend, accessCell, type Place, permissionHeading, placeHeading, sidHeading } from "../ui/labels";
import { NoItems } from "./no-items";

/** Filtering by answer has to work out every cell, in view or not. */
const MOST_CELLS_TO_SEARCH = 200_000;
/** In place of a permission: one row for each, on Jenkins itself. That is all there is to see with no jobs. */
const EVERY = "";

/** Jenkins itself, and the things that the permission is about. */
function placesFor({ items, document }: Snapshot, permission: KnownPermission | undefined): Place[] {
  const { scopes = [], name = "" } = permission ?? {};
  const isForJobs = scopes.includes("item") || scopes.includes("run");
  const within = items.filter(({ kind }) => isForJobs || (kind === "folder" && scopes.includes("itemGroup")));
  const agents = scopes.includes("computer") ? Object.keys(document.agents ?? {}) : [];
  const views = name.startsWith("View/") ? Object.keys(document.views ?? {}) : [];
  return [
    { resource: null, icon: "root" },
    ...within.map((item): Place => ({ resource: item.name, icon: item.kind })),
    ...agents.map((agent): Place => ({ resource: { agent }, icon: "agent" })),
    ...views.map((view): Place => ({ resource: { view }, icon: "view" })),
  ];
}

function rowsFor(snapshot: Snapshot, permission: string): (Place & Check)[] {
  if (permission !== EVERY) {
    const known = snapshot.permissions.find(({ name }) => name === permission);
    return placesFor(snapshot, known).map((place) => ({ ...place, permission }));
  }
  const names = snapshot.permissions.filter(isUsual).flatMap(({ name }) => name ?? []);
  return inGroups(names).map((name) => ({ resource: null, icon: "root", permission: name }));
}

export function AccessView({ snapshot }: { snapshot: Snapshot }) {
  const [chosen, setPermission] = useKept<string | undefined>("access permission", undefined);
  const [placeFilter, setPlaceFilter] = useKept("access places", "");
  const [sidFilter, setSidFilter] = useKept("access sids", "");
  const [wanted, setWanted] = useKept<Access | "any">("access answer", "any");
  const [opened, setOpened] = useState<{ resource: Resource }>();

  const names = snapshot.permissions.flatMap(({ name }) => name ?? []).sort();
  const permission =
    [EVERY, ...names].find((name) => name === chosen) ?? (snapshot.items.length > 0 ? "Job/Build" : EVERY);
  const canGrant = /^roleBased$|Matrix$/.test(snapshot.document.strategy ?? "");
  const isEvery = permission === EVERY;
  const rowLabel = (row: Check) => (isEvery ? row.permission : resourceLabel(row.resource));
  const allPlaces = useMemo(() => rowsFor(snapshot, permission), [snapshot, permission]);
  const allSids = useMemo(() => {
    const unnamed = EVERYONE.filter((sid) => !snapshot.sids.some((named) => sidName(named) === sidName(sid)));
    return sortedSids([...unnamed, ...snapshot.sids]);
  }, [snapshot]);
  const places = useMemo(() => filtered(allPlaces, placeFilter, rowLabel), [allPlaces, placeFilter]);
  const sids = useMemo(() => filtered(allSids, sidFilter, sidName), [allSids, sidFilter]);

  const isTooMany = wanted !== "any" && places.length * sids.length > MOST_CELLS_TO_SEARCH;
  const isSearching = wanted !== "any" && !isTooMany;
  const found = useAnswer(async () => {
    if (!isSearching) return undefined;
    const { rows, columns } = await questions.having(places, sids, wanted);
    return { rows: places.filter((_, index) => rows[index]), columns: sids.filter((_, index) => columns[index]) };
  }, [places, sids, permission, wanted]);
  const { rows, columns } = (isSearching && found.value) || { rows: places, columns: sids };

  const { cellAt, onViewport, isStale } = useCells(rows, columns, permission, (someRows, someColumns) =>
    questions.accessTable(someRows, someColumns),
  );

  return (
    <>
      <div class="toolbar">
        <Select
          label="Permission"
          isBare
          value={permission}
          onChange={setPermission}
          options={[[EVERY, "All, on Jenkins itself"], ...names.map((name) => [name, name] as const)]}
        />
        <Filter label={isEvery ? "Filter permissions" : "Filter items"} value={placeFilter} onChange={setPlaceFilter} />
        <Filter label="Filter users and groups" value={sidFilter} onChange={setSidFilter} />
        <Select
          label="Answers to show"
          isBare
          value={wanted}
          onChange={setWanted}
          options={[
            ["any", "Any answer"],
            ["allowed", "With allowed"],
            ["forbidden", "With forbidden"],
            ["hidden", "With hidden"],
          ]}
        />
      </div>
      {canGrant && (
        <div class="toolbar">
          <Button icon="plus" onClick={() => showDialog("folder")}>
            Give a group a folder
          </Button>
          <Button icon="minus" onClick={() => showDialog("offboard")}>
            Remove a person everywhere
          </Button>
        </div>
      )}
      {isTooMany && <p class="hint padded">Too many cells to filter by answer. Narrow the items or the users first.</p>}
      <NoItems snapshot={snapshot} />
      <Grid
        label={isEvery ? "Who has which permission on Jenkins" : `Who has ${permission} where`}
        rows={rows}
        columns={columns}
        corner={
          <>
            <strong>{permission || "On Jenkins itself"}</strong>
            <span>
              {plural(rows.length, isEvery ? "permission" : "place")},{" "}
              {plural(columns.length, "user or group", "users and groups")}
            </span>
          </>
        }
        rowHeading={(row) => (isEvery ? permissionHeading(row.permission) : placeHeading(row))}
        columnHeading={sidHeading}
        cell={(place, sid) => accessCell(`${sidLabel(sid)} on ${rowLabel(place)}`, cellAt(place, sid))}
        onCell={({ resource, permission }, sid) => ask({ who: { sids: [sid] }, permission, resource })}
        onRow={setOpened}
        onViewport={onViewport}
        isBusy={isStale || found.isStale}
        empty="Nothing matches these filters."
      />
      {opened && (
        <AbilitiesDialog snapshot={snapshot} resource={opened.resource} onClose={() => setOpened(undefined)} />
      )}
      <div class="footbar">
        <AccessLegend />
        <span class="hint">
          Choose a cell to see why, or a name on the left to see who may do what there. Some jobs missing?{" "}
          <Button class="link" onClick={() => showDialog("names")}>
            Add their names
          </Button>
        </span>
      </div>
    </>
  );
}
