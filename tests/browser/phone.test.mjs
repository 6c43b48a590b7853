// The show under a phone's emulation.

import assert from "node:assert/strict";
import { test } from "node:test";

import { FLAKE, PHONE, Tab, desktop, eventually, profile, sleep } from "./browser.mjs";
import { address } from "./site.mjs";

test("on a phone, fingers swipe, pinch and vote", async (t) => {
  const tab = await Tab.open(await profile(t, PHONE), FLAKE);
  await tab.gesture([[170, 400], [120, 400]], [[220, 400], [270, 400]]);
  await tab.gesture([[300, 400], [100, 400]]);
  await eventually("a zoom by 3", async () => /flake .*--zoom (3|2\.99).* --center '0\.[1-9]/.test(desktop("list", await tab.save())));
  await tab.page.goto(`${address()}#scene=evolve`);
  await eventually("an evolution", async () => (await tab.votes()) === 0);
  // The first monster lies above its button.
  const [, button] = await tab.findLabel("This one");
  await tab.page.touchscreen.tap(PHONE.viewport.width / 2, button / 2);
  await eventually("a vote", async () => (await tab.votes()) === 1);
  await tab.gesture([[300, 250], [100, 260]]);
  await tab.isOn("fern");
  assert.equal(await tab.votes(), 1);
});

test("on a phone, fingers wind the time, star and open a figure, and pull the rule", async (t) => {
  const tab = await Tab.open(await profile(t, PHONE), "#scene=dragon&seed=1&time=30&motion=false");
  const { width, height } = PHONE.viewport;
  const { touchscreen } = tab.page;
  /** Brings up the time bar, and taps its nth button from the right. */
  const tapButton = async (place) => {
    await touchscreen.tap(width / 2, 200);
    await sleep(1200);
    await touchscreen.tap(width - 42 - 44 * place, height - 38);
  };
  await touchscreen.tap(width / 2, 200);
  await sleep(1200);
  await tab.gesture([[300, height - 82], [5, height - 82]]);
  await eventually("an early time", async () => /dragon .*--at \d\b/.test(desktop("list", await tab.save())));

  await tapButton(3);
  await eventually("a star", () => tab.page.evaluate(() => localStorage["fiddlehead/stars.json"]?.includes("Heighway dragon")));
  await tapButton(1);
  const [x, y] = await tab.findLabel("Nautilus");
  await touchscreen.tap(x, y - 60);
  await eventually("the nautilus", () => tab.page.url().includes("preset=nautilus"));

  await tab.page.goto(`${address()}#scene=monster&angles=45&time=30&motion=false`);
  await tab.isOn("monster");
  await tapButton(2);
  await tab.findLabel("circle");
  // The Lévy curve reaches from -1/4 to 1 in height and is 2 wide, and its first bend is at a height of 1/2.
  const apex = [width / 2, height / 2 - (0.125 * 0.89 * width) / 2];
  await tab.gesture([apex, [apex[0] + 60, apex[1] + 30]]);
  await eventually("another angle", () => /angles=2\d/.test(tab.page.url()));
  await tab.page.keyboard.press("Control+z");
  await eventually("the first angle", () => tab.page.url().includes("angles=45"));
});

test("a phone with three pixels to a point draws two", async (t) => {
  const tab = await Tab.open(await profile(t, { ...PHONE, viewport: { width: 120, height: 200 }, deviceScaleFactor: 3 }), FLAKE);
  assert.deepEqual(await tab.inWorker(() => [page.canvas.width, page.canvas.height]), [240, 400]);
});

test("text and buttons keep clear of a notch", async (t) => {
  const [width, height, notch] = [844, 390, 90];
  const context = await profile(t, { ...PHONE, viewport: { width, height } });
  const tab = await Tab.open(context, FLAKE);
  const session = await context.newCDPSession(tab.page);
  await session.send("Emulation.setSafeAreaInsetsOverride", { insets: { left: notch, right: notch, top: 0, bottom: 20 } });
  const button = await tab.page.locator("#panel").boundingBox();
  assert.ok(button.x + button.width <= width - notch && Math.min(button.width, button.height) >= 44);

  await tab.page.tap("#panel");
  await tab.findLabel("The rule");
  await tab.rests();
  const picture = await tab.picture();
  const isUnderNotch = (at) => Math.abs(Math.floor(at / 3) % width + 0.5 - width / 2) > width / 2 - notch;
  assert.equal(picture.filter((level, at) => level > 90 && isUnderNotch(at)).length, 0);
});
