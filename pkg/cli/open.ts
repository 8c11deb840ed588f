// From a path and the loading options to a policy whose locations are paths that the user can open.
import { basename, dirname, join } from "node:path";
import {
  type Diagnostic,
  type Explanation,
  loadPolicy,
  type Policy,
  PolicyError,
  type SourceLocation,
} from "jenkins-authz";
import type { Invocation } from "./command.js";
import { FileError, isFolder, isJenkinsHome, readBytes, readFolder, unreadJcasc } from "./files.js";
import { complain, place, plural, quoted } from "./terminal.js";

const WARNINGS_SHOWN = 5;

export const LOADING_OPTIONS = {
  with: { value: "FILE", help: "add a policy document (triggers, groups, items); repeatable" },
  var: { value: "K=V", help: "give a JCasC variable its value; repeatable" },
  env: { help: "take variables from the environment too" },
  strict: { help: "make any load warning an error" },
  quiet: { help: "print no load warnings" },
};

export interface Loading {
  with: string[];
  variables: Record<string, string>;
  strict: boolean;
}

export function loadingOf(call: Invocation): Loading {
  const given = call.all("var").map((pair) => {
    const equals = pair.indexOf("=");
    if (equals < 1) throw call.misuse("--var needs the form NAME=VALUE");
    return [pair.slice(0, equals), pair.slice(equals + 1)];
  });
  const variables = { ...(call.flag("env") ? process.env : {}), ...Object.fromEntries(given) };
  return { with: call.all("with"), variables, strict: call.flag("strict") };
}

/** Loads a policy and prints its warnings. */
export function open(call: Invocation, path: string, loading = loadingOf(call)): Opened {
  const opened = new Opened(path, loading);
  if (call.flag("quiet")) return opened;
  const warnings = opened.warnings();
  for (const { code, message, location } of warnings.slice(0, WARNINGS_SHOWN)) {
    complain("warning", code, location ? `${place(location)}: ${message}` : message);
  }
  const more = warnings.length - WARNINGS_SHOWN;
  if (more > 0) complain("note", "more-warnings", `\`jenkins-authz lint\` lists ${plural(more, "more warning")}`);
  return opened;
}

/** Among several files the engine goes by their endings, as Jenkins does; one that is named outright is meant. */
function asYaml(name: string): string {
  return name.replace(/(?<!\.ya?ml)$/, ".yaml");
}

/** What lies beside the files that were read, and may decide access too. */
function leftOut(path: string, loading: Loading, policy: Policy): string[] {
  if (isFolder(path)) {
    const [jcasc] = isJenkinsHome(path) ? unreadJcasc(path, loading.with) : [];
    return jcasc ? [`${quoted(jcasc)} is not read, though Jenkins may apply it on starting; add it with --with`] : [];
  }
  const jobs = join(dirname(path), "jobs");
  const hasMatrices = basename(path) === "config.xml" && isFolder(jobs) && policy.toJSON().strategy === "projectMatrix";
  return hasMatrices ? [`the matrices in ${quoted(jobs)} are not read; give the folder that holds config.xml`] : [];
}

export class Opened {
  readonly policy: Policy;
  /** By the name that the engine knows each file by. */
  readonly #files = new Map<string, { path: string; bytes: Uint8Array }>();
  readonly #unread: Diagnostic[] = [];

  constructor(path: string, loading: Loading) {
    const ownName = path === "-" ? "stdin" : basename(path);
    const added: string[] = [];
    if (isFolder(path)) {
      for (const [name, bytes] of readFolder(path)) this.#files.set(name, { path: join(path, name), bytes });
    } else if (loading.with.length === 0 || ownName === "config.xml") this.#add(path, ownName);
    else added.push(this.#add(path, asYaml(ownName)));
    added.push(...loading.with.map((file) => this.#add(file, asYaml(basename(file)))));

    try {
      const files = Object.fromEntries(Array.from(this.#files, ([name, { bytes }]) => [name, bytes]));
      this.policy = loadPolicy({ files }, { variables: loading.variables, strict: loading.strict });
    } catch (thrown) {
      throw thrown instanceof PolicyError ? this.#relocateError(thrown) : thrown;
    }
    const skipped = this.policy.warnings.find(
      ({ code, about }) => code === "skipped-file" && added.includes(about?.file ?? ""),
    );
    if (skipped?.location) {
      throw new FileError(
        `${place(this.#onDisk(skipped.location))}: this is neither JCasC nor a policy document, which starts with \`version: 1\``,
        "unsupported-format",
      );
    }
    for (const message of leftOut(path, loading, this.policy)) {
      if (loading.strict) throw new FileError(message, "skipped-file");
      this.#unread.push({ code: "skipped-file", severity: "warning", message });
    }
  }

  warnings(): Diagnostic[] {
    return this.#relocate(this.policy.warnings);
  }

  findings(disable: string[]): Diagnostic[] {
    return this.#relocate(this.policy.lint({ disable }));
  }

  /** With the warnings that are the command line's own. */
  #relocate(diagnostics: Diagnostic[]): Diagnostic[] {
    return [...this.#unread, ...diagnostics.map((each) => this.#moved(each))];
  }

  explain(query: Parameters<Policy["explain"]>[0]): Explanation {
    const explanation = this.policy.explain(query);
    const { steps, warnings } = explanation;
    return {
      ...explanation,
      steps: steps.map((step) => this.#moved(step)),
      warnings: warnings.map((each) => this.#moved(each)),
    };
  }

  /** The bytes of the file at a relocated place. */
  bytesAt({ file }: SourceLocation): Uint8Array | undefined {
    for (const { path, bytes } of this.#files.values()) if (path === file) return bytes;
    return undefined;
  }

  #add(path: string, wanted: string): string {
    // The engine passes over hidden files, as Jenkins does; one that is named outright is meant.
    let name = wanted.replace(/^\.+/, "");
    while (this.#files.has(name)) name = `with-${name}`;
    this.#files.set(name, { path: path === "-" ? "stdin" : path, bytes: readBytes(path) });
    return name;
  }

  #onDisk(location: SourceLocation): SourceLocation {
    return { ...location, file: this.#files.get(location.file ?? "")?.path ?? location.file };
  }

  #moved<T extends { location?: SourceLocation }>(each: T): T {
    return each.location ? { ...each, location: this.#onDisk(each.location) } : each;
  }

  #relocateError(error: PolicyError): PolicyError {
    if (!error.location) return error;
    const { reason, code, about } = error;
    return new PolicyError(reason, { code, about, location: this.#onDisk(error.location) });
  }
}
