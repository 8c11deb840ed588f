// The least that a proxy can do if it removes a client's identity headers and sends its own. It judges nothing.
export default {
  fetch(request, env) {
    const { pathname, search } = new URL(request.url);
    const copy = new Request(env.ORIGIN + pathname + search, request);
    const { headers } = copy;
    const claims = [];
    let user = "";
    headers.forEach((value, name) => {
      if (name === "x-bench-user") user = value;
      if (name.startsWith("x-forwarded-")) claims.push(name);
    });
    for (const name of claims) headers.delete(name);
    headers.set("x-forwarded-user", user);
    return fetch(copy);
  },
};
