// Serves dist/web from a sub-path with no special headers, and drives Chromium on SwiftShader. `scripts/web test`
// sets FIDDLEHEAD to the desktop program, and NODE_PATH to where Playwright is.

import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { extname, join } from "node:path";
import { after, before } from "node:test";

const { chromium } = createRequire(import.meta.url)("playwright-core");

export const SITE = new URL("../../dist/web/", import.meta.url);
export const PHONE = { viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true };
const SUB_PATH = "/some/folder/";
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml" };
const FLAGS = [
  "--enable-unsafe-webgpu",
  "--enable-features=Vulkan",
  "--use-vulkan=swiftshader",
  "--use-angle=swiftshader",
  "--use-webgpu-adapter=swiftshader",
  "--disable-background-networking",
];
/** Long enough for the slowest machine; a passing test never waits it out. */
const PATIENCE_MS = 120_000;

export const scratch = mkdtempSync(join(tmpdir(), "fiddlehead-"));
const server = createServer((request, response) => {
  const path = request.url.startsWith(SUB_PATH) && (request.url.slice(SUB_PATH.length) || "index.html");
  try {
    const content = readFileSync(new URL(path, SITE));
    response.writeHead(200, { "Content-Type": TYPES[extname(path)] ?? "application/octet-stream" }).end(content);
  } catch {
    response.writeHead(404).end();
  }
});
let browser;

before(async () => {
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const executablePath = process.env.CHROMIUM ?? execFileSync("sh", ["-c", "command -v chromium"]).toString().trim();
  browser = await chromium.launch({ executablePath, args: FLAGS });
});
after(async () => {
  await browser?.close();
  server.close();
  rmSync(scratch, { recursive: true });
});

export const address = () => `http://localhost:${server.address().port}${SUB_PATH}`;
export const sleep = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/** Waits until `probe` gives something. */
export async function eventually(what, probe) {
  for (const started = Date.now(); Date.now() - started < PATIENCE_MS; await sleep(200)) {
    const found = await probe();
    if (found) return found;
  }
  assert.fail(`gave up waiting for ${what}`);
}

/** A PNG as RGB bytes, decoded by ffmpeg. */
export const pixels = (png) =>
  execFileSync("ffmpeg", ["-v", "error", "-i", "-", "-f", "rawvideo", "-pix_fmt", "rgb24", "-"], { input: png, maxBuffer: 1 << 28 });

export const share = (bytes, holds) => bytes.filter(holds).length / bytes.length;

/** The share of channels that differ by more than the eye would forgive. */
export const difference = (one, other) => share(one, (level, at) => Math.abs(level - other[at]) > 40);

/** Runs the desktop program, and gives what it printed. */
export const desktop = (...options) => execFileSync(process.env.FIDDLEHEAD, options, { stdio: "pipe" }).toString();

export function rendered(...options) {
  desktop("render", ...options, "-o", join(scratch, "rendered.png"));
  return pixels(readFileSync(join(scratch, "rendered.png")));
}

/** A browser profile for one test, which fails on any error in the console and any request to another site. */
export async function profile(test, options = {}) {
  const context = await browser.newContext({ viewport: { width: 400, height: 280 }, ...options });
  const faults = [];
  context.setDefaultTimeout(PATIENCE_MS);
  context.on("console", (message) => ["error", "warning"].includes(message.type()) && faults.push(message.text()));
  context.on("weberror", (error) => faults.push(error.error().message));
  context.on("request", (request) => request.url().startsWith(address()) || faults.push(request.url()));
  test.after(async () => {
    await context.close();
    assert.deepEqual(faults, []);
  });
  return context;
}

export class Tab {
  constructor(page) {
    this.page = page;
  }

  static async open(context, fragment = "") {
    const tab = new Tab(await context.newPage());
    await tab.page.goto(address() + fragment);
    await tab.started();
    return tab;
  }

  async started() {
    await this.page.locator("#loading").waitFor({ state: "hidden" });
    assert.equal(await this.page.getAttribute("body", "data-state"), "running", await this.page.textContent("#reason"));
  }

  /** Waits for a label to show, and gives its middle. */
  findLabel(label) {
    const finder = new URL("../find-label", import.meta.url).pathname;
    return eventually(label, async () => {
      const found = spawnSync(finder, [label, "-"], { input: await this.page.screenshot() });
      return found.status === 0 && found.stdout.toString().split(" ").map(Number);
    });
  }

  /** Without the page's button. */
  async picture() {
    await this.page.evaluate(() => (document.querySelector("#panel").style.visibility = "hidden"));
    const png = await this.page.screenshot();
    await this.page.evaluate(() => (document.querySelector("#panel").style.visibility = ""));
    return pixels(png);
  }

  shows(what, expected) {
    return eventually(what, async () => difference(await this.picture(), expected) < 0.005);
  }

  isOn(scene) {
    return eventually(scene, async () => (await this.page.title()) === `Fiddlehead: ${scene}`);
  }

  /** The text of the notices. A canvas has none, so the page repeats them for screen readers. */
  isTold(words) {
    return eventually(words, async () => (await this.page.textContent("#notices")).includes(words));
  }

  /** Presses S, and gives the path of the download. */
  async save() {
    const [download] = await Promise.all([this.page.waitForEvent("download"), this.page.keyboard.press("s")]);
    const path = join(scratch, download.suggestedFilename());
    await download.saveAs(path);
    return path;
  }

  /** Moves each finger from its first place to its second. */
  async gesture(...fingers) {
    const session = await this.page.context().newCDPSession(this.page);
    const at = (share) => fingers.map(([from, to], id) => ({ id, x: from[0] + (to[0] - from[0]) * share, y: from[1] + (to[1] - from[1]) * share }));
    await session.send("Input.dispatchTouchEvent", { type: "touchStart", touchPoints: at(0) });
    for (const share of [0.25, 0.5, 0.75, 1]) await session.send("Input.dispatchTouchEvent", { type: "touchMove", touchPoints: at(share) });
    await session.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
  }

  votes() {
    return this.page.evaluate(() => {
      const saved = JSON.parse(localStorage.getItem("fiddlehead/evolution.json"));
      return saved?.population.islands.flat().reduce((sum, monster) => sum + monster.fitness, 0);
    });
  }
}
