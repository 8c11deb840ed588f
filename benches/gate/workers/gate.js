import { createGate } from "jenkins-authz/gate";

let gate;

export default {
  fetch(request, env) {
    // The user comes from a header, so that the figure is the gate's and not that of a signature check.
    gate ??= createGate({
      policy: env.POLICY,
      origin: env.ORIGIN,
      identify: ({ headers }) => headers.get("x-bench-user"),
      identityHeaders: { user: "X-Forwarded-User" },
    });
    return gate(request);
  },
};
