// The ways in which an entry gets its wasm module. scripts/lib/bundle.mjs resolves them.
declare module "#wasm" {
  const compiled: WebAssembly.Module;
  export default compiled;
}
declare module "#wasm?module" {
  const compiled: WebAssembly.Module;
  export default compiled;
}
declare module "#wasm?base64" {
  const bytes: string;
  export default bytes;
}
declare module "#wasm?name" {
  const file: string;
  export default file;
}
