// A running Jenkins as POLICY. Each URL is read before its command runs, and then stands for a file.
import { loadPolicy } from "jenkins-authz";
import { type SnapshotProgress, snapshot } from "jenkins-authz/live";
import type { Invocation } from "./command.js";
import { progress } from "./terminal.js";

const BAR_WIDTH = 16;

export const LIVE_OPTIONS = {
  "allow-http": { help: "for a URL: send the API token over plain HTTP" },
  concurrency: { value: "N", help: "for a URL: how many requests at once (default 4)" },
  timeout: { value: "SECONDS", help: "for a URL: how long one request may take (default 60)" },
};

const snapshots = new Map<string, string>();

export function isUrl(text: string): boolean {
  return /^https?:\/\//i.test(text);
}

/** The policy document that was read from `url`, as YAML. */
export function snapshotOf(url: string): string | undefined {
  return snapshots.get(url);
}

/** Only the command line chooses where the token goes: a URL in a file, which anyone may have written, is not read. */
export async function takeSnapshots(call: Invocation): Promise<void> {
  const urls = new Set(call.policies().filter(isUrl));
  const [user, token] = [process.env.JENKINS_USER_ID?.trim(), process.env.JENKINS_API_TOKEN?.trim()];
  if (urls.size > 0 && !user !== !token) throw call.misuse("set both JENKINS_USER_ID and JENKINS_API_TOKEN");
  const origins = new Set([...urls].map((url) => (URL.canParse(url) ? new URL(url).origin : "")));
  if (token && origins.size > 1) {
    throw call.misuse("one API token would go to two servers; save a `snapshot` of each, and compare those");
  }
  for (const url of urls) {
    const seconds = call.wholeNumber("timeout", 1, 3600);
    const options = { allowHttp: call.flag("allow-http"), concurrency: call.wholeNumber("concurrency", 1, 32) };
    try {
      const document = await snapshot(url, { ...options, user, token, timeout: seconds && seconds * 1000, onProgress });
      using policy = loadPolicy(document);
      snapshots.set(url, policy.export("document"));
    } finally {
      progress();
    }
  }
}

function onProgress({ stage, done, total }: SnapshotProgress): void {
  if (done < total && done % Math.ceil(total / 200) !== 0) return;
  const bar = "#".repeat(Math.floor((BAR_WIDTH * done) / total)).padEnd(BAR_WIDTH, "-");
  progress(`[${bar}] ${stage} ${done}/${total}`);
}
