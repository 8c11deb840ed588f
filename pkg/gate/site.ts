// The two addresses of Jenkins: where it listens, and where clients reach it.
import { invalid } from "./options.js";

interface Root {
  url: URL;
  /** The context path, with no final slash. */
  path: string;
}

export class Site {
  readonly #inner: Root;
  readonly #publicPath: string;
  readonly #publicHost: URL | undefined;

  constructor(origin: string | URL, publicUrl: string | URL | undefined) {
    this.#inner = parseRoot("origin", origin);
    const isPath = typeof publicUrl === "string" && /^\/(?![/\\])/.test(publicUrl);
    const outer = publicUrl === undefined ? undefined : parseRoot("publicUrl", publicUrl, isPath ? origin : undefined);
    this.#publicPath = (outer ?? this.#inner).path;
    this.#publicHost = isPath ? undefined : outer?.url;
  }

  /**
   * The path and query from the Jenkins root URL; nothing for a URL outside it. Parsing has already resolved dot
   * segments and backslashes, so `fetch` finds nothing more to change and nothing can climb out of the context path.
   */
  pathOf({ pathname, search }: URL): string | undefined {
    if (pathname === this.#publicPath) return `/${search}`;
    return pathname.startsWith(`${this.#publicPath}/`) ? pathname.slice(this.#publicPath.length) + search : undefined;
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
    const isMovedPath = path !== this.#publicPath && /^\/(?![/\\])/.test(location);
    const rest = after(url.origin + path) ?? (isMovedPath ? after(path) : undefined);
    return rest === undefined ? location : origin + this.#publicPath + rest;
  }
}

function parseRoot(option: string, text: string | URL, base?: string | URL): Root {
  let url: URL | undefined;
  try {
    url = new URL(text, base);
  } catch {
    // Reported below, without the text, which may hold a password.
  }
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password || url.search || url.hash) {
    throw invalid(`\`${option}\` must be an http or https URL with no credentials, query or fragment`);
  }
  return { url, path: url.pathname.replace(/\/+$/, "") };
}
