// Fills the screen, and keeps it awake meanwhile.

/** An iPhone cannot, and a frame only if its page allows it. */
export const canFillScreen = Boolean(document.fullscreenEnabled);

export async function toggleFullscreen() {
  await (document.fullscreenElement ? document.exitFullscreen() : document.documentElement.requestFullscreen());
}

export function keepAwakeInFullscreen() {
  // This also knows of F11, and of a kiosk.
  const browsersOwn = matchMedia("(display-mode: fullscreen)");
  let lock;
  // The browser lets go of a lock when the page is hidden, and may refuse one to save the battery.
  const follow = () => {
    lock?.then((held) => held?.release());
    const isWanted = (document.fullscreenElement || browsersOwn.matches) && !document.hidden;
    lock = isWanted ? navigator.wakeLock?.request("screen").catch(() => {}) : undefined;
  };
  browsersOwn.addEventListener("change", follow);
  document.addEventListener("fullscreenchange", follow);
  document.addEventListener("visibilitychange", follow);
  follow();
}
