// The API of `jenkins-authz/text`: showing users' names and files safely. It loads no wasm.
export { LIMITS } from "../generated/constants.js";
export { decodeText } from "./decode.js";
export { csvCell, markdownCode } from "./escape.js";
export { parentOf } from "./names.js";
export { printable } from "./printable.js";
export { describeSid, plural, ROLE_NOUNS, sidParts } from "./words.js";
