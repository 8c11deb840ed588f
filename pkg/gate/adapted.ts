// What the adapters for Node tell a handler beyond what a `Request` can hold. The symbols are registered, so that an
// adapter and a gate from different entries of the package still understand each other.

export const RAW_TARGET = Symbol.for("jenkins-authz.raw-target");
export const OPEN_WEBSOCKET = Symbol.for("jenkins-authz.open-websocket");

export interface AdaptedRequest extends Request {
  /** The path and query as they were sent, before a URL parser resolved them. */
  [RAW_TARGET]?: string;
  /** Takes the place of `fetch`, which on Node cannot open a WebSocket. */
  [OPEN_WEBSOCKET]?: (url: string, init: { headers: Headers }) => Promise<Response>;
}
