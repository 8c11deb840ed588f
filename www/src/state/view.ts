// What is on the screen, apart from the policy itself.
import { batch, computed, effect, signal } from "@preact/signals";
import type { SourceLocation } from "jenkins-authz";
import type { Question, TableEdit } from "../engine/types";
import { draft, editTable, origin } from "./session";

export type MainTab =
  "access" | "view-as" | "roles" | "assignments" | "folder-roles" | "matrices" | "triggers" | "setup";
export type SideTab = "source" | "problems";

const narrow = matchMedia("(max-width: 959px)");
export const isNarrow = signal(narrow.matches);
narrow.addEventListener("change", () => {
  isNarrow.value = narrow.matches;
});

/** On a narrow screen the side panels are tabs like the others. */
export const tab = signal<MainTab | SideTab | "review">("access");
export const sideTab = signal<SideTab>("source");
export const dialog = signal<"open" | "export" | "names" | "variables" | undefined>(undefined);
/** What the explanation is about. `jump` asks it to show the deciding line once it knows it. */
export const asked = signal<{ question: Question; jump: boolean } | undefined>(undefined);
export const sourceFile = signal<string | undefined>(undefined);
/** A line that the source view has yet to show. */
export const sourceTarget = signal<{ location: SourceLocation; focus: boolean } | undefined>(undefined);
/** A refused edit changes no value, so the control that asked for it watches this to be drawn as it was. */
export const refusedEdits = signal(0);
export const toast = signal<{ message: string; isError: boolean } | undefined>(undefined);

effect(() => {
  origin.value;
  asked.value = sourceFile.value = sourceTarget.value = undefined;
});

// The first table edit brings up the working copy, whichever file was on show, and says so.
const hasWorkingCopy = computed(() => draft.value.workingCopy !== undefined);
effect(() => {
  if (!hasWorkingCopy.value) return;
  sourceFile.value = undefined;
  const isSourceInView = !isNarrow.peek() && sideTab.peek() === "source";
  if (!isSourceInView) notify("table edits go to a working copy, never to your files; Export has the block to copy");
});

export function ask(question: Question): void {
  asked.value = { question, jump: true };
}

export function showDialog(name: typeof dialog.value): void {
  dialog.value = name;
}

export const closeDialog = (): void => showDialog(undefined);

export function showSource(location: SourceLocation, focus: boolean): void {
  batch(() => {
    sourceFile.value = location.file;
    sourceTarget.value = { location, focus };
    sideTab.value = "source";
    if (focus && isNarrow.value) tab.value = "source";
  });
}

export function notify(message: string, isError = false): void {
  toast.value = { message, isError };
}

/** For edits that have no form in which to show a refusal. */
export async function edit(change: TableEdit): Promise<void> {
  const refusal = await editTable(change);
  if (!refusal) return;
  notify(refusal, true);
  refusedEdits.value++;
}
