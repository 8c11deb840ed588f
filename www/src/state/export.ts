// What an export would leave out, and whether there is work that has not been exported.
import { computed } from "@preact/signals";
import { type Draft, draft, isEdited, shown } from "./session";

/** The warnings about parts of the files that are not in the policy. */
export const unread = computed(() => {
  const warnings = shown.value?.snapshot.warnings ?? [];
  return warnings.filter(({ gap }) => gap);
});

const exported = new WeakSet<Draft>();

export function markExported(): void {
  exported.add(draft.value);
}

export const hasUnexportedWork = (): boolean => isEdited.value && !exported.has(draft.value);
