// The global matrix, and that of each folder, job and agent.

import type { Inheritance, MatrixOwner, Sid } from "jenkins-authz";
import { plural } from "jenkins-authz/text";
import { useMemo, useState } from "preact/hooks";
import { questions } from "../engine/client";
import type { Owner, Snapshot } from "../engine/types";
import { filtered, holderOf, resourceLabel, sidKey, sidLabel, sortedSids } from "../model";
import { editTable } from "../state/session";
import { useCells } from "../state/use-cells";
import { useEmptyRows, useKept } from "../state/use-kept";
import { edit } from "../state/view";
import { Check, Filter, type Options, Select, SidAdder } from "../ui/controls";
import { Dialog } from "../ui/dialog";
import { Grid } from "../ui/grid";
import { Name, type Place, placeHeading, sidHeading } from "../ui/labels";
import { NoItems } from "./no-items";
import { type Grantee, PermissionGrid, SCOPES } from "./permission-grid";

const GLOBAL: Place<Owner> = { resource: null, icon: "root" };
const ONE_COLUMN = ["held"];
const INHERITANCE: Options<Inheritance | "unset"> = [
  ["unset", "No matrix of its own"],
  ["parent", "Inherits from its parent"],
  ["global", "Inherits global grants only"],
  ["none", "Inherits nothing"],
];

const keyOf = ({ resource }: Place<Owner>) => JSON.stringify(resource);

function inheritanceOf({ document }: Snapshot, { resource, icon }: Place<Owner>): Inheritance | "unset" {
  const { inheritance, entries } = holderOf(document, resource);
  return inheritance ?? (entries ? (icon === "agent" ? "global" : "parent") : "unset");
}

function Matrix({ snapshot, place }: { snapshot: Snapshot; place: Place<Owner> }) {
  const { resource: owner, icon } = place;
  const matrix: MatrixOwner =
    owner === null ? { matrix: "global" } : typeof owner === "string" ? { item: owner } : owner;
  const { added, keepRow, dropRow } = useEmptyRows(`matrix rows ${keyOf(place)}`);
  const [filter, setFilter] = useState("");
  const [newest, setNewest] = useState<string>();
  const [opened, setOpened] = useState<Sid>();
  const scopes = SCOPES[icon];

  const all = useMemo((): (Grantee & { sid: Sid })[] => {
    const { entries = [] } = holderOf(snapshot.document, owner);
    const granted = new Map<string, string[]>();
    for (const entry of entries)
      granted.set(sidKey(entry), [...(granted.get(sidKey(entry)) ?? []), ...entry.permissions]);
    return sortedSids([...entries, ...added]).map((sid) => ({
      sid,
      name: sidLabel(sid),
      permissions: granted.get(sidKey(sid)) ?? [],
      heading: () => sidHeading(sid),
      onOpen: () => setOpened(sid),
      list: { in: matrix, sid },
      onUntick: () => keepRow(sid),
    }));
  }, [snapshot, added]);
  const rows = useMemo(() => filtered(all, filter, ({ name }) => name), [all, filter]);
  const held = useCells<Grantee, string, string[]>(rows, ONE_COLUMN, null, async (some) => {
    const sids = (some as typeof all).map(({ sid }) => sid);
    return (await questions.held(sids, owner)).map((permissions) => [permissions]);
  });

  return (
    <div class="panel">
      <div class="toolbar">
        {owner !== null && (
          <Select
            label="Inheritance"
            isBare
            value={inheritanceOf(snapshot, place)}
            onChange={(mode) =>
              edit(
                mode === "unset"
                  ? { op: "removeMatrix", in: matrix }
                  : { op: "setInheritance", in: matrix, inheritance: mode },
              )
            }
            options={INHERITANCE.filter(([mode]) => icon !== "agent" || mode !== "parent")}
          />
        )}
        <SidAdder
          known={snapshot.sids}
          onAdd={(sid) => {
            keepRow(sid);
            setNewest(sidKey(sid));
            setFilter("");
          }}
        />
      </div>
      <PermissionGrid
        label={`Matrix of ${resourceLabel(owner)}`}
        corner={
          <>
            <strong>{owner === null ? "Global matrix" : <Name>{resourceLabel(owner)}</Name>}</strong>
            <span>{plural(rows.length, "user or group", "users and groups")}</span>
          </>
        }
        tools={<Filter label="Filter users and groups" value={filter} onChange={setFilter} />}
        rows={rows}
        headingWidth={190}
        catalogue={snapshot.permissions}
        scopes={scopes}
        dropped={(permission) =>
          !scopes || permission.scopes.some((scope) => scopes.includes(scope))
            ? undefined
            : "this matrix cannot hold it"
        }
        isInherited={(row, permission) => held.cellAt(row, "held")?.includes(permission) ?? false}
        onViewport={({ top, bottom }) => held.onViewport({ top, bottom, left: 0, right: 1 })}
        reveal={newest === undefined ? undefined : rows.findIndex(({ sid }) => sidKey(sid) === newest)}
        empty={all.length > 0 ? "Nobody matches this filter." : "Nothing is granted here. Add a user or a group."}
      />
      {opened && (
        <Dialog
          title={`Row of ${sidLabel(opened)}`}
          onClose={() => setOpened(undefined)}
          remove={{
            text: "Remove row",
            action() {
              dropRow(opened);
              return editTable(
                holderOf(snapshot.document, owner).entries ? { op: "removeSid", in: matrix, sid: opened } : [],
              );
            },
          }}
        >
          <p>
            Removing the row takes away all that the matrix of <Name>{resourceLabel(owner)}</Name> grants them.
          </p>
        </Dialog>
      )}
    </div>
  );
}

export function MatricesView({ snapshot }: { snapshot: Snapshot }) {
  const [chosen, setChosen] = useKept("matrix owner", keyOf(GLOBAL));
  const [filter, setFilter] = useKept("matrix filter", "");
  const [onlyOwn, setOnlyOwn] = useKept("matrix only own", false);
  const all = useMemo(
    (): Place<Owner>[] => [
      GLOBAL,
      ...snapshot.items.map(({ name, kind }) => ({ resource: name, icon: kind })),
      ...Object.keys(snapshot.document.agents ?? {}).map((agent) => ({ resource: { agent }, icon: "agent" as const })),
    ],
    [snapshot],
  );
  const hasMatrix = (place: Place<Owner>) => place === GLOBAL || inheritanceOf(snapshot, place) !== "unset";
  const places = useMemo(
    () => filtered(onlyOwn ? all.filter(hasMatrix) : all, filter, ({ resource }) => resourceLabel(resource)),
    [all, filter, onlyOwn],
  );
  const place = useMemo(() => all.find((other) => keyOf(other) === chosen) ?? GLOBAL, [all, chosen]);

  if (snapshot.document.strategy === "globalMatrix") return <Matrix snapshot={snapshot} place={GLOBAL} />;
  return (
    <>
      <NoItems snapshot={snapshot} />
      <div class="split">
        <div class="panel picker">
          <div class="toolbar">
            <Filter label="Filter places" value={filter} onChange={setFilter} />
            <Check label="With a matrix" value={onlyOwn} onChange={setOnlyOwn} />
          </div>
          <Grid
            label="Folders, jobs and agents"
            rows={places}
            columns={[]}
            rowHeading={(other) => {
              const { label, content, class: look } = placeHeading(other);
              return {
                label: `${label}${hasMatrix(other) ? ", has a matrix" : ""}${other === place ? ", shown" : ""}`,
                class: `${look} ${other === place ? "is-chosen" : ""}`,
                content: (
                  <>
                    {content}
                    {hasMatrix(other) && <span class="dot" />}
                  </>
                ),
              };
            }}
            onRow={(other) => setChosen(keyOf(other))}
            empty="Nothing matches."
          />
        </div>
        <Matrix key={keyOf(place)} snapshot={snapshot} place={place} />
      </div>
    </>
  );
}
