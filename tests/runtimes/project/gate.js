import { createGate } from "jenkins-authz/gate";

/** The gate that `testGate` expects. */
export function gateFor({ policy, origin }) {
  return createGate({
    policy,
    origin,
    identify: (request) => request.headers.get("x-test-identity"),
    identityHeaders: { user: "X-Forwarded-User" },
    onError() {},
  });
}
