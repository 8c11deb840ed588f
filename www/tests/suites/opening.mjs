import assert from "node:assert/strict";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { loadPolicy } from "jenkins-authz";
import { file, HOME_CONFIG, JCASC, JOB_CONFIG } from "../fixtures.mjs";

function jenkinsHome(context) {
  const home = mkdtempSync(join(tmpdir(), "jenkins-home-"));
  context.after(() => rmSync(home, { recursive: true }));
  const files = {
    "config.xml": HOME_CONFIG,
    "credentials.xml": "<secret/>",
    "secrets/master.key": "secret",
    "users/alice_1/config.xml": "<user/>",
    "workspace/app/values.yaml": "secret: 1",
    "jobs/team/config.xml": "<com.cloudbees.hudson.plugins.folder.Folder/>",
    "jobs/team/jobs/app/config.xml": JOB_CONFIG,
    "jobs/team/jobs/app/builds/1/archive/config.xml": "<secret/>",
  };
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(home, path)), { recursive: true });
    writeFileSync(join(home, path), text);
  }
  return home;
}

async function drop({ page }, paths) {
  const session = await page.context().newCDPSession(page);
  const data = { items: [], files: paths, dragOperationsMask: 1 };
  // Over the source view, which would take a dropped file as text to insert.
  const { x, y } = await page.locator(".cm-content").boundingBox();
  for (const type of ["dragEnter", "dragOver", "drop"]) {
    await session.send("Input.dispatchDragEvent", { type, x: x + 20, y: y + 20, data });
  }
}

export function opening(scenario) {
  const ways = { picked: (editor, home) => editor.pick(home), dropped: (editor, home) => drop(editor, [home]) };
  for (const [way, open] of Object.entries(ways)) {
    scenario(`reads only the config.xml files of a ${way} JENKINS_HOME`, async (editor, context) => {
      await editor.page.evaluate(() => {
        const { arrayBuffer } = Blob.prototype;
        window.read = [];
        Blob.prototype.arrayBuffer = function () {
          window.read.push(this.name);
          return arrayBuffer.call(this);
        };
      });
      await open(editor, jenkinsHome(context));
      await editor.cell("user alice on team: forbidden").waitFor();
      assert.deepEqual(await editor.page.evaluate(() => window.read), ["config.xml", "config.xml", "config.xml"]);

      await editor.cell("user alice on team/app: allowed").click();
      await editor.sees("Item.Build:alice", editor.page.locator(".cm-activeLine"));
      assert.equal(await editor.field("File").inputValue(), "jobs/team/jobs/app/config.xml");
    });
  }

  scenario("opens several files as one policy, and undo brings back the one before", async (editor) => {
    await editor.pick([file("jenkins.yaml", JCASC), file("jobs.yaml", "version: 1\nitems:\n  app: {}\n")]);
    await editor.cell("user alice on app: hidden").waitFor();
    await editor.button("Undo").click();
    await editor.cell("user amara on payments/api: allowed").waitFor();
  });

  scenario("shows the users of a policy with no jobs, then takes names and api/json", async (editor) => {
    await editor.paste(JCASC);
    await editor.cell("user alice on Overall/Read: allowed").waitFor();
    await editor.cell("user alice on Job/Read: forbidden").waitFor();
    await editor.button("Add jobs…").click();
    await editor.field("Names or JSON").fill("a/../b");
    await editor.button("Add names").click();
    await editor.sees("a/../b", editor.page.getByRole("alert"));
    await editor.field("Names or JSON").fill("plain/job\r\nempty/\n");
    await editor.submit("Add names");

    const jobs = [
      { name: "team", jobs: [{ name: "old", color: "disabled" }] },
      { name: "fix%2Fa", url: "https://ci.example/view/all/job/repo/job/fix%252Fa/" },
    ];
    await editor.tab("Setup");
    await editor.button("Add names…").click();
    await editor.field("Names or JSON").fill(JSON.stringify({ jobs, computer: [{ displayName: "mac" }] }));
    await editor.submit("Add names");

    const { items, agents } = loadPolicy(await editor.export("Policy document")).toJSON();
    assert.deepEqual(items, {
      empty: { kind: "folder" },
      "plain/job": {},
      "repo/fix%2Fa": {},
      team: { kind: "folder" },
      "team/old": { disabled: true },
    });
    assert.deepEqual(agents, { mac: {} });
  });

  scenario("asks for JCasC variables, and warns of an export without them", async (editor) => {
    await editor.paste(JCASC.replace("alice", `$\{OWNER}`));
    await editor.sees("The variable OWNER has no value");
    await editor.tab("Roles");
    await editor.cell("readers, Job/Read: not granted").click();
    await editor.settled();
    await editor.button("Export").click();
    await editor.choose("JCasC");
    await editor.sees(/lacks what was not read.*OWNER/, editor.page.getByRole("dialog"));
    await editor.submit("Close");

    await editor.button("Set variables…").click();
    assert.equal(await editor.field("Values").inputValue(), "OWNER=");
    await editor.field("Values").fill("OWNER=bob");
    await editor.submit("Apply");
    assert.equal(loadPolicy(await editor.export("JCasC")).hasPermission("bob", "Overall/Read"), true);
  });

  scenario("shows no other policy's answers for a file that does not load", async (editor) => {
    await editor.paste("version: 1\nstrategy: unsecure");
    await editor.sees("This does not load", editor.page.getByRole("alert"));
    assert.equal(await editor.page.getByRole("grid").count(), 0);
    await editor.page.getByRole("alert").getByRole("button", { name: "line 2" }).click();
    await editor.page.keyboard.press("End");
    await editor.page.keyboard.type("d");
    await editor.cell("user anonymous on Overall/Administer: allowed").waitFor();
  });
}
