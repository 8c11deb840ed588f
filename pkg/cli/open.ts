// From a path and the loading options to a policy whose locations are paths that the user can open.

import { basename, dirname, join } from "node:path";
import {
  type Diagnostic,
  type Explanation,
  type Finding,
  type Gap,
  loadPolicy,
  type Policy,
  PolicyError,
  type PolicySource,
  type SourceLocation,
} from "jenkins-authz";
import { decodeText } from "../text/decode.js";
import { firstFew, plural, quoted } from "../text/words.js";
import type { Invocation } from "./command.js";
import { isFolder, readBytes, readFolder, realPath } from "./files.js";
import { flagsFor, withFlags } from "./flags.js";
import { isUrl, LIVE_OPTIONS } from "./live.js";
import { besideConfig, namedScripts } from "./sibling-files.js";
import { complain, place } from "./terminal.js";

const FILES_SHOWN = 12;
const WARNINGS_SHOWN = 5;

export const LOADING_OPTIONS = {
  with: { value: "FILE", help: "add a policy document, JCasC, Helm values or a Groovy script; repeatable" },
  exclude: { value: "GLOB", help: "leave these files or folders out; repeatable" },
  var: { value: "K=V", help: "give a JCasC variable its value; repeatable" },
  env: { help: "take variables from the environment too" },
  plugins: { value: "FILE", help: "Jenkins' plugins, as a plugins.txt or plugins.yaml; repeatable" },
  property: { value: "K=V", help: "a system property that Jenkins runs with; repeatable" },
  strict: { help: "make any load warning an error" },
  quiet: { help: "print no load warnings" },
  ...LIVE_OPTIONS,
};

export interface Loading {
  with: string[];
  exclude: string[];
  variables: Record<string, string>;
  properties: Record<string, string>;
  plugins: string[];
  strict: boolean;
}

export function loadingOf(call: Invocation): Loading {
  const pairs = (option: string): Record<string, string> => {
    const entries = call.all(option).map((pair) => {
      const equals = pair.indexOf("=");
      if (equals < 1) throw call.misuse(`--${option} needs the form NAME=VALUE`);
      return [pair.slice(0, equals), pair.slice(equals + 1)];
    });
    return Object.fromEntries(entries);
  };
  return {
    with: call.all("with"),
    exclude: call.all("exclude"),
    variables: { ...(call.flag("env") ? (process.env as Record<string, string>) : {}), ...pairs("var") },
    properties: pairs("property"),
    plugins: call.all("plugins").map((file) => decodeText(readBytes(file))),
    strict: call.flag("strict"),
  };
}

/** Loads a policy and prints its warnings. */
export function open(call: Invocation, path: string, loading = loadingOf(call)): Opened {
  return announced(call, new Opened(path, loading), () => true);
}

/** The same for a command that answers questions, and tells of a gap only beside an answer that it bears on. */
export function openToAsk(call: Invocation, path: string, loading = loadingOf(call)): Opened {
  return announced(call, new Opened(path, loading), ({ gap }) => !gap);
}

export function announced(call: Invocation, opened: Opened, isShown: (warning: Diagnostic) => boolean): Opened {
  if (call.flag("quiet")) return opened;
  const files = opened.filesFound();
  if (files.length > 0) complain("note", "files-read", `read ${firstFew(files.map(quoted), FILES_SHOWN)}`);
  const warnings = opened.warnings().filter(isShown);
  for (const { code, severity, message, location } of warnings.slice(0, WARNINGS_SHOWN)) {
    complain(severity === "note" ? "note" : "warning", code, location ? `${place(location)}: ${message}` : message);
  }
  const more = warnings.length - WARNINGS_SHOWN;
  if (more > 0) complain("note", "more-warnings", `\`jenkins-authz lint\` lists ${plural(more, "more warning")}`);
  return opened;
}

export class Opened {
  readonly policy: Policy;
  /** By the name that the engine knows each file by. */
  readonly #files = new Map<string, { path: string; bytes: Uint8Array }>();
  readonly #named: string[] = [];
  readonly #gaps: Gap[];
  readonly #path: string;
  readonly #loading: Loading;

  constructor(path: string, loading: Loading) {
    [this.#path, this.#loading] = [path, loading];
    if (isFolder(path)) {
      for (const [name, bytes] of readFolder(path, loading.exclude))
        this.#files.set(name, { path: join(path, name), bytes });
    } else this.#addNamed(path);
    for (const file of loading.with) this.#addNamed(file);

    this.#gaps = isFolder(path) ? [] : besideConfig(path, loading.with);

    // Only a first load shows which Job DSL scripts the files name.
    const first = this.#load(loading, false);
    const folders = [isFolder(path) ? path : dirname(path), ...loading.with.map((file) => dirname(file))];
    const known = this.#files.size;
    for (const [name, file] of namedScripts(first, folders)) {
      if (!this.#files.has(name)) this.#files.set(name, { path: file, bytes: readBytes(file) });
    }
    const isDone = this.#files.size === known && !(loading.strict && first.warnings.length > 0);
    if (!isDone) first.free();
    this.policy = isDone ? first : this.#load(loading, loading.strict);
  }

  /** The files that were used without being named, the shallowest first. */
  filesFound(): string[] {
    const found = this.policy.files.filter((name) => !this.#named.includes(name));
    const depth = (name: string): number => name.split("/").length;
    return found.sort((a, b) => depth(a) - depth(b)).map((name) => this.#files.get(name)?.path ?? name);
  }

  warnings(): Diagnostic[] {
    return this.relocated(this.policy.warnings);
  }

  findings(disable: string[]): Finding[] {
    return this.relocated(this.policy.lint({ disable }));
  }

  relocated<T extends Diagnostic | Gap>(all: T[] = []): T[] {
    return all.map((each) => withFlags(this.located(each)));
  }

  explain(query: Parameters<Policy["explain"]>[0]): Explanation {
    return this.locatedExplanation(this.policy.explain(query));
  }

  locatedExplanation(explanation: Explanation): Explanation {
    const { steps, warnings, gaps } = explanation;
    return {
      ...explanation,
      steps: steps.map((step) => this.located(step)),
      warnings: this.relocated(warnings),
      ...(gaps && { gaps: this.relocated(gaps) }),
    };
  }

  /** The bytes of the file at a relocated place. */
  bytesAt({ file }: SourceLocation): Uint8Array | undefined {
    for (const { path, bytes } of this.#files.values()) if (path === file) return bytes;
    return undefined;
  }

  /** Where a file of the engine's is on disk, and what it held when it was read. */
  file(name = ""): { path: string; bytes: Uint8Array } | undefined {
    return this.#files.get(name);
  }

  /** Other contents for the same files, loaded in the same way. */
  reload(source: PolicySource): Policy {
    return this.#load(this.#loading, false, source);
  }

  #load({ variables, properties, plugins }: Loading, strict: boolean, source?: PolicySource): Policy {
    const files = Object.fromEntries(Array.from(this.#files, ([name, { bytes }]) => [name, bytes]));
    const options = { variables, properties, plugins, named: this.#named, gaps: this.#gaps, strict };
    return this.attempt(() => loadPolicy(source ?? { files }, options));
  }

  /** Runs `action`, and gives any error of it a path that the user can open. */
  attempt<T>(action: () => T): T {
    try {
      return action();
    } catch (thrown) {
      throw thrown instanceof PolicyError ? this.#relocateError(thrown) : thrown;
    }
  }

  /** A file that the folder has already is not read twice. */
  #addNamed(path: string): void {
    const bytes = readBytes(path);
    const isSame = (other: string): boolean =>
      other !== "stdin" && basename(other) === basename(path) && realPath(other) === realPath(path);
    let name = [...this.#files].find(
      ([, file]) => path !== "-" && !isUrl(path) && !isUrl(file.path) && isSame(file.path),
    )?.[0];
    if (name === undefined) {
      name = path === "-" ? "stdin" : isUrl(path) ? "snapshot.yaml" : basename(path);
      while (this.#files.has(name)) name = `with/${name}`;
      this.#files.set(name, { path: path === "-" ? "stdin" : path, bytes });
    }
    this.#named.push(name);
  }

  #onDisk(location: SourceLocation): SourceLocation {
    return { ...location, file: this.#files.get(location.file ?? "")?.path ?? location.file };
  }

  /** With its places as paths that the user can open. */
  located<T extends { location?: SourceLocation; places?: { location?: SourceLocation }[] }>(each: T): T {
    const moved = each.location ? { ...each, location: this.#onDisk(each.location) } : each;
    return each.places ? { ...moved, places: each.places.map((other) => this.located(other)) } : moved;
  }

  #relocateError(error: PolicyError): PolicyError {
    const { reason, code, about, location } = error;
    const controllers = about?.controllers?.map((each) => ({
      ...each,
      file: join(this.#path, each.file),
      path: join(this.#path, each.path),
    }));
    return new PolicyError(reason + flagsFor(code, about), {
      code,
      about: controllers ? { ...about, controllers } : about,
      location: location && this.#onDisk(location),
    });
  }
}
