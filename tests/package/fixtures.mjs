// Policies and files that several test files use.
import { loadPolicy } from "jenkins-authz";
import { folderOf, projectPath } from "./support.mjs";

export const inputs = projectPath("tests/cases/inputs");

export const acme = projectPath("examples/acme");

export const found = (policy, code) => policy.lint().filter((finding) => finding.code === code);

export function withRealm(securityRealm, rows, rest = {}) {
  const entries = rows.map(([kind, name, ...permissions]) => ({ [kind]: { name, permissions } }));
  const jenkins = { securityRealm, authorizationStrategy: { globalMatrix: { entries } } };
  return loadPolicy(JSON.stringify({ jenkins, ...rest }));
}

export const matrix = (entries, rest = {}) => loadPolicy({ version: 1, strategy: "projectMatrix", entries, ...rest });

export const HOSTILE = '=cmd|`x`,"<img src=x>" @all\n::error::%0A\x1b[31m\u202e';

export const roles = (pattern, user = "al") => ({
  version: 1,
  strategy: "roleBased",
  roles: { items: [{ name: "team", pattern, permissions: ["Job/Read", "Job/Build"], entries: [{ user }] }] },
});

export const folder = folderOf({
  "narrow.json": roles("team(/.*)?"),
  "wide.json": roles("team.*"),
  "hostile.json": { ...roles("team.*", HOSTILE), items: { team: {} } },
});

export const document = {
  version: 1,
  strategy: "roleBased",
  roles: {
    global: [
      { name: "admin", permissions: ["Overall/Administer"], entries: [{ group: "admins" }] },
      { name: "staff", permissions: ["Overall/Read"], entries: [{ group: "authenticated" }] },
    ],
    items: [
      {
        name: "team",
        pattern: "team(/.*)?",
        permissions: ["Job/Read", "Job/Build"],
        entries: [{ user: "ál" }, { group: "devs" }],
      },
    ],
  },
  items: { "team/app": {}, "team-b": {} },
};

export const policy = loadPolicy(document);
