// examples/worker, in workerd, between a stand-in identity provider and a stand-in Jenkins.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, describe, test } from "node:test";
import { setTimeout } from "node:timers/promises";
import { exportJWK, generateKeyPair, SignJWT, UnsecuredJWT } from "jose";
import { listen, send, startOrigin } from "../package/gate-support.mjs";
import { createProject, run, tsc } from "./support/project.mjs";
import { bundleWorker, startWorker, wasmIn } from "./support/workerd.mjs";

const project = createProject("examples/worker", ["jose"]);
const [keys, otherKeys] = await Promise.all([generateKeyPair("ES256"), generateKeyPair("ES256")]);
const publicKey = await exportJWK(keys.publicKey);
const now = Math.floor(Date.now() / 1000);
const CLAIMS = { iss: "https://login.test/", aud: "jenkins", exp: now + 3600, sub: "alice", groups: ["payments"] };

const sign = (claims, key = keys.privateKey, alg = "ES256") =>
  new SignJWT({ ...CLAIMS, ...claims }).setProtectedHeader({ alg }).sign(key);

describe("the example Worker", { timeout: 300_000 }, () => {
  let origin;
  let provider;
  let bundle;
  let worker;
  before(async () => {
    origin = await startOrigin();
    provider = await listen((_, response) => response.end(JSON.stringify({ keys: [publicKey] })));
    bundle = await bundleWorker(project);
    worker = await startWorker(bundle, {
      JENKINS_ORIGIN: origin.url,
      JWKS_URL: provider.url,
      JWT_ISSUER: CLAIMS.iss,
      JWT_AUDIENCE: CLAIMS.aud,
      GATE_SECRET: "shared",
    });
  });
  after(async () => {
    origin.close();
    provider.close();
    await worker?.close();
  });
  const ask = (token, method, path, headers) =>
    send(worker.url, path, { method, headers: { ...(token && { authorization: `Bearer ${token}` }), ...headers } });

  test("compiles as strict TypeScript", async () => assert.equal(await run(project, tsc), ""));

  test("uploads the core alone", () => assert.deepEqual(wasmIn(bundle), ["core.wasm"]));

  test("has the policy that its `policy` script makes", async () => {
    const made = await run(
      project,
      join(project, "node_modules/.bin/jenkins-authz"),
      "convert",
      "jenkins.yaml",
      "--to",
      "json",
    );
    assert.deepEqual(JSON.parse(made), JSON.parse(readFileSync(join(project, "src/policy.json"), "utf8")));
  });

  test("tells Jenkins who the token says, whoever the client says", async () => {
    const claims = { "x-forwarded-user": "root", "x-forwarded-groups": "platform", "x-gate-secret": "guess" };
    const { status, text } = await ask(await sign(), "POST", "/job/payments/job/api/build", claims);
    const { headers } = origin.seen.at(-1);
    assert.deepEqual([status, text], [200, "from jenkins"]);
    assert.deepEqual(
      Object.keys(claims).map((name) => headers[name]),
      ["alice", "payments", "shared"],
    );
    assert.equal(headers.authorization, undefined);
  });

  test("answers by the groups in the token", async () => {
    for (const [token, method, path, status] of [
      [await sign(), "GET", "/script", 403],
      [await sign(), "POST", "/job/payments/doDelete", 403],
      [await sign({ groups: undefined }), "GET", "/job/payments/", 404],
      [await sign({ groups: ["platform"] }), "GET", "/script", 200],
      [undefined, "GET", "/job/payments/", 403],
      [undefined, "GET", "/login", 200],
    ]) {
      const before = origin.seen.length;
      assert.equal((await ask(token, method, path)).status, status, path);
      assert.equal(origin.seen.length - before, status === 200 ? 1 : 0, path);
    }
  });

  test("refuses a bad token, even on a path that is open to visitors", async () => {
    const [header, , signature] = (await sign()).split(".");
    const tokens = {
      expired: await sign({ exp: now - 60 }),
      "never expiring": await sign({ exp: undefined }),
      "not yet valid": await sign({ nbf: now + 3000 }),
      "wrongly signed": await sign({}, otherKeys.privateKey),
      "signed with the public key as a secret": await sign({}, Buffer.from(JSON.stringify(publicKey)), "HS256"),
      unsigned: new UnsecuredJWT(CLAIMS).encode(),
      altered: [header, (await sign({ groups: ["platform"] })).split(".")[1], signature].join("."),
      "from another issuer": await sign({ iss: "https://other.test/" }),
      "for another audience": await sign({ aud: "wiki" }),
      "for nobody": await sign({ sub: undefined }),
      "with groups that are no list": await sign({ groups: "platform" }),
      "with groups that are no names": await sign({ groups: [7] }),
      "no token at all": "nonsense",
    };
    const before = origin.seen.length;
    for (const [name, token] of Object.entries(tokens)) {
      const { status, text } = await ask(token, "GET", "/login");
      assert.deepEqual([status, text], [403, "Forbidden\n"], name);
    }
    assert.equal(origin.seen.length, before);
  });

  test("logs why it refused", async (t) => {
    await ask(await sign(), "GET", "/job/ledger/build?token=hush");
    while (!/ledger.*\n/.test(worker.log.join(""))) await setTimeout(20, undefined, { signal: t.signal });
    assert.match(worker.log.join(""), /lacks Job\/Read on .ledger/);
    assert.doesNotMatch(worker.log.join(""), /hush/);
  });
});
