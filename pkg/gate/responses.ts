// The answers that the gate makes itself. None gives a reason or names anything that the client did not send.

const STATUS_TEXT = {
  400: "Bad Request",
  403: "Forbidden",
  404: "Not Found",
  405: "Method Not Allowed",
  499: "Client Closed Request",
  502: "Bad Gateway",
};

export const WITHOUT_BODY = [204, 205, 304];

export function plain(status: keyof typeof STATUS_TEXT): Response {
  const allow = status === 405 && { allow: "POST" };
  const headers = { "content-type": "text/plain; charset=utf-8", "cache-control": "no-store", ...allow };
  return new Response(`${STATUS_TEXT[status]}\n`, { status, headers });
}

/** Whether a browser is going to show the answer, rather than a script or an API client read it. */
export function wantsPage({ headers }: Request): boolean {
  return headers.get("accept")?.includes("text/html") === true && headers.get("x-requested-with") !== "XMLHttpRequest";
}

/** Has no character that means anything in HTML, if `login` has none. */
export function loginUrl(login: string, from: string): string {
  // With two slashes, `from` would name a host to go to after logging in.
  return `${login}?from=${encodeURIComponent(from.replace(/^\/+/, "/")).replaceAll("'", "%27")}`;
}

/** A 403 as Jenkins gives it to a visitor: a page that leads on to the login page. */
export function loginPage(url: string): Response {
  const escaped = url.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
  const page =
    `<!doctype html><html lang="en"><title>Log in</title><meta http-equiv="refresh" content="0;url=${escaped}">` +
    `<a href="${escaped}">Log in</a></html>\n`;
  const headers = { "content-type": "text/html; charset=utf-8", "cache-control": "no-store" };
  return new Response(page, { status: 403, headers });
}
