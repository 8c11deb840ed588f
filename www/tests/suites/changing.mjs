import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { loadPolicy } from "jenkins-authz";
import { file, JCASC } from "../fixtures.mjs";

const HELM = `${Array.from({ length: 80 }, (_, line) => `# Line ${line} of the chart's own comments.\n`).join("")}controller:
  JCasC:
    configScripts:
      access: |
        jenkins:
          authorizationStrategy:
            roleBased:
              roles:
                global:
                  # Ask the platform team first.
                  - name: "admins"
                    permissions:
                      - "Overall/Administer"
                    entries:
                      - group: "\${AD_GROUP_ADMINS:-jenkins-admins}"
                      - user: "\${BREAK_GLASS}"
  adminPassword: s3cret
`;

async function downloaded(editor, button) {
  const [download] = await Promise.all([editor.page.waitForEvent("download"), button.click()]);
  return readFile(await download.path(), "utf8");
}

export function changing(scenario) {
  scenario("onboards a team in Helm values by adding lines only", async (editor) => {
    await editor.pick([file("values.yaml", HELM)]);
    await editor.sees("AD_GROUP_ADMINS", editor.page.locator(".cm-activeLine"));
    await editor.button("Give a group a folder").click();
    await editor.field("Group").fill("payments");
    await editor.field("Folder").fill("pay.eu");
    await editor.sees(
      /payments gains .*Job\/Build.* on .*pay\.eu/,
      editor.region("What it changes").getByRole("listitem"),
    );
    await editor.settled();
    await editor.submit("Apply");

    const patch = await editor.export("Patch");
    assert.doesNotMatch(patch, /^-(?!--)|s3cret/m);
    const added = patch.match(/^\+(?!\+\+).*\n/gm).map((line) => line.slice(1));
    const text = await editor.export("Your files");
    assert.equal(text, HELM.replace("  adminPassword", `${added.join("")}$&`));
    const member = { user: "pablo", groups: ["payments"] };
    assert.equal(loadPolicy(text).access(member, "Job/Build", "pay.eu/api"), "allowed");
    assert.equal(loadPolicy(text).access(member, "Job/Build", "payXeu/api"), "hidden");
  });

  scenario("applies a hint and a fix, each after a preview", async (editor) => {
    await editor.cell("user kenji on storefront/mobile/ios: hidden").click();
    await editor.region("Explanation").getByRole("button", { name: "Apply…" }).first().click();
    await editor.sees("kenji gains Job/Read on storefront", editor.region("What it changes"));
    await editor.submit("Apply");
    await editor.cell("user kenji on storefront/mobile/ios: allowed").waitFor();

    await editor.paste(JCASC.replace("roleBased", "roleStrategy"));
    await editor.tab("Problems");
    await editor.button("Apply…").click();
    await editor.sees("This changes nobody’s access", editor.region("What it changes"));
    await editor.submit("Apply");
    assert.equal(await editor.export("Your files"), JCASC);
  });

  scenario("removes a person everywhere, and says what they keep", async (editor) => {
    await editor.button("Remove a person everywhere").click();
    await editor.field("Name").fill("noor");
    await editor.sees("through group storefront", editor.region("What it changes"));
    await editor.settled();
    await editor.submit("Apply");
    await editor.change(/noor loses .*Job\/Build/);
    assert.doesNotMatch(await editor.export("Your files"), /user: noor/);
  });

  scenario("gives config.xml a document for its trigger restrictions", async (editor) => {
    const xml = '<hudson><authorizationStrategy class="hudson.security.LegacyAuthorizationStrategy"/></hudson>';
    await editor.pick([file("config.xml", xml)]);
    await editor.tab("Setup");
    await editor.field("Instance id, for remote triggers").fill("abc");
    await editor.button("Set").click();
    await editor.settled();
    assert.match(
      await editor.export("Patch"),
      /^--- \/dev\/null\n.*\n@@ -0,0 \+1,2 @@\n\+version: 1\n\+instanceId: abc\n$/,
    );
  });

  scenario("compares with another version, and downloads the changes", async (editor) => {
    await editor.paste(JCASC.replace("alice", "=mallory"));
    await editor.button("Compare with…").click();
    await editor.field("Or paste a file’s text").fill(JCASC);
    await editor.submit("Compare with pasted text");
    await editor.sees("alice loses Overall/Read", editor.region("Changes from Pasted text"));
    assert.match(
      await downloaded(editor, editor.button("Download as CSV")),
      /^gained,user =mallory,Overall\/Read,Jenkins,\r$/m,
    );
    assert.match(await downloaded(editor, editor.button("Download as Markdown")), /^\| `lost` \| `user alice` \|/m);
    await editor.button("Stop comparing").click();
    await editor.sees("Make a change", editor.region("Changes since opening"));
  });

  scenario("lists who may do what on a job, and why", async (editor) => {
    await editor.cell("release/production").click();
    const dialog = editor.page.getByRole("dialog");
    await editor.sees(/deploy-bot.*Job\/Build.*release-manager/, dialog.getByRole("row"));
    const csv = await downloaded(editor, dialog.getByRole("button", { name: "Download as CSV" }));
    assert.match(csv, /^user deploy-bot,.*Job\/Build.*jenkins\.yaml:\d+\r$/m);
    assert.doesNotMatch(csv, /kenji/);
  });

  scenario("keeps work over a reload only on request, and added names over Open", async (editor) => {
    const reload = async () => {
      await editor.page.reload();
      await editor.settled();
    };
    await editor.button("Add their names").click();
    await editor.field("Names or JSON").fill("mine/job");
    await editor.submit("Add names");
    await editor.paste(JCASC);
    await editor.cell("mine/job").waitFor();
    assert.deepEqual(await editor.page.evaluate(() => indexedDB.databases()), []);

    await editor.tab("Setup");
    await editor.field("Keep my work in this browser").check();
    await editor.tab("Roles");
    await editor.cell("readers, Job/Read: not granted").click();
    await editor.change(/alice gains Job\/Read/);
    await reload();
    await editor.change(/alice gains Job\/Read/);
    await editor.cell("mine/job").waitFor();

    await editor.tab("Setup");
    await editor.field("Keep my work in this browser").uncheck();
    await editor.export("Your files");
    await reload();
    await editor.cell("release/production").waitFor();
  });

  scenario("types over a selection, and gives long names the spare room", async (editor) => {
    const name = "a-folder-with-a-rather-long-name/and-a-job-whose-name-is-long-too";
    await editor.paste(`version: 1\nstrategy: legacy\nitems:\n  ${name}: {}\n`);
    const parts = editor.cell(name).locator(".name");
    assert.deepEqual(await parts.evaluateAll((all) => all.map((each) => each.scrollWidth > each.clientWidth)), [
      false,
      false,
    ]);
    await editor.page.locator(".cm-content").click();
    await editor.page.keyboard.press("Control+a");
    await editor.page.keyboard.type("{ version: 1, strategy: unsecured }");
    await editor.change(/anonymous gains/);
  });
}
