import { createGate } from "jenkins-authz/gate";
import { POLICY } from "./gate-support.mjs";

/** A gate whose requests to Jenkins, decisions and errors are recorded. Nothing leaves the process. */
export function harness({ answer = () => new Response("from jenkins"), ...options } = {}) {
  const [sent, events, errors] = [[], [], []];
  const gate = createGate({
    policy: POLICY,
    origin: "http://jenkins.test:8080",
    identify: () => "alice",
    onDecision: (event) => events.push(event),
    onError: (error) => errors.push(error),
    fetch: async (url, init) => {
      sent.push({ ...init, url, headers: Object.fromEntries(init.headers) });
      return answer();
    },
    ...options,
  });
  const ask = (path, init, ...rest) => gate(new Request(`https://ci.test${path}`, init), ...rest);
  const status = async (...request) => (await ask(...request)).status;
  return { gate, ask, status, sent, events, errors };
}
