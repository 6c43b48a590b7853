// The browser's storage, which a worker cannot reach. An item's key is the path that the show knows it by.

const PREFIX = "fiddlehead/";
/** A write takes a moment to reach other tabs, so the lock is kept that long. */
const SETTLING_MS = 60;
/** Another tab holds a lock only while it writes, unless the browser has frozen it. */
const LOCK_TIMEOUT_MS = 10_000;

const releases = new Map();

function explained(error) {
  if (error.name === "QuotaExceededError") return new Error("the browser's storage is full");
  if (["TimeoutError", "AbortError"].includes(error.name)) return new Error("another tab is holding it");
  return new Error("the browser's storage is blocked");
}

/** Pairs of key and text. There are none if storage is blocked. */
export function all() {
  try {
    return Object.entries(localStorage).filter(([key]) => key.startsWith(PREFIX));
  } catch {
    return [];
  }
}

/** For when a worker has ended. */
export const unlockAll = () => [...releases.keys()].forEach(services.unlock);

export const services = {
  /** Waits until no other tab is changing the item, and gives its text. */
  async lock(key) {
    try {
      await new Promise((granted, refused) => {
        const hold = () => new Promise((release) => granted(releases.set(key, release)));
        // A page has locks only on https.
        if (!navigator.locks) return granted();
        navigator.locks.request(key, { signal: AbortSignal.timeout(LOCK_TIMEOUT_MS) }, hold).catch(refused);
      });
      return localStorage.getItem(key);
    } catch (error) {
      services.unlock(key);
      throw explained(error);
    }
  },

  unlock(key) {
    if (releases.has(key)) setTimeout(releases.get(key), SETTLING_MS);
    releases.delete(key);
  },

  store(key, text) {
    try {
      localStorage.setItem(key, text);
    } catch (error) {
      throw explained(error);
    }
  },
};
