// One file, so that one Chromium serves every test.
import assert from "node:assert/strict";
import { after, before, describe, test } from "node:test";
import { launch } from "./harness.mjs";
import { changing } from "./suites/changing.mjs";
import { editing } from "./suites/editing.mjs";
import { folderRoles } from "./suites/folder-roles.mjs";
import { opening } from "./suites/opening.mjs";
import { seeing } from "./suites/seeing.mjs";
import { usability } from "./suites/usability.mjs";

describe("the editor", () => {
  let site;
  before(async () => {
    site = await launch();
  });
  after(() => site?.close());

  /** Each test gets a fresh page, and fails on any exception, CSP violation or request to another address. */
  function scenario(name, run, options) {
    test(name, async (context) => {
      const editor = await site.visit(options);
      try {
        await run(editor, context);
        assert.deepEqual(editor.faults, []);
      } finally {
        await editor.close();
      }
    });
  }

  for (const suite of [opening, editing, changing, seeing, folderRoles, usability]) suite(scenario);
});
