// The questions that each proxy asks. tests/nginx runs the real one.
import assert from "node:assert/strict";
import { test } from "node:test";
import { createForwardAuth, toNodeListener } from "jenkins-authz/gate";
import { listen, POLICY, send } from "./gate-support.mjs";

const QUESTIONS = {
  nginx: (method, path) => ["/auth", "GET", { "x-original-method": method, "x-original-uri": path }],
  traefik: (method, path) => ["/auth", "GET", { "x-forwarded-method": method, "x-forwarded-uri": path }],
  envoy: (method, path) => [path, method, {}],
};

/** Serves a handler, and gives a way to ask it as `proxy` does. */
async function serve(t, proxy, options) {
  const identify = ({ headers }) => headers.get("x-test-identity");
  const { url, close } = await listen(
    toNodeListener(createForwardAuth({ proxy, policy: POLICY, identify, ...options })),
  );
  t.after(close);
  const ask = async (user, request, more) => {
    const [path, method, headers] = QUESTIONS[proxy](...request.split(" "));
    const answer = await send(url, path, { user, method, headers: { ...more, ...headers } });
    return { ...answer, meant: Number(answer.headers["x-gate-status"] ?? answer.status) };
  };
  return { url, ask };
}

for (const proxy of Object.keys(QUESTIONS)) {
  test(`${proxy} is told what the gate would do`, async (t) => {
    const { ask } = await serve(t, proxy, { contextPath: "/ci/", unclassified: "reads" });
    const claims = { ...QUESTIONS.nginx("GET", "/ci/login")[2], ...QUESTIONS.traefik("GET", "/ci/login")[2] };
    for (const [request, expected] of Object.entries({
      "POST /ci/job/team/build": 200,
      "GET /ci/job/team/plugin-page/?a=/../": 200,
      "POST /ci/job/team/doDelete": 403,
      "GET /ci/job/team/doDelete": 405,
      "GET /ci/job/secret/": 404,
      "GET /city/": 404,
      "GET /ci/../ci/systemInfo": 403,
      "GET /ci/css//../job/secret/": 403,
      "GET /ci/script/%2E%2e/login": 403,
    })) {
      const { status, meant } = await ask("alice", request, claims);
      assert.deepEqual([status, meant], [proxy === "nginx" && expected > 200 ? 403 : expected, expected], request);
    }
  });

  test(`${proxy} cannot show a form, so a request that one may decide is refused`, async (t) => {
    const move = "POST /job/team/job/app/move/move?destination=/team/b";
    const [multipart, urlencoded] = ["multipart/form-data; boundary=b", "application/x-www-form-urlencoded"];
    for (const unclassified of ["refuse", "reads", "forward"]) {
      const { ask } = await serve(t, proxy, { unclassified });
      for (const [user, request, type, expected] of [
        ["alice", move, multipart, 403],
        ["alice", move, urlencoded, 200],
        ["root", move, multipart, 200],
        ["alice", "POST /job/team/createItem?name=x", "text/xml", 200],
        ["alice", "POST /job/team/createItem", urlencoded, unclassified === "forward" ? 200 : 403],
      ]) {
        assert.equal((await ask(user, request, { "content-type": type })).status, expected, `${request} ${type}`);
      }
    }
  });

  test(`${proxy} never takes the site's own refusal as consent`, async (t) => {
    const { ask } = await serve(t, proxy, { refuse: () => new Response("please log in") });
    assert.equal((await ask(undefined, "GET /")).status, 403);
  });
}

test("the callbacks see the client's request, and the answer carries the identity", async (t) => {
  const seen = [];
  const options = {
    identityHeaders: { user: "X-User", groups: "X-Groups" },
    addHeaders: () => ({ "x-secret": "s" }),
    onDecision: ({ request }) => seen.push(`${request.method} ${request.url}`),
  };
  const traefik = await serve(t, "traefik", options);
  const from = { "x-forwarded-host": "ci.test", "x-forwarded-proto": "https" };
  const { headers } = await traefik.ask("alice", "POST /job/team/build?a", from);
  assert.deepEqual(
    [headers["x-user"], headers["x-secret"], seen],
    ["alice", "s", ["POST https://ci.test/job/team/build?a"]],
  );
  const visitor = await (await serve(t, "envoy", options)).ask(undefined, "GET /login", { "x-user": "root" });
  assert.equal(visitor.headers["x-user"], undefined);
  assert.equal(visitor.headers["x-envoy-auth-headers-to-remove"], "authorization,x-user,x-groups");
});

test("a path with bytes that are not escaped is refused, since its names could be read two ways", async (t) => {
  const { ask } = await serve(t, "nginx");
  assert.equal((await ask("root", "GET /job/é/")).status, 403);
});

test("a question without the client's request is an error that names the headers", async (t) => {
  const errors = [];
  const { url } = await serve(t, "nginx", { onError: (error) => errors.push(error), reportOnly: true });
  assert.equal((await send(url, "/login", { headers: QUESTIONS.traefik("GET", "/login")[2] })).status, 400);
  assert.match(errors[0].message, /X-Original-URI/);
});

test("bad options are refused by name", () => {
  for (const [options, message] of [
    [{}, /`proxy`/],
    [{ proxy: "nginx", contextPath: "ci" }, /`contextPath`/],
    [{ proxy: "nginx", origin: "http://jenkins.test" }, /only the keys/],
  ]) {
    const create = () => createForwardAuth({ policy: POLICY, identify: () => null, ...options });
    assert.throws(create, { code: "invalid-argument", message });
  }
});
