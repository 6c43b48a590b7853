// Safari allows some things only while it handles the user's own click or key press.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { test } from "node:test";

import { BROWSERS, FLAKE, PHONE, Tab, eventually, profile, sleep } from "./browser.mjs";
import { address, site } from "./site.mjs";

/** Notes the event during which each of those things is asked for. */
function noteGestures() {
  if (location.host === "") return;
  window.asked = [];
  for (const [owner, name] of [[HTMLElement, "click"], [HTMLElement, "focus"], [Clipboard, "write"], [Clipboard, "writeText"], [Element, "requestFullscreen"]]) {
    const usual = owner.prototype[name];
    owner.prototype[name] = function (...values) {
      asked.push(`${name} in ${window.event?.type}`);
      return usual.apply(this, values);
    };
  }
}

async function open(t, options) {
  const context = await profile(t, { browser: BROWSERS.chromiumWithoutWebGpu, permissions: ["clipboard-read", "clipboard-write"], ...options });
  await context.addInitScript(noteGestures);
  const tab = await Tab.open(context, FLAKE);
  tab.page.on("filechooser", () => {});
  const asked = async () => (await tab.rests()) && tab.page.evaluate(() => asked.splice(0));
  return { tab, asked };
}

test("copying, opening and filling the screen begin within the click or the key, and only once", async (t) => {
  const { tab, asked } = await open(t, { viewport: { width: 700, height: 620 } });
  const { page } = tab;
  await page.click("#panel");
  await tab.rests();
  const [x, y] = await tab.findLabel("Copy link");
  await page.mouse.click(x, y);
  assert.deepEqual(await asked(), ["write in click"]);
  assert.match(await page.evaluate(() => navigator.clipboard.readText()), /#scene=flake&seed=1&depth=2&/);
  // "Open…" is the next button.
  await page.mouse.click(x + 58, y);
  assert.deepEqual(await asked(), ["click in click"]);
  for (const key of ["Enter", "f", "Escape"]) await page.keyboard.press(key);
  assert.deepEqual(await asked(), [], "that F was for the gallery's search");
  await page.keyboard.press("f");
  assert.deepEqual(await asked(), ["requestFullscreen in keydown"]);
  assert.ok(await page.evaluate(() => document.fullscreenElement !== null));
});

test("a phone's keyboard comes up within the tap, and types into the show", async (t) => {
  const { tab, asked } = await open(t, PHONE);
  await tab.page.keyboard.press("Enter");
  await tab.page.touchscreen.tap(...(await tab.findLabel("Search")));
  assert.equal((await asked())[0], "focus in click");
  await tab.page.keyboard.insertText("willow");
  await tab.page.keyboard.press("Enter");
  await eventually("the willow", () => tab.page.url().includes("preset=willow"));
  await eventually("the keyboard to go", () => tab.page.evaluate(() => document.activeElement === document.body));
});

/** Starts WebKit on the private display, and gives what sends it a command of WebDriver's. */
async function startWebKit(t) {
  const finder = createServer().listen(0, "127.0.0.1");
  await once(finder, "listening");
  const { port } = finder.address();
  finder.close();
  const driver = spawn("WebKitWebDriver", [`--port=${port}`], { stdio: "ignore" });
  const call = async (path, body, method = "POST") =>
    (await (await fetch(`http://127.0.0.1:${port}/session${path}`, { method, body: JSON.stringify(body) })).json()).value;
  const { sessionId } = await eventually("WebKit", () => call("", { capabilities: {} }).catch(() => {}));
  t.after(() => call(`/${sessionId}`, {}, "DELETE").finally(() => driver.kill()));
  return (path, body) => call(`/${sessionId}/${path}`, body);
}

/** WebKit cannot run the show here. This has a "Copy link" that fills the stage, and answers seconds after a click. */
function slowShow() {
  const tell = (service, ...values) => postMessage({ service, values });
  tell("ready");
  tell("setGestureControls", JSON.stringify([{ task: "copy", area: [0, 0, 9999, 9999], hasFocus: false }]));
  onmessage = ({ data }) => data.event?.phase === "up" && setTimeout(() => tell("copy", "a late link"), 6000);
}

test("WebKit shows the stills, and takes a link that comes long after the click", async (t) => {
  const command = await startWebKit(t);
  const becomes = (state) => eventually(state, async () => (await command("execute/sync", { script: "return document.body.dataset.state", args: [] })) === state);
  await command("url", { url: address() });
  await becomes("stills");

  site.edits["worker.js"] = () => `(${slowShow})()`;
  await command("url", { url: `${address()}?again` });
  await becomes("running");
  await sleep(1000);
  const actions = [{ type: "pointerMove", x: 200, y: 200 }, { type: "pointerDown", button: 0 }, { type: "pointerUp", button: 0 }];
  await command("actions", { actions: [{ type: "pointer", id: "mouse", actions }] });
  const copied = () => execFileSync("sh", ["-c", "xclip -o -selection clipboard 2>/dev/null || true"]).toString();
  await eventually("the link", () => copied() === "a late link");
});
