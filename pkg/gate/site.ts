// The two addresses of Jenkins: where it listens, and where clients reach it.

import { invalid, parseUrl } from "../binding/options.js";

interface Root {
  url: URL;
  /** The context path, with no final slash. */
  path: string;
}

export class Site {
  readonly #inner: Root;
  /** The context path that clients use, with no final slash. */
  readonly publicPath: string;
  readonly #publicHost: URL | undefined;

  constructor(origin: string | URL, publicUrl: string | URL | undefined) {
    this.#inner = parseRoot("origin", origin);
    const isPath = typeof publicUrl === "string" && /^\/(?![/\\])/.test(publicUrl);
    const outer = publicUrl === undefined ? undefined : parseRoot("publicUrl", publicUrl, isPath ? origin : undefined);
    this.publicPath = (outer ?? this.#inner).path;
    this.#publicHost = isPath ? undefined : outer?.url;
  }

  /**
   * The path and query from the Jenkins root URL; nothing for a URL outside it. Parsing has already resolved dot
   * segments and backslashes, so `fetch` finds nothing more to change and nothing can climb out of the context path.
   */
  pathOf({ pathname, search }: URL): string | undefined {
    return pathWithin(this.publicPath, pathname, search);
  }

  /** Joined as text: resolved as a reference, a path such as `//other/` would name a host. */
  innerUrl(path: string): string {
    return this.#inner.url.origin + this.#inner.path + path;
  }

  /** A URL with the scheme, host and port that the client used. */
  publicHost(requested: URL): URL {
    return this.#publicHost ?? requested;
  }

  /** A redirect's target as the client has to ask for it. */
  publicLocation(location: string, requested: URL): string {
    const { url, path } = this.#inner;
    const after = (root: string) =>
      location.startsWith(root) && /^($|[/?#])/.test(location.slice(root.length))
        ? location.slice(root.length)
        : undefined;
    const { origin } = this.publicHost(requested);
    const isMovedPath = path !== this.publicPath && /^\/(?![/\\])/.test(location);
    const rest = after(url.origin + path) ?? (isMovedPath ? after(path) : undefined);
    return rest === undefined ? location : origin + this.publicPath + rest;
  }
}

/** The path and query from the context path `root`, if the path is inside it. */
export function pathWithin(root: string, pathname: string, search: string): string | undefined {
  if (pathname === root) return `/${search}`;
  return pathname.startsWith(`${root}/`) ? pathname.slice(root.length) + search : undefined;
}

export function parseRoot(option: string, text: string | URL, base?: string | URL): Root {
  const url = parseUrl(text, base);
  // The message leaves out the text, which may hold a password.
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password || url.search || url.hash) {
    throw invalid(`\`${option}\` must be an http or https URL with no credentials, query or fragment`);
  }
  return { url, path: url.pathname.replace(/\/+$/, "") };
}
