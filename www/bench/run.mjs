// Times the built editor on a policy of 3,000 roles, 10,000 users and 20,000 jobs. docs/editor.md has the method.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { cpus, loadavg, tmpdir } from "node:os";
import { join } from "node:path";
import { loadPolicy } from "jenkins-authz";
import { jobNames, policyDocument } from "../../benches/workload.mjs";
import { launch } from "../tests/harness.mjs";

const TEAMS = 1000;
const ROUNDS = 3;
/** On the way these match nothing, a few items and all of them, are invalid, and need backtracking. */
const PATTERNS = ["team-12(/.*)?", ".*/job-1[0-9]", "(?i)TEAM-[1-4]\\d*/.*", "(?!team-7).*"];

/** In the page: from an event to the end of the first frame in which `selector` is there and `busy` is not. */
function watch({ event, selector, busy }) {
  window.timings ??= {};
  window.timings[selector] = new Promise((resolve) => {
    const poll = (start) =>
      requestAnimationFrame(() => {
        if (!document.querySelector(selector) || document.querySelector(busy)) return poll(start);
        const { port1, port2 } = new MessageChannel();
        port1.onmessage = () => resolve(performance.now() - start);
        port2.postMessage(null);
      });

    addEventListener(event, ({ timeStamp }) => poll(timeStamp), { once: true, capture: true });
  });
}

const samples = new Map();

async function time(page, watches, act) {
  for (const [, what] of watches) await page.evaluate(watch, what);
  await act();
  for (const [name, { selector }] of watches) {
    samples.set(name, [...(samples.get(name) ?? []), await page.evaluate((key) => window.timings[key], selector)]);
  }
}

async function round(editor, path) {
  const { page } = editor;
  await editor.button("Open").click();
  const opened = { event: "change", selector: '[aria-rowcount="21002"] .mark', busy: ".grid[aria-busy=true]" };
  await time(page, [["open to grid", opened]], () => page.locator("input[multiple]").setInputFiles(path));
  await editor.settled();

  await editor.tab("Roles");
  await page.getByRole("rowheader").first().click();
  const previewed = { event: "keydown", selector: ".preview", busy: ".preview[aria-busy=true]" };
  for (const pattern of PATTERNS) {
    await editor.field("Pattern").fill("");
    await editor.settled();
    let typed = "";
    for (const key of pattern) {
      typed += key;
      const shown = { ...previewed, selector: `.preview[data-pattern=${JSON.stringify(typed)}]` };
      await time(page, [["keystroke to preview", shown]], () => page.keyboard.press(key));
    }
  }
  await editor.submit("Close");

  const watches = [
    ["tick to applied", { event: "click", selector: "header .badge.warning", busy: "main[aria-busy=true]" }],
    ["tick to review", { event: "click", selector: ".changes li", busy: ".review[aria-busy=true]" }],
  ];
  await time(page, watches, () => editor.cell("team-0-dev, Job/Delete: not granted").click());
}

const folder = mkdtempSync(join(tmpdir(), "editor-bench-"));
const path = join(folder, "jenkins.yaml");
const items = Object.fromEntries(jobNames(TEAMS).map((name) => [name, {}]));
writeFileSync(path, loadPolicy({ ...policyDocument(TEAMS), items }).export("jcasc"));

const site = await launch();
try {
  for (let count = 0; count < ROUNDS; count++) {
    const editor = await site.visit();
    await round(editor, path);
    await editor.close();
  }
} finally {
  await site.close();
  rmSync(folder, { recursive: true });
}

console.log(`${cpus().length} × ${cpus()[0]?.model}, load average ${loadavg()[0].toFixed(1)}; milliseconds`);
const rows = [...samples].map(([name, times]) => {
  const at = (share) => Math.round(times.toSorted((a, b) => a - b)[Math.ceil(share * times.length) - 1]);
  return [name, { samples: times.length, median: at(0.5), p95: at(0.95), worst: at(1) }];
});
console.table(Object.fromEntries(rows));
