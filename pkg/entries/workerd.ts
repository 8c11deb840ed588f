// Workers may not compile wasm at run time; the host compiles what is imported.
import engine from "#wasm";
import { instantiate } from "../binding/module.js";

instantiate(engine);

export * from "#api";
