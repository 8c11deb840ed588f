/** Which of Unicode's encodings a file seems to be in. */
export function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || second === 0) return "utf-16le";
  return (first === 0xfe && second === 0xff) || first === 0 ? "utf-16be" : "utf-8";
}

/** A file as text, for showing it: UTF-16 or UTF-8, and failing those Latin-1. The engine decodes its files itself. */
export function decodeText(content: string | Uint8Array): string {
  if (typeof content === "string") return content;
  try {
    return new TextDecoder(encodingOf(content), { fatal: true }).decode(content);
  } catch {
    return new TextDecoder("latin1").decode(content);
  }
}
