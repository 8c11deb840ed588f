// The access settings in JCasC's export. All the rest, with its secrets, is dropped unread.
import type { Client } from "./client.js";

const PATH = "configuration-as-code/export";
const FAILED = "FAILED TO EXPORT";
/** In a realm only these decide an answer, and a failure elsewhere in it is common. */
const REALM_FAILED = /(securityRealm|IdStrategy):\s*([|>][-+\d]*\s*|["'])?FAILED TO EXPORT/;

/** The settings as JCasC, or the status with which Jenkins refused them. */
export async function exportedSettings(client: Client, isSecured: boolean): Promise<string | 403 | 404> {
  const { status, body } = await client.request(PATH, "POST");
  if (status === 403 || status === 404) return status;
  if (status !== 200) throw client.unexpected(PATH, `status ${status}`);
  const roots = blocks(new TextDecoder().decode(body).split(/\r?\n/));
  const inside = (root: string) => blocks(roots.get(root)?.slice(1) ?? []);
  const jenkins = inside("jenkins");
  const failed = (what: string) =>
    client.failure("failed-export", PATH, `${what}; see Jenkins' log, or load a copy of JENKINS_HOME`);
  if (jenkins.size === 0) throw failed("gave no `jenkins` settings");

  const kept = ["jenkins:"];
  for (const key of ["authorizationStrategy", "securityRealm", "projectNamingStrategy", "nodeProperties"]) {
    const text = (key === "nodeProperties" ? matrixAmong(jenkins.get(key)) : jenkins.get(key))?.join("\n");
    if (text === undefined) continue;
    if (key === "securityRealm" ? REALM_FAILED.test(text) : text.includes(FAILED)) {
      throw failed(`failed to export \`${key}\``);
    }
    kept.push(text);
  }
  if (!jenkins.has("authorizationStrategy")) {
    if (isSecured) throw failed("gave no `authorizationStrategy`");
    return "jenkins:\n  authorizationStrategy: unsecured\n";
  }
  const buildUser = inside("security").get("queueItemAuthenticator")?.join("\n");
  if (buildUser && !buildUser.includes(FAILED)) kept.push("security:", buildUser);
  return `${kept.join("\n")}\n`;
}

/**
 * The lines of each key of a mapping. JCasC writes block style, in which all that belongs to a key is indented further
 * than it, or is a member of its list.
 */
function blocks(lines: string[]): Map<string, string[]> {
  const found = new Map<string, string[]>();
  let [block, depth]: [string[] | undefined, number | undefined] = [undefined, undefined];
  for (const line of lines) {
    const indent = line.search(/\S/);
    depth ??= indent < 0 ? undefined : indent;
    if (indent === depth && line[indent] !== "-") {
      block = [];
      found.set(/^\s*"?([\w-]*)/.exec(line)?.[1] ?? "", block);
    }
    block?.push(line);
  }
  return found;
}

/** The built-in node's matrix, without its other properties, such as environment variables. */
function matrixAmong(block: string[] | undefined): string[] | undefined {
  const [head = "", first = "", ...rest] = block ?? [];
  // What is no list is a failure, or is empty.
  if (!/^\s*- /.test(first)) return block;
  const marker = first.slice(0, first.indexOf("-") + 1);
  let isWanted = false;
  const members = [first, ...rest].filter((line) => {
    if (line.startsWith(marker))
      isWanted = /^\s*(\w*authorizationMatrix|[|>]|"?FAILED)/i.test(line.slice(marker.length));
    return isWanted;
  });
  return members.length > 0 ? [head, ...members] : undefined;
}
