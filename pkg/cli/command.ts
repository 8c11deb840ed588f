// What a command declares, and the arguments that it is called with.

import type { GroupMember, Resource, Subject } from "jenkins-authz";
import { quoted } from "../text/words.js";

export enum Exit {
  /** Allowed, clean or unchanged. */
  Yes = 0,
  /** Refused, faulty or changed. */
  No = 1,
  Error = 2,
}

export class UsageError extends Error {
  code = "usage";
}

export interface Option {
  /** The placeholder for its value; a flag has none. */
  value?: string;
  help: string;
}

export interface Command {
  name: string;
  /** Optional ones are in brackets. */
  operands: string[];
  summary: string;
  exits?: string;
  options: Record<string, Option>;
  examples: string[];
  run(call: Invocation): Exit;
}

export const JSON_OPTION = { json: { help: "print JSON, for scripts" } };
export const TABLE_OPTIONS = { format: { value: "FORMAT", help: "table (default), csv or json" }, ...JSON_OPTION };
export const RESOURCE_OPTIONS = {
  agent: { value: "NAME", help: "ask about an agent" },
  view: { value: "NAME", help: "ask about a view; folder/name for a folder's" },
};

export class Invocation {
  constructor(
    private readonly command: Command,
    private readonly operands: string[],
    private readonly values: Record<string, (string | boolean)[] | undefined>,
  ) {
    const required = command.operands.filter((operand) => !operand.startsWith("["));
    const [missing, extra] = [required[operands.length], operands[command.operands.length]];
    if (missing !== undefined) throw this.misuse(`${missing} is missing`);
    if (extra !== undefined) throw this.misuse(`${quoted(extra)} is one argument too many`);
  }

  operand(index: number): string {
    return this.operands[index] ?? "";
  }

  optionalOperand(index: number): string | undefined {
    return this.operands[index];
  }

  /** The arguments that name a policy. */
  policies(): string[] {
    const isPolicy = (_: string, index: number) => /POLICY|OLD|NEW|URL/.test(this.command.operands[index] ?? "");
    return [...this.operands.filter(isPolicy), ...this.all("policy")];
  }

  flag(name: string): boolean {
    return this.values[name] !== undefined;
  }

  all(name: string): string[] {
    return this.values[name]?.map(String) ?? [];
  }

  one(name: string): string | undefined {
    const [value, another] = this.all(name);
    if (another !== undefined) throw this.misuse(`--${name} is given twice`);
    return value;
  }

  wholeNumber(name: string, least: number, most: number): number | undefined {
    const text = this.one(name);
    if (text === undefined) return undefined;
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw this.misuse(`--${name} must be a whole number from ${least} to ${most}`);
  }

  /** The first choice is the default. */
  choice<T extends string>(name: string, choices: readonly [T, ...T[]]): T {
    const value = this.one(name) ?? choices[0];
    const chosen = choices.find((choice) => choice === value);
    if (!chosen) throw this.misuse(`--${name} must be one of ${choices.join(", ")}`);
    return chosen;
  }

  /** `--format`, for which `--json` is short. */
  format<T extends string>(choices: readonly [T, ...T[]]): T | "json" {
    if (this.flag("json") && (this.one("format") ?? "json") !== "json")
      throw this.misuse("give only one of --json and --format");
    return this.flag("json") ? "json" : this.choice("format", choices);
  }

  /** A user with their groups, a visitor, or with one `--group` alone any member of that group. */
  subjectOrGroup(): Subject | GroupMember {
    const [user, groups] = [this.one("user"), this.all("group")];
    if (user !== undefined) return { user, groups };
    const [group, another] = groups;
    if (another !== undefined) throw this.misuse("several --group options need --user");
    return group === undefined ? null : { group };
  }

  /** The item at this operand, or the agent or view among the options. */
  resource(index: number): Resource {
    const [item, agent, view] = [this.optionalOperand(index), this.one("agent"), this.one("view")];
    if ([item, agent, view].filter((name) => name !== undefined).length > 1) {
      throw this.misuse("give only one of ITEM, --agent and --view");
    }
    return item ?? (agent !== undefined ? { agent } : view !== undefined ? { view } : null);
  }

  misuse(problem: string): UsageError {
    return new UsageError(`${problem}; see \`jenkins-authz ${this.command.name} --help\``);
  }
}
