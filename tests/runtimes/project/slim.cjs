const { readFileSync } = require("node:fs");
const api = require("jenkins-authz/slim");

api.init(readFileSync(require.resolve("jenkins-authz/engine.wasm")));
import("./scenario.js").then(({ scenario }) => console.log(scenario(api)));
