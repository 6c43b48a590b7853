// The download, the start, working offline, and the screensaver's address.

import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { test } from "node:test";
import { brotliCompressSync, constants, gzipSync } from "node:zlib";

import { BROWSERS, FLAKE, Tab, eventually, profile, rendered, sleep } from "./browser.mjs";
import { SITE, VERSION, address, site } from "./site.mjs";

const FAILED_REQUEST = /Failed to load resource|NetworkError/;

for (const [api, most] of [["webgpu", 4.3e6], ["webgl2", 5.1e6]]) {
  test(`a visit with ${api} loads at most ${most / 1e6} MB with Brotli`, (t) => {
    const isLoaded = (name) => name !== "pictures" && (name.startsWith(api) || !/^webg/.test(name));
    const own = [...readdirSync(new URL(VERSION, SITE)).filter(isLoaded), "pictures/fern.jpg"].map((name) => `${VERSION}/${name}`);
    const files = ["index.html", "service-worker.js", ...own].map((name) => readFileSync(new URL(name, SITE)));
    const total = (pack) => files.reduce((sum, file) => sum + pack(file).length, 0);
    const brotli = total((file) => brotliCompressSync(file, { params: { [constants.BROTLI_PARAM_LGWIN]: 24 } }));
    t.diagnostic(`${total((file) => file)} bytes, ${total(gzipSync)} with gzip, ${brotli} with Brotli`);
    assert.ok(brotli <= most);
  });
}

test("while it loads there are a picture and a progress bar, and then the tour", async (t) => {
  const page = await (await profile(t)).newPage();
  await page.goto(address());
  assert.ok((await page.isVisible("progress")) && (await page.$eval("#loading img", (image) => image.naturalWidth > 0)));
  const tab = new Tab(page);
  await tab.started();
  assert.equal(await page.$eval("progress", (bar) => bar.position), 1);
  await tab.isOn("fern");
  await eventually("a figure", () => tab.isLit());
});

/** Waits until the browser keeps just one version, and the whole of it. */
function keeps(tab, version) {
  const isKept = async (version) => {
    const names = await caches.keys();
    return names.length === 1 && names[0].includes(version) && (await caches.match("./")) && (await navigator.serviceWorker.ready) && true;
  };
  return eventually(`${version} in the cache`, () => tab.page.evaluate(isKept, version));
}

for (const name of ["chromiumWithoutWebGpu", "firefox"]) {
  test(`${name}: after one visit it works offline, and a new version replaces the old one`, async (t) => {
    const context = await profile(t, { browser: BROWSERS[name], expected: FAILED_REQUEST });
    const expected = rendered(FLAKE, "--size", "400x280");
    for (const version of [VERSION, "v1"]) {
      Object.assign(site, { version, isDown: false, requests: [] });
      const visit = await Tab.open(context);
      await keeps(visit, version);
      assert.deepEqual(site.requests.filter((path) => path.endsWith(".wasm")), [`${version}/webgl2_bg.wasm`]);
      await visit.page.close();

      site.isDown = true;
      const offline = await Tab.open(context, `?any${FLAKE}`);
      await offline.shows("the flake", expected);
      assert.match(await offline.page.getAttribute("script", "src"), new RegExp(`^${version}/`));
      await offline.page.close();
    }
  });
}

test("a hidden tab draws nothing, and neither does a figure at rest", async (t) => {
  const tab = await Tab.open(await profile(t), "#scene=dragon");
  await eventually("frames", () => tab.runsFrames());
  await tab.hide(true);
  await tab.rests();
  await tab.hide(false);
  await eventually("frames again", () => tab.runsFrames());
  await tab.page.goto(address() + FLAKE);
  await tab.rests();
});

test("the screensaver has no controls, text or cursor, and keeps a full screen awake", async (t) => {
  const context = await profile(t, { browser: BROWSERS.chromiumWithoutWebGpu, viewport: { width: 640, height: 400 } });
  await context.addInitScript(() => {
    if (location.host === "") return;
    window.locks = 0;
    // As in Safari, a first lock needs a gesture, which the request for fullscreen uses up.
    let isAllowed = false;
    WakeLock.prototype.request = async () => {
      isAllowed ||= navigator.userActivation.isActive && !window.hasAskedForFullscreen;
      if (!isAllowed) throw new DOMException("no gesture", "NotAllowedError");
      locks++;
      return { release: () => locks-- };
    };
    const { requestFullscreen } = Element.prototype;
    Element.prototype.requestFullscreen = function () {
      window.hasAskedForFullscreen = true;
      return requestFullscreen.call(this);
    };
  });
  const tab = await Tab.open(context, "?screensaver#scene=carpet&seed=1&time=20&motion=false");
  const { page } = tab;
  await page.mouse.move(320, 380);
  for (const key of ["1", "Tab", "h"]) await page.keyboard.press(key);
  await sleep(3000);
  await tab.isOn("carpet");
  assert.ok((await tab.isLit()) && !(await page.isVisible("#panel")));
  assert.equal(await page.$eval("canvas", (canvas) => getComputedStyle(canvas).cursor), "none");
  // The carpet is square, so anything bright near a side would be a caption or a control.
  const picture = await tab.picture();
  assert.equal(picture.filter((level, at) => level > 90 && Math.abs((Math.floor(at / 3) % 640) - 320) > 260).length, 0);

  assert.equal(await page.evaluate(() => locks), 0);
  await page.mouse.dblclick(320, 200);
  await eventually("a lock", () => page.evaluate(() => document.fullscreenElement && locks === 1));
  await page.keyboard.press("f");
  await eventually("its release", () => page.evaluate(() => !document.fullscreenElement && locks === 0));
});

test("in a frame of another page, the screensaver rests while it is out of view", async (t) => {
  site.edits["page.html"] = () => '<link rel="icon" href="data:,"><iframe src="./?screensaver" width="300" height="200"></iframe><p style="height: 9000px">';
  const tab = new Tab(await (await profile(t, { browser: BROWSERS.chromiumWithoutWebGpu })).newPage());
  await tab.page.goto(`${address()}page.html`);
  await tab.page.frameLocator("iframe").locator("[data-state=running]").waitFor({ state: "attached" });
  await eventually("frames", () => tab.runsFrames());
  await tab.page.mouse.move(100, 100);
  await tab.page.mouse.wheel(0, 2000);
  await tab.rests();
});
