// Requests whose check depends on a parameter that a form body can hold.
import assert from "node:assert/strict";
import { test } from "node:test";
import { harness } from "./gate-harness.mjs";
import { POLICY } from "./gate-support.mjs";

const ITEM_ROLES = "Role Based Strategy/ItemRoles";
const entries = [{ user: "alice" }];
/** Alice may edit item roles, and create, copy and move within `team`. */
const policy = {
  ...POLICY,
  permissions: { enable: [ITEM_ROLES] },
  roles: {
    global: [...POLICY.roles.global, { name: "item-roles", permissions: [ITEM_ROLES], entries }],
    items: [...POLICY.roles.items, { name: "copier", pattern: "team/.*", permissions: ["Job/Configure"], entries }],
  },
};
const ASSIGN = "/role-strategy/strategy/assignUserRole";
const MODES = ["refuse", "reads", "forward"];
const MULTIPART = "multipart/form-data; boundary=b";
const URLENCODED = "application/x-www-form-urlencoded";

const post = (type, body, headers) => ({ method: "POST", body, headers: { "content-type": type, ...headers } });
const part = (head, value) => `--b\r\n${head}\r\n\r\n${value}\r\n`;
const field = (name, value) => part(`Content-Disposition: form-data; name="${name}"`, value);
const multipart = (...parts) => post(MULTIPART, `${parts.join("")}--b--\r\n`);
const urlencoded = (body) => post(URLENCODED, body);

async function expectStatus(expected, requests) {
  for (const unclassified of MODES) {
    for (const [path, init] of requests) {
      const { status, sent } = harness({ policy, unclassified });
      const what = `${unclassified} ${path} ${JSON.stringify(init).slice(0, 300)}`;
      assert.equal(await status(path, init), expected, what);
      const bodies = await Promise.all(sent.map(({ body }) => new Response(body).text()));
      assert.deepEqual(bodies, expected === 200 ? [init.body] : [], what);
    }
  }
}

test("a multipart field counts before the query, and its last value", async () => {
  await expectStatus(403, [
    [`${ASSIGN}?type=projectRoles`, multipart(field("type", "globalRoles"))],
    [ASSIGN, multipart(field("type", "projectRoles"), field("type", "globalRoles"))],
    // Jenkins would use the query if it failed to parse the form.
    [`${ASSIGN}?type=globalRoles`, multipart(field("type", "projectRoles"))],
    ["/job/team/createItem?mode=copy&from=app", multipart(field("from", "/secret"))],
    ["/job/team/createItem?name=x", multipart(field("mode", "copy"), field("from", "/secret"))],
    ["/job/team/job/app/move/move?destination=/team/b", multipart(field("destination", "/secret"))],
  ]);
  await expectStatus(200, [
    [`${ASSIGN}?type=projectRoles`, multipart(field("user", "zoë"))],
    [ASSIGN, multipart(field("type", "globalRoles"), field("type", "projectRoles"))],
    ["/job/team/createItem?mode=copy", multipart(field("mode", "copy"), field("from", "app"))],
  ]);
});

test("any other form counts after the query, and its first value", async () => {
  await expectStatus(200, [
    [`${ASSIGN}?type=projectRoles`, urlencoded("type=globalRoles")],
    [ASSIGN, urlencoded("%74ype=projectRoles&type=globalRoles")],
    ["/job/team/createItem", post(`${URLENCODED}; charset=UTF-8`, "name=x&mode=copy&from=%C3%A9+a")],
    ["/job/team/job/app/move/move", urlencoded("destination=%2Fteam%2Fb")],
  ]);
  await expectStatus(403, [
    [`${ASSIGN}?type=globalRoles`, urlencoded("type=projectRoles")],
    [ASSIGN, urlencoded("type=globalRoles&type=projectRoles")],
    ["/job/team/createItem?name=x&from=/secret", urlencoded("mode=copy&from=app")],
    ["/job/team/createItem??mode=x", urlencoded("mode=copy&from=/secret")],
  ]);
});

test("a form as the runtime's own `FormData` writes it is understood", async () => {
  const body = new FormData();
  body.append("file", new Blob(["\r\n--\r\n"]), "a.txt");
  body.append("type", "projectRoles");
  assert.equal(await harness({ policy }).status(ASSIGN, { method: "POST", body }), 200);
});

test("a form that Jenkins might read another way is refused in every mode", async () => {
  const named = (rest) => multipart(part(`Content-Disposition: form-data; ${rest}`, "globalRoles"));
  const harmless = multipart(field("user", "bob")).body;
  const odd = [
    ...["name=type", 'name=" type"', 'name="=?UTF-8?Q?type?="', `name="a"; name*=UTF-8''type`].map(named),
    ...['name="a"\r\n ; name="type"', 'name="type"; filename=""'].map(named),
    named('name="a"\r\nContent-Disposition: form-data; name="type"'),
    named('name="a"\r\nContent-Type: multipart/mixed; boundary=c'),
    named('name="a"\r\nContent-Type: text/plain; charset=utf-16'),
    multipart(field("type", "projectRolés")),
    multipart(field("json", "x".repeat(1 << 20))),
    ...[`x${harmless}`, `${harmless}x`, field("user", "bob"), harmless.replaceAll("\r", "")].map((body) =>
      post(MULTIPART, body),
    ),
    ...["multipart/mixed; boundary=b", `${MULTIPART}; boundary=c`, "Multipart/Form-Data; boundary=b"].map((type) =>
      post(type, harmless),
    ),
    post(MULTIPART, harmless, { "content-encoding": "gzip" }),
  ];
  await expectStatus(403, [
    ...odd.map((init) => [`${ASSIGN}?type=projectRoles`, init]),
    ...["%u006dode=copy", "mode=%u0063opy"].map((body) => ["/job/team/createItem", urlencoded(body)]),
    ["/job/team/createItem", post(`${URLENCODED}; charset=utf-16`, "name=x")],
  ]);
});

test("a form that is too long to judge is still sent whole for an administrator, or to report", async () => {
  const init = multipart(field("json", "x".repeat(3 << 20)));
  for (const options of [{ identify: () => "root" }, { reportOnly: true }]) {
    const { status, sent } = harness({ policy, ...options });
    const body = new Blob(init.body.match(/.{1,65536}/gs)).stream();
    assert.equal(await status(`${ASSIGN}?type=projectRoles`, { ...init, body, duplex: "half" }), 200);
    assert.equal(await new Response(sent[0].body).text(), init.body);
  }
});

test("a body is not read where no field can choose the check, or the caller is stopped before it", async () => {
  for (const [user, path, type, expected] of [
    ["alice", "/job/team/build", MULTIPART, 200],
    ["alice", "/job/team/createItem?name=x", "text/xml", 200],
    ["alice", "/job/secret/createItem", MULTIPART, 404],
    [null, ASSIGN, MULTIPART, 403],
  ]) {
    const endless = { ...post(type, new ReadableStream()), duplex: "half" };
    assert.equal(await harness({ policy, identify: () => user }).status(path, endless), expected, path);
  }
});

test("a form that breaks off is refused", async () => {
  const body = new ReadableStream({ pull: (controller) => controller.error(new Error("broken")) });
  const { status, sent } = harness({ policy, reportOnly: true });
  assert.deepEqual([await status(ASSIGN, { ...post(MULTIPART, body), duplex: "half" }), sent], [403, []]);
});
