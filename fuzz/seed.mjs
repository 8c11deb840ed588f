// Fills corpus/ from the project's own fixtures and recorded cases.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";

const at = (path) => new URL(path, import.meta.url);
const read = (path) => readFileSync(at(path), "utf8");
const recorded = (name) =>
  read(`../tests/conformance/${name}.jsonl`)
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
const fixtures = (extension) =>
  readdirSync(at("../tests/native/read/fixtures"))
    .filter((name) => name.endsWith(extension))
    .map((name) => read(`../tests/native/read/fixtures/${name}`));

const cases = recorded("permissions");
const [job, ...controllers] = fixtures(".xml");
const yaml = fixtures(".yaml");
const saved = readdirSync(at("../tests/cases"), { recursive: true }).filter((path) => /\.\w+$/.test(path));
const ending = (pattern) => saved.filter((path) => pattern.test(path)).map((path) => read(`../tests/cases/${path}`));
const [scripts, values] = [ending(/\.groovy$/), ending(/\.yaml$/)];
const image = ["extended-read-permission:1", "FROM jenkins/jenkins\nCOPY seed.groovy /usr/share/jenkins/ref/init.groovy.d/"];
const seeds = {
  repository: values.flatMap((text, index) => {
    const script = scripts[index % scripts.length];
    return [[script, text, script, "", ...image].join("\f"), ["", "", script, text, "", "", values[0]].join("\f")];
  }),
  yaml: [
    ...yaml,
    ...yaml.flatMap((first) => yaml.map((second) => `${first}\f${second}`)),
    ...yaml.map((text) => `apiVersion: v1\ndata:\n  a: ${JSON.stringify(text)}\n`),
    ...cases.flatMap(({ jcasc, policy }) => [jcasc, JSON.stringify(policy)]),
  ],
  xml: [
    ...controllers.flatMap((root) => [root, [root, job, job, job, "name", job].join("\f")]),
    ...cases.map(({ home }) => home && Object.values(home).slice(0, 3).join("\f")),
  ],
  patterns: [...recorded("regex"), ...recorded("ant")].map(({ pattern, matches, rejects }) =>
    [pattern, ...matches.slice(0, 2), ...rejects.slice(0, 2)].join("\n"),
  ),
};

for (const [target, texts] of Object.entries(seeds)) {
  mkdirSync(at(`corpus/${target}`), { recursive: true });
  texts
    .filter((text) => text && text.length <= 4096)
    .forEach((text, index) => writeFileSync(at(`corpus/${target}/seed-${index}`), text));
}
