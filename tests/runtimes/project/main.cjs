const api = require("jenkins-authz");

import("./scenario.js").then(({ scenario }) => console.log(scenario(api)));
