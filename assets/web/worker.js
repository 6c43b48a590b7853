// The show's thread. It loads the program, and gives it the `page` that `crates/platform/src/web/page.rs` declares.

import { keepCopy, programFiles } from "./offline.js";

/** Browsers take a much longer timer for none at all. */
const LONGEST_TIMER_MS = 86_400_000;

/** Stored items and opened files, by path. */
const files = new Map();
/** How often another tab has changed each stored item. */
const changes = new Map();
const awaited = new Map();
const events = [];
let lastId = 0;
let frameTime = 0;
let isHidden = false;
/** Called when there is news for a show that is waiting. */
let wake = () => {};

const tell = (service, ...values) => postMessage({ service, values });
const ask = (service, ...values) =>
  new Promise((resolve, reject) => {
    awaited.set(++lastId, { resolve, reject });
    postMessage({ id: lastId, service, values });
  });
const remember = (path, text) => (text === null ? files.delete(path) : files.set(path, new TextEncoder().encode(text)));
const newsOrTimeout = (milliseconds) =>
  new Promise((resolve) => {
    const timer = setTimeout(resolve, Math.min(milliseconds, LONGEST_TIMER_MS));
    wake = () => resolve(clearTimeout(timer));
  });

/** A press or a release gets a frame of its own, so that a slow frame loses no click or drag. */
function takeEvents() {
  const press = events.findIndex(({ phase }) => phase && phase !== "move");
  return events.splice(0, press < 0 ? events.length : Math.max(press, 1));
}

globalThis.page = {
  tell: (service, values) => tell(service, ...values),
  read: (path) => files.get(path),
  decode(bytes) {
    const marked = { "255,254": "utf-16le", "254,255": "utf-16be" }[bytes.subarray(0, 2)];
    try {
      return new TextDecoder(marked, { fatal: !marked }).decode(bytes);
    } catch {
      return new TextDecoder("windows-1252").decode(bytes);
    }
  },
  changes: (path) => changes.get(path) ?? 0,
  pause: () => new Promise((resolve) => setTimeout(resolve)),
  lock: async (path) => void remember(path, await ask("lock", path)),
  async store(path, text) {
    await ask("store", path, text);
    remember(path, text);
  },
  /** Gives the time and the events of the next frame. An event ends the wait, but not before `soonest`. */
  async nextFrame(soonest, latest) {
    const left = () => frameTime + (events.length ? soonest : latest) - performance.now();
    while (isHidden || left() > 0) await newsOrTimeout(isHidden ? Infinity : left());
    frameTime = await new Promise((resolve) => requestAnimationFrame(resolve));
    return JSON.stringify({ time: frameTime, events: takeEvents() });
  },
};

/** For each graphics API, whether a worker of this browser has it. */
const PROBES = {
  webgpu: () => navigator.gpu?.requestAdapter({ powerPreference: "low-power" }),
  webgl2: () => new OffscreenCanvas(1, 1).getContext("webgl2", { powerPreference: "low-power" }),
};

async function load({ api, canvas, options, stored }) {
  const offered = await Promise.resolve().then(PROBES[api]).catch(() => false);
  if (!offered || !globalThis.requestAnimationFrame) return tell("lacksApi", api);
  // Bevy asks for the context twice, and Firefox refuses the second time.
  let context;
  canvas.getContext = (...values) => (context ??= OffscreenCanvas.prototype.getContext.apply(canvas, values));
  canvas.addEventListener("webglcontextlost", () => tell("fail", "the graphics device was lost"));
  Object.assign(page, { canvas, options: JSON.stringify({ ...options, isSoftware: Boolean(offered.info?.isFallbackAdapter) }) });
  stored.forEach(([path, text]) => remember(path, text));

  const { script, wasm } = programFiles(api);
  const [{ default: init }, response] = await Promise.all([import(script), fetch(wasm)]).catch(() => [{}]);
  if (!response?.ok) throw new Error("its program could not be loaded");
  const kept = keepCopy(response);
  let loaded = 0;
  const count = (chunk, stream) => {
    tell("progress", (loaded += chunk.length));
    stream.enqueue(chunk);
  };
  // With its own type, the program compiles while it arrives, whatever type the host gives it.
  const body = response.body.pipeThrough(new TransformStream({ transform: count }));
  await init({ module_or_path: new Response(body, { headers: { "Content-Type": "application/wasm" } }) });
  await kept;
  tell("programKept", api);
}

onmessage = ({ data: { start, hidden, event, bytes, answer } }) => {
  isHidden = hidden ?? isHidden;
  if (start) load(start).catch((error) => tell("fail", error.message));
  if (bytes) files.set(event.name, new Uint8Array(bytes));
  if (event?.type === "stored") changes.set(event.key, page.changes(event.key) + 1);
  if (event) events.push(event);
  if (answer) {
    const { resolve, reject } = awaited.get(answer.id);
    awaited.delete(answer.id);
    if (answer.error) reject(answer.error);
    else resolve(answer.value);
  }
  wake();
};
onunhandledrejection = ({ reason }) => tell("fail", String(reason?.message ?? reason));
