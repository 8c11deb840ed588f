// A site's own routes: their shape, and the rows of the engine's table that they become.

import { fields, list, text } from "../binding/arguments.js";
import { invalid, type PolicyError } from "../binding/error.js";
import type { PermissionName } from "./core-policy.js";

/** In the order of `add_route` in src/wasm/requests.rs, where 0 is an open path. */
const BASES = ["jenkins", "item", "run", "view", "agent"] as const;

interface RoutePath {
  /** Not encoded. `*` is any one segment, and a final `**` is anything below. */
  path: string;
  /** Defaults to all. `GET` includes `HEAD`. */
  methods?: readonly string[];
}

/** A path from the Jenkins root URL that Jenkins serves to anyone, such as a plugin's webhook. */
export interface OpenRoute extends RoutePath {
  open: true;
}

/** A path that needs a permission, beside any that Jenkins is known to check there. */
export interface GuardedRoute extends RoutePath {
  permission: PermissionName;
  /** What `path` starts from, and `permission` is checked on. Defaults to `jenkins`. */
  under?: (typeof BASES)[number];
  /** `permission` also does for a check that the URL does not show, such as that of a CLI command. */
  enough?: boolean;
}

export type Route = OpenRoute | GuardedRoute;

export interface RequestOptions {
  /** The site's own routes. They are checked on every call, unless the array and all in it are frozen. */
  routes?: readonly Route[];
}

/** The arguments of the engine's `add_route`. */
export type Row = [base: number, methods: string, path: string, permission: string, enough: boolean];

const METHODS = ["GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"];
/** The excluded characters mean something in the table, or would be an escape. */
const WORD = /^(?!\.\.?$)[^\p{Cc}*,?#%;<^\\]+$/u;
/** The engine follows these to another object before it looks at any route, so a route that starts with one is dead. */
const LEADS_ON = {
  jenkins: /^(job|view|computer|credentials|user|me|manage|static)$/,
  item: /^(job|view|credentials|\d+|last\w*Build)$/,
  view: /^(job|view)$/,
  run: undefined,
  agent: undefined,
};

export function badRoute(index: number, problem: string): PolicyError {
  return invalid(`routes[${index}] ${problem}`);
}

export function toRows(routes: unknown): Row[] {
  return Array.from(list("`routes`", routes), toRow);
}

/** Whether `routes`, which `toRows` has accepted, will always give the same rows. */
export function isFixed(routes: readonly Route[]): boolean {
  return Object.isFrozen(routes) && routes.every((route) => Object.isFrozen(route) && Object.isFrozen(route.methods));
}

function toRow(route: unknown, index: number): Row {
  const known = ["path", "methods", "open", "permission", "under", "enough"];
  const { path, methods, open, permission, under, enough } = fields(`routes[${index}]`, route, known);
  const isGuarded = permission !== undefined;
  if (isGuarded ? open !== undefined : open !== true || under !== undefined || enough !== undefined) {
    throw badRoute(index, "must have either a `permission`, or `open: true` with only `path` and `methods`");
  }
  const base = BASES.find((name) => name === (under ?? "jenkins"));
  if (!base) throw badRoute(index, `must have an \`under\` that is one of ${BASES.join(", ")}`);
  if (enough !== undefined && typeof enough !== "boolean") throw badRoute(index, "must have a boolean as `enough`");
  const steps = stepsOf(text(`routes[${index}].path`, path), index);
  const [first = ""] = steps;
  if (LEADS_ON[base]?.test(first)) {
    throw badRoute(index, `starts with \`${first}\`, which leads to another object; name that object with \`under\``);
  }
  if (!isGuarded && !WORD.test(first)) throw badRoute(index, "is open, so its `path` must start with a plain name");
  const name = isGuarded ? text(`routes[${index}].permission`, permission) : "";
  return [isGuarded ? BASES.indexOf(base) + 1 : 0, methodsOf(methods, index), steps.join("/"), name, enough === true];
}

function stepsOf(path: string, index: number): string[] {
  if (path === "/") return ["."];
  const [beforeRoot, ...steps] = path.replace(/\/$/, "").split("/");
  const isStep = (step: string, at: number) =>
    step === "*" || (step === "**" && at === steps.length - 1) || WORD.test(step);
  if (beforeRoot !== "" || steps.length === 0 || !steps.every(isStep)) {
    throw badRoute(index, "must have a `path` such as `/name/*/**`, with no query, escape or dot segment");
  }
  return steps;
}

function methodsOf(methods: unknown, index: number): string {
  if (methods === undefined) return "ANY";
  if (!Array.isArray(methods) || methods.length === 0 || ![...methods].every((method) => METHODS.includes(method))) {
    throw badRoute(index, `must have as \`methods\` an array of some of ${METHODS.join(", ")}`);
  }
  return methods.map((method) => (method === "HEAD" ? "GET" : method)).join();
}
