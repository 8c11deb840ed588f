// Undo and redo over immutable states.
export interface History<T> {
  past: T[];
  present: T;
  future: T[];
}

const STEPS = 200;
const WEIGHT = 64 << 20;

/** `weigh` gives the characters that a state holds and the one after it does not. The oldest states go first. */
export function pushed<T>({ past, present }: History<T>, next: T, weigh: (state: T, after: T) => number): History<T> {
  const kept: T[] = [];
  let [after, weight] = [next, 0];
  for (const state of [...past, present].reverse()) {
    weight += weigh(state, after);
    if (kept.length >= STEPS || (kept.length > 0 && weight > WEIGHT)) break;
    kept.unshift(state);
    after = state;
  }
  return { past: kept, present: next, future: [] };
}

export function undone<T>(history: History<T>): History<T> {
  const { past, present, future } = history;
  const previous = past.at(-1);
  return previous ? { past: past.slice(0, -1), present: previous, future: [present, ...future] } : history;
}

export function redone<T>(history: History<T>): History<T> {
  const [next, ...future] = history.future;
  return next ? { past: [...history.past, history.present], present: next, future } : history;
}
