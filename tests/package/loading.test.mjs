// The options, errors and warnings of loading.
import assert from "node:assert/strict";
import { test } from "node:test";
import { loadPolicy } from "jenkins-authz";
import { cli, folderOf, throwsCode } from "./support.mjs";

test("errors and warnings have places, and strict throws the first warning", () => {
  const text = "version: 1\nstrategy: globalMatrix\nentries:\n  - { user: 😀, permissions: [Job/Biuld] }";
  const location = { file: "p.yaml", line: 4, column: 31, endLine: 4, endColumn: 40 };
  assert.deepEqual(
    loadPolicy({ files: { "p.yaml": text } }).warnings.map(({ code, location }) => [code, location]),
    [["unknown-permission", location]],
  );
  assert.throws(() => loadPolicy({ files: { "p.yaml": text } }, { strict: true }), {
    code: "unknown-permission",
    location,
    message: /^p\.yaml:4:31: /,
  });
});

const jcasc = (strategy) => `jenkins:\n  authorizationStrategy:\n    ${strategy}: { entries: [] }\n`;
const unreadJobs = {
  kind: "skipped-file",
  affects: "items",
  message: "jobs/ is not read",
  fix: "read it",
  about: { file: "jobs" },
};

test("a caller's gap about items counts only where items have matrices, and is no file", () => {
  assert.deepEqual(loadPolicy(jcasc("globalMatrix"), { gaps: [unreadJobs] }).gaps, []);
  const loaded = loadPolicy({ files: { "jenkins.yaml": jcasc("projectMatrix") } }, { gaps: [unreadJobs] });
  assert.deepEqual([loaded.gaps, loaded.files], [[unreadJobs], ["jenkins.yaml"]]);
  throwsCode("invalid-argument", () => loadPolicy(jcasc("projectMatrix"), { gaps: [{ kind: "nothing" }] }));
});

test("a gap is the same one however it is worded, and another if it is about something else", () => {
  const withGap = (change) => loadPolicy(jcasc("projectMatrix"), { gaps: [{ ...unreadJobs, ...change }] });
  assert.deepEqual(withGap({}).gapsNotIn(withGap({ message: "in other words", fix: "likewise" })), []);
  assert.deepEqual(withGap({}).gapsNotIn(withGap({ about: { file: "more-jobs" } })), [unreadJobs]);
});

test("only the command line names its own flags", () => {
  const text =
    "jenkins:\n  authorizationStrategy:\n    globalMatrix: { permissions: ['USER:Overall/Read:$" + "{WHO}'] }\n";
  assert.doesNotMatch(JSON.stringify(loadPolicy(text).warnings), /--/);
  assert.match(cli(folderOf({ "jenkins.yaml": text }), "grants jenkins.yaml").stderr, /--var NAME=VALUE/);
});
