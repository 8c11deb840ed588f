import * as api from "jenkins-authz";
import { scenario } from "./scenario.js";

export default { fetch: () => new Response(scenario(api)) };
