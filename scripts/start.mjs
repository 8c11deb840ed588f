// Builds the package, then asks it about the example.
import { spawnSync } from "node:child_process";
import { fail, root, run } from "./lib/run.mjs";

const POLICY = "examples/acme/jenkins.yaml";
const QUESTIONS = [
  `explain ${POLICY} Job/Build payments/api --user pablo`,
  `explain ${POLICY} Job/Build prod/web-deploy --user dana`,
  `trigger ${POLICY} web/release prod/web-deploy`,
  `trigger ${POLICY} web/storefront prod/web-deploy`,
];

run(process.execPath, ["scripts/build.mjs"]);
for (const question of QUESTIONS) {
  const args = [...question.split(" "), "--with", "examples/acme/extras.yaml"];
  console.log(`\n$ jenkins-authz ${args.join(" ")}`);
  const { status } = spawnSync(process.execPath, ["dist/cli.js", ...args], { cwd: root, stdio: "inherit" });
  // 1 is a refusal, which is an answer too.
  if (status !== 0 && status !== 1) fail("the example did not run");
}
