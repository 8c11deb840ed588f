// What an export would leave out, and whether there is work that has not been exported.
import { computed } from "@preact/signals";
import { type Draft, draft, isEdited, shown } from "./session";

const NOT_READ = ["unresolved-variable", "template-placeholder", "incomplete-source", "incomplete-items"];

/** The warnings about parts of the files that are not in the policy. */
export const unread = computed(() => {
  const warnings = shown.value?.draft.fileWarnings ?? shown.value?.snapshot.warnings ?? [];
  return warnings.filter(({ code }) => NOT_READ.includes(code));
});

const exported = new WeakSet<Draft>();

export function markExported(): void {
  exported.add(draft.value);
}

export const hasUnexportedWork = (): boolean => isEdited.value && !exported.has(draft.value);
