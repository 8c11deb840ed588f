// Text into the engine's memory, with no call into the host where it is ASCII.
import { text } from "./arguments.js";

const encoder = new TextEncoder();

/** Writes as much of `value` as fits into `room` bytes at `start`, and returns how many bytes that took. */
export function writeText(what: string, value: string, bytes: Uint8Array, start: number, room: number): number {
  const length = Math.min(value.length, room);
  for (let index = 0; index < length; index++) {
    const unit = value.charCodeAt(index);
    if (unit > 0x7f) return encoder.encodeInto(text(what, value), bytes.subarray(start, start + room)).written;
    bytes[start + index] = unit;
  }
  return length;
}
