// Vercel's spelling of a module that the host compiles.
import engine from "#wasm?module";
import { instantiate } from "../binding/module.js";

// The host may compile it outside the sandbox, and the glue would take a module of another realm for bytes.
if (!(engine instanceof WebAssembly.Module) && String(engine) === "[object WebAssembly.Module]") {
  Object.setPrototypeOf(engine, WebAssembly.Module.prototype);
}
instantiate(engine);

export * from "#api";
