// Serves dist/web from a sub-path, with no special headers.

import { readFileSync, readdirSync } from "node:fs";
import { createServer } from "node:http";
import { extname } from "node:path";
import { after, afterEach } from "node:test";

export const SITE = new URL("../../dist/web/", import.meta.url);
/** The name of the folder that has the build's files. */
export const VERSION = readdirSync(SITE).find((name) => /^v\d+$/.test(name));
const SUB_PATH = "/some/folder/";
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml" };

/** Lets a test hear of each frame that the worker begins. */
function announceFrames() {
  const [channel, request] = [new BroadcastChannel("frames"), globalThis.requestAnimationFrame];
  if (request) globalThis.requestAnimationFrame = (draw) => (channel.postMessage(null), request(draw));
}

const usual = () => ({
  /** The paths that were asked for. */
  requests: [],
  isDown: false,
  /** The name under which the build's folder is published. */
  version: VERSION,
  /** For the name of a file, what makes another text of its own. */
  edits: { "worker.js": (text) => `(${announceFrames})();\n${text}` },
});
/** A test may change these, and they are reset after it. */
export const site = usual();

function content(path) {
  const edit = site.edits[path.split("/").at(-1)];
  if (path === "index.html") return readFileSync(new URL(path, SITE), "utf8").replaceAll(VERSION, site.version);
  if (path.includes("/") && !path.startsWith(site.version)) throw new Error("it is of another version");
  const file = new URL(path.replace(site.version, VERSION), SITE);
  return edit ? edit(path.endsWith(".js") ? readFileSync(file, "utf8") : "") : readFileSync(file);
}

const server = createServer((request, response) => {
  if (site.isDown) return request.socket.destroy();
  try {
    const path = request.url.split("?")[0].split(SUB_PATH)[1].replace(/^$/, "index.html");
    const body = content(path);
    site.requests.push(path);
    response.writeHead(200, { "Content-Type": TYPES[extname(path)] ?? "application/octet-stream" }).end(body);
  } catch {
    response.writeHead(404).end();
  }
});
await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
afterEach(() => Object.assign(site, usual()));
after(() => server.close().closeAllConnections());

export const address = () => `http://localhost:${server.address().port}${SUB_PATH}`;

/** Runs a function in each worker before the show does. */
export function beforeWorker(prepare) {
  site.edits["worker.js"] = (text) => `(${prepare})();\n${text}`;
}
