// Serves the page without a network, from the caches that `offline.js` fills. It is the same for every version.

const SITE = registration.scope;
const PREFIX = `fiddlehead ${SITE} `;
/** On a network that hardly answers, the kept page is better than a wait. */
const PATIENCE_MS = 4000;

async function kept(address) {
  const newestFirst = (await caches.keys()).filter((name) => name.startsWith(PREFIX)).reverse();
  for (const cacheName of newestFirst) {
    const response = await caches.match(address, { cacheName, ignoreVary: true });
    if (response) return response;
  }
}

/** The network comes first, so that a new version is used as soon as it is published. */
async function index(request) {
  const fetched = fetch(request.url, { cache: "no-cache", redirect: "manual" });
  const answer = fetched.then((response) => (response.status < 400 ? response : undefined)).catch(() => {});
  const timeout = new Promise((resolve) => setTimeout(resolve, PATIENCE_MS));
  return (await Promise.race([answer, timeout])) ?? (await kept(SITE)) ?? fetched;
}

addEventListener("install", () => skipWaiting());
addEventListener("fetch", (event) => {
  const { request } = event;
  const path = request.url.split(/[?#]/)[0];
  if (request.method !== "GET" || !path.startsWith(SITE)) return;
  if (request.mode === "navigate" && [SITE, `${SITE}index.html`].includes(path)) event.respondWith(index(request));
  else event.respondWith(kept(path).catch(() => {}).then((response) => response ?? fetch(request)));
});
