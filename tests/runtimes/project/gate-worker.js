import { gateFor } from "./gate.js";

let gate;

export default {
  fetch(request, env) {
    gate ??= gateFor(env);
    return gate(request);
  },
};
