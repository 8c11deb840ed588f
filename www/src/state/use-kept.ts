import { type Signal, signal } from "@preact/signals";
import type { Sid } from "jenkins-authz";
import { sidKey } from "../model";
import { type Origin, origin } from "./session";
import { setter } from "./view";

const kept = new WeakMap<Origin, Map<string, Signal<unknown>>>();

/** Like `useState`, but the value outlives a change of tab, until other files are opened. */
export function useKept<T>(key: string, initial: T): [T, (value: T) => void] {
  const values = kept.get(origin.value) ?? new Map<string, Signal<unknown>>();
  const state = values.get(key) ?? signal(initial);
  kept.set(origin.value, values.set(key, state));
  return [state.value as T, setter(state)];
}

/** The rows of a table that grant nothing, and so are only on the page. */
export function useEmptyRows(key: string) {
  const [added, setAdded] = useKept<Sid[]>(key, []);
  const without = (sid: Sid) => added.filter((other) => sidKey(other) !== sidKey(sid));
  return {
    added,
    keepRow: (sid: Sid) => setAdded([...without(sid), sid]),
    dropRow: (sid: Sid) => setAdded(without(sid)),
  };
}
