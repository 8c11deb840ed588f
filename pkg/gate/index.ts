// `jenkins-authz/gate`: a reverse proxy that lets through what the policy allows, or tells another proxy to.
export { createForwardAuth, type ForwardAuthOptions } from "./forward-auth.js";
export { createGate, type Gate } from "./gate.js";
export { type NodeRequest, type NodeResponse, toNodeListener } from "./node.js";
export { type NodeSend, type NodeSocket, type NodeUpgradeRequest, toNodeUpgradeListener } from "./node-upgrade.js";
export type { GateEvent, GateOptions, Identity, IdentityHeaders, Refusal } from "./options.js";
export { identifyByWhoAmI, type WhoAmIOptions } from "./who-am-i.js";
