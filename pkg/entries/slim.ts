import { instantiate } from "../binding/module.js";

/** Starts the engine from `jenkins-authz/engine.wasm`: its bytes, or a compiled `WebAssembly.Module`. */
export function init(engine: ArrayBuffer | Uint8Array | object): void {
  instantiate(engine);
}

export * from "../index.js";
