import assert from "node:assert/strict";
import axe from "axe-core";
import { roleBased } from "../fixtures.mjs";

/** Shows every view and dialog, and calls `look` at each. */
async function tour(editor, look) {
  const stop = async (name) => {
    await editor.settled();
    await look(name);
  };
  await editor.tab("Problems");
  await stop("problems");
  await editor.tab("Roles");
  await editor.page.getByRole("rowheader", { name: "Edit payments-lead" }).click();
  await editor.field("Pattern").fill("payments/api|tools");
  await stop("role");
  await editor.submit("Apply");
  await stop("roles");
  await editor.tab("Source");
  await stop("source");
  await editor.tab("Access");
  await editor.cell("group authenticated on payments: hidden").click();
  await stop("access");
  await editor.button("Close the explanation").click();
  for (const name of ["View as", "Assignments", "Triggers"]) {
    await editor.tab(name);
    await stop(name);
  }
  await editor.choose("Restrictions");
  await stop("restrictions");
  for (const name of ["Open", "Export"]) {
    await editor.button(name).click();
    await stop(name);
    await editor.submit("Close");
  }
  await editor.tab("Setup");
  await stop("setup");
  await editor.paste({ version: 1, strategy: "projectMatrix", items: { "team/app": {} } });
  await editor.button("Give a group a folder").click();
  await editor.field("Group").fill("devs");
  await editor.field("Folder").fill("team");
  await stop("a folder for a group");
  await editor.submit("Apply");
  await editor.cell("team/app").click();
  await stop("who may do what");
  await editor.submit("Close");
  await editor.tab("Matrices");
  await editor.field("Name to add").fill("zoe");
  await editor.button("Add").click();
  await stop("matrices");
}

const SCREENS = {
  "in the light theme": { colorScheme: "light" },
  "in the dark theme at 400 px": { colorScheme: "dark", viewport: { width: 400, height: 800 } },
};

export function usability(scenario) {
  for (const [screen, options] of Object.entries(SCREENS)) {
    const check = async (editor) => {
      await editor.page.evaluate(axe.source);
      const found = [];
      await tour(editor, async (view) => {
        const { violations } = await editor.page.evaluate(() =>
          axe.run({ preload: false, resultTypes: ["violations"] }),
        );
        const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
        found.push(...serious.map(({ id, nodes }) => `${view}: ${id}: ${nodes[0].html}`));
        const overflows = await editor.page.evaluate(() =>
          [...document.querySelectorAll("html, .panel, .dialog-body")].some((box) => box.scrollWidth > box.clientWidth),
        );
        if (overflows) found.push(`${view}: wider than the window`);
      });
      assert.deepEqual(found, []);
    };
    scenario(`has no serious axe finding and no overflow ${screen}`, check, options);
  }

  scenario("edits by keyboard alone, and returns the focus from a dialog", async (editor) => {
    const { keyboard } = editor.page;
    const press = async (...keys) => {
      for (const key of keys) {
        await keyboard.press(key);
        await editor.settled();
      }
    };
    await editor.page.getByRole("tab", { name: "Access" }).focus();
    await press("ArrowRight", "ArrowRight", ...Array(6).fill("Tab"), "ArrowDown", "ArrowRight", "Space");
    await editor.cell("payments-lead, Job/Delete: granted").waitFor();
    await press("Home", "ArrowLeft", "Enter");
    assert.equal(await editor.field("Pattern").inputValue(), "payments/.*");
    await press("Escape", "ArrowRight", "Space");
    await editor.cell("payments-lead, Job/Create: granted").waitFor();
  });

  scenario("switches the theme", async (editor) => {
    const background = () => editor.page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    assert.equal(await background(), "rgb(255, 255, 255)");
    await editor.button("Switch between light and dark").click();
    await editor.page.reload();
    await editor.settled();
    assert.equal(await background(), "rgb(20, 23, 30)");
  });

  scenario("keeps hostile names as text", async (editor) => {
    const { page } = editor;
    const name = "<img src=x onerror=alert(1)>";
    const role = {
      name,
      description: name,
      permissions: ["Job/Read", name],
      entries: [{ user: name }, { user: "a\u202eb" }],
    };
    await editor.paste(roleBased([role], { items: { [`${name}/${name}`]: {} } }));
    await editor.cell(`user ${name} on ${name}: forbidden`).click();
    await editor.sees(name, editor.region("Explanation"));
    await editor.sees("a\\u202eb", page.getByRole("columnheader"));
    for (const view of ["Problems", "View as", "Assignments", "Triggers", "Roles"]) {
      await editor.tab(view);
      await editor.sees(name, page.getByRole("tabpanel", { name: view }));
      assert.equal(await page.locator("img").count(), 0, view);
    }
    await editor.cell(`${name}, Job/Build: not granted`).click();
    await editor.change(`${name} gains`);
    await page.getByRole("rowheader").click();
    await editor.sees(name, editor.region("Pattern preview"));
    assert.equal(await page.locator("img").count(), 0);
  });
}
