import assert from "node:assert/strict";
import { test } from "node:test";
import { identifyByWhoAmI } from "jenkins-authz/gate";
import { harness } from "./gate-harness.mjs";

const ALICE = { name: "alice", anonymous: false, authenticated: true, authorities: ["authenticated", "devs"] };
const VISITOR = { name: "anonymous", anonymous: true, authenticated: true, authorities: ["anonymous"] };

function asking(answer, options) {
  const asked = [];
  const fetch = async (url, { headers, redirect }) => {
    asked.push({ url, redirect, headers: Object.fromEntries(headers) });
    return answer();
  };
  const identify = identifyByWhoAmI({ origin: "http://jenkins.test/ci/", fetch, ...options });
  return { identify, asked, who: (headers) => identify(new Request("https://ci.test/", { headers })) };
}

test("Jenkins is asked with the caller's credentials and nothing else of theirs", async () => {
  const { who, asked } = asking(() => Response.json(ALICE));
  assert.deepEqual([await who({ "x-forwarded-user": "root" }), asked], [null, []]);
  const headers = { authorization: "Basic YTpi", cookie: "JSESSIONID.1=a" };
  assert.deepEqual(await who({ ...headers, "x-forwarded-user": "root" }), { user: "alice", groups: ["devs"] });
  assert.deepEqual(asked, [{ url: "http://jenkins.test/ci/whoAmI/api/json", redirect: "manual", headers }]);
});

test("an answer is kept for the same credentials only, and only briefly", async (t) => {
  let now = 1_000_000;
  t.mock.method(Date, "now", () => now);
  const { who, asked } = asking(() => Response.json(ALICE));
  (await who({ cookie: "a" })).groups.push("admins");
  now += 9_999;
  assert.deepEqual([(await who({ cookie: "a" })).groups, asked.length], [["devs"], 1]);
  for (const headers of [{ cookie: "b" }, { authorization: "a" }, { cookie: "a", authorization: "a" }])
    await who(headers);
  assert.equal(asked.length, 4);
  now += 1;
  await who({ cookie: "a" });
  assert.equal(asked.length, 5);
});

test("the oldest answer makes room", async () => {
  const { who, asked } = asking(() => Response.json(ALICE), { cacheSize: 2, cacheSeconds: 3600 });
  for (const cookie of "abcbca") await who({ cookie });
  assert.equal(asked.map(({ headers }) => headers.cookie).join(""), "abca");
});

test("a visitor and a wrong token are nobody, and a login counts at once", async () => {
  const answers = [Response.json(VISITOR), new Response("no", { status: 401 }), Response.json(ALICE)];
  const { who } = asking(() => answers.shift());
  const same = { cookie: "a" };
  assert.deepEqual([await who(same), await who(same), (await who(same)).user], [null, null, "alice"]);
});

test("any other answer refuses the request", async () => {
  for (const answer of [
    () => Response.json(ALICE, { status: 503 }),
    () => Response.redirect("https://login.test/"),
    () => new Response("<html>"),
    () => Response.json({ name: "root" }),
    () => Response.json({ ...ALICE, authorities: "admins" }),
  ]) {
    const { status, events } = harness({ identify: asking(answer).identify });
    assert.equal(await status("/", { headers: { cookie: "a" } }), 403);
    assert.equal(events[0].error.name, "PolicyError");
  }
});

test("bad options are refused by name", () => {
  for (const options of [{ origin: "jenkins" }, { cacheSeconds: -1 }, { cacheSeconds: "1" }, { cacheSize: Infinity }]) {
    const message = new RegExp(`\`${Object.keys(options)}\``);
    assert.throws(() => asking(() => {}, options), { code: "invalid-argument", message });
  }
});
