// Serves www/dist from a sub-path on the loopback interface, and drives it in one Chromium.
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname } from "node:path";
import { chromium } from "playwright-core";
import { ensureChromium } from "../../scripts/lib/setup.mjs";

const DIST = new URL("../dist/", import.meta.url);
const PREFIX = "/tools/editor/";
const PATIENCE_MS = 90_000;
const CSP =
  "default-src 'none'; script-src 'self' 'wasm-unsafe-eval'; style-src 'self'; font-src 'self'; img-src 'self'";
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml" };
const FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"];

async function serve(request, response) {
  const { pathname } = new URL(request.url, "http://localhost");
  const file = pathname.slice(PREFIX.length) || "index.html";
  const body = pathname.startsWith(PREFIX) && (await readFile(new URL(`./${file}`, DIST)).catch(() => undefined));
  const type = TYPES[extname(file)] ?? "application/octet-stream";
  response.writeHead(body ? 200 : 404, { "Content-Type": type, "Content-Security-Policy": CSP }).end(body || "");
}

export async function launch() {
  const browser = await chromium.launch({ executablePath: ensureChromium().chromium, args: FLAGS });
  const server = createServer(serve);
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
  const url = `http://127.0.0.1:${server.address().port}${PREFIX}`;
  return {
    async visit(options) {
      const context = await browser.newContext({ viewport: { width: 1400, height: 900 }, ...options });
      context.setDefaultTimeout(PATIENCE_MS);
      const editor = new Editor(await context.newPage(), url);
      await editor.page.goto(url);
      await editor.settled();
      return editor;
    },
    async close() {
      await browser.close();
      server.close();
    },
  };
}

/** The page, in a user's terms. Every look-up waits, so no test depends on speed. */
class Editor {
  /** Exceptions, console errors (CSP violations among them) and requests to anywhere else. */
  faults = [];

  constructor(page, url) {
    this.page = page;
    page.on("pageerror", (error) => this.faults.push(error.stack));
    page.on("console", (message) => message.type() === "error" && this.faults.push(message.text()));
    page.context().on("request", (request) => request.url().startsWith(url) || this.faults.push(request.url()));
  }

  async settled() {
    await this.page.locator("main").waitFor();
    // An answer can lead to the next question a frame later, so the page must be idle for a few frames running.
    for (let idle = 0; idle < 3; ) {
      await this.page.evaluate(() => new Promise(requestAnimationFrame));
      const busy = this.page.locator("[aria-busy=true]");
      idle = (await busy.count()) === 0 ? idle + 1 : 0;
      if (idle === 0) await busy.first().waitFor({ state: "detached" });
    }
  }

  button = (name) => this.page.getByRole("button", { name, exact: true });
  field = (name) => this.page.getByLabel(name, { exact: true });
  cell = (label) => this.page.getByRole("grid").getByLabel(label, { exact: true });
  region = (name) => this.page.getByRole("region", { name });
  tab = (name) => this.page.getByRole("tab", { name: new RegExp(`^${name}`) }).click();
  choose = (name) => this.page.getByRole("radio", { name, exact: true }).check();
  sees = (text, within = this.page.locator("body")) => within.filter({ hasText: text }).first().waitFor();
  change = (text) => this.sees(text, this.region("Changes since opening").getByRole("listitem"));

  /** Presses a dialog's button, and waits for the dialog to close. */
  async submit(name) {
    await this.page.getByRole("dialog").getByRole("button", { name, exact: true }).click();
    await this.page.getByRole("dialog").waitFor({ state: "detached" });
    await this.settled();
  }

  async paste(policy) {
    await this.button("Open").click();
    await this.field("Or paste a file’s text").fill(
      typeof policy === "string" ? policy : JSON.stringify(policy, null, 2),
    );
    await this.submit("Open pasted text");
  }

  /** `files` is a folder's path, or Playwright's list of files. */
  async pick(files) {
    await this.button("Open").click();
    const input = typeof files === "string" ? "input[webkitdirectory]" : "input[type=file][multiple]";
    await this.page.locator(input).setInputFiles(files);
    await this.page.getByRole("dialog").waitFor({ state: "detached" });
    await this.settled();
  }

  async export(format) {
    await this.settled();
    await this.button("Export").click();
    await this.choose(format);
    const [download] = await Promise.all([this.page.waitForEvent("download"), this.button("Download").click()]);
    await this.submit("Close");
    return readFile(await download.path(), "utf8");
  }

  close = () => this.page.context().close();
}
