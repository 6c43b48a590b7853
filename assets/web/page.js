// The page's thread. The show runs in a worker, so nothing that it does can hold the page up. This side passes
// input to it, and does for it what only a page may. `crates/hosts/src/web/events.rs` lists the events.

import { followFiles } from "./files.js";
import { canFillScreen, keepAwakeInFullscreen, toggleFullscreen } from "./fullscreen.js";
import * as gestures from "./gestures.js";
import { forwardInput, keepTab } from "./input.js";
import { keepForOffline } from "./offline.js";
import { Show } from "./show.js";
import { followSize, stageSize } from "./size.js";
import * as storage from "./storage.js";

/** Browsers limit how often the address may change. */
const ADDRESS_DELAY_MS = 300;

const stage = document.querySelector("#stage");
const reducedMotion = matchMedia("(prefers-reduced-motion: reduce)");
const isScreensaver = new URLSearchParams(location.search).has("screensaver");
let addressTimer;

/** What the worker may ask for. */
const services = {
  ...storage.services,
  ...gestures.services,
  keepTab,
  programKept: keepForOffline,
  setTitle: (title) => (document.title = title),
  announce: (text) => (document.querySelector("#notices").textContent = text),
  setFragment(fragment) {
    if (isScreensaver) return;
    clearTimeout(addressTimer);
    const address = location.pathname + location.search + fragment;
    addressTimer = setTimeout(() => history.replaceState(null, "", address), ADDRESS_DELAY_MS);
  },
  download(name, bytes) {
    const href = URL.createObjectURL(new Blob([bytes]));
    Object.assign(document.createElement("a"), { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  },
};

const show = new Show({
  stage,
  services,
  options: () => ({
    address: location.href.split("#")[0],
    fragment: location.hash,
    size: stageSize(stage),
    isCalm: reducedMotion.matches,
    isTouch: matchMedia("(pointer: coarse)").matches,
    canFillScreen,
    isScreensaver,
    isDriven: Boolean(navigator.webdriver),
  }),
  onStop() {
    storage.unlockAll();
    gestures.reset();
    keepTab(false);
  },
});
const send = (event, bytes) => show.send(event, bytes);

function addControls() {
  forwardInput(stage, send);
  gestures.followGestures(stage, send);
  followFiles(send);
  addEventListener("hashchange", () => {
    clearTimeout(addressTimer);
    send({ type: "link", fragment: location.hash });
  });
  document.querySelector("#panel").addEventListener("click", (event) => {
    event.currentTarget.blur();
    send({ type: "panel" });
  });
}

/** It takes no other input, so the page round a frame still scrolls. */
function addScreensaverControls() {
  const toggle = () => toggleFullscreen().catch(() => {});
  document.body.classList.add("screensaver");
  stage.addEventListener("dblclick", toggle);
  addEventListener("keydown", ({ key, ctrlKey, metaKey }) => ["f", "Enter"].includes(key) && !ctrlKey && !metaKey && toggle());
  addEventListener("hashchange", () => location.reload());
}

if (isScreensaver) addScreensaverControls();
else addControls();
followSize(stage, (size) => send({ type: "resize", ...size }));
reducedMotion.addEventListener("change", () => send({ type: "calm", isCalm: reducedMotion.matches }));
addEventListener("storage", ({ key }) => send({ type: "stored", key }));
keepAwakeInFullscreen();
show.start();
