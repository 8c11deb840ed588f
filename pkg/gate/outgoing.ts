// The request that goes on to Jenkins.

/** A copy of the client's request. Its headers may be changed until it is sent. */
export interface Outgoing {
  headers: Headers;
  hasBody: boolean;
  send(): Promise<Response>;
}

export type Send = (url: string, init: RequestInit) => Promise<Response>;

export function outgoing(request: Request, method: string, url: string, send: Send | undefined): Outgoing {
  // A Worker's requests follow no redirect as they are, and the host copies one far quicker whole than part by part.
  if (!send && request.redirect === "manual" && request.body === null) {
    const copy = new Request(url, request);
    return { headers: copy.headers, hasBody: false, send: () => fetch(copy) };
  }
  const body = method === "GET" || method === "HEAD" ? null : request.body;
  const headers = new Headers(request.headers);
  const init = { method, headers, body, signal: request.signal, redirect: "manual", duplex: "half" } as const;
  return { headers, hasBody: body !== null, send: () => (send ?? fetchOnce)(url, init) };
}

/**
 * Node's `fetch` splits a body and keeps one half whole in memory, for a redirect that the gate never follows. It is
 * given a half that holds nothing, and that fails if it is ever read.
 */
function fetchOnce(url: string, init: RequestInit): Promise<Response> {
  const body = init.body as ReadableStream | null;
  if (body) {
    const pull = () => Promise.reject(new Error("a request's body can be sent only once"));
    Reflect.set(body, "tee", () => [new ReadableStream({ pull }, { highWaterMark: 0 }), body]);
  }
  return fetch(url, init);
}
