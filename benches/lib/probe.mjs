// Measurements that need a process of their own, since wasm memory never shrinks. Prints one JSON value.
import { readFileSync } from "node:fs";
import { init, loadPolicy } from "../../dist/slim.js";
import { policyDocument } from "../workload.mjs";
import { jcasc, jenkinsHome } from "./sources.mjs";

// The package does not hand out its memory, so catch the instance as it is made.
let memory;
WebAssembly.Instance = new Proxy(WebAssembly.Instance, {
  construct(Instance, args) {
    const instance = new Instance(...args);
    memory = instance.exports.memory;
    return instance;
  },
});
init(readFileSync(new URL("../../dist/engine.wasm", import.meta.url)));

function inUse() {
  globalThis.gc();
  return memory.buffer.byteLength + process.memoryUsage().heapUsed;
}

function load(source) {
  const before = memory.buffer.byteLength;
  loadPolicy(source).free();
  return memory.buffer.byteLength - before;
}

/** The most in use during the first fifth of the work, and during the last. */
function peaks(steps, step) {
  const samples = Array.from({ length: steps }, (_, index) => {
    step(index);
    return inUse();
  });
  return { early: Math.max(...samples.slice(0, steps / 5)), late: Math.max(...samples.slice(-steps / 5)) };
}

const probes = {
  roles: (teams) => load(jcasc(teams)),
  home: (jobs) => load(jenkinsHome(jobs)),
  names(total) {
    const policy = loadPolicy(policyDocument(10));
    return peaks(100, (step) => {
      for (let n = 0; n < total / 100; n++)
        policy.hasPermission({ user: `u${step}-${n}`, groups: [`g${step}-${n}`] }, "Job/Read", `team-1/j${step}-${n}`);
    });
  },
  cycles(total) {
    const text = jcasc(10);
    return peaks(50, () => {
      for (let n = 0; n < total / 50; n++) {
        const policy = loadPolicy(text);
        policy.hasPermission("user-1-1", "Job/Read", "team-1/job-1");
        policy.free();
      }
    });
  },
};
console.log(JSON.stringify(probes[process.argv[2]](Number(process.argv[3]))));
