// Passes keys, the mouse and fingers to the show, and leaves the browser its own shortcuts.

import { isTyping, onKey } from "./gestures.js";

/** Keys with which the browser would otherwise scroll, search or move the focus. */
const SHOW_KEYS = /^(.|Arrow.*|Home|End|Page.*|Backspace|Enter|Tab|F[124])$/u;
/** With Ctrl, in a text field. */
const EDITING_KEYS = /^([acxyz]|Enter|Backspace|Arrow.*)$/;
/** With Ctrl, anywhere. */
const UNDO_CODES = ["KeyY", "KeyZ"];
/** A mouse that has been still this long is hidden, and the panel's button with it. */
const IDLE_MS = 4000;
/** For wheels that count in lines. */
const PIXELS_PER_LINE = 33;

const field = document.querySelector("#typing");
/** The key for each code that is down. */
const held = new Map();
let keepsTab = false;

/** Says whether the gallery, the rule or the panel has the keys, and so needs Shift+Tab. */
export function keepTab(isKept) {
  keepsTab = isKept;
}

export function forwardInput(stage, send) {
  forwardKeys(send);
  forwardPointers(stage, send);
}

function forwardKeys(send) {
  const sendKey = (code, key, isDown, repeat = false) => {
    if (isDown) held.set(code, key);
    else if (!held.delete(code)) return;
    send({ type: "key", code, key, isDown, repeat });
  };
  const tap = (key, code = "") => [true, false].forEach((isDown) => sendKey(code, key, isDown));
  const releaseAll = () => held.forEach((key, code) => sendKey(code, key, false));
  // To the show, a Mac's Command key is Ctrl.
  const named = ({ code, key }) => (key === "Meta" ? ["ControlLeft", "Control"] : [code, key]);

  addEventListener("keydown", (event) => {
    const { key } = event;
    const isModifier = ["Control", "Meta", "Shift"].includes(key);
    const isShortcut = (event.ctrlKey || event.metaKey || event.altKey) && !event.getModifierState("AltGraph");
    const isUndo = !event.altKey && (/^[a-z]$/i.test(key) ? /[yz]/i.test(key) : UNDO_CODES.includes(event.code));
    const isOurs = isShortcut ? isUndo || (isTyping && EDITING_KEYS.test(key)) : SHOW_KEYS.test(key) || ["Escape", "Delete"].includes(key);
    // Shift+Tab takes the focus out of the show, and then keys are the button's.
    const isLeaving = (key === "Tab" && event.shiftKey && !keepsTab) || event.target instanceof HTMLButtonElement;
    if (document.body.dataset.state !== "running" || isLeaving || !(isOurs || isModifier)) return;
    if (isOurs) event.preventDefault();
    onKey(event, keepsTab);
    sendKey(...named(event), true, event.repeat);
  });
  addEventListener("keyup", (event) => {
    // A Mac reports no release of the keys that were pressed with Command.
    if (event.key === "Meta") releaseAll();
    else sendKey(...named(event), false);
  });
  addEventListener("blur", releaseAll);
  addEventListener("paste", (event) => {
    event.preventDefault();
    send({ type: "paste", text: event.clipboardData.getData("text/plain") });
  });

  // A phone's keyboard reports edits and not keys. The field keeps one character, so that there is always one to delete.
  field.addEventListener("focus", () => (field.value = " "));
  const takeEdit = (event) => {
    if (event.isComposing) return;
    if (field.value === "") tap("Backspace");
    [...field.value.slice(1)].forEach((character) => tap(character));
    field.value = " ";
  };
  field.addEventListener("input", takeEdit);
  field.addEventListener("compositionend", takeEdit);
}

function forwardPointers(stage, send) {
  const PHASES = { pointerdown: "down", pointermove: "move", pointerup: "up", pointercancel: "cancel" };
  let idleTimer;

  for (const [name, phase] of Object.entries(PHASES)) {
    stage.addEventListener(name, (event) => {
      const { clientX: x, clientY: y, pointerId } = event;
      if (event.pointerType === "touch") return send({ type: "touch", phase, id: pointerId, x, y });
      if (phase === "down") stage.setPointerCapture(pointerId);
      send({ type: "mouse", phase, button: event.button, x, y });
    });
  }
  addEventListener("pointermove", (event) => {
    document.body.classList.remove("idle");
    clearTimeout(idleTimer);
    if (event.pointerType === "mouse") idleTimer = setTimeout(() => document.body.classList.add("idle"), IDLE_MS);
  });
  stage.addEventListener("contextmenu", (event) => event.preventDefault());
  // Safari would zoom the page with a pinch, whatever `touch-action` says.
  stage.addEventListener("gesturestart", (event) => event.preventDefault());

  const onWheel = (event) => {
    // A pinch on a trackpad comes as Ctrl and the wheel, but with no key down. With the key, it is the browser's zoom.
    if ([...held.values()].includes("Control")) return;
    event.preventDefault();
    const scale = (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : PIXELS_PER_LINE) * (event.ctrlKey ? 2 : 0.5);
    send({ type: "wheel", x: -event.deltaX * scale, y: -event.deltaY * scale });
  };
  stage.addEventListener("wheel", onWheel, { passive: false });
}
