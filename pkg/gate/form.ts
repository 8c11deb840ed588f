// The fields of a form body, as Jenkins would read them.
//
// Not `Response.formData()`: it differs between runtimes, and from Jenkins' parsers, on odd input such as encoded names,
// nested parts and charsets. Only what every parser reads alike is accepted here.

export type FormKind = "multipart" | "urlencoded";
/** The value that Jenkins would take for each name; `undefined` where that is not certain. */
export type Fields = Map<string, string | undefined>;

const CHARSET = '(?:; ?charset="?(?:utf-8|us-ascii|iso-8859-1)"?)?';
const URLENCODED = new RegExp(`^application/x-www-form-urlencoded${CHARSET}$`, "i");
const MULTIPART = new RegExp(`^multipart/form-data${CHARSET}; ?boundary=("?)([\\w'+.=-]{1,70})\\1${CHARSET}$`, "i");
const DISPOSITION = /^content-disposition: ?form-data; ?name="([^"\\\r\n]*)"(; ?filename="[^"\\\r\n]*")?$/i;
const HARMLESS_HEADER = new RegExp(
  `^(content-type: ?(?!multipart/)[\\w.+/-]+${CHARSET}|content-length: ?\\d+|content-transfer-encoding: ?(8bit|binary))$`,
  "i",
);
const NOT_ASCII = /[^\0-\x7f]/;

/** Generous, so that no spelling of the type gets a form past the gate unread. */
export function formKind(contentType: string): FormKind | undefined {
  if (/multipart\//i.test(contentType)) return "multipart";
  return /x-www-form-urlencoded/i.test(contentType) ? "urlencoded" : undefined;
}

/** `body` has one character for each byte. Nothing is returned for a form that Jenkins might read differently. */
export function parseForm(contentType: string, body: string): Fields | undefined {
  if (URLENCODED.test(contentType)) return parseUrlencoded(body, !/ascii|8859/i.test(contentType));
  // Stapler knows a multipart form only by its type in lower case.
  const boundary = contentType.startsWith("multipart/") ? MULTIPART.exec(contentType)?.[2] : undefined;
  return boundary === undefined ? undefined : parseMultipart(body, boundary);
}

/** The first value of a name counts. */
function parseUrlencoded(body: string, isUtf8: boolean): Fields | undefined {
  const fields: Fields = new Map();
  for (const pair of body.split("&")) {
    const [encodedName = "", ...encodedValue] = pair.split("=");
    const name = decode(encodedName, true);
    if (name === undefined) return undefined;
    if (!fields.has(name)) fields.set(name, decode(encodedValue.join("="), isUtf8));
  }
  return fields;
}

function decode(encoded: string, isUtf8: boolean): string | undefined {
  try {
    const decoded = decodeURIComponent(encoded.replaceAll("+", " "));
    return NOT_ASCII.test(isUtf8 ? encoded : decoded) ? undefined : decoded;
  } catch {
    return undefined;
  }
}

/** The last value of a name counts. */
function parseMultipart(body: string, boundary: string): Fields | undefined {
  const [preamble, ...parts] = body.split(`--${boundary}`);
  if (preamble !== "" || !/^--(\r\n)?$/.test(parts.pop() ?? "")) return undefined;
  const fields: Fields = new Map();
  for (const part of parts) {
    const headEnd = part.indexOf("\r\n\r\n");
    if (!part.startsWith("\r\n") || !part.endsWith("\r\n") || headEnd < 2 || headEnd > part.length - 6)
      return undefined;
    const [disposition, ...others] = part
      .slice(2, headEnd)
      .split("\r\n")
      .filter((line) => !HARMLESS_HEADER.test(line));
    const [, name, file] = DISPOSITION.exec(disposition ?? "") ?? [];
    // Jenkins trims a name, and decodes `=?charset?…?=` in it.
    if (name === undefined || others.length > 0 || name.includes("=?") || /^[\0- ]|[\0- ]$/.test(name))
      return undefined;
    const value = part.slice(headEnd + 4, -2);
    fields.set(name, file !== undefined || NOT_ASCII.test(value) ? undefined : value);
  }
  return fields;
}
