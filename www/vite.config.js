import { readFileSync } from "node:fs";
import { defineConfig } from "vite";

// The page's <meta> does not reach its workers, so the server sends the same policy as a header.
const [, policy] = readFileSync(new URL("index.html", import.meta.url), "utf8").match(/content="(default-src[^"]+)"/);

export default defineConfig({
  base: "./",
  build: {
    target: "es2022",
    assetsInlineLimit: 0,
    modulePreload: false,
    license: { fileName: "licenses.md" },
    chunkSizeWarningLimit: 2000,
  },
  worker: { format: "es" },
  preview: { host: "127.0.0.1", headers: { "Content-Security-Policy": `${policy}; frame-ancestors 'none'` } },
});
