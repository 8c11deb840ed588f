// The workload as the files that Jenkins keeps.
import { policyDocument } from "../workload.mjs";

export function jcasc(teams) {
  const role = ({ name, pattern, permissions, entries }) => [
    `          - name: "${name}"`,
    ...(pattern ? [`            pattern: "${pattern}"`] : []),
    "            permissions:",
    ...permissions.map((each) => `              - "${each}"`),
    "            entries:",
    ...entries.flatMap(Object.entries).map(([kind, sid]) => `              - ${kind}: "${sid}"`),
  ];
  const sections = Object.entries(policyDocument(teams).roles).flatMap(([kind, roles]) => [
    `        ${kind}:`,
    ...roles.flatMap(role),
  ]);
  return ["jenkins:", "  authorizationStrategy:", "    roleBased:", "      roles:", ...sections, ""].join("\n");
}

/** Twenty jobs a folder, each with a matrix. */
export function jenkinsHome(jobs) {
  const head = "<?xml version='1.1' encoding='UTF-8'?>\n";
  const item = (root, property, user) =>
    `${head}<${root}>\n  <description>Builds and tests the service.</description>\n  <properties>\n    <${property}>
      <permission>USER:hudson.model.Item.Read:${user}</permission>
      <permission>USER:hudson.model.Item.Build:${user}</permission>
    </${property}>\n  </properties>\n  <disabled>false</disabled>\n</${root}>`;
  const files = {
    "config.xml": `${head}<hudson><useSecurity>true</useSecurity>
  <authorizationStrategy class="hudson.security.ProjectMatrixAuthorizationStrategy">
    <permission>GROUP:hudson.model.Hudson.Read:authenticated</permission>
  </authorizationStrategy></hudson>`,
  };
  for (let job = 0; job < jobs; job++) {
    const team = Math.floor(job / 20);
    const folder = "com.cloudbees.hudson.plugins.folder";
    files[`jobs/team-${team}/config.xml`] ??= item(
      `${folder}.Folder`,
      `${folder}.properties.AuthorizationMatrixProperty`,
      `user-${team}-9`,
    );
    files[`jobs/team-${team}/jobs/job-${job % 20}/config.xml`] = item(
      "project",
      "hudson.security.AuthorizationMatrixProperty",
      `user-${team}-${job % 10}`,
    );
  }
  return { files };
}
