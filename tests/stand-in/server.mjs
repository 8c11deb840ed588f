// A stand-in for the parts of Jenkins' HTTP API that a snapshot uses, written from the source of Jenkins and its plugins.
import { once } from "node:events";
import { createServer } from "node:http";
import { agentXml, CLASSES, exportOf, idOf, isFolder, itemXml, ROLE_MAPS, SECRET } from "./files.mjs";
import { parseTree, prune } from "./tree.mjs";

export const TOKEN = "11d0cafef00d-api-token";
const OPTIONAL = ["hudson.model.Item.ExtendedRead", "hudson.model.Item.WipeOut"];

/**
 * Serves `controller` on loopback. The user `root` sees everything. Anyone else does not see an item that is `hidden`,
 * nor the config.xml of one that is `locked`. `intercept(request, site)` may answer first, with `[status, body, headers]`.
 */
export async function serve(controller, { context = "", intercept = () => {} } = {}) {
  const site = { controller, requests: [], session: 1, open: 0, mostOpen: 0, contents: new Map() };
  site.reindex = () => {
    site.contents.clear();
    for (const name of Object.keys(controller.items ?? {}).sort()) {
      const folder = name.slice(0, Math.max(0, name.lastIndexOf("/")));
      if (!site.contents.has(folder)) site.contents.set(folder, []);
      site.contents.get(folder).push(name);
    }
  };
  site.reindex();
  const server = createServer(async (request, response) => {
    const url = new URL(request.url, "http://stand-in");
    const seen = {
      method: request.method,
      path: url.pathname.slice(context.length),
      query: url.searchParams,
      headers: request.headers,
    };
    site.requests.push(seen);
    site.mostOpen = Math.max(site.mostOpen, ++site.open);
    const isInside = url.pathname.startsWith(`${context}/`);
    const [status, body = `<html>${SECRET}</html>`, headers] =
      (await intercept(seen, site)) ?? (isInside ? answer(site, seen) : [404]);
    site.open--;
    if (status === "drop") return request.socket.destroy();
    response.writeHead(status, { "set-cookie": `JSESSIONID=${SECRET}`, ...headers }).end(body);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  site.url = `http://127.0.0.1:${server.address().port}${context}`;
  site.close = () => {
    server.close();
    server.closeAllConnections();
  };
  return site;
}

function answer(site, { method, path, query, headers }) {
  const { controller } = site;
  const [user, token] = Buffer.from(headers.authorization?.slice("Basic ".length) ?? "", "base64")
    .toString()
    .split(":");
  if (headers.authorization && token !== TOKEN) return [401];
  const api = (object) => [
    200,
    JSON.stringify(query.has("tree") ? prune(object, parseTree(query.get("tree"))) : object),
    { "x-jenkins": "2.528", "x-jenkins-session": `session-${site.session}` },
  ];
  if (path === "/whoAmI/api/json")
    return api({ name: user || "anonymous", anonymous: !user, authorities: [user ? "authenticated" : "anonymous"] });
  if (!user && !controller.isPublic) return [403];
  if (path === "/configuration-as-code/export") {
    if (controller.lacksJcasc) return [404];
    return method !== "POST" ? [405] : user === "guest" ? [403] : [200, exportOf(controller)];
  }
  if (method !== "GET") return [405];
  if (path.startsWith("/role-strategy/strategy/"))
    return user === "guest" ? [403] : roleApi(controller, path.split("/").at(-1), query);
  if (path === "/pluginManager/api/json") {
    const plugins = [...(controller.plugins ?? []), ...(controller.inactivePlugins ?? [])];
    return api({
      plugins: plugins.map((shortName) => ({ shortName, active: !controller.inactivePlugins?.includes(shortName) })),
    });
  }
  if (path === "/computer/api/json") {
    const agents = Object.keys(controller.agents ?? {}).map((displayName) => ({
      _class: "hudson.slaves.SlaveComputer",
      displayName,
    }));
    return api({
      computer: [{ _class: "hudson.model.Hudson$MasterComputer", displayName: "Nœud intégré" }, ...agents],
    });
  }
  const agent = /^\/computer\/([^/]+)\/config\.xml$/.exec(path)?.map(decodeURIComponent)[1];
  if (agent)
    return user !== "root"
      ? [403]
      : controller.agents[agent]
        ? [200, agentXml(agent, controller.agents[agent])]
        : [400];

  const [, jobs, page] = /^((?:\/job\/[^/]+)*)\/(api\/json|config\.xml)$/.exec(path) ?? [];
  const fullName = jobs
    ?.split("/")
    .filter((_, index) => index > 0 && index % 2 === 0)
    .map(decodeURIComponent)
    .join("/");
  const sees = (name) => user === "root" || !controller.items[name].hidden;
  if (!page || (fullName && !(Object.hasOwn(controller.items, fullName) && sees(fullName)))) return [404];
  if (page === "api/json") return api(describe(site, fullName, sees));
  if (!fullName) return [200, "<hudson.model.AllView><name>all</name></hudson.model.AllView>"];
  const item = controller.items[fullName];
  return item.locked && user !== "root" ? [403] : [200, itemXml(fullName, item)];
}

function describe(site, fullName, sees) {
  const item = fullName ? site.controller.items[fullName] : { ...site.controller, type: "folder" };
  const own = {
    _class: CLASSES[item.type],
    name: fullName.split("/").at(-1),
    fullName,
    url: "http://elsewhere.invalid/",
    useSecurity: true,
  };
  if (!isFolder(item))
    return { ...own, disabled: item.disabled === true, buildable: !item.disabled && item.branch !== "dead" };
  const listing = (names) => (from, to) =>
    names
      .filter(sees)
      .slice(from, to)
      .map((name) => describe(site, name, sees));
  const jobs = listing(site.contents.get(fullName) ?? []);
  const listViews = Object.entries(item.views ?? {}).map(([name, members]) => ({
    _class: "hudson.model.ListView",
    name,
    jobs: listing(members.map((member) => (fullName ? `${fullName}/${member}` : member))),
  }));
  const automatic =
    item.type === "multibranch" ? "jenkins.branch.MultiBranchProjectViewHolder$ViewImpl" : "hudson.model.AllView";
  return { ...own, jobs, views: [{ _class: automatic, name: "all", jobs }, ...listViews] };
}

function roleApi({ roles, hasBareSids }, call, query) {
  if (!roles) return [404];
  const key = Object.keys(ROLE_MAPS).find((each) => ROLE_MAPS[each] === query.get("type"));
  const sidsOf = ({ sids }) => sids.map(([type, sid]) => (hasBareSids ? sid : { type, sid }));
  const all = roles[key] ?? [];
  if (call === "getAllRoles")
    return [200, JSON.stringify(Object.fromEntries(all.map((role) => [role.name, sidsOf(role)])))];
  const role = all.find(({ name }) => name === query.get("roleName"));
  const permissionIds = Object.fromEntries(role?.permissions.map(idOf).map((id) => [id, !OPTIONAL.includes(id)]) ?? []);
  return [
    200,
    JSON.stringify(
      role ? { permissionIds, pattern: role.pattern, sids: sidsOf(role), template: role.templateName } : {},
    ),
  ];
}
