import assert from "node:assert/strict";
import { loadPolicy } from "jenkins-authz";
import { file, JCASC, roleBased } from "../fixtures.mjs";

const exported = async (editor) => loadPolicy(await editor.export("Policy document")).toJSON();
const openRole = (editor, name) => editor.page.getByRole("rowheader", { name: `Edit ${name},` }).click();

export function editing(scenario) {
  scenario("finds, explains, fixes, reviews and exports an unreadable parent folder", async (editor) => {
    const { page } = editor;
    // Once it has loaded, the page needs no server.
    await page.context().setOffline(true);
    await editor.paste(roleBased([], { items: { "foo/bar/baz": {}, "foo/other": {} } }));
    await editor.tab("Roles");
    await editor.choose("Items");
    await editor.button("Add role").click();
    await editor.field("Name").fill("bar");
    await editor.field("Pattern").pressSequentially("^foo/bar.*");
    await editor.sees("Matches 2 of 4 items", editor.region("Pattern preview"));
    await editor.field("User or group to assign").fill("alice");
    await editor.submit("Add role");
    await editor.cell("bar, Job/Read: not granted").click();
    await editor.cell("bar, Job/Discover: implied by Job/Read").waitFor();

    await editor.tab("Access");
    await editor.field("Permission").selectOption("Job/Read");
    await editor.cell("user alice on foo/bar/baz: hidden").click();
    await editor.sees(/lacks Job\/Read on the folder foo$/, editor.region("Explanation").getByRole("status"));
    await editor.sees("^foo/bar.*", page.locator(".cm-activeLine"));

    await editor.tab("Roles");
    await openRole(editor, "bar");
    await editor.field("Pattern").fill("^foo(/bar.*)?");
    await editor.sees(/Matches 3 of 4 items\s*1 new/, editor.region("Pattern preview"));
    await editor.submit("Apply");
    await editor.tab("Access");
    await editor.cell("user alice on foo/bar/baz: allowed").waitFor();
    await editor.change("alice gains Job/Read on foo");

    const cells = await page.getByRole("gridcell").evaluateAll((all) => all.map((cell) => cell.ariaLabel));
    assert.equal(cells.length, 20);
    for (const format of ["JCasC", "Policy document"]) {
      const policy = loadPolicy(await editor.export(format));
      for (const cell of cells) {
        const [, kind, name, item, access] = /^(user|group) (\S+) on (\S+): (\w+)$/.exec(cell);
        const subject = policy.subjectFor({ [kind]: name });
        assert.equal(policy.access(subject, "Job/Read", item === "Jenkins" ? null : item), access, cell);
      }
    }
  });

  scenario("refuses a bad pattern or a taken name, and applies nothing", async (editor) => {
    await editor.tab("Roles");
    await openRole(editor, "payments-lead");
    await editor.field("Pattern").fill("a(b");
    await editor.sees("never closed", editor.region("Pattern preview"));
    await editor.button("Apply").click();
    await editor.sees("never closed", editor.page.getByRole("alert"));
    await editor.field("Pattern").fill("a");
    await editor.field("Name").fill("payments-dev");
    await editor.button("Apply").click();
    await editor.sees("exists", editor.page.getByRole("alert"));
    await editor.submit("Close");
    assert.equal(await editor.button("Undo").isDisabled(), true);

    await editor.choose("Agents");
    await openRole(editor, "mac-operator");
    await editor.field("Pattern").fill(".*-1");
    await editor.sees(/Matches 2 of 3 agents\s*1 new\s*1 no longer/, editor.region("Pattern preview"));
  });

  scenario("edits templates and assignments, with undo and redo", async (editor) => {
    await editor.tab("Roles");
    await editor.choose("Templates");
    await editor.cell("developer, Job/Delete: not granted").click();
    await editor.change(/payments gains .*Job\/Delete/);
    await openRole(editor, "developer");
    await editor.button("Delete template").click();
    await editor.sees("uses the template", editor.page.getByRole("alert"));
    await editor.field("Name").fill("engineer");
    await editor.submit("Apply");
    await editor.choose("Items");
    await editor.cell("payments-dev, Job/Delete: granted by the template").waitFor();

    await editor.tab("Assignments");
    await editor.field("Name to add").fill("zoe");
    await editor.button("Add").click();
    await editor.cell("user zoe, release-manager: not assigned").click();
    await editor.cell("user deploy-bot").click();
    await editor.button("Remove this person everywhere").click();
    await editor.sees("deploy-bot loses", editor.region("What it changes"));
    await editor.submit("Apply");
    await editor.change(/deploy-bot loses .*Job\/Build/);
    await editor.page.keyboard.press("Control+z");
    await editor.cell("user deploy-bot, release-manager: assigned").waitFor();
    await editor.page.keyboard.press("Control+Shift+z");
    await editor.cell("user deploy-bot").waitFor({ state: "detached" });
    const { entries } = (await exported(editor)).roles.items.find(({ name }) => name === "release-manager");
    assert.deepEqual(entries, [{ user: "noor" }, { user: "zoe" }]);
  });

  scenario("adds up quick clicks, and keeps a permission that it does not know", async (editor) => {
    await editor.paste(roleBased([{ name: "dev", permissions: ["hudson.model.Item.Build", "Acme/Launch"] }]));
    await editor.tab("Roles");
    await editor.cell("dev, Job/Build: granted").waitFor();
    await editor.page.evaluate(() => {
      for (const name of ["Read", "Delete", "Build"])
        document.querySelector(`[aria-label^="dev, Job/${name}:"]`).click();
    });
    assert.deepEqual((await exported(editor)).roles.items[0].permissions, ["Acme/Launch", "Job/Delete", "Job/Read"]);
  });

  scenario("edits the matrices and inheritance of folders, jobs and agents", async (editor) => {
    const entries = [{ user: "alice", permissions: ["Overall/Read", "Job/Read", "Job/Build"] }];
    const items = JSON.parse('{ "__proto__": {}, "team/app": {} }');
    await editor.paste({ version: 1, strategy: "projectMatrix", entries, items, agents: { mac: {} } });
    await editor.tab("Matrices");
    const grant = async (place, cell) => {
      await editor.cell(place).click();
      await editor.field("Name to add").fill("alice");
      await editor.button("Add").click();
      await editor.cell(cell).click();
    };
    await grant("team", "user alice, Job/Read: held through another grant");
    await editor.field("Inheritance").selectOption("none");
    await editor.change(/alice loses .*Job\/Build.* on team/);
    await grant("__proto__", "user alice, Job/Delete: not granted");
    await grant("agent mac", "user alice, Agent/Connect: not granted");

    const policy = loadPolicy(await editor.export("JCasC"));
    assert.equal(policy.access("alice", "Job/Build", "team/app"), "forbidden");
    assert.equal(policy.access("alice", "Job/Delete", "__proto__"), "allowed");
    assert.equal(policy.access("alice", "Agent/Connect", { agent: "mac" }), "allowed");
  });

  scenario("tries another strategy without losing the roles, where the file can keep them", async (editor) => {
    await editor.tab("Setup");
    await editor.field("Authorization strategy").selectOption("unsecured");
    await editor.sees("another strategy has no place for these grants");
    await editor.paste(await editor.export("Policy document"));
    await editor.tab("Setup");
    await editor.field("Authorization strategy").selectOption("unsecured");
    await editor.change(/anonymous gains .*Overall\/Administer/);
    await editor.field("Authorization strategy").selectOption("roleBased");
    await editor.sees("Your edits change nobody’s access");
  });

  scenario("keeps the last good policy on show while the source is broken", async (editor) => {
    const { page } = editor;
    await editor.cell("user kenji on storefront/mobile/ios: hidden").click();
    await editor.sees("pattern: storefront/mobile", page.locator(".cm-activeLine"));
    await editor.sees("kenji", page.locator(".cm-lintRange-warning"));
    await page.locator(".cm-activeLine").click();
    await page.keyboard.press("End");
    await page.keyboard.type("|(storefront");
    await editor.sees(/Showing the last policy that loaded.*never closed/, page.getByRole("alert"));
    await page.locator(".cm-lintRange-error").first().waitFor();
    await editor.cell("user kenji on storefront/mobile/ios: hidden").waitFor();
    await page.keyboard.type(")");
    await editor.cell("user kenji on storefront/mobile/ios: allowed").waitFor();
    await editor.change(/kenji gains/);
    assert.equal(await page.getByRole("alert").count(), 0);
  });

  scenario("leaves the rest of the user's file as it is, line endings included", async (editor) => {
    const text = JCASC.replaceAll("\n", "\r\n");
    await editor.pick([file("jenkins.yaml", text)]);
    await editor.page.locator(".cm-content").press("Control+End");
    await editor.page.keyboard.type("# mine");
    await editor.tab("Roles");
    await editor.cell("readers, Job/Read: not granted").click();
    const edited = await editor.export("Your files");
    assert.equal(edited.replace(/, Job\/Read|\r\n *- Job\/Read/, ""), `${text}# mine`);

    await editor.page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
    await editor.button("Export").click();
    await editor.choose("JCasC");
    await editor.button("Copy").click();
    await editor.sees("Copied");
    const block = await editor.page.evaluate(() => navigator.clipboard.readText());
    assert.equal(loadPolicy(block).hasPermission("alice", "Job/Read"), true);
    assert.doesNotMatch(block, /systemMessage/);
  });
}
