// Vercel's spelling of a module that the host compiles.
import engine from "jenkins-authz/engine.wasm?module";
import { instantiate } from "../module.js";

instantiate(engine);

export * from "../index.js";
