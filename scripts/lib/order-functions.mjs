// Gzip looks back only 32 KiB, so a module compresses better when like functions are neighbours. wasm-opt can order
// functions only by name, so this names each one after its place in such an order.

const CODE_SECTION = 10;
/** Functions are alike in as far as they share runs of this many bytes. */
const RUN = 6;
/** A run in more functions than this says nothing about any of them. */
const COMMON = 200;
/** How much each function that is already placed still counts, one place later. */
const MEMORY = 0.7;

function functionBodies(wasm) {
  let offset = 8;
  const number = () => {
    let value = 0;
    for (let scale = 1; ; scale *= 128) {
      value += (wasm[offset] & 127) * scale;
      if (wasm[offset++] < 128) return value;
    }
  };
  const sized = () => {
    const size = number();
    offset += size;
    return wasm.subarray(offset - size, offset);
  };
  while (wasm[offset++] !== CODE_SECTION) sized();
  number();
  return Array.from({ length: number() }, sized);
}

/** Each body's place, taking next whichever is most like the last few. */
function places(bodies) {
  const runs = bodies.map(
    (body) => new Set(Array.from({ length: body.length - RUN + 1 }, (_, at) => body.toString("latin1", at, at + RUN))),
  );
  const users = new Map();
  for (const [index, own] of runs.entries()) {
    for (const run of own) (users.get(run) ?? users.set(run, []).get(run)).push(index);
  }
  const [placed, likeness] = [[], new Float64Array(bodies.length)];
  for (let [place, current] = [0, 0]; place < bodies.length; place++) {
    placed[current] = place;
    for (const run of runs[current]) {
      const others = users.get(run);
      if (others.length < COMMON) for (const other of others) likeness[other] += 1 / Math.log(1 + others.length);
    }
    let best = -1;
    for (const [index, { size }] of runs.entries()) {
      const share = likeness[index] / (size + 8);
      if (placed[index] === undefined && share > best) [best, current] = [share, index];
      likeness[index] *= MEMORY;
    }
  }
  return placed;
}

const leb128 = (value) => (value < 128 ? [value] : [(value % 128) + 128, ...leb128(Math.floor(value / 128))]);
const withSize = (bytes) => [...leb128(bytes.length), ...bytes];
const name = (text) => withSize([...Buffer.from(text)]);

/** A module that has no name section, with one for `--reorder-functions-by-name`. */
export function namedInOrder(wasm) {
  const imported = WebAssembly.Module.imports(new WebAssembly.Module(wasm)).filter(
    ({ kind }) => kind === "function",
  ).length;
  const names = places(functionBodies(wasm)).map((place, index) => [
    ...leb128(imported + index),
    ...name(`f${String(place).padStart(6, "0")}`),
  ]);
  const functionNames = [1, ...withSize([...leb128(names.length), ...names.flat()])];
  return Buffer.concat([wasm, Buffer.from([0, ...withSize([...name("name"), ...functionNames])])]);
}
