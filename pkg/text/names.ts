// The full names of items.
import { LIMITS } from "../generated/constants.js";

/** Empty at the top. */
export function parentOf(fullName: string): string {
  return fullName.slice(0, Math.max(0, fullName.lastIndexOf("/")));
}

/** Whether the engine takes it for one. */
export function isFullName(name: string): boolean {
  const segments = name.split("/");
  return segments.length <= LIMITS.NAME_SEGMENTS && segments.every((segment) => !/^\.{0,2}$/.test(segment));
}

/** Each folder above the item from the top, then the item itself. */
export function downwards(fullName: string): string[] {
  return fullName === "" ? [] : [...downwards(parentOf(fullName)), fullName];
}
