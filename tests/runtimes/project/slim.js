import { readFileSync } from "node:fs";
import * as api from "jenkins-authz/slim";
import { scenario } from "./scenario.js";

api.init(readFileSync(new URL(import.meta.resolve("jenkins-authz/engine.wasm"))));
console.log(scenario(api));
