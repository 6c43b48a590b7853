// Drives the page in Chromium on SwiftShader, and in Firefox. `scripts/web test` sets FIDDLEHEAD to the desktop
// program, NODE_PATH to where Playwright is, and DISPLAY to a private one.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, readdirSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after } from "node:test";

import { address } from "./site.mjs";

const { chromium, firefox } = createRequire(import.meta.url)("playwright-core");

export const SCENES = ["fern", "dragon", "sweep", "carpet", "monster", "monster3d", "flake", "garden", "invader", "swarm", "evolve", "flame"];
export const FLAKE = "#scene=flake&seed=1&depth=2&time=30&motion=false";
export const PHONE = { viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true };
/** What browsers say of a missing adapter, of SwiftShader, and of the style that Playwright adds for a screenshot. */
const HARMLESS = /No available adapters|Failed to create WebGPU Context Provider|GPU stall due to ReadPixels|blocked an inline style/;
/** Long enough for the slowest machine; a passing test never waits it out. */
const PATIENCE_MS = 120_000;

const program = (name) => execFileSync("sh", ["-c", `command -v ${name}`]).toString().trim();
const launchChromium = (...flags) =>
  chromium.launch({
    executablePath: process.env.CHROMIUM ?? program("chromium"),
    args: ["--use-angle=swiftshader", "--enable-unsafe-swiftshader", "--disable-background-networking", ...flags],
  });
/** Each with the renderer that the page should pick in it. */
export const BROWSERS = {
  chromium: {
    renderer: "WebGPU",
    launch: () => launchChromium("--enable-unsafe-webgpu", "--enable-features=Vulkan", "--use-vulkan=swiftshader", "--use-webgpu-adapter=swiftshader"),
  },
  chromiumWithoutWebGpu: { renderer: "WebGL2", launch: () => launchChromium("--disable-features=WebGPUService") },
  firefox: {
    renderer: "WebGL2",
    launch: () =>
      firefox.launch({
        channel: "moz-firefox",
        executablePath: process.env.FIREFOX ?? program("firefox-esr"),
        headless: false,
        downloadsPath: firefoxDownloads,
        firefoxUserPrefs: { "dom.webgpu.enabled": false },
      }),
  },
};

export const scratch = mkdtempSync(join(tmpdir(), "fiddlehead-"));
const firefoxDownloads = mkdtempSync(join(scratch, "downloads-"));
const launched = new Map();

after(async () => {
  await Promise.all([...launched.values()].map((browser) => browser.close()));
  rmSync(scratch, { recursive: true });
});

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

/** A browser profile for one test, which fails on any request to another site, and on any error in the console but `expected`. */
export async function profile(test, { browser = BROWSERS.chromium, expected = /^$/, ...options } = {}) {
  if (!launched.has(browser)) launched.set(browser, await browser.launch());
  const context = await launched.get(browser).newContext({ viewport: { width: 400, height: 280 }, ...options });
  const faults = [];
  context.setDefaultTimeout(PATIENCE_MS);
  context.on("console", (message) => ["error", "warning"].includes(message.type()) && faults.push(message.text()));
  context.on("weberror", (error) => faults.push(error.error().message));
  context.on("request", (request) => request.url().replace(/^blob:/, "").startsWith(new URL(address()).origin) || faults.push(request.url()));
  test.after(async () => {
    await context.close();
    assert.deepEqual(faults.filter((fault) => !expected.test(fault) && !HARMLESS.test(fault)), []);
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
    let before;
    return eventually(label, async () => {
      const [listed, ratio] = await this.page.evaluate(() => [document.body.dataset.labels ?? "", devicePixelRatio]);
      const lines = listed.split("\n").filter((line) => line.includes(label));
      const [found] = lines.sort((a, b) => a.length - b.length);
      // A panel slides in, so the label has to be in one place twice.
      const hasSettled = found && found === before;
      before = found;
      return hasSettled && found.split(" ", 2).map((pixels) => pixels / ratio);
    });
  }

  /** Without the page's button. */
  async picture() {
    await this.page.evaluate(() => (document.querySelector("#panel").style.visibility = "hidden"));
    const png = await this.page.screenshot();
    await this.page.evaluate(() => (document.querySelector("#panel").style.visibility = ""));
    return pixels(png);
  }

  async isLit() {
    return share(await this.picture(), (level) => level > 90) > 0.001;
  }

  usesRenderer(name) {
    return eventually(name, () => this.page.evaluate((name) => document.body.dataset.state === "running" && document.body.dataset.renderer === name, name));
  }

  /** Runs a function in the show's worker. Only Chromium allows it. */
  inWorker(work) {
    return this.page.workers().at(-1).evaluate(work);
  }

  /** Whether the show begins a frame in the next two seconds. */
  runsFrames() {
    const listen = () =>
      new Promise((resolve) => {
        const channel = new BroadcastChannel("frames");
        const answer = (hasRun) => resolve((channel.close(), hasRun));
        channel.onmessage = () => answer(true);
        setTimeout(() => answer(false), 2000);
      });
    return this.page.evaluate(listen);
  }

  rests() {
    return eventually("a rest", async () => !(await this.runsFrames()));
  }

  /** Playwright keeps every tab visible. */
  hide(value) {
    return this.page.evaluate((value) => {
      Object.defineProperty(document, "hidden", { value, configurable: true });
      document.dispatchEvent(new Event("visibilitychange"));
    }, value);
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
    if (this.page.context().browser().browserType() === firefox) return this.#saveInFirefox();
    const [download] = await Promise.all([this.page.waitForEvent("download"), this.page.keyboard.press("s")]);
    const path = join(scratch, download.suggestedFilename());
    await download.saveAs(path);
    return path;
  }

  /** Playwright hears of no download there. */
  async #saveInFirefox() {
    const paths = () => readdirSync(firefoxDownloads).map((name) => join(firefoxDownloads, name));
    paths().forEach((path) => rmSync(path));
    await this.page.keyboard.press("s");
    return eventually("a download", () => paths().find((path) => path.endsWith(".png") && readFileSync(path).includes("IEND")));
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
