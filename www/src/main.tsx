import { render } from "preact";
import { App } from "./app";
import { readDropped } from "./input/folder";
import { openFiles } from "./input/open";
import { hasUnexportedWork } from "./state/export";
import { draft, redo, refresh, undo } from "./state/session";
import { restoreDraft, stored } from "./state/storage";
import { restoreTheme } from "./state/theme";
import { asked, closeDialog, notify } from "./state/view";
import "./styles/base.css";
import "./styles/controls.css";
import "./styles/layout.css";
import "./styles/grid.css";
import "./styles/panels.css";
import "./styles/proposals.css";

const hasFiles = ({ dataTransfer }: DragEvent) => dataTransfer?.types.includes("Files") ?? false;

addEventListener("dragover", (event) => {
  if (!hasFiles(event) || !event.dataTransfer) return;
  event.preventDefault();
  event.dataTransfer.dropEffect = "copy";
  document.body.classList.add("is-dropping");
});
addEventListener("dragleave", ({ relatedTarget }) => {
  if (!relatedTarget) document.body.classList.remove("is-dropping");
});
// While capturing, or the source view would paste the file into its text.
addEventListener(
  "drop",
  async (event) => {
    document.body.classList.remove("is-dropping");
    if (!hasFiles(event) || !event.dataTransfer) return;
    event.preventDefault();
    event.stopPropagation();
    const opening = openFiles(readDropped(event.dataTransfer));
    closeDialog();
    const refusal = await opening;
    if (refusal) notify(refusal, true);
  },
  { capture: true },
);

addEventListener("keydown", (event) => {
  const [target] = event.composedPath();
  if (event.defaultPrevented || document.querySelector("dialog[open]")) return;
  if (target instanceof HTMLInputElement && ["text", "search"].includes(target.type)) return;
  if (event.key === "Escape") asked.value = undefined;
  const key = (event.ctrlKey || event.metaKey) && !event.altKey && event.key.toLowerCase();
  if (key !== "z" && key !== "y") return;
  event.preventDefault();
  if (key === "y" || event.shiftKey) redo();
  else undo();
});

addEventListener("beforeunload", (event) => {
  if (hasUnexportedWork() && stored.value !== draft.value) event.preventDefault();
});
addEventListener("error", ({ error }) => {
  if (error instanceof Error) notify(`something went wrong: ${error.message}`, true);
});

restoreTheme();
restoreDraft().then(() => {
  refresh();
  render(<App />, document.getElementById("app") ?? document.body);
});
