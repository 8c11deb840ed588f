// Has to compile with neither the DOM's types nor Node's.
import { type Access, loadPolicy, PolicyError } from "jenkins-authz";
import * as core from "jenkins-authz/core";
import { init } from "jenkins-authz/slim";

init(new Uint8Array());
const policy = loadPolicy({ version: 1, strategy: "unsecured" });
export const access: Access = policy.access({ user: "alice", groups: ["devs"] }, "Job/Build", "team/app");
export const lineOf = (error: unknown) => (error instanceof PolicyError ? error.location?.line : undefined);
// @ts-expect-error: a number is no subject, which shows that the types are not `any`.
policy.hasPermission(7, "Job/Build");
export const either: core.Policy[] = [policy, core.loadPolicy("{}")];
// @ts-expect-error: a code is one of a union.
export const isTypo = policy.warnings[0]?.code === "unknown-permision";
