export function duration(nanoseconds) {
  const [unit, size] = [
    ["s", 1e9],
    ["ms", 1e6],
    ["µs", 1e3],
  ].find(([, size]) => nanoseconds >= size) ?? ["ns", 1];
  return `${Number((nanoseconds / size).toPrecision(3))} ${unit}`;
}

export const mebibytes = (bytes) => `${(bytes / 2 ** 20).toFixed(1)} MiB`;
export const times = (ratio) => `${Number(ratio.toPrecision(3)).toLocaleString("en")}x`;

export function table(title, rows) {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const line = (cells) => `| ${cells.map((cell, column) => cell.padEnd(widths[column])).join(" | ")} |`;
  const [head, ...body] = rows;
  console.log(
    [`\n## ${title}\n`, line(head), line(widths.map((width) => "-".repeat(width))), ...body.map(line)].join("\n"),
  );
}

export const targets = [["Target", "Needs", "Measured", "Met"]];

export function atLeast(name, ratio, bound) {
  targets.push([name, `≥ ${times(bound)}`, times(ratio), ratio >= bound ? "yes" : "NO"]);
}

export function atMost(name, ratio, bound) {
  targets.push([name, `≤ ${times(bound)}`, times(ratio), ratio <= bound ? "yes" : "NO"]);
}

export function atMostKilobytes(name, kilobytes, bound) {
  targets.push([name, `≤ ${bound} KB`, `${kilobytes.toFixed(1)} KB`, kilobytes <= bound ? "yes" : "NO"]);
}
