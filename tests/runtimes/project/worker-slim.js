import engine from "jenkins-authz/engine.wasm";
import * as api from "jenkins-authz/slim";
import { scenario } from "./scenario.js";

api.init(engine);

export default { fetch: () => new Response(scenario(api)) };
