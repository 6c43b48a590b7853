// Fills the screen, and keeps it awake meanwhile.

/** An iPhone cannot, and a frame only if its page allows it. */
export const canFillScreen = Boolean(document.fullscreenEnabled);

let lock;

/** The browser lets go of a lock when the page is hidden, and may refuse one to save the battery. */
function keepAwake(isWanted) {
  lock?.then((held) => held?.release());
  lock = isWanted ? navigator.wakeLock?.request("screen").catch(() => {}) : undefined;
}

export async function toggleFullscreen() {
  if (document.fullscreenElement) return document.exitFullscreen();
  // Safari grants a first lock only within a gesture, and the request for fullscreen uses the gesture up.
  keepAwake(true);
  try {
    await document.documentElement.requestFullscreen();
  } catch (error) {
    keepAwake(false);
    throw error;
  }
}

export function keepAwakeInFullscreen() {
  // This also knows of F11, and of a kiosk.
  const browsersOwn = matchMedia("(display-mode: fullscreen)");
  const follow = () => {
    const isWanted = Boolean(document.fullscreenElement || browsersOwn.matches) && !document.hidden;
    if (isWanted !== Boolean(lock)) keepAwake(isWanted);
  };
  browsersOwn.addEventListener("change", follow);
  document.addEventListener("fullscreenchange", follow);
  document.addEventListener("visibilitychange", follow);
  follow();
}
