// The one wasm instance that all policies share.
import { PolicyError } from "./error.js";
import { type InitOutput, initSync } from "./generated/engine.js";

let wasm: InitOutput | undefined;

export function instantiate(module: BufferSource | WebAssembly.Module): void {
  try {
    wasm ??= initSync({ module });
  } catch (cause) {
    throw new PolicyError("this is not the package's engine.wasm", { code: "invalid-argument", cause });
  }
}

export function engineExports(): InitOutput {
  if (!wasm)
    throw new PolicyError("call `init` before anything else from `jenkins-authz/slim`", { code: "not-initialised" });
  return wasm;
}
