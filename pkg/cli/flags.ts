// The engine's messages are for any program, so the flag that does what they advise is added here.
import type { About, Diagnostic, ErrorCode, Gap } from "jenkins-authz";

const VARIABLE = "`--var NAME=VALUE`";
const FILE = "`--with FILE` adds a file, `--exclude GLOB` leaves one out";
const FLAGS: Partial<Record<ErrorCode, string>> = {
  "optional-permission": "`--plugins FILE` or `--property NAME=true`",
  "incomplete-source": FILE,
  "incomplete-items": FILE,
  "wider-than-asked": "`--wider` accepts that",
};

export function flagsFor(code: ErrorCode, about: About | undefined): string {
  const flags = about?.variable !== undefined ? VARIABLE : FLAGS[code];
  return flags === undefined || (flags === FILE && about?.file === undefined) ? "" : ` (${flags})`;
}

export function withFlags<T extends Diagnostic | Gap>(each: T): T {
  return "kind" in each
    ? { ...each, fix: each.fix + flagsFor(each.kind, each.about) }
    : { ...each, message: each.message + flagsFor(each.code, each.about) };
}
