// Where a snapshot's credentials go, and how it treats the server.
import assert from "node:assert/strict";
import { test } from "node:test";
import { snapshot } from "jenkins-authz/live";
import { withJobs, withMatrix, withRoles } from "../stand-in/controllers.mjs";
import { SECRET } from "../stand-in/files.mjs";
import { TOKEN } from "../stand-in/server.mjs";
import { fails, ROOT, standIn } from "./live-support.mjs";

const at = (wanted, reply) => ({ intercept: ({ path }) => (path === wanted ? reply : undefined) });

test("follows no redirect", async (context) => {
  const other = await standIn(context, withRoles());
  for (const path of ["/whoAmI/api/json", "/configuration-as-code/export", "/job/release/config.xml"]) {
    const site = await standIn(
      context,
      withMatrix(),
      at(path, [307, "", { location: `${other.url}${path}?${SECRET}` }]),
    );
    await fails("redirected", site.url);
  }
  assert.deepEqual(other.requests, []);
});

test("sends a token over plain HTTP only to loopback, unless that is allowed", async (context) => {
  const [site, asked] = [await standIn(context, withRoles()), []];
  // Whatever the URL's host, the request goes to the stand-in.
  const local = (url, init) => {
    asked.push(new URL(url).origin);
    return fetch(url.replace(/^\w+:\/\/[^/]+/, site.url), init);
  };
  for (const host of ["ci.invalid", "127.0.0.1.invalid", "localhost.invalid"]) {
    await fails("insecure-url", `http://${host}/`, { ...ROOT, fetch: local });
  }
  await fails("invalid-argument", `https://root:${TOKEN}@ci.invalid/`, { fetch: local });
  await fails("invalid-argument", `https://ci.invalid/?token=${TOKEN}`, { fetch: local });
  assert.deepEqual(asked, []);
  for (const [origin, allowHttp] of [
    ["http://ci.invalid", true],
    ["https://ci.invalid"],
    ["http://localhost:8080"],
    ["http://[::1]"],
  ]) {
    assert.equal((await snapshot(origin, { ...ROOT, allowHttp, fetch: local })).strategy, "roleBased");
    assert.deepEqual([...new Set(asked.splice(0))], [origin]);
  }
});

test("refuses bad options", async (context) => {
  const site = await standIn(context, withRoles());
  for (const options of [
    null,
    { user: "root" },
    { ...ROOT, concurrency: 0 },
    { ...ROOT, timeout: "1" },
    { [TOKEN]: 1 },
  ]) {
    await fails("invalid-argument", site.url, options);
  }
  for (const url of ["ci", "file:///etc", undefined]) await fails("invalid-argument", url);
  assert.deepEqual(site.requests, []);
});

test("tells a wrong token, a stripped header, a wrong path and a login page apart", async (context) => {
  const site = await standIn(context, withRoles(), { context: "/jenkins" });
  await fails("refused-credentials", site.url, { ...ROOT, token: "wrong" });
  assert.match(await fails("unexpected-reply", new URL(site.url).origin), /context path/);
  const intercept = ({ headers }) => void delete headers.authorization;
  const stripping = await standIn(context, { ...withRoles(), isPublic: true }, { intercept });
  assert.match(await fails("refused-credentials", stripping.url), /proxy/);
  assert.match(
    await fails("unexpected-reply", (await standIn(context, withRoles(), at("/whoAmI/api/json", [200]))).url),
    /login page/,
  );
  assert.match(
    await fails("unexpected-reply", (await standIn(context, withRoles(), at("/whoAmI/api/json", [500]))).url),
    /realm/,
  );
  site.close();
  await fails("unreachable", site.url);
});

test("refuses a list that is malformed, or whose names would lead elsewhere", async (context) => {
  for (const jobs of [undefined, SECRET, [SECRET], [{ name: ".." }], [{ name: `a/${SECRET}` }], [{ name: "\ud800" }]]) {
    await fails(
      "unexpected-reply",
      (await standIn(context, withMatrix(), at("/job/empty/api/json", [200, JSON.stringify({ jobs })]))).url,
    );
  }
  const intercept = ({ path }) =>
    path.startsWith("/job/empty/") ? [200, '{"jobs": [{"name": "x", "jobs": []}]}'] : undefined;
  await fails("limit-exceeded", (await standIn(context, withRoles(), { intercept })).url);
});

test("keeps to its concurrency, and reports progress", async (context) => {
  const intercept = () => new Promise((resolve) => setTimeout(resolve, 2));
  const [site, reports] = [await standIn(context, withJobs(withMatrix(), 60, 10), { intercept }), []];
  await snapshot(site.url, { ...ROOT, concurrency: 3, onProgress: (report) => reports.push(report) });
  assert.ok(site.mostOpen > 1 && site.mostOpen <= 3, `${site.mostOpen}`);
  assert.deepEqual(
    reports.findLast(({ stage }) => stage === "items"),
    { stage: "items", done: 66, total: 66 },
  );
});

test("asks again on 429 and 503, and in the end gives up", async (context) => {
  for (const status of [429, 503]) {
    const reply = [status, undefined, { "retry-after": "0" }];
    const recovering = await standIn(context, withRoles(), {
      intercept: (_, site) => (site.requests.length % 3 ? reply : undefined),
    });
    assert.equal((await snapshot(recovering.url, { ...ROOT, concurrency: 1 })).strategy, "roleBased");
    const down = await standIn(context, withRoles(), { intercept: () => reply });
    await fails("unavailable", down.url, { ...ROOT, retries: 2 });
    assert.equal(down.requests.length, 3);
  }
});

test("ends on a time-out, on an endless reply and on the caller's signal", async (context) => {
  const silent = await standIn(context, withRoles(), { intercept: () => new Promise(() => {}) });
  await fails("timed-out", silent.url, { ...ROOT, timeout: 50 });
  const endless = async () =>
    new Response(new ReadableStream({ pull: (stream) => stream.enqueue(new Uint8Array(1 << 20)) }));
  await fails("limit-exceeded", silent.url, { ...ROOT, fetch: endless });

  const caller = new AbortController();
  const intercept = () => {
    setTimeout(() => caller.abort(), 20);
    return [503, undefined, { "retry-after": "3600" }];
  };
  const busy = await standIn(context, withRoles(), { intercept });
  await fails("aborted", busy.url, { ...ROOT, signal: caller.signal });
  assert.equal(busy.requests.length, 1);
});
