// Fitting a view to the room that it has: a notebook's output, a page, a phone or the whole display.
import { button, canvas, clamp, paint, shape } from "./dom.js";

const WIDTH = 860; // what the overview is designed for, at a scale of 1
const ROWS_WIDTH = 740; // less, so that the type of rows is larger
const LARGEST_ROWS = 1.6; // their scale among text
const NARROW = 620; // below this, the parts stack
const SURROUND = 128; // what Jupyter's bars take from the window's height

export function icon(d) {
  const element = canvas({ class: "qs-icon", viewBox: "0 0 16 16", "aria-hidden": true });
  paint(element, shape("path", { d }));
  return element;
}

export function toggleFullScreen(frame) {
  return document.fullscreenElement ? document.exitFullscreen() : frame.requestFullscreen();
}

export function fullScreenButton(host) {
  return document.fullscreenEnabled && button(icon("M2 6V2h4M10 2h4v4M14 10v4h-4M6 14H2v-4"),
    { class: "qs-expand", "aria-label": "Full screen", title: "Full screen (F)" }, () => toggleFullScreen(host.frame), host.signal);
}

// Size `root`, then call `layOut(scale)`: now, and whenever the room changes. `least` is the height
// that the view needs at a scale of 1. The host's frame also holds any controls above the view.
// A `snug` view takes no more height than it needs, unless it has the whole display.
// On a slide the host gives the scale, and the frame has its height already.
export function fitToRoom(root, { frame, fills, signal, scale: fixed }, { least, snug }, layOut) {
  let [fitted, pending] = ["", 0];
  const above = () => root.getBoundingClientRect().top - frame.getBoundingClientRect().top + frame.scrollTop;

  function fit() {
    const [width, whole] = [root.clientWidth, fills || document.fullscreenElement === frame];
    const narrow = width < NARROW;
    // A phone's window changes height as it scrolls, and the stacked layout does not depend on it.
    const room = () => [width, narrow || innerHeight, whole, Math.round(above())].join();
    if (!width || signal.aborted || room() === fitted) return;
    if (fixed) return fillSlide(room());
    frame.style.setProperty("--qs-scale", 1);
    const total = whole ? innerHeight - 10 : Math.min(innerHeight - SURROUND, snug ? Infinity : Math.max(width * 0.66, least + above() + 60));
    const fits = snug ? Math.min(width / ROWS_WIDTH, total / (least + above())) : Math.min(width / WIDTH, total / (1.1 * least + above()));
    const scale = narrow ? 1 : clamp(fits, 1, snug && !whole ? LARGEST_ROWS : 5);
    frame.style.setProperty("--qs-scale", scale);
    root.classList.toggle("qs-narrow", narrow);
    root.classList.toggle("qs-cramped", width < (snug ? ROWS_WIDTH : WIDTH) - 40);
    root.style.height = narrow ? "" : `${Math.floor(Math.max(snug && !whole ? 0 : total - above(), least * scale))}px`;
    layOut(scale);
    fitted = room();
  }

  function fillSlide(room) {
    frame.style.setProperty("--qs-scale", fixed);
    root.style.height = "100%";
    layOut(fixed);
    fitted = room;
  }
  function soon() {
    cancelAnimationFrame(pending);
    pending = requestAnimationFrame(fit);
  }

  const observer = new ResizeObserver(soon);
  observer.observe(root);
  observer.observe(frame);
  signal.addEventListener("abort", () => observer.disconnect());
  addEventListener("resize", soon, { signal });
  frame.addEventListener("fullscreenchange", soon, { signal });
  fit();
}
