// Keys, links, files and storage.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";

import { FLAKE, SCENES, Tab, desktop, difference, eventually, pixels, profile, rendered, sleep } from "./browser.mjs";
import { address } from "./site.mjs";

const fixture = (name) => new URL(`../fixtures/${name}`, import.meta.url).pathname;

test("keys choose scenes, Q and Esc end nothing, and shortcuts stay the browser's", async (t) => {
  const tab = await Tab.open(await profile(t));
  const { keyboard } = tab.page;
  for (const [index, key] of [..."1234567890e"].entries()) {
    await keyboard.press(key);
    await tab.isOn(SCENES[index]);
  }
  await tab.page.evaluate(() => addEventListener("keydown", (event) => (window.wasPrevented = event.defaultPrevented)));
  for (const key of ["Control+2", "Alt+3", "F11", "F6", "Shift+Tab"]) {
    await keyboard.press(key);
    assert.equal(await tab.page.evaluate(() => wasPrevented), false, key);
  }
  await tab.page.evaluate(() => document.activeElement.blur());
  for (const key of ["q", "Escape", "ArrowLeft"]) await keyboard.press(key);
  await tab.isOn("swarm");
  await eventually("the address to follow", () => tab.page.url().includes("#scene=swarm&"));
});

test("a link shows the desktop's picture, at the pixel ratio and after a resize, and in a dive", async (t) => {
  const tab = await Tab.open(await profile(t, { viewport: { width: 200, height: 140 }, deviceScaleFactor: 2 }), FLAKE);
  await tab.shows("the flake", rendered(FLAKE, "--size", "400x280"));
  await tab.page.setViewportSize({ width: 130, height: 210 });
  await tab.shows("the tall flake", rendered(FLAKE, "--size", "260x420"));
  await tab.page.goto(`${address()}#scene=carpet&seed=1&dive=20&time=400`);
  await tab.isOn("carpet");
  await tab.page.keyboard.press("Space");
  assert.match(desktop("list", await tab.save()), /--dive 20 /);
  // A pause does not stop the cross-fade from the flake, and a picture saved during it holds both.
  await eventually("the dive", async () => difference(rendered(await tab.save()), await tab.picture()) < 0.005);
});

test("a copied link opens the same picture in another tab and on the desktop", async (t) => {
  const context = await profile(t, { viewport: { width: 700, height: 560 }, permissions: ["clipboard-read", "clipboard-write"] });
  const tab = await Tab.open(context, `${FLAKE}&palette=100c20-e04080-ffa030`);
  await tab.page.mouse.move(200, 200);
  await tab.page.mouse.wheel(0, -300);
  await tab.page.click("#panel");
  await sleep(3000);
  await tab.page.mouse.click(...(await tab.findLabel("Copy link")));
  await tab.isTold("The link is on the clipboard");
  const link = await tab.page.evaluate(() => navigator.clipboard.readText());
  assert.ok(link.startsWith(`${address()}#scene=flake&seed=1&depth=2&`) && link.includes("&zoom=2."), link);
  await tab.page.close();
  await (await Tab.open(context, link.slice(address().length))).shows("the linked picture", rendered(link, "--size", "700x560"));
});

test("a bad link gives a notice and the tour, and its text stays text", async (t) => {
  const tab = await Tab.open(await profile(t), "#scene=%3Cimg%20src=x%3E");
  await tab.isTold('"<img src=x>"');
  await tab.isOn("fern");
  await tab.page.goto(`${address()}#scene=carpet&depth=99`);
  await tab.isTold("the highest that fits is 8");
  assert.equal(await tab.page.locator("#notices *").count(), 0);
});

test("S downloads the picture with its recipe, which opens again by the picker; other files drop and paste", async (t) => {
  const tab = await Tab.open(await profile(t), FLAKE);
  const saved = await tab.save();
  const expected = rendered(FLAKE, "--size", "400x280");
  assert.match(saved, /fiddlehead-flake-1\.png$/);
  assert.ok(difference(pixels(readFileSync(saved)), expected) < 0.005 && difference(rendered(saved), expected) === 0);

  const transfer = (name, text) =>
    tab.page.evaluate(([name, text]) => {
      const data = new DataTransfer();
      if (name) data.items.add(new File([text], name));
      else data.setData("text/plain", text);
      dispatchEvent(name ? new DragEvent("drop", { dataTransfer: data }) : new ClipboardEvent("paste", { clipboardData: data }));
    }, [name, text]);
  await transfer("samples.l", readFileSync(fixture("samples.l"), "latin1"));
  await tab.isOn("garden");
  await transfer("", "45,-45");
  await tab.isOn("monster");
  await transfer("notes.txt", "words");
  await tab.isTold("notes.txt: it is no L-system");
  await tab.page.setInputFiles("#picker", saved);
  await tab.shows("the saved picture", expected);
});

test("a file opens in UTF-8, in UTF-16 and in Windows-1252", async (t) => {
  const tab = await Tab.open(await profile(t), FLAKE);
  for (const [encoding, mark] of [["utf8", ""], ["utf16le", "\ufeff"], ["latin1", ""]]) {
    const buffer = Buffer.from(`${mark}Lévy-${encoding} {\nangle 8\naxiom F\nF=+F--F+\n}`, encoding);
    await tab.page.setInputFiles("#picker", { name: `${encoding}.l`, mimeType: "text/plain", buffer });
    await eventually(encoding, async () => decodeURIComponent(await tab.page.evaluate(() => location.hash)).includes(`Lévy-${encoding}`));
  }
});

test("reduced motion means calm", async (t) => {
  const tab = await Tab.open(await profile(t, { reducedMotion: "reduce" }), "#scene=dragon");
  assert.match(desktop("list", await tab.save()), /motion=calm/);
});

test("votes survive a reload, and two tabs keep each other's", async (t) => {
  const context = await profile(t);
  const tabs = [await Tab.open(context, "#scene=evolve"), await Tab.open(context, "#scene=evolve")];
  for (let round = 0; round < 3; round++) await Promise.all(tabs.map((tab) => tab.page.keyboard.press("a")));
  await eventually("six votes", async () => (await tabs[0].votes()) === 6);
  await tabs[1].page.close();
  await tabs[0].page.reload();
  await tabs[0].started();
  await tabs[0].page.keyboard.press("d");
  await eventually("a seventh", async () => (await tabs[0].votes()) === 7);
});

test("stored settings apply, and a damaged evolution is kept aside", async (t) => {
  const context = await profile(t);
  const stored = { "fiddlehead/settings.toml": readFileSync(fixture("settings-v3.toml"), "utf8"), "fiddlehead/evolution.json": "{" };
  await context.addInitScript((stored) => location.host === "" || localStorage.length || Object.assign(localStorage, stored), stored);
  const tab = await Tab.open(context);
  assert.deepEqual([...(await tab.picture()).subarray(0, 3)], [0x10, 0x0c, 0x20]);
  await tab.page.keyboard.press("e");
  await tab.isTold("It is kept as");
  assert.equal(await tab.page.evaluate(() => localStorage["fiddlehead/evolution.damaged.json"]), "{");
});

for (const [state, spoil] of Object.entries({
  full: () => {
    for (let size = 1 << 22; size; size >>= 1) {
      try {
        localStorage.setItem(size, "x".repeat(size));
      } catch {}
    }
  },
  blocked: () => Object.defineProperty(window, "localStorage", { get() { throw new DOMException("", "SecurityError"); } }),
})) {
  test(`storage that is ${state} gives a notice`, async (t) => {
    const context = await profile(t);
    await context.addInitScript(spoil);
    await (await Tab.open(context, "#scene=evolve")).isTold(`storage is ${state}. You can go on voting`);
  });
}

test("tabs see each other's stars, and a star, the way back and a paused link bring a moving picture back", async (t) => {
  const context = await profile(t);
  const link = "#scene=sweep&seed=1&time=24&paused=true";
  const expected = rendered(link, "--size", "400x280");
  const stars = (tab) => tab.page.evaluate(() => JSON.parse(localStorage["fiddlehead/stars.json"] ?? "{}").stars?.length);
  const [first, second] = [await Tab.open(context, FLAKE), await Tab.open(context, link)];
  await second.isTold("Space plays it");
  await second.shows("the paused link", expected);
  await second.page.keyboard.press("*");
  await eventually("a star", async () => (await stars(second)) === 1);
  await second.page.keyboard.press("ArrowRight");
  await second.isOn("fern");
  await second.page.keyboard.press("ArrowLeft");
  await second.shows("the picture again", expected);

  await first.page.bringToFront();
  await first.page.keyboard.press("Enter");
  await first.findLabel("Figures");
  for (const key of ["Home", "Enter"]) await first.page.keyboard.press(key);
  await first.shows("the other tab's star", expected);
  await first.page.keyboard.press("*");
  await eventually("no star", async () => (await stars(first)) === 0);
  await first.page.keyboard.press("Control+z");
  await eventually("the star again", async () => (await stars(first)) === 1);
  await first.page.keyboard.press("x");
  await eventually("a hidden and a recent figure", () =>
    first.page.evaluate(() => localStorage["fiddlehead/hidden.json"]?.includes("sweep") && localStorage["fiddlehead/recent.json"]?.includes("flake")),
  );
});

test("a link asks before it changes the stored rates", async (t) => {
  const tab = await Tab.open(await profile(t, { viewport: { width: 700, height: 560 } }), "#scene=evolve&mutation=1");
  const rate = () => tab.page.evaluate(() => JSON.parse(localStorage["fiddlehead/evolution.json"] ?? "{}").rates?.mutation);
  const yes = await tab.findLabel("Go ahead");
  assert.equal(await rate(), 0.25);
  await tab.page.mouse.click(...yes);
  await eventually("the new rate", async () => (await rate()) === 1);
});

test("a screensaver keeps the palette of its link", async (t) => {
  const tab = await Tab.open(await profile(t), "?screensaver#scene=garden&palette=402060-e04080-ffa030");
  await eventually("its ground", async () => [0x40, 0x20, 0x60].join() === [...(await tab.picture()).subarray(0, 3)].join());
});
