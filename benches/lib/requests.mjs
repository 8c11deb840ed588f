// A plain request beside the worst that we know how to make within the limits.
import { loadPolicy } from "../../dist/node.js";
import { race } from "./measure.mjs";
import { atMost, duration, table } from "./report.mjs";

/** Each is slow in one of the three ways of matching: backtracking, `regex-lite` and wildcards. */
const SLOW_PATTERNS = {
  lookahead: (n) => `(?!admin).*-.*-.*-prod${n}(/.*)?`,
  "lookahead and bounds": (n) => `(?!admin).{0,999}-.{0,999}-.{0,999}-prod${n}(/.*)?`,
  regular: (n) => `(.{1,40}-){1,8}.*prod${n}`,
  wildcards: (n) => `.*${"a-".repeat(200)}prod${n}.*`,
};
const folders = (count, name) => `/job/team${`/job/${name}`.repeat(count)}`;
const copy = `/createItem?mode=copy&name=x&from=${"a-a/".repeat(50)}${"a%25-a-a-a/".repeat(49)}`;
const PATHS = [
  ["GET", `${folders(20, "a-".repeat(19))}/`],
  ["GET", `${folders(99, "a-".repeat(19))}/`],
  ["GET", `${folders(10, "-".repeat(23))}/`],
  ["GET", `${folders(1, "a-".repeat(2000))}/`],
  ["POST", `${folders(1, "x")}${copy}`],
];

function policyWith(pattern, count) {
  const role = (name, pattern) => ({
    name,
    pattern,
    permissions: ["Job/Read", "Job/Create"],
    entries: [{ user: "al" }],
  });
  const slow = Array.from({ length: count }, (_, n) => role(`slow-${n}`, pattern(n)));
  const global = [{ name: "staff", permissions: ["Overall/Read"], entries: [{ group: "authenticated" }] }];
  return loadPolicy({
    version: 1,
    strategy: "roleBased",
    roles: { global, items: [...slow, role("team", "team(/.*)?")] },
  });
}

export function worstRequest() {
  const asking = (policy, method, path, count) => ({
    count,
    run() {
      let wrong = 0;
      for (let done = 0; done < count; done++)
        if (!policy.authorizeRequest("al", method, path).reachable && method === "GET") wrong++;
      return wrong;
    },
  });
  const contenders = { plain: asking(policyWith(SLOW_PATTERNS.lookahead, 1), "GET", "/job/team/job/app/", 1000) };
  for (const [sort, pattern] of Object.entries(SLOW_PATTERNS)) {
    const policy = policyWith(pattern, 20);
    for (const [index, request] of PATHS.entries()) contenders[`${sort} ${index}`] = asking(policy, ...request, 1);
  }
  const result = race(contenders, 5);
  const worstOf = (sort) => Math.max(...PATHS.map((_, index) => result[`${sort} ${index}`]));
  const sorts = Object.keys(SLOW_PATTERNS);
  table("One request", [
    ["", "Time"],
    ["plain", duration(result.plain)],
    ...sorts.map((sort) => [`the worst, with 20 slow roles: ${sort}`, duration(worstOf(sort))]),
  ]);
  atMost("the worst request against a plain one", Math.max(...sorts.map(worstOf)) / result.plain, 10_000);
}
