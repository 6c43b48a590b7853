// Runs the show in a worker. When one renderer fails, it starts another worker with the next, on the same figure.

import { PROGRAM_BYTES } from "./release.js";
import * as storage from "./storage.js";

/** The best first. The CPU renderer has only one thread here, and still needs a graphics API to show its pictures. */
const RENDERERS = [
  { name: "WebGPU", api: "webgpu" },
  { name: "WebGL2", api: "webgl2" },
  { name: "WebGL2 and the CPU renderer", api: "webgl2", needsCpu: true },
  { name: "WebGPU and the CPU renderer", api: "webgpu", needsCpu: true },
];
/** A renderer that has played this long is sound, so its failure is put down to sleep or a driver's reset. */
const PROVEN_MS = 300_000;
/** A browser that has lost its graphics needs a moment before it can offer them again. */
const RESTART_DELAY_MS = 500;
/** After a reset of the GPU it may need much longer. These are the waits before further tries. */
const RETRY_DELAYS_MS = [1_000, 2_000, 4_000, 8_000, 15_000];
/** The reason that the worker gives. Another program may have caused that, so a renderer is forgiven it once. */
const DEVICE_LOST = "the graphics device was lost";
const LONGEST_REASON = 160;

const shortened = (reason) => (reason.length > LONGEST_REASON ? `${reason.slice(0, LONGEST_REASON)}…` : reason);
const progress = document.querySelector("progress");
const { dataset } = document.body;

export class Show {
  #host;
  #renderers = RENDERERS.filter(({ api }) => api !== "webgpu" || navigator.gpu);
  #worker;
  /** When the present worker showed its first picture. */
  #readyAt;
  /** As JSON. */
  #resumePoint;
  /** Why the last renderer that could start has stopped. */
  #failure;
  /** The waits that are left since the show last played. */
  #retryDelays = [];
  /** The renderer on which it last did. */
  #lastPlayed;
  /** The one that has lost its device once already. */
  #forgiven;
  #isInView = true;

  /** `options` gives the page's part of `PageOptions`. `onStop` is called whenever a worker is ended. */
  constructor(host) {
    this.#host = host;
    document.addEventListener("visibilitychange", () => this.#tellIfHidden());
    // In a frame of another page, the show may be scrolled out of view.
    new IntersectionObserver((entries) => {
      this.#isInView = entries.at(-1).isIntersecting;
      this.#tellIfHidden();
    }).observe(host.stage);
  }

  send(event, bytes) {
    this.#worker?.postMessage({ event, bytes }, bytes ? [bytes] : []);
  }

  start() {
    const [renderer] = this.#renderers;
    if (!renderer || !HTMLCanvasElement.prototype.transferControlToOffscreen) return this.#showStills();
    const worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
    this.#worker = worker;
    worker.onmessage = ({ data }) => this.#serve(worker, data);
    worker.onerror = (error) => worker === this.#worker && this.#fail(error.message ?? "its program could not be loaded");
    Object.assign(progress, { value: 0, max: PROGRAM_BYTES[renderer.api] });

    // A canvas serves only one worker and one API.
    const used = this.#host.stage.querySelector("canvas");
    const fresh = document.createElement("canvas");
    used.replaceWith(fresh);
    const canvas = fresh.transferControlToOffscreen();
    const resumePoint = JSON.parse(this.#resumePoint ?? null);
    const options = { ...this.#host.options(), needsCpu: renderer.needsCpu ?? false, resumePoint };
    worker.postMessage({ start: { api: renderer.api, canvas, options, stored: storage.all() } }, [canvas]);
    this.#tellIfHidden();
  }

  #tellIfHidden() {
    this.#worker?.postMessage({ hidden: document.hidden || !this.#isInView });
  }

  #ownServices = {
    progress: (bytes) => (progress.value = bytes),
    setResumePoint: (point) => (this.#resumePoint = point),
    setLabels: (labels) => (document.body.dataset.labels = labels),
    ready: () => this.#ready(),
    fail: (reason) => this.#fail(reason),
    lacksApi: (lacking) => {
      if (this.#retryDelays.length) return this.#restartAfter(this.#retryDelays.shift());
      this.#stop();
      this.#renderers = this.#renderers.filter(({ api }) => api !== lacking);
      this.start();
    },
  };

  async #serve(worker, { id, service, values }) {
    if (worker !== this.#worker) return;
    try {
      const value = await (this.#ownServices[service] ?? this.#host.services[service])(...values);
      if (id) worker.postMessage({ answer: { id, value } });
    } catch (error) {
      if (!id) throw error;
      worker.postMessage({ answer: { id, error: error.message } });
    }
  }

  #ready() {
    const [{ name }] = this.#renderers;
    this.#readyAt = Date.now();
    this.#retryDelays = [...RETRY_DELAYS_MS];
    this.#lastPlayed = this.#renderers[0];
    Object.assign(dataset, { state: "running", renderer: name });
    if (this.#failure && !this.#host.options().isScreensaver) {
      this.send({ type: "warning", text: `The show goes on with ${name}. It had stopped: ${this.#failure}.` });
    }
  }

  #fail(reason) {
    console.info(`Fiddlehead stopped on ${this.#renderers[0].name}: ${reason}`);
    const isStillAway = !this.#readyAt && this.#renderers[0] === this.#lastPlayed && this.#retryDelays.length;
    if (isStillAway) return this.#restartAfter(this.#retryDelays.shift());
    // A phone takes the graphics from tabs that are not in view.
    const isExcused = document.hidden || Date.now() - this.#readyAt > PROVEN_MS;
    const isFirstLoss = reason === DEVICE_LOST && this.#forgiven !== this.#renderers[0];
    const isBlameless = this.#readyAt && (isExcused || isFirstLoss);
    if (isBlameless && !isExcused) this.#forgiven = this.#renderers[0];
    this.#failure = isBlameless ? undefined : shortened(reason);
    if (!isBlameless) this.#renderers.shift();
    this.#restartAfter(RESTART_DELAY_MS);
  }

  #restartAfter(delay) {
    this.#stop();
    dataset.state = "loading";
    setTimeout(() => this.start(), delay);
  }

  #stop() {
    this.#worker.terminate();
    this.#worker = this.#readyAt = undefined;
    this.#host.onStop();
  }

  #showStills() {
    dataset.state = "stills";
    if (this.#failure) {
      document.querySelector("#reason").textContent = `The live show cannot go on in this browser: ${this.#failure}. Reload the page to try again.`;
    }
  }
}
