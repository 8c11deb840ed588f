// Keeps the draft in this browser, for those who ask for it. Nothing is stored otherwise.
import { effect, signal } from "@preact/signals";
import { del, get, set } from "idb-keyval";
import { type Draft, draft, resume } from "./session";
import { notify } from "./view";

const KEY = "jenkins-authz-draft";

export const isKeeping = signal(false);
/** The draft that a reload would bring back. */
export const stored = signal<Draft | undefined>(undefined);

export async function setKeeping(on: boolean): Promise<void> {
  try {
    if (on) localStorage.setItem(KEY, "kept");
    else localStorage.removeItem(KEY);
    isKeeping.value = on;
    if (!on) stored.value = await del(KEY).then(() => undefined);
  } catch {
    notify("this browser refuses to store anything for the page", true);
  }
}

export async function restoreDraft(): Promise<void> {
  try {
    if (localStorage.getItem(KEY) === null) return;
    const kept = await get<Draft>(KEY);
    if (kept) resume(kept);
    isKeeping.value = true;
  } catch {
    // The browser blocks storage, so there is nothing to bring back.
  }
}

let isStoring = false;

/** One write at a time; drafts that came and went meanwhile are skipped. */
async function catchUp(): Promise<void> {
  if (isStoring) return;
  isStoring = true;
  try {
    for (let next = draft.peek(); isKeeping.peek() && stored.peek() !== next; next = draft.peek()) {
      await set(KEY, next);
      stored.value = next;
    }
  } catch {
    notify("your work could not be kept in this browser; export it before you leave", true);
  } finally {
    isStoring = false;
  }
}

effect(() => {
  if (isKeeping.value && draft.value) queueMicrotask(catchUp);
});
