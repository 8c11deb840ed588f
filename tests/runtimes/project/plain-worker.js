// An import map does not reach into a worker.
import * as api from "./node_modules/jenkins-authz/dist/inline.js";
import { scenario } from "./scenario.js";

console.log(scenario(api));
