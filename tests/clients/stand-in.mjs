// As much of Jenkins' HTTP API as a job's life needs. It checks no permission, so every refusal is the gate's.
import { listen } from "../package/gate-support.mjs";

export const LOG = "Started\nFinished: SUCCESS\n";

export async function startStandIn() {
  /** The number of builds of each job, by its path. */
  const jobs = new Map([["/job/team", 0]]);
  const queue = [];

  /** A status, a body and headers. */
  function answer({ method, url, headers }) {
    const { pathname, searchParams } = new URL(url, "http://jenkins.test");
    const [, job, rest] = pathname.match(/^((?:\/job\/[^/]+)*)\/(.*)$/);
    const [name] = atob(headers.authorization?.slice("Basic ".length) ?? "").split(":");
    if (job && !jobs.has(job)) return [404];
    if (method === "POST" && headers["jenkins-crumb"] !== "crumb") return [403];
    const queued = queue[rest.match(/^queue\/item\/(\d+)\/api\/json$/)?.[1] - 1];
    if (queued) return [200, { executable: { number: queued } }];
    switch (`${method === "HEAD" ? "GET" : method} ${rest}`) {
      case "GET whoAmI/api/json":
        return [200, { name, anonymous: !name, authenticated: true, authorities: ["authenticated"] }];
      case "GET crumbIssuer/api/json":
        return [200, { crumbRequestField: "Jenkins-Crumb", crumb: "crumb" }];
      case "GET api/json":
        return [200, { name: job.split("/").at(-1) }];
      case "POST createItem":
        jobs.set(`${job}/job/${searchParams.get("name")}`, 0);
        return [200];
      case "POST build":
        jobs.set(job, jobs.get(job) + 1);
        return [201, "", { location: `${served.url}/queue/item/${queue.push(jobs.get(job))}/` }];
      case "GET 1/api/json":
        return [200, { result: "SUCCESS" }];
      case "GET 1/consoleText":
      case "POST 1/logText/progressiveText":
        return [200, LOG, { "content-type": "text/plain", "x-text-size": LOG.length }];
      case "POST doDelete":
        jobs.delete(job);
        return [302, "", { location: `${served.url}${job.replace(/\/job\/[^/]+$/, "")}/` }];
      case "GET ":
        return [200];
      default:
        return [404];
    }
  }

  const served = await listen((request, response) => {
    const [status, body = "", headers = { "content-type": body && "application/json" }] = answer(request);
    response.writeHead(status, headers).end(typeof body === "string" ? body : JSON.stringify(body));
  });
  return { ...served, jobs, queue };
}
