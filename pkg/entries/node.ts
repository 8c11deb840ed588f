// Built as CommonJS. The ES module for Node re-exports it, so `import` and `require` share one engine.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import wasmFile from "#wasm?name";
import { instantiate } from "../binding/module.js";

instantiate(readFileSync(join(__dirname, wasmFile)));

export * from "#api";
