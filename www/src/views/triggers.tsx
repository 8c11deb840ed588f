// Which folders may trigger which, and a test of one pair.

import type { TriggerCause } from "jenkins-authz";
import { useMemo } from "preact/hooks";
import { questions } from "../engine/client";
import type { Snapshot } from "../engine/types";
import { filtered, namesOf } from "../model";
import { useCells } from "../state/use-cells";
import { useKept } from "../state/use-kept";
import { ask } from "../state/view";
import { Button, Filter, type Options, Segments, Select, TextField } from "../ui/controls";
import { type Cell, Grid } from "../ui/grid";
import { Legend, Mark, placeHeading } from "../ui/labels";
import { NoItems } from "./no-items";
import { Restrictions } from "./restrictions";

const CAUSES: Options<TriggerCause> = [
  ["buildStep", "Build step"],
  ["postBuildAction", "Post-build action"],
  ["remoteBuildStep", "Remote build step"],
  ["triggerRemoteJob", "Trigger remote job"],
  ["other", "Timer, SCM or person"],
];
const REACH = {
  all: ["allowed", "every job may"],
  some: ["some", "some jobs may"],
  none: ["forbidden", "no job may"],
} as const;

const folderLabel = (folder: string) => folder || "Top level";
const heading = (folder: string): Cell =>
  placeHeading({ resource: folderLabel(folder), icon: folder ? "folder" : "root" });

function FolderTable({ snapshot, onPair }: { snapshot: Snapshot; onPair: (from: string, to: string) => void }) {
  const [fromFilter, setFromFilter] = useKept("trigger from", "");
  const [toFilter, setToFilter] = useKept("trigger to", "");
  const folders = useMemo(() => ["", ...namesOf(snapshot.items, "folder")], [snapshot]);
  const rows = useMemo(() => filtered(folders, fromFilter, folderLabel), [folders, fromFilter]);
  const columns = useMemo(() => filtered(folders, toFilter, folderLabel), [folders, toFilter]);
  const { cellAt, onViewport, isStale } = useCells(rows, columns, null, (from, to) => questions.triggerTable(from, to));
  return (
    <>
      <div class="toolbar">
        <Filter label="Filter upstream folders" value={fromFilter} onChange={setFromFilter} />
        <Filter label="Filter downstream folders" value={toFilter} onChange={setToFilter} />
      </div>
      <NoItems snapshot={snapshot} />
      <Grid
        label="Which folders may trigger which"
        rows={rows}
        columns={columns}
        corner={
          <>
            <strong>Jobs in the row’s folder</strong>
            <span>trigger jobs in the column’s</span>
          </>
        }
        rowHeading={heading}
        columnHeading={heading}
        cell={(from, to) => {
          const reach = cellAt(from, to)?.reach;
          const [kind, text = "loading"] = reach ? REACH[reach] : [];
          return {
            label: `${folderLabel(from)} to ${folderLabel(to)}: ${text}`,
            content: kind && <Mark kind={kind} />,
          };
        }}
        onCell={(from, to) => {
          const example = cellAt(from, to)?.example;
          if (example) onPair(String(example.upstream), example.downstream);
        }}
        onViewport={onViewport}
        isBusy={isStale}
        empty="No folder matches these filters."
      />
      <div class="footbar">
        <Legend entries={Object.values(REACH).map(([kind, text]) => [<Mark kind={kind} />, text])} />
      </div>
    </>
  );
}

export function TriggersView({ snapshot }: { snapshot: Snapshot }) {
  const [part, setPart] = useKept<"table" | "restrictions">("trigger part", "table");
  const [pair, setPair] = useKept("trigger pair", { upstream: "", downstream: "", via: "buildStep" as TriggerCause });
  const jobs = useMemo(() => namesOf(snapshot.items, "job"), [snapshot]);
  return (
    <>
      <form
        class="toolbar labelled ruled"
        aria-label="Test a pair"
        onSubmit={(event) => {
          event.preventDefault();
          ask(pair);
        }}
      >
        <TextField
          label="Upstream job"
          placeholder="folder/job or jenkins://id/job"
          required
          value={pair.upstream}
          onChange={(upstream) => setPair({ ...pair, upstream })}
          suggestions={jobs}
        />
        <TextField
          label="Downstream job"
          placeholder="folder/job"
          required
          value={pair.downstream}
          onChange={(downstream) => setPair({ ...pair, downstream })}
          suggestions={jobs}
        />
        <Select label="Started by" value={pair.via} onChange={(via) => setPair({ ...pair, via })} options={CAUSES} />
        <Button type="submit">Test</Button>
      </form>
      <div class="toolbar">
        <Segments<typeof part>
          label="Show"
          value={part}
          onChange={setPart}
          options={[
            ["table", "Who may trigger"],
            ["restrictions", "Restrictions"],
          ]}
        />
      </div>
      {part === "restrictions" ? (
        <Restrictions snapshot={snapshot} />
      ) : (
        <FolderTable
          snapshot={snapshot}
          onPair={(upstream, downstream) => {
            const next = { upstream, downstream, via: "buildStep" as const };
            setPair(next);
            ask(next);
          }}
        />
      )}
    </>
  );
}
