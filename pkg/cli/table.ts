// Rows of text as aligned columns or as CSV.

import { csvCell } from "../text/escape.js";
import { printable } from "../text/printable.js";
import { print, style } from "./terminal.js";

const WIDEST = 48;

export function printTable(heading: string[], rows: string[][]): void {
  const safe = rows.map((row) => row.map(printable));
  const widths = heading.map((title, column) =>
    safe.reduce((most, row) => Math.max(most, Math.min(WIDEST, row[column]?.length ?? 0)), title.length),
  );
  const line = (cells: string[]): string =>
    cells
      .map((cell, column) => cell.padEnd(widths[column] ?? 0))
      .join("  ")
      .trimEnd();
  print(style("bold", line(heading)));
  for (const row of safe) print(line(row));
}

export function printCsv(heading: string[], rows: Iterable<string[]>): void {
  print(heading.join(","));
  for (const row of rows) print(row.map(csvCell).join(","));
}
