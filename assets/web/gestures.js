// Opens the file picker, copies, fills the screen and brings up a phone's keyboard. Safari allows these only while it
// handles a click or a key, and the show answers frames later. So the show says where such controls are
// (`crates/ui/src/gesture_controls.rs`), and the work starts here, within the gesture.

import { pickFile } from "./files.js";
import { toggleFullscreen } from "./fullscreen.js";

/** The show's own request for a task that has been started here comes within this time, or never. */
const ANSWER_MS = 10_000;
/** So soon after another press, the show may not yet have said who has the keys. An F may then be meant for the gallery. */
const SETTLING_MS = 1000;
/** As in egui. A pointer that has moved further is dragging. */
const CLICK_DISTANCE = 6;

const field = document.querySelector("#typing");
/** For each task that was started in a gesture, what takes the show's request. */
const started = new Map();
let controls = [];
let usesTouch = false;
let lastPress = -Infinity;
let warn;

/** Whether a text field of the show has the keyboard. */
export let isTyping = false;

function awaitRequest(task, onRequest = () => {}, onSilence = () => {}) {
  started.set(task, onRequest);
  setTimeout(() => {
    if (started.get(task) === onRequest && started.delete(task)) onSilence();
  }, ANSWER_MS);
}

const fillScreen = () => toggleFullscreen().catch(() => warn("The browser would not fill the screen"));

/** Each starts a task within a gesture. */
const TASKS = {
  pickFile() {
    pickFile();
    awaitRequest("pickFile");
  },
  toggleFullscreen() {
    fillScreen();
    awaitRequest("toggleFullscreen");
  },
  /** The clipboard is promised a text now, and given it when the show has it. */
  copy() {
    if (!navigator.clipboard?.write) return;
    const { promise, resolve, reject } = withResolvers();
    const item = new ClipboardItem({ "text/plain": promise });
    const isWritten = navigator.clipboard.write([item]).then(() => true, () => false);
    const onRequest = async (text) => {
      resolve(new Blob([text], { type: "text/plain" }));
      if (!(await isWritten)) await copyNow(text);
    };
    promise.catch(() => {});
    awaitRequest("copy", onRequest, reject);
  },
  type() {
    if (!usesTouch) return;
    field.focus();
    setTimeout(() => isTyping || field.blur(), ANSWER_MS);
  },
};

function withResolvers() {
  const parts = {};
  parts.promise = new Promise((resolve, reject) => Object.assign(parts, { resolve, reject }));
  return parts;
}

async function copyNow(text) {
  try {
    await navigator.clipboard.writeText(text);
  } catch {
    warn(`The browser kept the clipboard closed, so this was not copied: ${text}`);
  }
}

/** Makes a service that does a task itself, unless a gesture has started it. */
const unlessStarted =
  (task, otherwise) =>
  (...values) => {
    const take = started.get(task) ?? otherwise;
    started.delete(task);
    take(...values);
  };

export const services = {
  setGestureControls: (json) => (controls = JSON.parse(json)),
  pickFile: unlessStarted("pickFile", pickFile),
  toggleFullscreen: unlessStarted("toggleFullscreen", fillScreen),
  copy: unlessStarted("copy", copyNow),
  wantText(isWanted) {
    isTyping = isWanted;
    if (isWanted && usesTouch) field.focus();
    else field.blur();
  },
};

/** For when a worker has ended. */
export function reset() {
  controls = [];
  services.wantText(false);
}

/** Starts the task of a key that the show is about to get. `hasKeys` says if the gallery, the rule or the panel has them. */
export function onKey({ key, ctrlKey, metaKey, repeat }, hasKeys) {
  const isSettled = performance.now() - lastPress > SETTLING_MS;
  if (key !== "Shift") lastPress = performance.now();
  if (repeat) return;
  if (ctrlKey || metaKey) {
    if (isTyping && ["c", "x"].includes(key)) TASKS.copy();
  } else if (isTyping || !isSettled) {
    return;
  } else if (!hasKeys && key.toLowerCase() === "f") {
    TASKS.toggleFullscreen();
  } else if (hasKeys && [" ", "Enter"].includes(key)) {
    TASKS[controls.find(({ hasFocus }) => hasFocus)?.task]?.();
  }
}

export function followGestures(stage, send) {
  let press;
  warn = (text) => send({ type: "warning", text });
  stage.addEventListener("pointerdown", ({ clientX: x, clientY: y, pointerType }) => {
    usesTouch = pointerType === "touch";
    lastPress = performance.now();
    const control = controls.find(({ area: [left, top, right, bottom] }) => x >= left && x <= right && y >= top && y <= bottom);
    press = control && { x, y, task: control.task };
  });
  stage.addEventListener("pointermove", ({ clientX, clientY }) => {
    if (press && Math.hypot(clientX - press.x, clientY - press.y) > CLICK_DISTANCE) press = undefined;
  });
  stage.addEventListener("click", () => {
    TASKS[press?.task]?.();
    press = undefined;
  });
  // The mouse events that follow a tap would take the focus from the field, and a phone's keyboard with it.
  stage.addEventListener("mousedown", (event) => usesTouch && event.preventDefault());
}
