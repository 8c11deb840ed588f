// Real API clients, through a gate that asks the stand-in who they are.
import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import Jenkins from "jenkins";
import { createGate, identifyByWhoAmI, toNodeListener } from "../../dist/gate.js";
import { ensurePythonPackages } from "../../scripts/lib/setup.mjs";
import { listen, POLICY } from "../package/gate-support.mjs";
import { LOG, startStandIn } from "./stand-in.mjs";

const python = ensurePythonPackages("tests/clients");
const role = (user, permissions) => ({ name: user, pattern: "team(/.*)?", permissions, entries: [{ user }] });
const items = [role("developer", ["Job/Read", "Job/Create", "Job/Build", "Job/Delete"]), role("reader", ["Job/Read"])];
const policy = { ...POLICY, roles: { ...POLICY.roles, items } };

/** Each creates, builds, follows and deletes `job`. */
const CLIENTS = {
  async "python-jenkins"(url, user, job) {
    const script = fileURLToPath(new URL("job_life.py", import.meta.url));
    const env = { ...process.env, ...python.env, no_proxy: "127.0.0.1" };
    return JSON.parse((await promisify(execFile)(python.program, [script, url, user, job], { env })).stdout);
  },
  async "npm's jenkins"(url, user, job) {
    const client = new Jenkins({ baseUrl: url.replace("//", `//${user}:token@`) });
    await client.job.create(job, "<project/>");
    const { number } = (await client.queue.item(await client.job.build(job))).executable;
    const [{ result }, log] = [await client.build.get(job, number), await client.build.log(job, number)];
    await client.job.destroy(job);
    return { result, log, exists: await client.job.exists(job) };
  },
};

async function startGate(t, unclassified) {
  const jenkins = await startStandIn();
  const refused = [];
  const gate = createGate({
    policy,
    unclassified,
    origin: jenkins.url,
    identify: identifyByWhoAmI({ origin: jenkins.url }),
    onDecision: ({ outcome, method, path }) => outcome === "refused" && refused.push(`${method} ${path}`),
  });
  const { url, close } = await listen(toNodeListener(gate));
  t.after(close);
  t.after(jenkins.close);
  return { url, jenkins, refused };
}

for (const [name, liveJob] of Object.entries(CLIENTS)) {
  for (const [user, unclassified] of [["root"], ["developer", "reads"]]) {
    test(`${name} creates, builds, follows and deletes a job as ${user}`, async (t) => {
      const { url, jenkins, refused } = await startGate(t, unclassified);
      assert.deepEqual(await liveJob(url, user, "team/new"), { result: "SUCCESS", log: LOG, exists: false });
      assert.deepEqual([refused, jenkins.queue], [[], [1]]);
    });
  }

  test(`${name} creates nothing as a reader`, async (t) => {
    const { url, jenkins, refused } = await startGate(t, "reads");
    await assert.rejects(liveJob(url, "reader", "team/new"));
    assert.deepEqual([refused, [...jenkins.jobs.keys()]], [["POST /job/team/createItem?name=new"], ["/job/team"]]);
  });
}
