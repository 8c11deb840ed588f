import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { file } from "../fixtures.mjs";

const SOURCE = readFileSync(new URL("../../../tests/cases/inputs/folder-roles.yaml", import.meta.url), "utf8");

export function folderRoles(scenario) {
  scenario("shows the roles of folder-auth", async (editor) => {
    const cards = () => editor.page.getByRole("main").getByRole("listitem").allTextContents();
    await editor.pick([file("jenkins.yaml", SOURCE)]);
    await editor.tab("Folder roles");
    await editor.sees("lab/eu", editor.page.getByRole("main"));
    assert.deepEqual(await cards(), ["shopFoldersshoplab/euGrantsJob/ReadJob/BuildHeld byidaqa"]);
    await editor.choose("Global");
    await editor.field("Filter roles").fill("root");
    await editor.page.getByRole("heading", { name: "staff" }).waitFor({ state: "detached" });
    assert.deepEqual(await cards(), ["bossGrantsOverall/AdministerHeld byroot"]);
  });
}
