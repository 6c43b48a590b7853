// What has to work alike with WebGPU and with WebGL2, in each browser.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";

import { BROWSERS, FLAKE, SCENES, Tab, desktop, difference, eventually, pixels, profile, rendered, sleep } from "./browser.mjs";
import { address, beforeWorker, site } from "./site.mjs";

/** Marks, a curve's limit and a chaos game. */
const FINISHED = [FLAKE, ...["monster&preset=acanthus", "fern", "garden", "carpet"].map((figure) => `#scene=${figure}&seed=1&time=40&motion=false`)];

for (const [name, browser] of Object.entries(BROWSERS)) {
  test(`${name}: every scene plays on ${browser.renderer}, and only that program is loaded`, async (t) => {
    const tab = await Tab.open(await profile(t, { browser }));
    for (const scene of SCENES) {
      await tab.page.goto(`${address()}#scene=${scene}&seed=1&time=12`);
      await tab.isOn(scene);
      await sleep(2000);
      await eventually(`a figure of ${scene}`, () => tab.isLit());
    }
    await tab.usesRenderer(browser.renderer);
    const programs = site.requests.filter((path) => path.endsWith(".wasm")).map((path) => path.split("/")[1]);
    assert.deepEqual(programs, [`${browser.renderer.toLowerCase()}_bg.wasm`]);
  });

  test(`${name}: a link gives the desktop's picture, and S saves it`, async (t) => {
    const tab = await Tab.open(await profile(t, { browser }));
    for (const link of FINISHED) {
      const expected = rendered(link, "--size", "400x280");
      await tab.page.goto(address() + link);
      await tab.shows(link, expected);
      await tab.rests();
      assert.ok(difference(pixels(readFileSync(await tab.save())), expected) < 0.005, link);
    }
    await tab.page.goto(`${address()}#scene=monster&preset=acanthus&seed=1&dive=20&time=60`);
    await sleep(4000);
    await tab.page.keyboard.press("Space");
    await tab.rests();
    const saved = await tab.save();
    assert.match(desktop("list", saved), /--dive 20 /);
    await tab.shows("the dive", rendered(saved));
  });

  test(`${name}: the gallery opens a figure, and a vote is kept`, async (t) => {
    const tab = await Tab.open(await profile(t, { browser, viewport: { width: 640, height: 400 } }), FLAKE);
    await tab.page.keyboard.press("Enter");
    await tab.page.keyboard.type("willow");
    await tab.page.keyboard.press("Enter");
    await eventually("the willow", () => tab.page.evaluate(() => location.hash.includes("preset=willow")));
    await tab.page.keyboard.press("e");
    await eventually("an evolution", async () => (await tab.votes()) === 0);
    await tab.page.keyboard.press("a");
    await eventually("a vote", async () => (await tab.votes()) === 1);
  });
}

test("with WebGL2, a flame builds up to the desktop's picture, and rests", async (t) => {
  const link = "#scene=flame&seed=1&time=14";
  const tab = await Tab.open(await profile(t, { browser: BROWSERS.firefox }), link);
  await tab.rests();
  await tab.shows("the flame", rendered(`${link}&motion=false`.replace("time=14", "time=40"), "--size", "400x280"));
});

test("with timestamps that are all zero, as on Apple's GPUs, the screensaver still keeps to its share of the adapter", async (t) => {
  // A stand-in adapter, on which the pass that draws on the canvas takes 150 ms.
  beforeWorker(() => {
    let busyUntil = 0;
    const after = (prototype, name, hook) => {
      const usual = prototype[name];
      prototype[name] = function (...values) {
        return hook(usual.apply(this, values));
      };
    };
    globalThis.drawn = 0;
    GPUCommandEncoder.prototype.resolveQuerySet = () => {};
    after(GPUCommandEncoder.prototype, "beginRenderPass", (pass) => ((globalThis.hasPass = true), pass));
    after(GPUCanvasContext.prototype, "getCurrentTexture", (texture) => (drawn++, texture));
    let charged = 0;
    after(GPUQueue.prototype, "submit", () => {
      if (globalThis.hasPass && charged < drawn) [charged, busyUntil] = [drawn, Math.max(busyUntil, performance.now()) + 150];
      globalThis.hasPass = false;
    });
    after(GPUBuffer.prototype, "mapAsync", async (mapped) => {
      const wait = busyUntil - performance.now();
      await Promise.all([mapped, wait > 0 && new Promise((resolve) => setTimeout(resolve, wait))]);
    });
  });
  const tab = await Tab.open(await profile(t, { viewport: { width: 160, height: 100 } }), "?screensaver#scene=monster3d&seed=1&time=20");
  await tab.usesRenderer("WebGPU");
  // A third of the time allows 2.2 frames a second.
  await eventually("few frames", async () => {
    const before = await tab.inWorker(() => drawn);
    await sleep(5000);
    const frames = (await tab.inWorker(() => drawn)) - before;
    return frames >= 5 && frames <= 12;
  });
});
