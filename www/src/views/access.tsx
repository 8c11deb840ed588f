// Users and groups by items, for one permission.
import type { Access, KnownPermission, Sid } from "jenkins-authz";
import { useMemo } from "preact/hooks";
import { questions } from "../engine/client";
import type { Snapshot } from "../engine/types";
import { count, filtered, resourceLabel, sidLabel, sidName, sortedSids } from "../model";
import { useAnswer } from "../state/use-answer";
import { useCells } from "../state/use-cells";
import { useKept } from "../state/use-kept";
import { ask } from "../state/view";
import { Filter, Select } from "../ui/controls";
import { Grid } from "../ui/grid";
import { AccessLegend, accessCell, type Place, placeHeading, sidHeading } from "../ui/labels";
import { NoItems } from "./no-items";

/** Filtering by answer has to work out every cell, in view or not. */
const MOST_CELLS_TO_SEARCH = 200_000;
const EVERYONE: Sid[] = [{ user: "anonymous" }, { group: "authenticated" }];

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

const resourcesOf = (places: readonly Place[]) => places.map(({ resource }) => resource);

export function AccessView({ snapshot }: { snapshot: Snapshot }) {
  const [chosen, setPermission] = useKept("access permission", snapshot.items.length > 0 ? "Job/Build" : "Job/Read");
  const [placeFilter, setPlaceFilter] = useKept("access places", "");
  const [sidFilter, setSidFilter] = useKept("access sids", "");
  const [wanted, setWanted] = useKept<Access | "any">("access answer", "any");

  const names = snapshot.permissions.flatMap(({ name }) => name ?? []).sort();
  const permission = names.includes(chosen) ? chosen : "Job/Read";
  const known = snapshot.permissions.find(({ name }) => name === permission);
  const allPlaces = useMemo(() => placesFor(snapshot, known), [snapshot, known]);
  const allSids = useMemo(() => sortedSids([...EVERYONE, ...snapshot.sids]), [snapshot]);
  const places = useMemo(
    () => filtered(allPlaces, placeFilter, ({ resource }) => resourceLabel(resource)),
    [allPlaces, placeFilter],
  );
  const sids = useMemo(() => filtered(allSids, sidFilter, sidName), [allSids, sidFilter]);

  const isTooMany = wanted !== "any" && places.length * sids.length > MOST_CELLS_TO_SEARCH;
  const isSearching = wanted !== "any" && !isTooMany;
  const found = useAnswer(async () => {
    if (!isSearching) return undefined;
    const { rows, columns } = await questions.having(resourcesOf(places), [...sids], permission, wanted);
    return { rows: places.filter((_, index) => rows[index]), columns: sids.filter((_, index) => columns[index]) };
  }, [places, sids, permission, wanted]);
  const { rows, columns } = (isSearching && found.value) || { rows: places, columns: sids };

  const { cellAt, onViewport, isStale } = useCells(rows, columns, permission, (someRows, someColumns) =>
    questions.accessTable(resourcesOf(someRows), someColumns, permission),
  );

  return (
    <>
      <div class="toolbar">
        <Select
          label="Permission"
          isBare
          value={permission}
          onChange={setPermission}
          options={names.map((name) => [name, name])}
        />
        <Filter label="Filter items" value={placeFilter} onChange={setPlaceFilter} />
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
      {isTooMany && <p class="hint padded">Too many cells to filter by answer. Narrow the items or the users first.</p>}
      <NoItems snapshot={snapshot} />
      <Grid
        label={`Who has ${permission} where`}
        rows={rows}
        columns={columns}
        corner={
          <>
            <strong>{permission}</strong>
            <span>
              {count(rows.length, "place")}, {count(columns.length, "user or group", "users and groups")}
            </span>
          </>
        }
        rowHeading={placeHeading}
        columnHeading={sidHeading}
        cell={(place, sid) => accessCell(`${sidLabel(sid)} on ${resourceLabel(place.resource)}`, cellAt(place, sid))}
        onCell={({ resource }, sid) => ask({ who: { sids: [sid] }, permission, resource })}
        onViewport={onViewport}
        isBusy={isStale || found.isStale}
        empty="Nothing matches these filters."
      />
      <div class="footbar">
        <AccessLegend />
        <span class="hint">Choose a cell to see why.</span>
      </div>
    </>
  );
}
