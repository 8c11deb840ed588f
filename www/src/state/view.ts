// What is on the screen, apart from the policy itself.
import { batch, computed, effect, type Signal, signal } from "@preact/signals";
import type { SourceLocation } from "jenkins-authz";
import { questions } from "../engine/client";
import type { Question, TableEdit } from "../engine/types";
import { editTable, lastEdited, origin, shown } from "./session";

const LINES_IN_VIEW = 25;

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
export const dialog = signal<"open" | "compare" | "export" | "names" | "variables" | "folder" | "offboard" | undefined>(
  undefined,
);
/** An edit that waits for the user to see what it does. */
export const proposed = signal<{ title: string; edit: TableEdit } | undefined>(undefined);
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
  asked.value = lastEdited.value = sourceFile.value = sourceTarget.value = undefined;
});

effect(() => {
  if (lastEdited.value !== undefined) sourceFile.value = lastEdited.value;
});

// In Helm values or a JENKINS_HOME, the policy is a few lines somewhere among many.
const loadedOrigin = computed(() => shown.value?.draft.origin);
effect(() => {
  const opened = loadedOrigin.value;
  if (!opened) return;
  questions.start().then((location) => {
    const isFar = location && (location.line > LINES_IN_VIEW || opened.files.size > 1);
    if (!isFar || origin.peek() !== opened || sourceFile.peek() !== undefined) return;
    batch(() => {
      sourceFile.value = location.file;
      sourceTarget.value = { location, focus: false };
    });
  });
});

export function ask(question: Question): void {
  asked.value = { question, jump: true };
}

export function setter<T>(state: Signal<T>): (value: T) => void {
  return (value) => {
    state.value = value;
  };
}

export const showDialog = setter(dialog);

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
