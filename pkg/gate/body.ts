// A request's body, which the gate may have to read before it sends it on.

/** The most that is held in memory. The forms whose fields choose a check are a few kilobytes. */
const LONGEST_FORM = 1 << 20;

export function bodyOf(request: Request): Request["body"] {
  const { method } = request;
  return method === "GET" || method === "HEAD" ? null : request.body;
}

export class Body {
  /** What to send to Jenkins: every byte that the client sent, whether or not `read` has seen it. */
  stream: ReadableStream<Uint8Array> | null;

  constructor(request: Request) {
    this.stream = bodyOf(request);
  }

  /** The whole body, with one character for each byte; nothing if it is too long. */
  async read(): Promise<string | undefined> {
    if (!this.stream) return "";
    const reader = this.stream.getReader();
    const chunks: Uint8Array[] = [];
    let length = 0;
    while (length <= LONGEST_FORM) {
      const { done, value } = await reader.read();
      if (done) break;
      chunks.push(value);
      length += value.length;
    }
    const text = length <= LONGEST_FORM ? chunks.map(toCharacters).join("") : undefined;
    this.stream = replay(chunks, reader);
    return text;
  }
}

/** Not `TextDecoder`, whose `latin1` is Windows-1252. */
function toCharacters(bytes: Uint8Array): string {
  const atOnce = 8192;
  let text = "";
  for (let at = 0; at < bytes.length; at += atOnce) text += String.fromCharCode(...bytes.subarray(at, at + atOnce));
  return text;
}

function replay(chunks: Uint8Array[], rest: ReadableStreamDefaultReader<Uint8Array>): ReadableStream<Uint8Array> {
  return new ReadableStream({
    start(controller) {
      for (const chunk of chunks.splice(0)) controller.enqueue(chunk);
    },
    async pull(controller) {
      const { done, value } = await rest.read();
      if (done) controller.close();
      else controller.enqueue(value);
    },
    cancel: (reason) => rest.cancel(reason),
  });
}
