// The page goes on with the next renderer when one fails, and shows still pictures only when none is left.

import assert from "node:assert/strict";
import { test } from "node:test";

import { BROWSERS, FLAKE, SCENES, Tab, desktop, eventually, pixels, profile, rendered, share, sleep } from "./browser.mjs";
import { address, beforeWorker, site } from "./site.mjs";

const GRAPHICS_FAULT = /lost|CONTEXT_LOST|Invalid|invalid|usage/;

const loseWebGl = () => page.canvas.getContext("webgl2").getExtension("WEBGL_lose_context").loseContext();
const loseWebGpu = () => page.canvas.getContext("webgpu").getConfiguration().device.destroy();

test("after a second lost context the next renderer shows the same picture, and at last the stills say why", async (t) => {
  const tab = await Tab.open(await profile(t, { expected: GRAPHICS_FAULT }), "#scene=dragon");
  const link = `${FLAKE}&zoom=2`;
  const expected = rendered(link, "--size", "400x280");
  await tab.page.goto(address() + link);
  await tab.shows("the flake", expected);
  // The address does not have to be the figure's.
  await tab.page.evaluate(() => history.replaceState(null, "", "#scene=fern"));
  const steps = [[loseWebGpu, "WebGL2"], [loseWebGl, "WebGL2 and the CPU renderer"], [loseWebGl, "WebGPU and the CPU renderer"]];
  const loseTwice = async (lose) => {
    const renderer = await tab.page.getAttribute("body", "data-renderer");
    await tab.inWorker(lose);
    await tab.page.locator("#loading").waitFor();
    await tab.usesRenderer(renderer);
    await tab.inWorker(lose);
  };
  for (const [lose, next] of steps) {
    await loseTwice(lose);
    await tab.usesRenderer(next);
    await tab.isTold(`The show goes on with ${next}. It had stopped: the graphics device was lost.`);
    await tab.shows(`the flake on ${next}`, expected);
  }
  await loseTwice(loseWebGpu);
  assert.match(await tab.page.locator("#reason:visible").innerText(), /the graphics device was lost/);
});

test("after an error of the adapter's, the tour goes on from the same figure and time", async (t) => {
  const tab = await Tab.open(await profile(t, { expected: GRAPHICS_FAULT }), "#seed=7&time=33");
  await tab.page.keyboard.press("Space");
  await tab.rests();
  const before = desktop("list", await tab.save());
  await tab.inWorker(() => void page.canvas.getContext("webgpu").getConfiguration().device.createBuffer({ size: 4, usage: 0 }));
  await tab.usesRenderer("WebGL2");
  await tab.isTold("the graphics adapter failed");
  assert.equal(desktop("list", await tab.save()), before);
  await tab.page.keyboard.press("Space");
  await eventually("another scene", async () => (await tab.page.title()) !== "Fiddlehead: fern");
});

test("a context that is lost in a hidden tab is no fault of the renderer's", async (t) => {
  const tab = await Tab.open(await profile(t, { browser: BROWSERS.chromiumWithoutWebGpu, expected: GRAPHICS_FAULT }), FLAKE);
  await tab.hide(true);
  await tab.inWorker(loseWebGl);
  await tab.page.locator("#loading").waitFor();
  await tab.hide(false);
  await tab.usesRenderer("WebGL2");
});

test("an API that is gone for some seconds after a reset of the GPU is not given up", async (t) => {
  const tab = await Tab.open(await profile(t, { expected: GRAPHICS_FAULT }), FLAKE);
  const usual = site.edits["worker.js"];
  beforeWorker(() => (delete WorkerNavigator.prototype.gpu, (OffscreenCanvas.prototype.getContext = () => null)));
  await tab.inWorker(loseWebGpu);
  await sleep(5000);
  site.edits["worker.js"] = usual;
  await tab.usesRenderer("WebGPU");
  await tab.shows("the flake", rendered(FLAKE, "--size", "400x280"));
});

test("a renderer whose test picture is wrong gives way", async (t) => {
  // Both builds draw impostors as strips of four corners.
  beforeWorker(() => {
    const { draw } = GPURenderPassEncoder.prototype;
    GPURenderPassEncoder.prototype.draw = function (corners, ...rest) {
      if (corners !== 4) draw.call(this, corners, ...rest);
    };
    const { drawArraysInstanced } = WebGL2RenderingContext.prototype;
    WebGL2RenderingContext.prototype.drawArraysInstanced = function (mode, ...rest) {
      if (mode !== this.TRIANGLE_STRIP) drawArraysInstanced.call(this, mode, ...rest);
    };
  });
  const tab = new Tab(await (await profile(t)).newPage());
  await tab.page.goto(address() + FLAKE);
  await tab.usesRenderer("WebGL2 and the CPU renderer");
  await tab.isTold("its test picture came out wrong");
  await tab.shows("the flake", rendered(FLAKE, "--size", "400x280"));
});

test("with neither API, or with no scripts, there are the stills and a reason", async (t) => {
  beforeWorker(() => (delete WorkerNavigator.prototype.gpu, (OffscreenCanvas.prototype.getContext = () => null)));
  for (const options of [{}, { javaScriptEnabled: false }]) {
    const page = await (await profile(t, options)).newPage();
    await page.goto(address());
    assert.match(await page.locator("#reason:visible").innerText(), /WebGPU or WebGL2/);
    assert.equal(await page.locator("#stills img:visible").count(), SCENES.length + 1);
    await eventually("the pictures", async () => share(pixels(await page.screenshot({ fullPage: true })), (level) => level > 90) > 0.02);
  }
});
