// One made-up controller in Jenkins' two formats: the files of its JENKINS_HOME, and JCasC's export.
import { stringify } from "yaml";

/** It stands wherever Jenkins keeps a secret. */
export const SECRET = "hunter2-do-not-print";
export const CLASSES = {
  folder: "com.cloudbees.hudson.plugins.folder.Folder",
  multibranch: "org.jenkinsci.plugins.workflow.multibranch.WorkflowMultiBranchProject",
  pipeline: "org.jenkinsci.plugins.workflow.job.WorkflowJob",
  freestyle: "hudson.model.FreeStyleProject",
  drawer: "org.example.Drawer",
};
const ROOTS = { ...CLASSES, pipeline: "flow-definition", freestyle: "project" };
const OWNERS = {
  Overall: "hudson.model.Hudson",
  Job: "hudson.model.Item",
  Agent: "hudson.model.Computer",
  View: "hudson.model.View",
  "N/A": "hudson.security.Permission",
};
export const ROLE_MAPS = { global: "globalRoles", items: "projectRoles", agents: "slaveRoles" };

export const idOf = (name) => name.replace(/^(.*)\/(\w+)$/, (_, group, action) => `${OWNERS[group]}.${action}`);
export const isFolder = ({ type }) => ["folder", "multibranch", "drawer"].includes(type);
const text = (value) => value.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll('"', "&quot;");
const each = (list, write) => (list ?? []).map(write).join("\n");

/** A row is `[type, name, ...permissions]`. */
const rowsXml = (rows) =>
  each(rows, ([type, name, ...granted]) =>
    each(granted, (one) => `<permission>${type}:${idOf(one)}:${text(name)}</permission>`),
  );

function matrixXml(element, { matrix, inheritance }) {
  const strategy = inheritance
    ? `<inheritanceStrategy class="org.jenkinsci.plugins.matrixauth.inheritance.${inheritance}Strategy"/>`
    : "";
  return matrix ? `<${element}>${strategy}${rowsXml(matrix)}</${element}>` : "";
}

const viewsXml = (views) =>
  `<views><hudson.model.AllView><name>all</name></hudson.model.AllView>${each(
    Object.entries(views ?? {}),
    ([name, members]) =>
      `<listView><name>${text(name)}</name><jobNames>${each(members, (member) => `<string>${text(member)}</string>`)}</jobNames><recurse>true</recurse></listView>`,
  )}</views>`;

export function itemXml(fullName, item) {
  const property = isFolder(item)
    ? "com.cloudbees.hudson.plugins.folder.properties.AuthorizationMatrixProperty"
    : "hudson.security.AuthorizationMatrixProperty";
  const head = `<head><name>${text(decodeURIComponent(item.branch ? fullName.split("/").at(-1) : ""))}</name></head>`;
  const branch = `<branch${item.branch === "dead" ? ' class="jenkins.branch.Branch$Dead"' : ""}>${head}</branch>`;
  const branchProperty = "org.jenkinsci.plugins.workflow.multibranch.BranchJobProperty";
  return `<?xml version='1.1' encoding='UTF-8'?>
<${ROOTS[item.type]}>
  <description>${SECRET} &lt;hudson.security.AuthorizationMatrixProperty&gt;</description>
  <properties>${matrixXml(property, item)}${item.branch ? `<${branchProperty}>${branch}</${branchProperty}>` : ""}</properties>
  ${isFolder(item) ? `<folderViews>${viewsXml(item.views)}</folderViews>` : `<disabled>${item.disabled === true}</disabled>`}
</${ROOTS[item.type]}>`;
}

export function agentXml(name, agent) {
  const matrix = matrixXml("org.jenkinsci.plugins.matrixauth.AuthorizationMatrixNodeProperty", agent);
  return `<slave><name>${text(name)}</name><launcher>${SECRET}</launcher><nodeProperties>${matrix}</nodeProperties></slave>`;
}

function strategyXml({ roles, matrix }) {
  if (!roles)
    return `<authorizationStrategy class="hudson.security.ProjectMatrixAuthorizationStrategy">${rowsXml(matrix)}</authorizationStrategy>`;
  const role = ({ name, pattern = ".*", permissions, sids }) => `<role name="${text(name)}" pattern="${text(pattern)}">
    <permissions>${each(permissions, (one) => `<permission>${idOf(one)}</permission>`)}</permissions>
    <assignedSIDs>${each(sids, ([type, sid]) => `<sid type="${type}">${text(sid)}</sid>`)}</assignedSIDs></role>`;
  const maps = each(
    Object.entries(ROLE_MAPS),
    ([key, type]) => `<roleMap type="${type}">${each(roles[key], role)}</roleMap>`,
  );
  return `<authorizationStrategy class="com.michelin.cio.hudson.plugins.rolestrategy.RoleBasedAuthorizationStrategy">${maps}</authorizationStrategy>`;
}

export function homeOf(controller) {
  const { items = {}, agents = {}, builtIn = {}, plugins = [], isCaseSensitive, hasRoleNaming } = controller;
  const files = {
    "config.xml": `<hudson><useSecurity>true</useSecurity>${strategyXml(controller)}
      <securityRealm class="hudson.security.LDAPSecurityRealm"><managerPasswordSecret>${SECRET}</managerPasswordSecret>
        ${isCaseSensitive ? '<userIdStrategy class="jenkins.model.IdStrategy$CaseSensitive"/>' : ""}</securityRealm>
      ${hasRoleNaming ? '<projectNamingStrategy class="org.jenkinsci.plugins.rolestrategy.RoleBasedProjectNamingStrategy"/>' : ""}
      ${viewsXml(controller.views)}
      <nodeProperties>${matrixXml("org.jenkinsci.plugins.matrixauth.AuthorizationMatrixNodeProperty", builtIn)}</nodeProperties></hudson>`,
  };
  for (const [name, item] of Object.entries(items)) {
    const path = name.replaceAll("/", "/jobs/").replace(/\/jobs\/([^/]*)$/, item.branch ? "/branches/$1" : "$&");
    files[`jobs/${path}/config.xml`] = itemXml(name, item);
  }
  for (const [name, agent] of Object.entries(agents)) files[`nodes/${name}/config.xml`] = agentXml(name, agent);
  for (const plugin of plugins) files[`plugins/${plugin}.jpi`] = "";
  return files;
}

/** As JCasC writes it: block style, lists level with their keys, long strings folded, and `${` escaped. */
export function exportOf(controller) {
  const { roles, matrix, builtIn = {}, isCaseSensitive, hasRoleNaming, exported = (settings) => settings } = controller;
  const rows = (all) =>
    all.map(([type, name, ...permissions]) => ({
      [type === "EITHER" ? "userOrGroup" : type.toLowerCase()]: { name, permissions },
    }));
  const role = ({ sids, ...rest }) => ({
    entries: sids.map(([type, sid]) => ({ [type.toLowerCase()]: sid })),
    ...rest,
  });
  const jenkins = {
    authorizationStrategy: roles
      ? { roleBased: { roles: Object.fromEntries(Object.entries(roles).map(([key, all]) => [key, all.map(role)])) } }
      : { projectMatrix: { entries: rows(matrix) } },
    globalNodeProperties: [{ envVars: { env: [{ key: "TOKEN", value: SECRET }] } }],
    nodeProperties: [
      { envVars: { env: [{ key: "TOKEN", value: SECRET }, `FAILED TO EXPORT\n${SECRET}`] } },
      ...(builtIn.matrix
        ? [{ authorizationMatrix: { entries: rows(builtIn.matrix), inheritanceStrategy: "inheritingGlobal" } }]
        : []),
    ],
    projectNamingStrategy: hasRoleNaming ? "roleBased" : "standard",
    securityRealm: {
      ldap: {
        configurations: [{ managerPasswordSecret: SECRET }],
        ...(isCaseSensitive && { userIdStrategy: "caseSensitive" }),
      },
    },
    systemMessage: `${SECRET}\nauthorizationStrategy: unsecured\n`,
  };
  const whole = {
    credentials: { system: { domainCredentials: [{ credentials: [{ string: { secret: SECRET } }] }] } },
    jenkins: exported(jenkins),
    unclassified: { somePlugin: `FAILED TO EXPORT\njava.lang.NullPointerException: ${SECRET}` },
  };
  return stringify(whole, {
    indentSeq: false,
    lineWidth: 80,
    defaultKeyType: "PLAIN",
    defaultStringType: "QUOTE_DOUBLE",
    aliasDuplicateObjects: false,
  }).replaceAll("${", "^${");
}
