// Keeps lint findings and the review in step with the policy on show.
import { computed, effect, signal } from "@preact/signals";
import type { Finding } from "jenkins-authz";
import { analyses } from "../engine/client";
import type { Inputs, Outcome, Review } from "../engine/types";
import { type Draft, failure, inputsOf, shown } from "./session";

const UNCHANGED: Review = { groups: [], gained: 0, lost: 0, complete: true };

const linted = signal<{ draft: Draft; findings: Finding[] } | undefined>(undefined);
const reviewed = signal<{ draft: Draft; outcome: Outcome<Review> } | undefined>(undefined);

/** The findings, and the draft whose text their locations point into. Load warnings stand in until lint is done. */
export const problems = computed((): { draft: Draft; findings: Finding[]; isFinal: boolean } | undefined => {
  if (failure.value) return { draft: failure.value.draft, findings: [failure.value.error], isFinal: true };
  if (!shown.value) return undefined;
  const { draft, snapshot } = shown.value;
  return linted.value?.draft === draft
    ? { ...linted.value, isFinal: true }
    : { draft, findings: snapshot.warnings, isFinal: false };
});

export const review = computed(() => {
  const [latest, draft] = [reviewed.value, shown.value?.draft];
  if (!latest || latest.draft.origin !== draft?.origin) return undefined;
  return { outcome: latest.outcome, isStale: latest.draft !== draft };
});

let opened: Inputs | undefined;
let isRunning = false;

async function compare(draft: Draft): Promise<Outcome<Review>> {
  const { origin, variables, added, compared } = draft;
  const files = compared?.files ?? origin.baseline ?? origin.files;
  if (draft.files === files) return { value: UNCHANGED };
  // Variables and added names say more about the same Jenkins, so both sides get them.
  if (opened?.files !== files || opened.variables !== variables || opened.added !== added) {
    opened = undefined;
    const { error } = await analyses.load("opened", { files, variables, added });
    if (error) return { error };
    opened = { files, variables, added };
  }
  return analyses.review();
}

async function analyse(draft: Draft): Promise<void> {
  const { error } = await analyses.load("current", inputsOf(draft));
  if (shown.peek()?.draft !== draft) return;
  const lint = error ? { error } : await analyses.lint();
  linted.value = { draft, findings: lint.error ? [lint.error] : lint.value };
  if (shown.peek()?.draft !== draft) return;
  reviewed.value = { draft, outcome: error ? { error } : await compare(draft) };
}

/** One analysis at a time; drafts that came and went meanwhile are skipped. */
async function catchUp(): Promise<void> {
  if (isRunning) return;
  isRunning = true;
  try {
    for (let next = shown.peek()?.draft; next; next = shown.peek()?.draft) {
      if (next === reviewed.peek()?.draft && next === linted.peek()?.draft) break;
      await analyse(next);
    }
  } finally {
    isRunning = false;
  }
}

effect(() => {
  if (shown.value) queueMicrotask(catchUp);
});
