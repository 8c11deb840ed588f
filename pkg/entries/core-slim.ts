import { instantiate } from "../binding/module.js";

/** Starts the core from `jenkins-authz/core.wasm`: its bytes, or a compiled `WebAssembly.Module`. */
export function init(core: ArrayBuffer | Uint8Array | object): void {
  instantiate(core);
}

export * from "../core.js";
