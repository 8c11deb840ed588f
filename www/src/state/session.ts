// The policy being edited, its history, and the last version of it that loaded.
import { batch, computed, signal } from "@preact/signals";
import type { Diagnostic } from "jenkins-authz";
import { questions } from "../engine/client";
import type { AddedNames, Files, Inputs, Snapshot, TableEdit } from "../engine/types";
import example from "../example.yaml?raw";
import { type History, pushed, redone, undone } from "./history";

const TYPING_PAUSE_MS = 200;
/** Keystrokes closer together than this are undone as one. */
const TYPING_BURST_MS = 1000;

/** One opening of files. */
export interface Origin {
  serial: number;
  title: string;
  files: Files;
  /** What the review compares with: the files as they first loaded. */
  baseline?: Files;
}

export interface Draft extends Inputs {
  origin: Origin;
  /** Another version, which the changes are then counted from. */
  compared?: { title: string; files: Files };
}

let openings = 0;

export const NO_NAMES: AddedNames = { items: new Map(), agents: new Set() };

function opening(title: string, files: Files, added = NO_NAMES): Draft {
  return { origin: { serial: openings++, title, files }, files, variables: {}, added };
}

export const history = signal<History<Draft>>({
  past: [],
  present: opening("Example", new Map([["jenkins.yaml", example]])),
  future: [],
});
export const draft = computed(() => history.value.present);
export const origin = computed(() => draft.value.origin);
/** The last draft of this origin that loaded. */
export const shown = signal<{ draft: Draft; snapshot: Snapshot } | undefined>(undefined);
/** Why the latest draft that was tried does not load. */
export const failure = signal<{ draft: Draft; error: Diagnostic } | undefined>(undefined);
/** Steps under way that will replace the draft. Until they end, its text cannot be typed in. */
export const pendingSteps = signal(0);
/** The file that a table edit changed last. */
export const lastEdited = signal<string | undefined>(undefined);
export const isSettled = computed(
  () => pendingSteps.value === 0 && (failure.value ?? shown.value)?.draft === draft.value,
);
export const isEdited = computed(() => draft.value.files !== draft.value.origin.files);

let queue: Promise<unknown> = Promise.resolve();
let typing: { file: string; at: number } | undefined;
let typingTimer: number | undefined;

function enqueue<T>(task: () => Promise<T>): Promise<T> {
  const result = queue.then(task);
  queue = result.catch(reportError);
  return result;
}

/** Runs `task` after everything asked for earlier, then loads the draft that it leaves. */
function step<T>(task: () => T | Promise<T>): Promise<T> {
  pendingSteps.value++;
  typing = undefined;
  const result = enqueue(async () => {
    try {
      return await task();
    } finally {
      pendingSteps.value--;
    }
  });
  result.finally(refresh);
  return result;
}

function weigh(state: Draft, after: Draft): number {
  let weight = 0;
  if (state.files === after.files) return weight;
  for (const [path, content] of state.files) weight += after.files.get(path) === content ? path.length : content.length;
  return weight;
}

function push(next: Draft): void {
  history.value = pushed(history.value, next, weigh);
}

export function inputsOf({ files, variables, added }: Inputs): Inputs {
  return { files, variables, added };
}

function accept(loaded: Draft, snapshot: Snapshot): void {
  loaded.origin.baseline ??= loaded.files;
  shown.value = { draft: loaded, snapshot };
  failure.value = undefined;
}

async function loadDraft(): Promise<void> {
  const tried = draft.value;
  if ((failure.value ?? shown.value)?.draft === tried) return;
  const outcome = await questions.load(inputsOf(tried));
  batch(() => {
    if (!outcome.error) return accept(tried, outcome.value);
    failure.value = { draft: tried, error: outcome.error };
    if (shown.value?.draft.origin !== tried.origin) shown.value = undefined;
  });
}

export function refresh(): Promise<void> {
  return enqueue(loadDraft);
}

/** The names that were added stay, since the next file is most often about the same Jenkins. */
export function open(title: string, files: Files): Promise<void> {
  return step(() => push(opening(title, files, draft.value.added)));
}

export function undo(): Promise<void> {
  return step(() => {
    history.value = undone(history.value);
  });
}

export function redo(): Promise<void> {
  return step(() => {
    history.value = redone(history.value);
  });
}

export function compareWith(compared: Draft["compared"]): Promise<void> {
  return step(() => push({ ...draft.value, compared }));
}

/** Goes on with a draft that was kept from an earlier visit. */
export function resume(kept: Draft): void {
  history.value = { past: [], present: { ...kept, origin: { ...kept.origin, serial: openings++ } }, future: [] };
}

export function typeText(file: string, text: string): void {
  const old = draft.value;
  const next = { ...old, files: new Map(old.files).set(file, text) };
  const now = performance.now();
  if (typing?.file === file && now - typing.at < TYPING_BURST_MS) history.value = { ...history.value, present: next };
  else push(next);
  typing = { file, at: now };
  clearTimeout(typingTimer);
  typingTimer = window.setTimeout(refresh, TYPING_PAUSE_MS);
}

/** Resolves to why the edit was refused, if it was. */
export function editTable(edit: TableEdit): Promise<string | undefined> {
  return step(async () => {
    await loadDraft();
    if (failure.value) return "the source has an error; fix it, or undo, before editing the tables";
    const outcome = await questions.edit(edit);
    if (outcome.error) return outcome.error.message;
    const { changed } = outcome.value;
    if (changed.length === 0) return undefined;
    const next = { ...draft.value, files: new Map([...draft.value.files, ...changed]) };
    lastEdited.value = changed[0]?.[0];
    batch(() => {
      push(next);
      accept(next, outcome.value.snapshot);
    });
    return undefined;
  });
}

/** Changes what the files are loaded with, if they then load. Resolves to why not. */
export function supply(
  change: (old: Draft) => Partial<Pick<Inputs, "variables" | "added">>,
): Promise<string | undefined> {
  return step(async () => {
    const next = { ...draft.value, ...change(draft.value) };
    const outcome = await questions.load(inputsOf(next));
    if (outcome.error) return outcome.error.message;
    batch(() => {
      push(next);
      accept(next, outcome.value);
    });
    return undefined;
  });
}
