// Measures the longest task on the page's thread, and the longest frame in the worker, while each link loads and plays.
// It asserts nothing, since times depend on the machine. `scripts/web measure` runs it.

import { test } from "node:test";

import { BROWSERS, Tab, profile, sleep } from "./browser.mjs";
import { address } from "./site.mjs";

const SCENES = ["dragon", "sweep", "carpet", "monster", "monster3d", "flake", "garden", "invader", "swarm", "evolve&voter=auto", "flame", "fern"];
const LARGE_SYSTEM = "koch&order=9";

async function measure(t, browser) {
  const context = await profile(t, { browser, viewport: { width: 640, height: 360 } });
  // The browser reports only tasks of 50 ms or more.
  await context.addInitScript(() => {
    window.longest = 0;
    const note = (tasks) => (longest = Math.max(longest, ...tasks.getEntries().map((task) => task.duration)));
    new PerformanceObserver(note).observe({ type: "longtask", buffered: true });
  });
  const { page } = await Tab.open(context);
  const [worker] = page.workers();
  await worker.evaluate(() => {
    const request = requestAnimationFrame;
    globalThis.frames = [];
    globalThis.requestAnimationFrame = (draw) =>
      request((time) => {
        const started = performance.now();
        const { port1, port2 } = new MessageChannel();
        port1.onmessage = () => frames.push(performance.now() - started);
        port2.postMessage(0);
        draw(time);
      });
  });
  t.diagnostic(`start: page ${await page.evaluate(() => longest)} ms`);
  for (const scene of [...SCENES, LARGE_SYSTEM]) {
    await page.evaluate(() => (longest = 0));
    await page.goto(`${address()}#scene=${scene}&seed=1&time=12`);
    await sleep(5000);
    const frames = (await worker.evaluate(() => frames.splice(0))).map(Math.round).sort((a, b) => a - b);
    t.diagnostic(`${scene}: page ${await page.evaluate(() => longest)} ms; worker median ${frames[frames.length >> 1]}, longest ${frames.at(-1)} ms`);
  }
}

for (const browser of [BROWSERS.chromium, BROWSERS.chromiumWithoutWebGpu]) test(browser.renderer, (t) => measure(t, browser));
