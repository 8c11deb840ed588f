// The controllers that the stand-in serves. Each call gives a new one, which a test may change.

const items = () => ({
  "R&D tools": {
    type: "folder",
    matrix: [["GROUP", "devs", "Job/Read", "Job/Build"]],
    views: { "My #1 view": ["50% done?"] },
  },
  "R&D tools/50% done?": { type: "freestyle", disabled: true, matrix: [["EITHER", "zoë", "Job/Configure"]] },
  "R&D tools/a": { type: "folder" },
  "R&D tools/a/job": { type: "drawer" },
  "R&D tools/a/job/c": { type: "folder", inheritance: "InheritGlobal", matrix: [["USER", "bo", "Job/Read"]] },
  "R&D tools/a/job/c/deep": { type: "pipeline" },
  app: { type: "multibranch", matrix: [["USER", "al", "Job/Read", "Job/Delete", "Job/Configure"]] },
  "app/feature%2Flogin": { type: "pipeline", branch: "live", matrix: [["USER", "bo", "Job/Build"]] },
  "app/gone": { type: "pipeline", branch: "dead" },
  empty: { type: "folder" },
  ["__proto__"]: { type: "freestyle", matrix: [["USER", "al", "Job/Cancel"]] },
  payroll: { type: "pipeline", hidden: true, inheritance: "NonInheriting", matrix: [["USER", "cy", "Job/Read"]] },
  release: { type: "freestyle", locked: true, inheritance: "NonInheriting", matrix: [] },
});

const shared = () => ({
  items: items(),
  views: { Money: ["payroll", "R&D tools/a/job/c/deep"] },
  agents: { "mac mini": { inheritance: "NonInheriting", matrix: [["USER", "al", "Agent/Connect"]] }, "linux-1": {} },
  plugins: ["extended-read-permission"],
  isCaseSensitive: true,
});

export const withMatrix = () => ({
  ...shared(),
  matrix: [
    ["USER", "root", "Overall/Administer"],
    ["GROUP", "authenticated", "Overall/Read"],
    ["USER", "auditor", "Overall/SystemRead", "Job/Read", "Job/ExtendedRead"],
  ],
  builtIn: { matrix: [["GROUP", "devs", "Agent/Build"]] },
});

export const withRoles = () => ({
  ...shared(),
  hasRoleNaming: true,
  roles: {
    global: [
      { name: "admin", permissions: ["Overall/Administer"], sids: [["USER", "root"]] },
      { name: "staff", permissions: ["Overall/Read"], sids: [["GROUP", "authenticated"]] },
      { name: "old", permissions: ["N/A/GenericRead"], sids: [["EITHER", `the \${COST} centre`]] },
    ],
    items: [
      {
        name: "R&D = 100%",
        pattern: `R&D tools(/.*)?|${"a long pattern that the export folds|".repeat(4)}end`,
        permissions: ["Job/Read", "Job/Build", "Job/Create", "Job/ExtendedRead"],
        sids: [
          ["GROUP", "devs"],
          ["USER", "Zoë"],
        ],
      },
      {
        name: "branches",
        pattern: "app|app/(feature%2F.*|gone)",
        permissions: ["Job/Read", "Job/Delete"],
        sids: [["USER", "al"]],
      },
      { name: "@BuildableJob", pattern: ".*", permissions: ["Job/Cancel"], sids: [["USER", "bo"]] },
      { name: "@ContainedInView(Money)", pattern: ".*", permissions: ["Job/Read"], sids: [["USER", "cy"]] },
    ],
    agents: [{ name: "macs", pattern: "mac.*", permissions: ["Agent/Connect"], sids: [["USER", "al"]] }],
  },
});

/** `count` jobs in folders of `perFolder`. Each folder, and each tenth job, has a matrix. */
export function withJobs(controller, count, perFolder) {
  const many = {};
  for (let number = 0; number < count; number++) {
    const folder = `team-${Math.floor(number / perFolder)}`;
    many[folder] ??= { type: "folder", matrix: [["GROUP", folder, "Job/Read", "Job/Build"]] };
    const matrix = number % 10 === 0 ? [["USER", `user-${number}`, "Job/Configure"]] : undefined;
    many[`${folder}/job-${number}`] = { type: "pipeline", matrix };
  }
  return { ...controller, items: many, views: { Money: [] } };
}
