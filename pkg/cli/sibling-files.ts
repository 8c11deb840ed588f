// What lies beside a file that was given by itself, and may decide access too.

import { basename, dirname, join } from "node:path";
import type { Gap, Policy } from "jenkins-authz";
import { quoted } from "../text/words.js";
import { isFile, isFolder, realPath } from "./files.js";

/** The Job DSL scripts that `file:` names and that are in one of `folders`, each by the end of that path. */
export function namedScripts({ gaps }: Policy, folders: string[]): [name: string, path: string][] {
  const wanted = gaps.flatMap(({ kind, about }) => (kind === "incomplete-items" && about?.file) || []);
  return wanted.flatMap((path) => {
    // The path is the controller's, so only its end can be ours. It never leads out of the folder.
    const segments = path
      .split(/[/\\]/)
      .filter((segment) => !["", ".", ".."].includes(segment) && !segment.includes("\0"));
    const endings = segments.map((_, start) => segments.slice(start).join("/"));
    const all = endings.flatMap((name) => folders.map((folder): [string, string] => [name, join(folder, name)]));
    return all.filter(([, file]) => exists(file)).slice(0, 1);
  });
}

function exists(path: string): boolean {
  try {
    return isFile(path);
  } catch {
    return false;
  }
}

/** The gaps of a config.xml that was given without the JENKINS_HOME around it. */
export function besideConfig(path: string, added: string[]): Gap[] {
  if (basename(path) !== "config.xml") return [];
  const given = added.filter((file) => file !== "-").map(realPath);
  const parts = {
    jobs: "items",
    nodes: "agents",
    "init.groovy": "anything",
    "init.groovy.d": "anything",
    "jenkins.yaml": "anything",
    casc_configs: "anything",
  } as const;
  return Object.entries(parts).flatMap(([name, affects]) => {
    const beside = join(dirname(path), name);
    if (!(isFolder(beside) || isFile(beside)) || given.some((file) => file.startsWith(realPath(beside)))) return [];
    const what =
      affects === "anything" ? `${quoted(name)} beside config.xml is` : `the matrices in ${quoted(name)} are`;
    const fix = "give the folder that holds config.xml";
    return { kind: "skipped-file", affects, message: `${what} not read`, fix, about: { file: name } };
  });
}
