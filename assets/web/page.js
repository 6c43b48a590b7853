// The page's thread. The show runs in a worker, so nothing that it does can hold the page up. This side passes
// input to it, and does for it what only a page may. `src/hosts/web/events.rs` lists the events.

import { forwardInput, keepTab, wantText } from "./input.js";
import * as storage from "./storage.js";

/** The most that the show reads, in bytes. */
const LARGEST_FILE = 32 << 20;
/** The largest texture that every WebGPU device has, less the show's margin. */
const LARGEST_SIDE = 8128;
/** Browsers limit how often the address may change. */
const ADDRESS_DELAY_MS = 300;

const canvas = document.querySelector("canvas");
const picker = document.querySelector("#picker");
const progress = document.querySelector("progress");
const reducedMotion = matchMedia("(prefers-reduced-motion: reduce)");
let worker;
let addressTimer;

const send = (event) => worker.postMessage({ event });
const warn = (text) => send({ type: "warning", text });

function showGallery(reason) {
  worker?.terminate();
  if (document.body.dataset.state === "gallery") return;
  document.body.dataset.state = "gallery";
  if (reason) document.querySelector("#reason").textContent = `The live show has stopped: ${reason}. Reload the page to try again.`;
}

/** What the worker may ask for. */
const services = {
  ...storage.services,
  wantText,
  keepTab,
  fail: showGallery,
  lacksWebGpu: () => showGallery(),
  progress: (bytes) => (progress.value = bytes),
  ready: () => (document.body.dataset.state = "running"),
  setTitle: (title) => (document.title = title),
  announce: (text) => (document.querySelector("#notices").textContent = text),
  setFragment(fragment) {
    clearTimeout(addressTimer);
    const address = location.pathname + location.search + fragment;
    addressTimer = setTimeout(() => history.replaceState(null, "", address), ADDRESS_DELAY_MS);
  },
  async copy(text) {
    try {
      await navigator.clipboard.writeText(text);
    } catch {
      warn(`The browser kept the clipboard closed, so this was not copied: ${text}`);
    }
  },
  download(name, bytes) {
    const href = URL.createObjectURL(new Blob([bytes]));
    Object.assign(document.createElement("a"), { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  },
  pickFile: () => picker.click(),
  async toggleFullscreen() {
    try {
      await (document.fullscreenElement ? document.exitFullscreen() : document.documentElement.requestFullscreen());
    } catch {
      warn("The browser would not fill the screen");
    }
  },
};

async function serve({ data: { id, service, values } }) {
  try {
    const value = await services[service](...values);
    if (id) worker.postMessage({ answer: { id, value } });
  } catch (error) {
    if (!id) throw error;
    worker.postMessage({ answer: { id, error: error.message } });
  }
}

async function openFile(file) {
  if (!file) return;
  if (file.size > LARGEST_FILE) return warn(`${file.name}: it is larger than ${LARGEST_FILE >> 20} MB, the most that is read`);
  try {
    const bytes = await file.arrayBuffer();
    worker.postMessage({ event: { type: "file", name: file.name }, bytes }, [bytes]);
  } catch (error) {
    warn(`${file.name}: it cannot be read: ${error.message}`);
  }
}

/** `exact` is the browser's own count of device pixels, where it gives one. */
function stageSize(exact) {
  const { width, height } = canvas.getBoundingClientRect();
  const scale = Math.min(devicePixelRatio, LARGEST_SIDE / Math.max(width, height));
  const side = (points, counted) => {
    const pixels = Math.max(1, Math.round(points * scale));
    return Math.abs(counted - pixels) <= 1 ? Math.max(1, counted) : pixels;
  };
  return { width: side(width, exact?.inlineSize), height: side(height, exact?.blockSize), scale };
}

function followSize() {
  const observer = new ResizeObserver(([entry]) => send({ type: "resize", ...stageSize(entry.devicePixelContentBoxSize?.[0]) }));
  observer.observe(canvas);
  // A move to another monitor changes the ratio and not the size.
  const followRatio = () => {
    const onChange = () => {
      observer.disconnect();
      observer.observe(canvas);
      followRatio();
    };
    matchMedia(`(resolution: ${devicePixelRatio}dppx)`).addEventListener("change", onChange, { once: true });
  };
  followRatio();
}

function start() {
  worker = new Worker("worker.js", { type: "module" });
  worker.addEventListener("message", serve);
  worker.addEventListener("error", (error) => showGallery(error.message ?? "its program could not be loaded"));
  const options = {
    address: location.href.split("#")[0],
    fragment: location.hash,
    size: stageSize(),
    isCalm: reducedMotion.matches,
    isTouch: matchMedia("(pointer: coarse)").matches,
  };
  const offscreen = canvas.transferControlToOffscreen();
  worker.postMessage({ start: { canvas: offscreen, options, stored: storage.all() }, hidden: document.hidden }, [offscreen]);

  followSize();
  forwardInput(canvas, send);
  document.addEventListener("visibilitychange", () => worker.postMessage({ hidden: document.hidden }));
  reducedMotion.addEventListener("change", () => send({ type: "calm", isCalm: reducedMotion.matches }));
  addEventListener("hashchange", () => {
    clearTimeout(addressTimer);
    send({ type: "link", fragment: location.hash });
  });
  addEventListener("dragover", (event) => event.preventDefault());
  addEventListener("drop", (event) => {
    event.preventDefault();
    openFile(event.dataTransfer.files[0]);
  });
  picker.addEventListener("change", () => {
    openFile(picker.files[0]);
    picker.value = "";
  });
  document.querySelector("#panel").addEventListener("click", (event) => {
    event.currentTarget.blur();
    send({ type: "panel" });
  });
}

if (navigator.gpu && canvas.transferControlToOffscreen) start();
else showGallery();
