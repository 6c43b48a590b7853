// Measures the stage for the show. `CanvasSize` in `crates/hosts/src/web/canvas.rs` has the same fields.

/** A phone's third pixel for each point would more than double the work, for sharpness that is hard to see. */
const MAX_PIXEL_RATIO = 2;

/** Its edges are those of the part of the screen that nothing hides. */
const safeArea = document.querySelector("#safe-area");

/** `exact` is the browser's own count of device pixels, where it gives one. */
export function stageSize(stage, exact) {
  const { width, height, left, top, right, bottom } = stage.getBoundingClientRect();
  const scale = Math.min(devicePixelRatio, MAX_PIXEL_RATIO);
  const side = (points, counted) => {
    const pixels = Math.max(1, Math.round(points * scale));
    return Math.abs(counted - pixels) <= 1 ? Math.max(1, counted) : pixels;
  };
  const safe = safeArea.getBoundingClientRect();
  const insets = [safe.left - left, safe.top - top, right - safe.right, bottom - safe.bottom];
  return { width: side(width, exact?.inlineSize), height: side(height, exact?.blockSize), scale, insets };
}

export function followSize(stage, onChange) {
  let exact;
  const observer = new ResizeObserver((entries) => {
    exact = entries.find(({ target }) => target === stage)?.devicePixelContentBoxSize?.[0] ?? exact;
    onChange(stageSize(stage, exact));
  });
  const observe = () => {
    observer.disconnect();
    [stage, safeArea].forEach((element) => observer.observe(element));
    // A move to another monitor changes the ratio and not the size.
    matchMedia(`(resolution: ${devicePixelRatio}dppx)`).addEventListener("change", observe, { once: true });
  };
  observe();
  // Turning a phone over moves the notch to the other side, and changes no size.
  screen.orientation?.addEventListener("change", observe);
}
