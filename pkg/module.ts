// The one wasm instance that all policies share.
import { PolicyError } from "./error.js";
import { initSync } from "./generated/engine.js";

let memory: WebAssembly.Memory | undefined;

export function instantiate(module: BufferSource | WebAssembly.Module): void {
  try {
    memory ??= initSync({ module }).memory;
  } catch (cause) {
    throw new PolicyError("invalid-argument", "this is not the package's engine.wasm", undefined, { cause });
  }
}

export function engineMemory(): WebAssembly.Memory {
  if (!memory) throw new PolicyError("not-initialised", "call `init` before anything else from `jenkins-authz/slim`");
  return memory;
}
