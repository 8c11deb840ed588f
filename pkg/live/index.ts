// The API of `jenkins-authz/live`: the policy of a running Jenkins, read with `fetch`.
export type { SnapshotOptions, SnapshotProgress } from "./options.js";
export { snapshot } from "./snapshot.js";
