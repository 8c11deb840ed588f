import type { KnownPermission, Policy, Resource, Role, Sid } from "jenkins-authz";
import { downwards, isFullName, parentOf } from "../../text/names.js";
import { printable } from "../../text/printable.js";
import { resourceParts, sidParts } from "../../text/words.js";
import { SID_FILTER, sidFilter } from "../audit.js";
import { type Command, Exit, TABLE_OPTIONS } from "../command.js";
import { LOADING_OPTIONS, open } from "../open.js";
import { aligned, printCsv, widthOf } from "../table.js";
import { json, print, style } from "../terminal.js";

interface Row {
  sid: Sid;
  resource: Resource;
  permissions: string[];
  /** Whether the sid alone has the Overall/Read and Job/Read to get there. */
  reachable: boolean;
}

/** The scopes of the permissions that mean something on each kind of resource. */
const SCOPES = { item: ["itemGroup", "item", "run"], agent: ["computer"] };
const CSV_HEADING = ["sid type", "sid", "resource type", "resource", "permissions", "reachable"];

export const report: Command = {
  name: "report",
  operands: ["POLICY", "[PERMISSION]"],
  summary: "List what each user and group holds on Jenkins, each item and each agent",
  options: { ...SID_FILTER, ...TABLE_OPTIONS, ...LOADING_OPTIONS },
  examples: ["report /var/lib/jenkins --format csv > access.csv", "report jenkins.yaml Job/Build"],
  run(call) {
    const format = call.format(["table", "csv", "json"]);
    const naming = sidFilter(call);
    const { policy } = open(call, call.operand(0));
    const [only, sids] = [call.optionalOperand(1), naming ? [naming] : policy.knownSids()];
    // A misspelt permission has to fail before anything is printed.
    if (only !== undefined) policy.hasPermission(null, only);
    const resources = resourcesOf(policy);
    const asked = permissionsToAsk(policy, only);
    const rows = rowsOf(policy, sids, resources, asked);
    if (format === "table")
      printRows(withoutRepeats(rows, resources, asked), sids, resources, policy.knownPermissions());
    else if (format === "csv") printCsv(CSV_HEADING, csvRows(rows));
    else printJson(rows);
    return Exit.Yes;
  },
};

/** Jenkins, the known items and agents, and any others that a folder-auth role names. */
function resourcesOf(policy: Policy): Resource[] {
  const { agents = {}, roles = {} } = policy.toJSON();
  const named = (all: Role[] = []) => all.flatMap(({ appliesTo = [] }) => appliesTo).sort();
  const items = new Set([
    ...policy.knownItems().map(({ name }) => name),
    ...named(roles.items).filter(isFullName).flatMap(downwards),
  ]);
  return [
    null,
    ...items,
    ...Array.from(new Set([...Object.keys(agents), ...named(roles.agents)]), (agent) => ({ agent })),
  ];
}

/** The permissions that mean something on each kind of resource. */
type Asked = Record<ReturnType<typeof resourceParts>[0], string[]>;

function permissionsToAsk(policy: Policy, only: string | undefined): Asked {
  const named = policy.knownPermissions().flatMap(({ name, scopes }) => (name ? [{ name, scopes }] : []));
  const within = (wanted?: string[]): string[] =>
    only !== undefined
      ? [only]
      : named
          .filter(
            ({ name, scopes }) =>
              !wanted || name === "Overall/Administer" || scopes.some((scope) => wanted.includes(scope)),
          )
          .map(({ name }) => name);
  return { jenkins: within(), item: within(SCOPES.item), agent: within(SCOPES.agent), view: [] };
}

function* rowsOf(policy: Policy, sids: Sid[], resources: Resource[], asked: Asked): Generator<Row> {
  for (const sid of sids) {
    const subject = policy.subjectFor(sid);
    for (const resource of resources) {
      const permissions = asked[resourceParts(resource)[0]].filter((name) =>
        policy.hasPermission(subject, name, resource),
      );
      const [first] = permissions;
      if (first) yield { sid, resource, permissions, reachable: policy.access(subject, first, resource) === "allowed" };
    }
  }
}

/** For each sid, only the places that differ from the folder above, or at the top from Jenkins. */
function* withoutRepeats(rows: Iterable<Row>, resources: Resource[], asked: Asked): Generator<Row> {
  const keyOf = (resource: Resource): string => resourceParts(resource).join(" ");
  for (const [sid, ownRows] of bySid(rows)) {
    const byPlace = new Map(ownRows.map((row) => [keyOf(row.resource), row]));
    for (const resource of resources) {
      const [kind, name] = resourceParts(resource);
      const folder = (kind === "item" && parentOf(name)) || null;
      const [row, above] = [byPlace.get(keyOf(resource)), resource === null ? undefined : byPlace.get(keyOf(folder))];
      const inherited = above?.permissions.filter((permission) => asked[kind].includes(permission)) ?? [];
      const isSame = inherited.join() === (row?.permissions ?? []).join();
      if (!isSame) yield row ?? { sid, resource, permissions: [], reachable: true };
    }
  }
}

function* bySid(rows: Iterable<Row>): Generator<[Sid, Row[]]> {
  let current: [Sid, Row[]] | undefined;
  for (const row of rows) {
    if (current?.[0] !== row.sid) {
      if (current) yield current;
      current = [row.sid, []];
    }
    current[1].push(row);
  }
  if (current) yield current;
}

function printRows(rows: Iterable<Row>, sids: Sid[], resources: Resource[], catalogue: KnownPermission[]): void {
  const who = (sid: Sid): string => printable(sidParts(sid).join(" "));
  const where = (resource: Resource): string =>
    resource === null
      ? "(Jenkins)"
      : printable(typeof resource === "string" ? resource : resourceParts(resource).join(" "));
  const widths = [widthOf("WHO", sids.map(who)), widthOf("WHERE", resources.map(where))];
  const impliedBy = new Map(catalogue.map((permission) => [permission.name, permission.impliedBy]));
  print(style("bold", aligned(["WHO", "WHERE", "PERMISSIONS (less those they imply)"], widths)));
  for (const { sid, resource, permissions, reachable } of rows) {
    const shown = permissions.filter((name) => !impliedBy.get(name)?.some((above) => permissions.includes(above)));
    const note = reachable ? "" : style("dim", "  (cannot reach it)");
    print(aligned([who(sid), where(resource), printable(shown.join(", ") || "(none)") + note], widths));
  }
  if (resources.length > 1) {
    process.stderr.write("A place with no row is the same as the folder above it, or at the top as (Jenkins).\n");
  }
}

function* csvRows(rows: Iterable<Row>): Generator<string[]> {
  for (const { sid, resource, permissions, reachable } of rows) {
    yield [...sidParts(sid), ...resourceParts(resource), permissions.join(", "), String(reachable)];
  }
}

function printJson(rows: Iterable<Row>): void {
  let separator = "";
  process.stdout.write("[");
  for (const row of rows) {
    process.stdout.write(`${separator}\n  ${json(row, 0)}`);
    separator = ",";
  }
  print("\n]");
}
