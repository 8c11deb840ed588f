// Users' text, kept as text in each format that the commands write.
import { printable } from "./printable.js";

/** A leading apostrophe stops a spreadsheet from running a name as a formula. */
export function csvCell(text: string): string {
  const safe = printable(text).replace(/^\s*[=+\-@]/, "'$&");
  return /[",;]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

/** As code, in a table cell or a paragraph, where it can neither format, link nor mention anyone. */
export function markdownCode(text: string): string {
  const safe = printable(text);
  if (/^[^`|\\<&]+$/.test(safe)) return `\`${safe}\``;
  return `<code>${safe.replace(/[!-,:-@[-`{-~]/g, entity)}</code>`;
}

export function xmlText(text: string): string {
  return printable(text)
    .replace(/[\ufffe\uffff]/g, "\ufffd")
    .replace(/[&<>"']/g, entity);
}

function entity(character: string): string {
  return `&#${character.charCodeAt(0)};`;
}

/** For the message of a GitHub workflow command. The runner decodes only these three, so `%2F` can stay as it is. */
export function annotationText(text: string): string {
  return printable(text).replace(/%(?=25|0A|0D)/gi, "%25");
}

export function annotationProperty(text: string): string {
  return printable(text).replaceAll("%", "%25").replaceAll(":", "%3A").replaceAll(",", "%2C");
}
