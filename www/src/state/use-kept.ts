import { type Signal, signal } from "@preact/signals";
import { type Origin, origin } from "./session";

const kept = new WeakMap<Origin, Map<string, Signal<unknown>>>();

/** Like `useState`, but the value outlives a change of tab, until other files are opened. */
export function useKept<T>(key: string, initial: T): [T, (value: T) => void] {
  const values = kept.get(origin.value) ?? new Map<string, Signal<unknown>>();
  const state = values.get(key) ?? signal(initial);
  kept.set(origin.value, values.set(key, state));
  return [
    state.value as T,
    (value) => {
      state.value = value;
    },
  ];
}
