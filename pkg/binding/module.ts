// The one wasm instance that all policies share.

import { type InitOutput, initSync } from "#engine";
import { PolicyError } from "./error.js";

let wasm: InitOutput | undefined;

export function instantiate(module: BufferSource | WebAssembly.Module): void {
  try {
    wasm ??= initSync({ module });
  } catch (cause) {
    throw new PolicyError("this is not the package's wasm module", { code: "invalid-argument", cause });
  }
}

export function engineExports(): InitOutput {
  if (!wasm) throw new PolicyError("call `init` before anything else from a `slim` entry", { code: "not-initialised" });
  return wasm;
}
