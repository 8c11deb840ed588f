// The trigger restrictions of Jenkins and of its folders.
import { plural } from "jenkins-authz/text";
import { useMemo, useState } from "preact/hooks";
import { questions } from "../engine/client";
import type { Snapshot, TableEdit } from "../engine/types";
import { byName, filtered, namesOf } from "../model";
import { editTable } from "../state/session";
import { useAnswer } from "../state/use-answer";
import { edit } from "../state/view";
import { Button, Check, Chip, Filter, Refusal, TextField } from "../ui/controls";
import { Icon } from "../ui/icon";
import { Name } from "../ui/labels";
import { Paged } from "../ui/paged";

interface AdderProps {
  label: string;
  placeholder: string;
  action: string;
  suggestions?: string[];
  /** Shows the jobs that the text matches as a trigger pattern. */
  previews?: boolean;
  change: (text: string) => TableEdit;
}

function Adder({ label, placeholder, action, suggestions, previews, change }: AdderProps) {
  const [text, setText] = useState("");
  const [refusal, setRefusal] = useState<string>();
  const pattern = previews ? text.trim() : "";
  const preview = useAnswer(() => (pattern ? questions.previewUpstreams(pattern) : undefined), [pattern]).value;
  return (
    <form
      onSubmit={async (event) => {
        event.preventDefault();
        const refused = await editTable(change(text.trim()));
        setRefusal(refused);
        if (!refused) setText("");
      }}
    >
      <div class="adder">
        <TextField
          {...{ label, placeholder, suggestions }}
          isBare
          isCode={previews}
          required
          value={text}
          onChange={(value) => {
            setText(value);
            setRefusal(undefined);
          }}
        />
        <Button icon="plus" type="submit">
          {action}
        </Button>
      </div>
      {pattern && preview && !preview.error && (
        <p class="hint" role="status">
          Matches {plural(preview.value.total, "job")} here{preview.value.total > 0 && ": "}
          <Name>{preview.value.first.join(", ")}</Name>
          {preview.value.total > preview.value.first.length && ", …"}
        </p>
      )}
      <Refusal>{refusal ?? (pattern ? preview?.error?.message : undefined)}</Refusal>
    </form>
  );
}

function Level({ folder, patterns }: { folder?: string; patterns: string[] | undefined }) {
  const title = folder ?? "All of Jenkins";
  return (
    <li class="card">
      <div class="card-head">
        <h2>
          <Icon name={folder === undefined ? "root" : "folder"} /> <Name>{title}</Name>
        </h2>
        <Check
          label="Restricted"
          value={patterns !== undefined}
          onChange={(on) => edit({ op: "restrictTriggers", folder, on })}
        />
      </div>
      {patterns && (
        <>
          {patterns.length === 0 && <p class="hint">With no pattern, no job may trigger anything here.</p>}
          <ul class="chips">
            {patterns.map((pattern) => (
              <Chip
                key={pattern}
                removeLabel={`Remove ${pattern} from ${title}`}
                onRemove={() => edit({ op: "removeTrigger", folder, pattern })}
              >
                <span class="code">
                  <Name>{pattern}</Name>
                </span>
              </Chip>
            ))}
          </ul>
          <Adder
            label={`Upstream pattern for ${title}`}
            placeholder="folder/**"
            action="Allow"
            previews
            change={(pattern) => ({ op: "addTrigger", folder, pattern })}
          />
        </>
      )}
    </li>
  );
}

export function Restrictions({ snapshot }: { snapshot: Snapshot }) {
  const { document, items } = snapshot;
  const [filter, setFilter] = useState("");
  const folders = useMemo(() => namesOf(items, "folder"), [items]);
  const levels = useMemo(() => {
    const restricted = Object.entries(document.items ?? {}).filter(([, item]) => item.triggerRestrictions);
    return restricted.sort(([a], [b]) => byName(a, b));
  }, [document]);
  return (
    <div class="page">
      <p class="hint">
        An upstream job must match a pattern at every restricted level above the job that it triggers. <code>*</code>{" "}
        stays within one name, and <code>**</code> crosses folders.
      </p>
      <div class="row">
        <Filter label="Filter folders" value={filter} onChange={setFilter} />
        <Adder
          label="Folder to restrict"
          placeholder="Folder"
          action="Restrict"
          suggestions={folders}
          change={(folder) => ({ op: "restrictTriggers", folder, on: true })}
        />
      </div>
      <ul class="cards">
        <Level patterns={document.triggerRestrictions} />
      </ul>
      <Paged class="cards" values={filtered(levels, filter, ([name]) => name)}>
        {([name, item]) => <Level key={name} folder={name} patterns={item.triggerRestrictions} />}
      </Paged>
    </div>
  );
}
