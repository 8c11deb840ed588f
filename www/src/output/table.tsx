// A table as a file to pass on. Every cell stays text.

import { csvCell, markdownCode } from "jenkins-authz/text";
import { Button } from "../ui/controls";
import { download } from "./download";

export interface Table {
  heading: string[];
  rows: string[][];
  /** What a reader has to know about the whole table. */
  caveat?: string;
}

function asCsv({ heading, rows, caveat }: Table): string {
  const lines = [heading, ...rows, ...(caveat ? [[caveat]] : [])].map((row) => row.map(csvCell).join(","));
  // Without the mark, Excel does not take the file for UTF-8.
  return `\ufeff${lines.join("\r\n")}\r\n`;
}

function asMarkdown({ heading, rows, caveat }: Table): string {
  const cells = rows.map((row) => row.map((cell) => cell && markdownCode(cell)));
  const lines = [heading, heading.map(() => "---"), ...cells].map((row) => `| ${row.join(" | ")} |\n`);
  return lines.join("") + (caveat ? `\n> ${caveat}\n` : "");
}

export function TableDownloads({ name, table }: { name: string; table: () => Table }) {
  return (
    <>
      <Button icon="download" aria-label="Download as CSV" onClick={() => download(`${name}.csv`, asCsv(table()))}>
        CSV
      </Button>
      <Button
        icon="download"
        aria-label="Download as Markdown"
        onClick={() => download(`${name}.md`, asMarkdown(table()))}
      >
        Markdown
      </Button>
    </>
  );
}
