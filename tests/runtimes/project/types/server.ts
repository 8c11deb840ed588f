// Has to compile with Node's types and without the DOM's.
import { createServer, type IncomingMessage, request } from "node:http";
import { loadPolicy } from "jenkins-authz";
import {
  createForwardAuth,
  createGate,
  identifyByWhoAmI,
  toNodeListener,
  toNodeUpgradeListener,
} from "jenkins-authz/gate";

const options = { policy: loadPolicy(""), origin: "http://jenkins.test" };
createServer(toNodeListener(createGate({ ...options, identify: (request) => request.headers.get("x") })));
const identify = (_: Request, incoming: IncomingMessage) => incoming.socket.remoteAddress ?? null;
createServer(toNodeListener(createGate({ ...options, identify })));
const byJenkins = identifyByWhoAmI({ origin: options.origin });
const gate = createGate({ ...options, identify: byJenkins, routes: [{ path: "/hook", open: true }] });
createServer(toNodeListener(gate)).on("upgrade", toNodeUpgradeListener(gate, request));
createServer(toNodeListener(createForwardAuth({ policy: options.policy, identify, proxy: "nginx" })));
// @ts-expect-error: nobody is SYSTEM over HTTP.
createGate({ ...options, identify: () => ({ system: true }) });
