// Rows of text as aligned columns or as CSV.

import { csvCell } from "../text/escape.js";
import { printable } from "../text/printable.js";
import { print, style } from "./terminal.js";

const WIDEST = 48;

export function widthOf(title: string, cells: string[]): number {
  return cells.reduce((most, cell) => Math.max(most, Math.min(WIDEST, cell.length)), title.length);
}

export function aligned(cells: string[], widths: number[]): string {
  const padded = cells.map((cell, column) => cell.padEnd(widths[column] ?? 0));
  return padded.join("  ").trimEnd();
}

export function printTable(heading: string[], rows: string[][]): void {
  const safe = rows.map((row) => row.map(printable));
  const cellsOf = (column: number): string[] => safe.map((row) => row[column] ?? "");
  const widths = heading.map((title, column) => widthOf(title, cellsOf(column)));
  print(style("bold", aligned(heading, widths)));
  for (const row of safe) print(aligned(row, widths));
}

export function printCsv(heading: string[], rows: Iterable<string[]>): void {
  print(heading.join(","));
  for (const row of rows) print(row.map(csvCell).join(","));
}
