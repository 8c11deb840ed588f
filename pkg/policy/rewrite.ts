// What a policy was loaded from, and a change to that as callers get it.

import type { Engine, Loading, Sources } from "#engine";
import { content, fields, isContent, isRecord, text } from "../binding/arguments.js";
import { invalidArgument, PolicyError } from "../binding/error.js";
import type { Diagnostic, FileChange, Fix, RewriteData, SourceLocation } from "../generated/types.js";
import { decodeText } from "../text/decode.js";
import { filePatch } from "../text/patch.js";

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

/** Changes to a policy's files. */
export interface Patch {
  /** A unified diff, which shows no line that holds anything but access settings. */
  patch: string;
  /** The changed lines that it leaves out for that reason. */
  withheld: SourceLocation[];
}

/** @internal The caller's own texts and bytes, which are not copied. A single text has no `paths`. */
export interface Origin {
  paths: string[] | undefined;
  contents: Content[];
  loading: () => Loading;
}

/** @internal */
export const ORIGINS = new WeakMap<object, Origin>();

/** @internal Nothing for a document that is given as an object. */
export function filesOf(source: unknown): Omit<Origin, "loading"> | undefined {
  if (isContent(source)) return { paths: undefined, contents: [content("the policy", source)] };
  if (!isRecord(source)) throw invalidArgument("the policy", "text, bytes, a document or { files }", source);
  if (!("files" in source) || "version" in source) return undefined;
  const { files } = fields("a source with `files`", source, ["files"]);
  if (!isRecord(files)) throw invalidArgument("`files`", "an object of paths and contents", files);
  const paths = Object.keys(files).map((path) => text("a path", path));
  const contents = paths.map((path) => content("each file", files[path]));
  return { paths, contents };
}

function originOf(policy: object): Origin {
  const origin = ORIGINS.get(policy);
  if (origin) return origin;
  throw new PolicyError("this policy was not loaded from text, so it has none to change; use `edit`", {
    code: "cannot-rewrite",
  });
}

/** @internal Each side is a policy and its engine. */
export function patchBetween([old, engine]: [object, Engine], [next, nextEngine]: [object, Engine]): Patch {
  const [before, after] = [originOf(old), originOf(next)];
  const result: Patch = { patch: "", withheld: [] };
  const filesIn = ({ paths }: Origin): (string | undefined)[] => paths ?? [undefined];
  for (const file of new Set([before, after].flatMap(filesIn))) {
    const [was, is] = [before, after].map((origin) => origin.contents[filesIn(origin).indexOf(file)]);
    if (was !== undefined && is !== undefined && decodeText(was) === decodeText(is)) continue;
    const { hunks, withheld } = engine.patch_to(sourcesOf(before), nextEngine, sourcesOf(after), file);
    result.patch += filePatch(file ?? "policy", hunks, was === undefined, is === undefined);
    result.withheld.push(...withheld.map((line) => ({ file, line, column: 1 })));
  }
  return result;
}

const sourcesOf = ({ loading, paths, contents }: Origin): Sources => loading().sources(paths, contents);

/** @internal Hands the engine a policy's files again, for one change. */
export function rewritten(policy: object, change: (sources: Sources) => RewriteData): Rewrite {
  const origin = originOf(policy);
  const result = change(sourcesOf(origin));
  const [paths, contents] = [origin.paths, [...origin.contents]];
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
