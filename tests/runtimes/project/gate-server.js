// Serves the gate on Deno or Bun, and prints its port.
import { gateFor } from "./gate.js";

const { Deno, Bun } = globalThis;
const gate = gateFor(JSON.parse(Deno ? Deno.args[0] : Bun.argv[2]));
const address = { hostname: "127.0.0.1", port: 0 };
const port = Deno
  ? Deno.serve({ ...address, onListen() {} }, gate).addr.port
  : Bun.serve({ ...address, fetch: gate }).port;
console.log(String(port));
