// What an export would leave out, and whether there is work that has not been exported.
import { computed } from "@preact/signals";
import { decodeText } from "jenkins-authz/text";
import type { Files } from "../engine/types";
import { type Draft, draft, isEdited, shown } from "./session";

/** The warnings about parts of the files that are not in the policy. */
export const unread = computed(() => {
  const warnings = shown.value?.snapshot.warnings ?? [];
  return warnings.filter(({ gap }) => gap);
});

export function changedPaths(before: Files, after: Files): string[] {
  const differs = ([path, content]: [string, string | Uint8Array]) => {
    const old = before.get(path);
    return old !== content && (old === undefined || decodeText(old) !== decodeText(content));
  };
  return [...after].filter(differs).map(([path]) => path);
}

const exported = new WeakSet<Draft>();

export function markExported(): void {
  exported.add(draft.value);
}

export const hasUnexportedWork = (): boolean => isEdited.value && !exported.has(draft.value);
