// Writes docs/lint.md from the comments that open the rules' files. With --check, fails if it is out of date.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fail, root } from "./lib/run.mjs";

const MARK = "<!-- The rest is generated from src/analysis/lint/rules by scripts/lint-docs.mjs. -->";
const [folder, page] = [join(root, "src/analysis/lint/rules"), join(root, "docs/lint.md")];

const sections = readdirSync(folder)
  .filter((name) => name !== "mod.rs")
  .sort()
  .map((name) => {
    const source = readFileSync(join(folder, name), "utf8");
    const comment = source.split("\n").filter((line) => line.startsWith("//!"));
    return `### ${name.replace(".rs", "").replaceAll("_", "-")}\n\n${comment.map((line) => line.slice(4)).join("\n")}\n`;
  });
const current = readFileSync(page, "utf8");
const wanted = `${current.split(MARK)[0]}${MARK}\n\n${sections.join("\n")}`;
if (!process.argv.includes("--check")) writeFileSync(page, wanted);
else if (current !== wanted) fail("docs/lint.md is out of date; run node scripts/lint-docs.mjs");
