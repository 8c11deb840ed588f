import { signal } from "@preact/signals";
import { wrap } from "comlink";
import type { analyses as Analyses } from "./analyses";
import type { questions as Questions } from "./questions";
import EngineWorker from "./worker?worker";

/** Whether a worker could not start. */
export const isEngineDown = signal(false);

/** Comlink's own type makes a union of promises where a promise of a union is meant. */
type Remote<T> = {
  [Name in keyof T]: T[Name] extends (...args: infer Args) => infer Result ? (...args: Args) => Promise<Result> : never;
};

function start<T>(name: string): Remote<T> {
  const worker = new EngineWorker({ name });
  worker.addEventListener("error", () => {
    isEngineDown.value = true;
  });
  return wrap(worker) as Remote<T>;
}

export const questions = start<typeof Questions>("questions");
export const analyses = start<typeof Analyses>("analyses");
