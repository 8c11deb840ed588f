// Telling new lint findings from those of an earlier run.
import { isRecord, list } from "../binding/arguments.js";
import { invalidArgument } from "../binding/error.js";
import type { Diagnostic, Occurrence } from "../generated/types.js";

const RANKS = ["note", "warning", "error"];

function occurrencesOf(finding: Diagnostic): Occurrence[] {
  return finding.places ?? [finding];
}

/** Lines move and messages are reworded, so an occurrence is known by its code and by what it is about. */
function keyOf(code: string, { about }: Occurrence): string {
  return JSON.stringify([code, Object.entries(about ?? {}).sort()]);
}

function isFinding(value: unknown): value is Diagnostic {
  if (!isRecord(value) || typeof value.code !== "string" || !RANKS.includes(value.severity as string)) return false;
  return value.places === undefined || (Array.isArray(value.places) && value.places.every(isRecord));
}

/** The findings with a place that `baseline` lacks, or has as less severe. Each keeps only its new `places`. */
export function newFindings(findings: Diagnostic[], baseline: unknown): Diagnostic[] {
  const known = new Map<string, number[]>();
  for (const finding of list("`baseline`", baseline)) {
    if (!isFinding(finding))
      throw invalidArgument("each member of `baseline`", "a finding of an earlier lint", finding);
    for (const occurrence of occurrencesOf(finding)) {
      const key = keyOf(finding.code, occurrence);
      const ranks = known.get(key) ?? [];
      ranks.push(RANKS.indexOf(finding.severity));
      known.set(key, ranks);
    }
  }
  for (const ranks of known.values()) ranks.sort();
  return findings.flatMap((finding) => {
    const fresh = occurrencesOf(finding).filter((occurrence) => {
      // Earlier releases did not say what some gaps are about.
      const unnamed = finding.gap ? known.get(keyOf(finding.code, {})) : undefined;
      const ranks = known.get(keyOf(finding.code, occurrence)) ?? unnamed ?? [];
      const match = ranks.findIndex((rank) => rank >= RANKS.indexOf(finding.severity));
      if (match >= 0) ranks.splice(match, 1);
      return match < 0;
    });
    if (fresh.length === 0) return [];
    return [finding.places ? { ...finding, places: fresh } : finding];
  });
}
