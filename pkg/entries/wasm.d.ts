// The three ways an entry imports the engine. scripts/lib/bundle.mjs resolves them.
declare module "jenkins-authz/engine.wasm" {
  const compiled: WebAssembly.Module;
  export default compiled;
}
declare module "jenkins-authz/engine.wasm?module" {
  const compiled: WebAssembly.Module;
  export default compiled;
}
declare module "jenkins-authz/engine.wasm?base64" {
  const bytes: string;
  export default bytes;
}
