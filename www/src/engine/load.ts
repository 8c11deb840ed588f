import { type DiagnosticCode, loadPolicy, type Policy, type PolicyDocument, PolicyError } from "jenkins-authz";
import type { Inputs, Outcome } from "./types";

const ADDED_NAMES = "(added names).json";

/** The caller frees the policy. */
export function load({ files, variables, added }: Inputs): Policy {
  const own = Object.fromEntries(files);
  const alone = loadPolicy({ files: own }, { variables });
  if (added.items.size + added.agents.size === 0) return alone;
  // Beside a second file, one that is no policy at all would be skipped rather than refused. Hence the first load.
  alone.free();
  const names: PolicyDocument = {
    version: 1,
    items: Object.fromEntries(added.items),
    agents: Object.fromEntries([...added.agents].map((name) => [name, {}])),
  };
  return loadPolicy({ files: { ...own, [ADDED_NAMES]: JSON.stringify(names) } }, { variables });
}

/** An exception would lose its code and location on the way to the page. */
export function attempt<T>(action: () => T): Outcome<T> {
  try {
    return { value: action() };
  } catch (thrown) {
    if (!(thrown instanceof PolicyError)) throw thrown;
    const { code, reason, location, about } = thrown;
    return { error: { code: code as DiagnosticCode, severity: "error", message: reason, location, about } };
  }
}
