import type { Patch } from "jenkins-authz";
import { decodeText, plural, printable } from "jenkins-authz/text";
import { useMemo, useState } from "preact/hooks";
import { questions } from "../engine/client";
import type { Outcome } from "../engine/types";
import { download } from "../output/download";
import { changedPaths, markExported, unread } from "../state/export";
import { draft, failure, shown } from "../state/session";
import { useAnswer } from "../state/use-answer";
import { closeDialog, sourceFile } from "../state/view";
import { Button, Caution, type Options, Segments, Select } from "../ui/controls";
import { Dialog } from "../ui/dialog";
import { Message } from "../ui/labels";

const PREVIEWED_CHARACTERS = 40_000;

type Format = "files" | "patch" | "jcasc" | "document";

const FORMATS: Options<Format> = [
  ["files", "Your files"],
  ["patch", "Patch"],
  ["jcasc", "JCasC"],
  ["document", "Policy document"],
];
const ABOUT = {
  files: "Your own file with your edits. Everything else in it is as it was.",
  patch: "The lines that you changed. Apply it with `patch -p1` or `git apply --unidiff-zero`.",
  jcasc:
    "Only the authorization settings. Put this `authorizationStrategy` in place of the one in your own file, and keep the rest. Merge any `jobs` or `nodes` into yours: they hold nothing but matrices.",
  document:
    "The whole policy in this package’s own format, for its library and its command line. Jenkins does not read it.",
};

function Cautions() {
  const { files } = draft.value;
  const hasVariables = useMemo(
    () => [...files].some(([path, content]) => !path.endsWith(".xml") && decodeText(content).includes("${")),
    [files],
  );
  const cautions = [
    ...(failure.value ? ["the source has an error, so this is the last policy that loaded"] : []),
    ...unread.value.slice(0, 3).map(({ message }) => `this export lacks what was not read: ${message}`),
    ...(unread.value.length > 3 ? [`and ${plural(unread.value.length - 3, "more such warning")}`] : []),
    ...(hasVariables
      ? ["any variables in the authorization settings are exported as their values, not as references"]
      : []),
  ];
  return cautions.map((caution) => <Caution key={caution}>{caution}</Caution>);
}

function whyIncomplete(patched: Outcome<Patch> | undefined): string | undefined {
  if (patched?.error) return "there is no patch unless the files load, both as they were opened and as they are now";
  const lines = patched?.value.withheld.length;
  return lines
    ? `this patch leaves out ${plural(lines, "change")} outside the access settings, where there may be secrets`
    : undefined;
}

export function ExportDialog() {
  const { files, origin, variables, added } = draft.value;
  const changed = useMemo(() => changedPaths(origin.files, files), [files]);
  const [format, setFormat] = useState<Format>("files");
  const [path, setPath] = useState(changed[0] ?? sourceFile.value ?? [...files.keys()][0] ?? "");
  const [said, setSaid] = useState("");
  const [taken] = useState(new Set<string>());
  const isOwn = format === "files" || format === "patch";
  const written = useAnswer(() => (isOwn ? undefined : questions.export(format)), [format]);
  const patched = useAnswer(
    () => (format === "patch" ? questions.patch({ variables, added, files: origin.files }, files) : undefined),
    [format],
  ).value;
  const patch = patched?.error ? undefined : patched?.value.patch;
  const own = useMemo(() => decodeText(files.get(path) ?? ""), [path]);
  const leftOut = format === "patch" ? whyIncomplete(patched) : undefined;
  const exported = written.isStale ? undefined : written.value;
  const text = format === "files" ? own : format === "patch" ? patch : exported;
  const names = { jcasc: "authorization.yaml", document: "policy.yaml", patch: "access.patch" };
  const name = format === "files" ? (path.split("/").at(-1) ?? path) : names[format];
  const formats = FORMATS.filter(([name]) => name === "files" || (name === "patch" ? changed.length > 0 : shown.value));

  /** One file of several is not all of the work. */
  function noteTaken(): void {
    if (format === "files") taken.add(path);
    if (leftOut) return;
    if (format !== "files" || changed.every((other) => taken.has(other))) markExported();
  }

  async function copy(): Promise<void> {
    try {
      await navigator.clipboard.writeText(text ?? "");
      noteTaken();
      setSaid("Copied");
    } catch {
      setSaid("The browser refused the clipboard. Download it instead.");
    }
  }

  const footer = (
    <>
      <span class="hint" role="status">
        {said}
      </span>
      <Button
        icon="download"
        disabled={text === undefined}
        onClick={() => {
          download(name, (format === "files" ? files.get(path) : text) ?? "");
          noteTaken();
        }}
      >
        Download
      </Button>
      <Button icon="copy" class="primary" disabled={text === undefined} onClick={copy}>
        Copy
      </Button>
    </>
  );
  return (
    <Dialog title="Export" isWide onClose={closeDialog} footer={footer}>
      <Segments
        label="Format"
        value={format}
        onChange={(next) => {
          setFormat(next);
          setSaid("");
        }}
        options={formats}
      />
      <p class="hint">
        <Message>{ABOUT[format]}</Message>
      </p>
      {!isOwn && <Cautions />}
      {leftOut && <Caution>{`${leftOut}; take “Your files” instead`}</Caution>}
      {format === "files" && changed.length > 1 && (
        <Select
          label={`File (${changed.length} changed)`}
          value={path}
          onChange={setPath}
          options={changed.map((other) => [other, printable(other)])}
        />
      )}
      <textarea
        class="exported"
        readOnly
        wrap="off"
        aria-label="Exported text"
        value={text?.slice(0, PREVIEWED_CHARACTERS) ?? ""}
      />
      {text !== undefined && text.length > PREVIEWED_CHARACTERS && (
        <p class="hint">Only the start is shown. The buttons give all of it.</p>
      )}
    </Dialog>
  );
}
