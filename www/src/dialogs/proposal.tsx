// Edits that show who gains and loses before they are made.

import type { Edit, Sid } from "jenkins-authz";
import { printable } from "jenkins-authz/text";
import type { ComponentChildren } from "preact";
import { useMemo, useState } from "preact/hooks";
import { questions } from "../engine/client";
import type { TableEdit } from "../engine/types";
import { makeSid, namesOf, type SidKind, sidLabel } from "../model";
import { Changes } from "../panels/review";
import { editTable, shown } from "../state/session";
import { useAnswer } from "../state/use-answer";
import { closeDialog, proposed } from "../state/view";
import {
  Button,
  Caution,
  Check,
  type Options,
  Refusal,
  Segments,
  Select,
  SID_KINDS,
  TextField,
  useSidNames,
} from "../ui/controls";
import { Dialog } from "../ui/dialog";

const BUILD = ["Job/Read", "Job/Build", "Job/Cancel", "Job/Workspace"];
const LEVELS = { read: ["Job/Read"], build: BUILD, develop: [...BUILD, "Job/Configure", "Job/Create", "Job/Delete"] };
const LEVEL_NAMES: Options<keyof typeof LEVELS> = [
  ["read", "See"],
  ["build", "Build"],
  ["develop", "Build and configure"],
];

interface Props {
  title: string;
  /** Nothing while the form is not filled in. */
  edit: TableEdit | undefined;
  onClose: () => void;
  children?: ComponentChildren;
}

function Proposal({ title, edit, onClose, children }: Props) {
  const key = useMemo(() => JSON.stringify(edit), [edit]);
  const { value, isStale } = useAnswer(() => edit && questions.previewEdit(edit), [key]);
  const preview = edit && value && !value.error ? value.value : undefined;
  const apply = async () => (edit && !isStale ? editTable(edit) : "fill the form in, and see what it changes first");
  return (
    <Dialog title={title} isWide onClose={onClose} submit={value?.error ? undefined : { text: "Apply", action: apply }}>
      {children}
      <section class="proposal" aria-label="What it changes" aria-busy={isStale}>
        <Refusal>{edit && value?.error?.message}</Refusal>
        {preview?.notes.map((note) => (
          <Caution key={note} icon="note">
            {note}
          </Caution>
        ))}
        {preview && (
          <Changes
            {...preview.review}
            same={preview.changesText ? "This changes nobody’s access." : "There is nothing to change."}
          />
        )}
        {preview?.patch && (
          // biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls
          <pre class="patch" tabIndex={0}>
            {preview.patch.split(/\r?\n/).map((line, index) => (
              <span key={index} class={line.startsWith("+") ? "gained" : line.startsWith("-") ? "lost" : undefined}>
                {`${printable(line.replaceAll("\t", "  "))}\n`}
              </span>
            ))}
          </pre>
        )}
      </section>
    </Dialog>
  );
}

/** The edit that a hint, a finding or a name's own dialog has put forward. */
export function ProposedDialog() {
  const close = () => {
    proposed.value = undefined;
  };
  return proposed.value ? <Proposal {...proposed.value} onClose={close} /> : null;
}

export function ApplyButton({ title, edits = [] }: { title: string; edits: Edit[] | undefined }) {
  const propose = () => {
    proposed.value = { title, edit: edits };
  };
  return edits.length === 0 ? null : (
    <Button class="small" onClick={propose}>
      Apply…
    </Button>
  );
}

export function FolderDialog() {
  const { sids = [], items = [], document } = shown.value?.snapshot ?? {};
  const [group, setGroup] = useState("");
  const [folder, setFolder] = useState("");
  const [level, setLevel] = useState<keyof typeof LEVELS>("build");
  const [allowWider, setAllowWider] = useState(false);
  const folders = useMemo(() => namesOf(items, "folder"), [items]);
  const [sid, place] = [{ group: group.trim() }, folder.trim().replace(/\/$/, "")];
  const edit: TableEdit | undefined =
    sid.group && place ? { op: "grant", sid, folder: place, permissions: LEVELS[level], allowWider } : undefined;
  return (
    <Proposal title="Give a group a folder" edit={edit} onClose={closeDialog}>
      <div class="pair">
        <TextField label="Group" autofocus value={group} onChange={setGroup} suggestions={useSidNames(sids, "group")} />
        <TextField label="Folder" value={folder} onChange={setFolder} suggestions={folders} />
      </div>
      <Segments label="What they may do" value={level} onChange={setLevel} options={LEVEL_NAMES} />
      {(document?.strategy === "projectMatrix" || document?.strategy === "azureAdMatrix") && (
        <Check
          label="If the folder’s matrix is not in these files, grant further up"
          value={allowWider}
          onChange={setAllowWider}
        />
      )}
    </Proposal>
  );
}

export function OffboardDialog() {
  const [kind, setKind] = useState<SidKind>("user");
  const [name, setName] = useState("");
  const known = useSidNames(shown.value?.snapshot.sids ?? [], kind);
  const edit: TableEdit | undefined = name.trim() ? { op: "revoke", sid: makeSid(kind, name.trim()) } : undefined;
  return (
    <Proposal title="Remove this person everywhere" edit={edit} onClose={closeDialog}>
      <div class="pair">
        <TextField label="Name" autofocus value={name} onChange={setName} suggestions={known} />
        <Select label="Kind" value={kind} onChange={setKind} options={SID_KINDS} />
      </div>
    </Proposal>
  );
}

/** For the dialog of one name: goes on to what removing them from every role and matrix would do. */
export function offboarding(sid: Sid) {
  const action = async () => {
    const named = "either" in sid ? { user: sid.either } : sid;
    proposed.value = { title: `Remove ${printable(sidLabel(sid))} everywhere`, edit: { op: "revoke", sid: named } };
    return undefined;
  };
  return { text: `Remove this ${"group" in sid ? "group" : "person"} everywhere`, action };
}
