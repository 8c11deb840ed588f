import assert from "node:assert/strict";
import { jobNames, policyDocument } from "../../../benches/workload.mjs";
import { file } from "../fixtures.mjs";

const labels = (locator) => locator.evaluateAll((all) => all.map((element) => element.ariaLabel));

export function seeing(scenario) {
  scenario("filters the access grid by name and by answer", async (editor) => {
    await editor.field("Filter users and groups").fill("deploy, kenji");
    await editor.field("Answers to show").selectOption("allowed");
    await editor.settled();
    assert.deepEqual(await labels(editor.page.getByRole("gridcell")), [
      "user deploy-bot on release: allowed",
      "user deploy-bot on release/production: allowed",
      "user deploy-bot on release/staging: allowed",
    ]);
  });

  scenario("shows the tree as one person sees it", async (editor) => {
    const rows = async () => {
      await editor.settled();
      return labels(editor.page.getByRole("rowheader"));
    };
    await editor.tab("View as");
    await editor.field("User").fill("deploy-bot");
    assert.deepEqual(await rows(), ["release, open folder", "release/production", "release/staging"]);
    await editor.cell("release, open folder").click();
    await editor.field("Also in the groups").fill("payments");
    assert.deepEqual(await rows(), [
      "payments, open folder",
      "payments/api",
      "payments/ledger",
      "release, closed folder",
    ]);
    await editor.field("Also in the groups").fill("");
    await editor.field("User").fill("");
    await editor.sees("Overall/Read", editor.page.getByRole("status"));
    assert.deepEqual(await rows(), []);
  });

  scenario("shows, tests and edits trigger restrictions", async (editor) => {
    const verdict = editor.region("Explanation").getByRole("status");
    await editor.tab("Triggers");
    await editor.cell("tools to release: no job may").waitFor();
    await editor.cell("payments to release: some jobs may").click();
    await editor.sees(/forbidden.*payments\/ledger/, verdict);
    await editor.field("Upstream job").fill("tools/backup");
    await editor.button("Test").click();
    await editor.sees(/forbidden.*tools\/backup/, verdict);

    await editor.choose("Restrictions");
    await editor.field("Upstream pattern for release").fill("tools/**");
    await editor.sees("Matches 1 job here: tools/backup");
    await editor.page.keyboard.press("Enter");
    await editor.sees(/allowed.*tools\/backup/, verdict);
    await editor.change(/tools.* may now trigger .*release/);
    await editor.button("Remove release/** from release").click();
    await editor.choose("Who may trigger");
    await editor.cell("tools to release: every job may").waitFor();
    await editor.cell("release to release: no job may").waitFor();
  });

  scenario("draws only what is in view of a large policy, and reaches all of it by keyboard", async (editor) => {
    const { page } = editor;
    const items = Object.fromEntries(jobNames(1000).map((name) => [name, {}]));
    await editor.pick([file("large.json", JSON.stringify({ ...policyDocument(1000), items }))]);
    const grid = page.getByRole("grid");
    assert.equal(await grid.getAttribute("aria-rowcount"), "21002");
    assert.ok((await page.locator("[role=gridcell]").count()) < 2000);

    await grid.press("Control+End");
    await editor.cell("user user-999-9 on team-999/job-9: allowed").waitFor();
    const box = await grid.boundingBox();
    assert.equal(Math.round((await page.locator(".grid-header").boundingBox()).y - box.y), 1);
    assert.equal((await editor.cell("team-999/job-9").boundingBox()).x, box.x);
    for (const key of ["ArrowUp", ...Array(5).fill("ArrowLeft"), "Enter"]) await grid.press(key);
    await editor.sees(/forbidden.*user-999-4.*team-999\/job-8/, editor.region("Explanation"));

    // Several patterns are typed before the first is answered. The last one's answer must be the one that stays.
    await editor.tab("Roles");
    await editor.button("Add role").click();
    await editor.field("Pattern").pressSequentially(".*-77/job-1.");
    await editor.settled();
    assert.equal(await editor.region("Pattern preview").getByRole("status").innerText(), "Matches 10 of 21,000 items");
  });
}
