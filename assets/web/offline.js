// Keeps this version's files in the browser's cache, from which `service-worker.js` serves them.
//
// All but `index.html` lie in a folder that is named after their contents, so two versions never mix. The index
// is kept last, and only then are older versions deleted. So there is always one whole version.

import { FILES } from "./release.js";

const FOLDER = new URL(".", import.meta.url);
const SITE = new URL("..", FOLDER);
const VERSION = FOLDER.href.slice(SITE.href.length);
/** Keep in step with `service-worker.js`. Other copies of the show may share the host, and so its caches. */
const PREFIX = `fiddlehead ${SITE.href} `;

const openCache = () => caches.open(PREFIX + VERSION);

export const programFiles = (api) => ({ script: new URL(`${api}.js`, FOLDER), wasm: new URL(`${api}_bg.wasm`, FOLDER) });

/** Keeps a copy of a response as it arrives, so that it need not be fetched twice. A cache may be missing, full or blocked. */
export async function keepCopy(response) {
  try {
    const copy = response.clone();
    const cache = await openCache();
    if (await cache.match(copy.url)) copy.body.cancel();
    else await cache.put(copy.url, copy);
  } catch {}
}

async function keep(api) {
  await navigator.serviceWorker.register(new URL("service-worker.js", SITE));
  const cache = await openCache();
  const files = [...FILES.map((name) => new URL(name, FOLDER)), ...Object.values(programFiles(api))];
  await Promise.all(files.map(async (file) => (await cache.match(file)) ?? cache.add(file)));

  const index = await fetch(SITE.href + "index.html", { cache: "no-cache" });
  const text = await index.text();
  // A newer version may have been published since this page was loaded.
  if (!index.ok || !text.includes(VERSION)) return;
  await cache.put(SITE, new Response(text, { headers: { "Content-Type": "text/html" } }));
  const others = (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== PREFIX + VERSION);
  await Promise.all(others.map((name) => caches.delete(name)));
}

/** Without https, a cache or a network, the show just goes on. */
export const keepForOffline = (api) => keep(api).catch(() => {});
