// `jenkins-authz/gate`: a reverse proxy that lets through what the policy allows.
export { createGate, type Gate } from "./gate.js";
export { type NodeRequest, type NodeResponse, toNodeListener } from "./node.js";
export type { GateEvent, GateOptions, Identity, IdentityHeaders, Refusal } from "./options.js";
