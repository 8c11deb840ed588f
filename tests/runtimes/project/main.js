import * as api from "jenkins-authz";
import { scenario } from "./scenario.js";

console.log(scenario(api));
