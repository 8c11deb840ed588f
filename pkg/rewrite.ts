// What a policy was loaded from, and a change to that as callers get it.
import type { Loading, Sources } from "#engine";
import { PolicyError } from "./error.js";
import type { Diagnostic, FileChange, Fix, RewriteData } from "./generated/types.js";
import { filePatch } from "./patch.js";

type Content = string | Uint8Array;

/** A lint finding, with the edits that put it right where those are known. */
export type Finding = Diagnostic & { fix?: Fix };

/** New text for a policy's own files, which has been loaded again and does what was asked. Nothing is written. */
export interface Rewrite extends RewriteData {
  /** The change as a unified diff, less the lines in each file's `withheld`. */
  patch: string;
  /** The policy's source with the change made, for `loadPolicy`. */
  source: Content | { files: Record<string, Content> };
}

/** @internal The caller's own texts and bytes, which are not copied. A single text has no `paths`. */
export interface Origin {
  paths: string[] | undefined;
  contents: Content[];
  loading: () => Loading;
}

/** @internal */
export const ORIGINS = new WeakMap<object, Origin>();

/** @internal Hands the engine a policy's files again, for one change. */
export function rewritten(policy: object, change: (sources: Sources) => RewriteData): Rewrite {
  const origin = ORIGINS.get(policy);
  if (!origin) {
    throw new PolicyError("this policy was not loaded from text, so it has none to change; use `edit`", {
      code: "cannot-rewrite",
    });
  }
  const { paths, loading } = origin;
  const result = change(loading().sources(paths, origin.contents));
  const contents = [...origin.contents];
  for (const file of result.files) {
    const index = paths?.indexOf(file.file ?? "") ?? 0;
    file.content = inFormOf(contents[index], file);
    contents[index] = file.content;
  }
  return {
    ...result,
    patch: result.files.map(({ file = "policy", hunks }) => filePatch(file, hunks)).join(""),
    source: paths
      ? { files: Object.fromEntries(paths.map((path, at) => [path, contents[at] ?? ""])) }
      : (contents[0] ?? ""),
  };
}

/** The host decodes XML in a rare encoding, and has no encoder for it. ASCII is the same in all of them. */
function inFormOf(given: Content | undefined, { file, content }: FileChange): Content {
  if (typeof content !== "string" || typeof given !== "object") return content;
  if (given.every((byte) => byte < 0x80 && byte !== 0x1b)) return new TextEncoder().encode(content);
  throw new PolicyError("this cannot be edited, since its encoding cannot be written; save it as UTF-8", {
    code: "cannot-rewrite",
    location: { file, line: 1, column: 1 },
  });
}
