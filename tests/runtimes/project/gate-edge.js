import { gateFor } from "./gate.js";

const gate = gateFor(JSON.parse(globalThis.settings));

addEventListener("fetch", (event) => event.respondWith(gate(event.request)));
