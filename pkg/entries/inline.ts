// For browsers and unknown hosts: the bytes are in the module, so no bundler plugin and no fetch is needed.
import base64 from "#wasm?base64";
import { instantiate } from "../binding/module.js";

function decode(): Uint8Array<ArrayBuffer> {
  const binary = atob(base64);
  const bytes = new Uint8Array(binary.length);
  for (let index = 0; index < binary.length; index++) bytes[index] = binary.charCodeAt(index);
  return bytes;
}

instantiate(decode());

export * from "#api";
