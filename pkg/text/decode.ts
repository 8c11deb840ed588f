/** A file as text, for showing it: UTF-16 or UTF-8, and failing those Latin-1. The engine decodes its files itself. */
export function decodeText(content: string | Uint8Array): string {
  if (typeof content === "string") return content;
  const [first, second] = content;
  const isLittleEndian = (first === 0xff && second === 0xfe) || second === 0;
  const isBigEndian = (first === 0xfe && second === 0xff) || first === 0;
  try {
    return new TextDecoder(isLittleEndian ? "utf-16le" : isBigEndian ? "utf-16be" : "utf-8", { fatal: true }).decode(
      content,
    );
  } catch {
    return new TextDecoder("latin1").decode(content);
  }
}
