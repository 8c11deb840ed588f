// Built as CommonJS. The ES module for Node re-exports it, so `import` and `require` share one engine.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { instantiate } from "../module.js";

instantiate(readFileSync(join(__dirname, "engine.wasm")));

export * from "../index.js";
