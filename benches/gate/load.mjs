// Both ends of the benchmark, on bare sockets, so that the Worker between them is the slowest part.
import { once } from "node:events";
import { connect, createServer } from "node:net";

const CONNECTIONS = 16;
const END_OF_HEAD = "\r\n\r\n";
const PAGE = `HTTP/1.1 200 OK\r\nContent-Type: application/json\r\nContent-Length: 1024${END_OF_HEAD}${" ".repeat(1024)}`;

/** Answers every request, none of which has a body, with 1 KiB. */
export async function startOrigin() {
  const origin = { served: 0 };
  const server = createServer({ noDelay: true }, (socket) => {
    let received = "";
    socket
      .on("error", () => {})
      .on("data", (chunk) => {
        received += chunk.toString("latin1");
        if (!received.endsWith(END_OF_HEAD)) return;
        received = "";
        origin.served++;
        socket.write(PAGE);
      });
  });
  await once(server.listen(0, "127.0.0.1").unref(), "listening");
  return Object.assign(origin, { url: `http://127.0.0.1:${server.address().port}` });
}

function isWhole(response) {
  const head = response.indexOf(END_OF_HEAD);
  if (head < 0) return false;
  const length = /content-length: (\d+)/i.exec(response);
  return length
    ? response.length >= head + END_OF_HEAD.length + Number(length[1])
    : response.endsWith(`0${END_OF_HEAD}`);
}

/** Sends each `{ text, status }` once, over kept connections. Gives the time, and how many got another status. */
export async function sendAll(url, requests) {
  let [next, wrong] = [0, 0];
  const work = (resolve, reject) => {
    const socket = connect({ host: "127.0.0.1", port: new URL(url).port, noDelay: true });
    let [request, response] = [undefined, ""];
    const sendNext = () => {
      [request, response] = [requests[next++], ""];
      if (request) socket.write(request.text);
      else resolve(socket.destroy());
    };
    socket.setTimeout(60_000, () => socket.destroy(new Error("the Worker did not answer")));
    socket.on("error", reject).on("end", () => reject(new Error("the Worker closed a connection")));
    socket.on("connect", sendNext).on("data", (chunk) => {
      response += chunk.toString("latin1");
      if (!isWhole(response)) return;
      if (!response.startsWith(`HTTP/1.1 ${request.status}`)) wrong++;
      sendNext();
    });
  };
  const start = performance.now();
  await Promise.all(Array.from({ length: Math.min(CONNECTIONS, requests.length) }, () => new Promise(work)));
  return { milliseconds: performance.now() - start, wrong };
}
