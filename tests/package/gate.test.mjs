import assert from "node:assert/strict";
import { createRequire } from "node:module";
import { test } from "node:test";
import { loadPolicy, PolicyError } from "jenkins-authz";
import { harness } from "./gate-harness.mjs";
import { POLICY } from "./gate-support.mjs";

const fail = () => {
  throw new Error("secret detail");
};

test("the logger gets the whole decision, and the client none of it", async () => {
  const { ask, events } = harness();
  const [hidden, missing] = [await ask("/job/SECRET/build?x"), await ask("/job/missing/unknown")];
  assert.deepEqual(
    [hidden.status, [...hidden.headers], await hidden.text()],
    [404, [...missing.headers], await missing.text()],
  );
  const [{ request, decision, ...event }] = events;
  assert.deepEqual(event, { method: "GET", path: "/job/SECRET/build?x", subject: "alice", outcome: "refused" });
  assert.deepEqual(decision, loadPolicy(POLICY).authorizeRequest("alice", "GET", "/job/SECRET/build?x"));
  assert.equal(request.url, "https://ci.test/job/SECRET/build?x");
});

test("anything from `identify` but a visitor or a user is refused, in every mode and on every path", async () => {
  const wrong = [undefined, { system: true }, { user: "root", system: true }, "", {}, 7, true, ["root"]];
  const wrongGroups = ["admins", [7], null].map((groups) => ({ user: "root", groups }));
  for (const identify of [fail, async () => fail(), ...[...wrong, ...wrongGroups].map((value) => () => value)]) {
    const { ask, sent, events } = harness({ identify, reportOnly: true, unclassified: "forward" });
    const response = await ask("/login");
    assert.deepEqual([response.status, await response.text(), sent], [403, "Forbidden\n", []]);
    assert.ok(events[0].error instanceof Error && events[0].subject === undefined);
  }
});

test("the host's other arguments reach the callbacks", async () => {
  const got = [];
  const { status, sent } = harness({
    identify: async (_, env) => env.user,
    addHeaders: async (subject, _, env) => ({ "x-note": `${subject} ${env.secret}` }),
    onDecision: (_, ...rest) => got.push(...rest),
  });
  const env = { user: "root", secret: "s" };
  assert.equal(await status("/script", { headers: { "x-note": "mine" } }, env, "ctx"), 200);
  assert.deepEqual([sent[0].headers["x-note"], got], ["root s", [env, "ctx"]]);
});

test("an unclassified request is forwarded only by option, for a caller who can reach it", async () => {
  assert.equal(await harness({ identify: () => "root" }).status("/job/team/plugin-page/"), 403);
  const { status } = harness({ unclassified: "forward" });
  const expected = { "/job/team/plugin-page/": 200, "/job/secret/plugin-page/": 404, "/script": 403, "/a;b": 403 };
  for (const [path, code] of Object.entries(expected)) assert.equal(await status(path), code, path);
  assert.equal(await harness({ unclassified: "forward", identify: () => null }).status("/plugin-page/"), 403);
});

test("`reads` forwards what only reads, and an administrator's writes", async () => {
  const statuses = async (user, requests) => {
    const { status } = harness({ unclassified: "reads", identify: () => user });
    const asked = requests.map(([method, path, headers]) => status(path, { method, headers }));
    return [...new Set(await Promise.all(asked))];
  };
  const reads = [
    ["GET", "/job/team/plugin-page/"],
    ["HEAD", "/queue/item/1/api/json"],
    ["POST", "/job/team/descriptorByName/a.B/checkName"],
    ["POST", "/$stapler/bound/1/render"],
  ];
  const writes = [
    ["POST", "/job/team/plugin-page/"],
    ["DELETE", "/plugin-page/"],
    ["POST", "/queue/cancelItem?id=1"],
    ["POST", "/job/team/parent/job/secret/doDelete"],
    ["GET", "/job/team/parent/job/secret/config.xml"],
    ["GET", "/cli/ws"],
    ["GET", "/plugin-page/", { upgrade: "websocket", "sec-websocket-key": "a" }],
  ];
  assert.deepEqual(await statuses("alice", reads), [200]);
  assert.deepEqual(await statuses("alice", [...writes, ["GET", "/job/team/config.xml"]]), [403]);
  assert.deepEqual(await statuses("alice", [["GET", "/job/secret/plugin-page/"]]), [404]);
  assert.deepEqual(await statuses(null, reads), [403]);
  assert.deepEqual(await statuses("root", [...reads, ...writes]), [200]);
  assert.deepEqual(await statuses("root", [["GET", "/a;b"]]), [403]);
});

test("an action asked with another method gets a 405, unless the item is hidden", async () => {
  for (const unclassified of ["refuse", "reads"]) {
    const { ask, status, sent } = harness({ unclassified, refuse: ({ status }) => new Response("own", { status }) });
    const response = await ask("/computer/gpu/toggleOffline");
    assert.deepEqual([response.status, response.headers.get("allow")], [405, "POST"]);
    assert.deepEqual([await status("/job/secret/doDelete"), sent], [404, []]);
  }
  assert.equal(await harness({ unclassified: "forward" }).status("/computer/gpu/toggleOffline"), 200);
});

test("a visitor's browser is led to the login page, and nobody else", async () => {
  const browser = { accept: "text/html,*/*" };
  const visit = (path, headers, options) =>
    harness({ origin: "http://jenkins.test/ci", identify: () => null, ...options }).ask(path, { headers });
  const page = await visit(`/ci/job/team/?a='"><b>&c`, browser);
  assert.deepEqual([page.status, page.headers.get("content-type")], [403, "text/html; charset=utf-8"]);
  const [, target] = (await page.text()).match(/<meta http-equiv="refresh" content="0;url=([^"'<>&]+)">/);
  const { pathname, searchParams } = new URL(target, "https://ci.test");
  assert.deepEqual([pathname, searchParams.get("from")], ["/ci/login", "/ci/job/team/?a=%27%22%3E%3Cb%3E&c"]);
  const elsewhere = await visit("//other.test/", browser, {
    publicUrl: "/",
    loginPath: "/securityRealm/commenceLogin",
  });
  assert.match(await elsewhere.text(), /url=\/securityRealm\/commenceLogin\?from=%2Fother.test%2F"/);
  for (const [headers, options] of [
    [{}],
    [{ ...browser, "x-requested-with": "XMLHttpRequest" }],
    [browser, { identify: () => "alice" }],
    [browser, { identify: fail }],
  ]) {
    assert.equal(await (await visit("/ci/script", headers, options)).text(), "Forbidden\n");
  }
});

test("`routes` adds open paths and checks, for every policy that the gate is given", async () => {
  const routes = [
    { path: "/my-hook/**", methods: ["POST"], open: true },
    { under: "item", path: "/deploy", methods: ["POST"], permission: "Job/Build" },
    { under: "item", path: "/audit/**", permission: "Job/Configure" },
  ];
  const { gate, status } = harness({ routes, unclassified: "reads", identify: ({ headers }) => headers.get("who") });
  routes[0].methods.push("GET");
  const ask = (method, path, who) => status(path, { method, headers: who && { who } });
  for (let round = 0; round < 2; round++) {
    assert.deepEqual([await ask("POST", "/my-hook/a"), await ask("GET", "/my-hook/a")], [200, 403]);
    assert.equal(await ask("POST", "/view/v/job/TEAM/deploy", "alice"), 200);
    assert.equal(await ask("POST", "/job/team/deploy", "bob"), 404);
    assert.equal(await ask("GET", "/job/team/audit/user/x", "alice"), 403);
    gate.setPolicy(POLICY);
  }
  assert.throws(() => harness({ routes: [null] }), { code: "invalid-argument", message: /routes\[0\]/ });
  assert.throws(() => harness({ routes: [{ path: "/a", permission: "Job/Biuld" }] }), { code: "unknown-permission" });
});

test("report-only mode forwards, reports, and still removes claims", async () => {
  const { status, sent, events } = harness({ reportOnly: true });
  assert.deepEqual(
    [await status("/script", { headers: { "x-forwarded-user": "root" } }), await status("/")],
    [200, 200],
  );
  assert.deepEqual(
    events.map(({ outcome }) => outcome),
    ["reported", "forwarded"],
  );
  assert.equal(sent[0].headers["x-forwarded-user"], undefined);
});

test("no path or header leads to another origin", async () => {
  const { ask, sent } = harness({ reportOnly: true });
  const paths = [
    "//other.test/",
    "/\\other.test/",
    "/.//other.test",
    "/@other.test",
    "/http://other.test/",
    "/\t/other.test",
  ];
  for (const path of paths) await ask(path, { headers: { host: "other.test", "x-forwarded-host": "other.test" } });
  assert.equal(sent.length, paths.length);
  for (const { url, headers, redirect } of sent) {
    assert.deepEqual([new URL(url).origin, new URL(url).href, redirect], ["http://jenkins.test:8080", url, "manual"]);
    assert.deepEqual([headers.host, headers["x-forwarded-host"]], [undefined, "ci.test"]);
  }
});

test("a context path is not judged, and cannot be left", async () => {
  const { status, sent, events } = harness({ origin: new URL("http://jenkins.test/ci/"), reportOnly: true });
  for (const path of ["/ci", "/ci/job/team/?a"]) assert.equal(await status(path), 200);
  assert.deepEqual(
    events.map(({ path }) => path),
    ["/", "/job/team/?a"],
  );
  for (const path of ["/", "/city/", "/ci/../other", "/ci/%2e%2e/other"]) assert.equal(await status(path), 404, path);
  assert.deepEqual(
    sent.map(({ url }) => url),
    ["http://jenkins.test/ci/", "http://jenkins.test/ci/job/team/?a"],
  );
});

test("`publicUrl` says where clients are, and redirects lead there", async () => {
  for (const [publicUrl, path, location, expected] of [
    ["/", "/job/team", "http://jenkins.test/ci/job/team/", "https://ci.test/job/team/"],
    ["/", "/job/team", "/ci//other.test", "https://ci.test//other.test"],
    ["/build", "/build/job/team", "/ci/login?from=x", "https://ci.test/build/login?from=x"],
    ["https://public.test:8443/ci", "/ci/job/team", "http://jenkins.test/ci", "https://public.test:8443/ci"],
    [undefined, "/ci/job/team", "/ci/login", "/ci/login"],
    [undefined, "/ci/job/team", "http://jenkins.test/city", "http://jenkins.test/city"],
    ["/", "/job/team", "https://login.test/ci/", "https://login.test/ci/"],
  ]) {
    const answer = () => new Response(null, { status: 302, headers: { location } });
    const { ask, sent } = harness({ origin: "http://jenkins.test/ci", publicUrl, answer });
    assert.equal((await ask(path)).headers.get("location"), expected);
    assert.equal(sent[0].url, "http://jenkins.test/ci/job/team");
  }
});

test("only end-to-end headers that claim nothing are forwarded", async () => {
  const kept = {
    authorization: "Basic x",
    cookie: "a=1",
    "jenkins-crumb": "c",
    "user-agent": "u",
    "x-github-event": "push",
  };
  const removed =
    `X-Forwarded-User X_Forwarded_Groups X-Forwarded-For Forwarded Remote-User REMOTE_USER X-Remote-Group X-User
    X-Auth-Request-Email X-WebAuth-User X-HTTP-Method-Override X-Method-Override X-Original-URL X-Rewrite-URL Upgrade TE
    Keep-Alive Transfer-Encoding Expect Proxy-Authorization Content-Length X-Hop X-Tenant`.split(/\s+/);
  const { ask, sent } = harness({ removeHeaders: ["x_tenant"] });
  await ask("/", {
    headers: { ...kept, ...Object.fromEntries(removed.map((name) => [name, "1"])), connection: "X-Hop" },
  });
  const added = { "accept-encoding": "gzip", "x-forwarded-host": "ci.test", "x-forwarded-proto": "https" };
  assert.deepEqual(sent[0].headers, { ...kept, ...added });
});

test("an identity reaches Jenkins unchanged or not at all", async () => {
  const passedOn = async (subject) => {
    const { status, sent } = harness({ identify: () => subject, identityHeaders: { user: "Who", groups: "Teams" } });
    const headers = { who: "root", teams: "admins", authorization: "Basic x", connection: "who" };
    return [
      await status("/login", { headers }),
      ...["who", "teams", "authorization"].map((name) => sent[0]?.headers[name]),
    ];
  };
  const groups = ["a b", "devs|admins", "admins ", "é", "c"];
  assert.deepEqual(await passedOn({ user: "alice", groups }), [200, "alice", "a b|c", undefined]);
  for (const visitor of [null, { user: "anonymous", groups }]) {
    assert.deepEqual(await passedOn(visitor), [200, undefined, undefined, undefined]);
  }
  for (const user of ["root ", "a\r\nWho: root", "ｒoot"]) {
    assert.deepEqual(await passedOn(user), [403, undefined, undefined, undefined]);
  }
});

test("a response loses its hop-by-hop headers, and one in an unknown coding is not passed on", async () => {
  const answering = (headers) => harness({ answer: () => new Response(new Uint8Array(1), { headers }) });
  const response = await answering({ connection: "x-hop", "x-hop": "1", "keep-alive": "1", "x-jenkins": "2" }).ask("/");
  assert.deepEqual([...response.headers], [["x-jenkins", "2"]]);
  assert.equal(await answering({ "content-encoding": "compress" }).status("/"), 502);
});

test("a new policy takes over, and a bad one leaves the old in force", async () => {
  const own = loadPolicy(POLICY);
  const freed = loadPolicy(POLICY);
  freed.free();
  const { gate, status } = harness({ policy: own });
  assert.deepEqual(gate.setPolicy({ version: 1, strategy: "unsecured" }), []);
  assert.equal(await status("/script"), 200);
  gate.setPolicy(JSON.stringify(POLICY));
  for (const bad of ["jenkins: [", "", { version: 2 }, undefined, null, freed]) {
    assert.throws(() => gate.setPolicy(bad), PolicyError);
    assert.deepEqual([await status("/script"), await status("/job/team/")], [403, 200]);
  }
  assert.ok(own.hasPermission("root", "Overall/Administer"), "the caller's policy is not freed");
});

test("a request that is being identified during a swap is judged by the new policy", async () => {
  let identified;
  const policy = { version: 1, strategy: "unsecured" };
  const { gate, status } = harness({ policy, identify: () => new Promise((resolve) => (identified = resolve)) });
  const pending = status("/job/secret/");
  gate.setPolicy(POLICY);
  identified("alice");
  assert.equal(await pending, 404);
});

test("a logger can neither break nor change an answer", async () => {
  const meddle = (event) => {
    Object.assign(event, { outcome: "forwarded", path: "/script" });
    event.decision.access = "allowed";
  };
  for (const onDecision of [fail, async () => fail(), meddle, () => new Promise(() => {})]) {
    const { status, sent } = harness({ onDecision, onError: fail });
    assert.deepEqual([await status("/job/secret/"), await status("/")], [404, 200]);
    assert.deepEqual(
      sent.map(({ url }) => url),
      ["http://jenkins.test:8080/"],
    );
  }
  const { ask, errors } = harness({ onDecision: fail });
  await ask("/");
  assert.deepEqual(errors.map(String), ["Error: secret detail"]);
});

test("`refuse` makes the response from the status and the subject alone", async () => {
  const { ask } = harness({ refuse: (refusal) => Response.json(refusal, { status: 401 }) });
  assert.deepEqual(await (await ask("/job/secret/")).json(), { status: 404, subject: "alice" });
  assert.equal(await harness({ refuse: fail }).status("/job/secret/"), 404);
  assert.equal(await harness({ addHeaders: fail }).status("/"), 403);
});

test("an unreachable origin is an error, and a client that has left is not", async () => {
  const { status, errors } = harness({ answer: fail });
  assert.deepEqual([await status("/", { signal: AbortSignal.abort() }), errors.length], [499, 0]);
  assert.deepEqual([await status("/"), errors.length], [502, 1]);
});

test("bad options are refused by name", () => {
  for (const [options, message] of [
    [{ identify: undefined }, /`identify`/],
    [{ origin: "jenkins:8080" }, /`origin`/],
    [{ origin: "http://user:hunter2@jenkins.test" }, /^(?!.*hunter2)`origin`/],
    [{ publicUrl: "//other.test" }, /`publicUrl`/],
    [{ reportOnly: "false" }, /`reportOnly`/],
    [{ unclassified: true }, /`unclassified`/],
    [{ identityHeaders: { user: "a b" } }, /`identityHeaders`/],
    [{ removeHeaders: "cookie" }, /`removeHeaders`/],
    [{ routes: {} }, /`routes`/],
    [{ loginPath: "//other.test" }, /`loginPath`/],
    [{ reportonly: true }, /only the keys/],
  ]) {
    assert.throws(() => harness(options), { constructor: PolicyError, code: "invalid-argument", message });
  }
});

test("`require` gives the same gate", async () => {
  const required = createRequire(import.meta.url)("jenkins-authz/gate");
  const gate = required.createGate({ policy: loadPolicy(POLICY), identify: () => null, origin: "http://jenkins.test" });
  assert.equal((await gate(new Request("https://ci.test/"))).status, 403);
  assert.throws(() => gate.setPolicy(""), PolicyError);
});
