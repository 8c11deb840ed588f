// The cells of the tables that grant and assign.

import { useState } from "preact/hooks";
import type { TableEdit } from "../engine/types";
import { edit } from "../state/view";
import { Icon } from "./icon";
import { Legend } from "./labels";

const ICONS = { on: "allowed", locked: "allowed", implied: "allowed", inert: "minus", inherited: "inherited" } as const;

export type TickState = keyof typeof ICONS | "off";

export function Tick({ state }: { state: TickState }) {
  return <span class={`tick ${state}`}>{state !== "off" && <Icon name={ICONS[state]} />}</span>;
}

export function TickLegend({ entries }: { entries: [TickState, string][] }) {
  return <Legend entries={entries.map(([state, text]) => [<Tick state={state} />, text])} />;
}

/** Shows a click at once, while the worker is still applying it. */
export function usePendingTicks() {
  const [pending, setPending] = useState(new Map<string, { on: boolean }>());
  const keyOf = (cell: unknown[]) => JSON.stringify(cell);
  return {
    isOn: (cell: unknown[], saved: boolean) => (pending.size > 0 ? (pending.get(keyOf(cell))?.on ?? saved) : saved),
    async set(cell: unknown[], on: boolean, change: TableEdit): Promise<void> {
      const click = { on };
      setPending((old) => new Map(old).set(keyOf(cell), click));
      await edit(change);
      setPending((old) => new Map([...old].filter(([, other]) => other !== click)));
    },
  };
}
