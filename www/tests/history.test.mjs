import assert from "node:assert/strict";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import { runnerImport } from "vite";

const source = fileURLToPath(new URL("../src/state/history.ts", import.meta.url));
const { pushed, undone, redone } = (await runnerImport(source)).module;

function after(steps, weight) {
  let history = { past: [], present: 1, future: [] };
  for (let step = 2; step <= steps; step++) history = pushed(history, step, () => weight);
  return history;
}

test("the history keeps the newest 200 steps", () => {
  const { past } = after(500, 1);
  assert.deepEqual([past.length, past[0], past.at(-1)], [200, 300, 499]);
});

test("the history keeps fewer steps of large texts, but always one", () => {
  assert.deepEqual(after(10, 30 << 20).past, [8, 9]);
  assert.deepEqual(after(10, 100 << 20).past, [9]);
});

test("a new step ends what could be redone", () => {
  const back = undone(undone(after(3, 1)));
  assert.equal(redone(back).present, 2);
  assert.deepEqual(
    pushed(back, 7, () => 1),
    { past: [1], present: 7, future: [] },
  );
});
