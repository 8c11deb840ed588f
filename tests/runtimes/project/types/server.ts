// Has to compile with Node's types and without the DOM's.
import { createServer, type IncomingMessage } from "node:http";
import { loadPolicy } from "jenkins-authz";
import { createGate, toNodeListener } from "jenkins-authz/gate";

const options = { policy: loadPolicy(""), origin: "http://jenkins.test" };
createServer(toNodeListener(createGate({ ...options, identify: (request) => request.headers.get("x") })));
const identify = (_: Request, incoming: IncomingMessage) => incoming.socket.remoteAddress ?? null;
createServer(toNodeListener(createGate({ ...options, identify })));
// @ts-expect-error: nobody is SYSTEM over HTTP.
createGate({ ...options, identify: () => ({ system: true }) });
