import { useMemo, useState } from "preact/hooks";
import { questions } from "../engine/client";
import { textOf } from "../input/text";
import { count } from "../model";
import { markExported, unread } from "../state/export";
import { draft, failure, shown } from "../state/session";
import { useAnswer } from "../state/use-answer";
import { closeDialog } from "../state/view";
import { type Options, Segments, Select } from "../ui/controls";
import { Dialog } from "../ui/dialog";
import { Icon } from "../ui/icon";
import { Message } from "../ui/labels";

const PREVIEWED_CHARACTERS = 40_000;

type Format = "jcasc" | "document" | "source";

const ABOUT = {
  jcasc:
    "Only the authorization settings. Put this `authorizationStrategy` in place of the one in your own file, and keep the rest. Merge any `jobs` or `nodes` into yours: they hold nothing but matrices.",
  document:
    "The whole policy in this package’s own format, for its library and its command line. Jenkins does not read it.",
  source: "Your own file with what you typed in the source view. Table edits are not in it.",
};

function download(name: string, text: string): void {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

function Cautions() {
  const { files } = draft.value;
  const hasVariables = useMemo(
    () => [...files].some(([path, content]) => !path.endsWith(".xml") && textOf(content).includes("${")),
    [files],
  );
  const cautions = [
    ...(failure.value ? ["the source has an error, so this is the last policy that loaded"] : []),
    ...unread.value.slice(0, 3).map(({ message }) => `this export lacks what was not read: ${message}`),
    ...(unread.value.length > 3 ? [`and ${count(unread.value.length - 3, "more such warning")}`] : []),
    ...(hasVariables
      ? ["any variables in the authorization settings are exported as their values, not as references"]
      : []),
  ];
  return cautions.map((caution) => (
    <p key={caution} class="caution">
      <Icon name="warning" />
      <Message>{caution}</Message>
    </p>
  ));
}

export function ExportDialog() {
  const { files, origin } = draft.value;
  const typedIn = [...files].flatMap(([path, content]) => (content === origin.files.get(path) ? [] : path));
  const [format, setFormat] = useState<Format>(shown.value ? "jcasc" : "source");
  const [path, setPath] = useState(typedIn[0] ?? [...files.keys()][0] ?? "");
  const [said, setSaid] = useState("");
  const written = useAnswer(() => (format === "source" ? undefined : questions.export(format)), [format]);
  const text = format === "source" ? textOf(files.get(path) ?? "") : written.isStale ? undefined : written.value;
  const name = { jcasc: "authorization.yaml", document: "policy.yaml", source: path.split("/").at(-1) ?? path }[format];
  const formats: Options<Format> = [
    ...(shown.value
      ? ([
          ["jcasc", "JCasC"],
          ["document", "Policy document"],
        ] as const)
      : []),
    ...(typedIn.length > 0 || !shown.value ? ([["source", "Edited source"]] as const) : []),
  ];

  async function copy(): Promise<void> {
    try {
      await navigator.clipboard.writeText(text ?? "");
      markExported();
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
      <button
        type="button"
        disabled={text === undefined}
        onClick={() => {
          download(name, text ?? "");
          markExported();
        }}
      >
        <Icon name="download" /> Download
      </button>
      <button type="button" class="primary" disabled={text === undefined} onClick={copy}>
        <Icon name="copy" /> Copy
      </button>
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
      {format !== "source" && <Cautions />}
      {format === "source" && typedIn.length > 1 && (
        <Select label="File" value={path} onChange={setPath} options={typedIn.map((other) => [other, other])} />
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
