// @ts-check
// The kinds of handle that an explorer has, and the layer in which they lie over a picture.
// Each has a `data-handle`, by which it gets the focus back when the view is built again.
import { button, html, setAttributes, setText } from "./dom.js";

/** @import { Slider } from "./data" */
/** @import { BuiltLane } from "./parts" */

/** @type {("pointerdown" | "pointermove" | "pointerup" | "pointercancel")[]} */
const FINGER_EVENTS = ["pointerdown", "pointermove", "pointerup", "pointercancel"];
const TAP = 6; // pixels that a finger may stray during a tap

/**
 * @param {string} name for a screen reader
 * @param {string} text
 * @param {() => void} action
 * @param {AbortSignal} signal
 * @param {string} [kind] its classes
 * @returns {HTMLElement}
 */
export function handleButton(name, text, action, signal, kind) {
  const tip = name === text ? null : name;
  const attributes = { class: kind, "aria-label": tip, "data-handle": name, "data-tip": tip };
  return button(text, attributes, action, signal);
}

/**
 * A slider under its reading. All the values of one drag have the same `gesture`.
 *
 * @param {string} name for a screen reader
 * @param {Node | string} heading
 * @param {(value: number, gesture: number) => void} moved
 * @param {AbortSignal} signal
 */
export function buildSlider(name, heading, moved, signal) {
  /** @type {HTMLInputElement} */
  const input = html("input", { type: "range", "aria-label": name, "data-handle": name });
  const reading = html("b");
  let gesture = 0;
  let sent = NaN; // the last value, until Python has answered it
  /** @type {{ x: number, y: number, value: number } | null} */
  let touch = null; // a finger that may yet turn out to be scrolling the page

  function move() {
    gesture ||= 1 + Math.random();
    sent = input.valueAsNumber;
    moved(sent, gesture);
  }

  /** @param {Slider} slider */
  function show({ value, min, max, step, reading: words }) {
    setAttributes(input, { min, max, step, "aria-valuetext": words });
    setText(reading, words);
    if (Math.abs(value - sent) < step / 2 || input.closest("[data-status=error]")) sent = NaN;
    if (!gesture && Number.isNaN(sent)) input.valueAsNumber = value;
  }

  /** @param {PointerEvent} event */
  function followFinger({ type, pointerType, x, y }) {
    if (type === "pointerdown" && pointerType === "touch") {
      touch = { x, y, value: input.valueAsNumber };
    }
    if (!touch) return;
    const [across, down] = [Math.abs(x - touch.x), Math.abs(y - touch.y)];
    if (type === "pointercancel" || down > Math.max(across, TAP)) {
      input.valueAsNumber = touch.value;
      touch = null;
    } else if (type === "pointerup" || across > TAP) {
      if (input.valueAsNumber !== touch.value) move();
      touch = null;
    }
  }

  input.addEventListener("input", () => touch || move(), { signal });
  for (const type of FINGER_EVENTS) input.addEventListener(type, followFinger, { signal });
  for (const type of ["change", "pointerup", "pointercancel"]) {
    input.addEventListener(type, () => (gesture = 0), { signal });
  }
  const element = html("div", { class: "qs-slider" }, html("span", {}, heading, reading), input);
  return { element, show };
}

/**
 * A box for a whole number. It reports once the number has been entered, or the box has been left.
 *
 * @param {string} name for a screen reader
 * @param {{ min: number, max: number }} range
 * @param {(value: number) => void} entered
 * @param {AbortSignal} signal
 */
export function buildNumberBox(name, range, entered, signal) {
  /** @type {HTMLInputElement} */
  const element = html("input", {
    class: "qs-box",
    type: "number",
    inputmode: "numeric",
    "data-jp-suppress-context-menu": "", // or a tap on the selected number opens JupyterLab's menu
    "aria-label": name,
    "data-handle": name,
    ...range,
  });
  let typing = false;

  function enter() {
    if (!typing) return;
    typing = false;
    entered(element.valueAsNumber);
  }

  element.addEventListener("focus", () => element.select(), { signal });
  element.addEventListener("input", () => (typing = true), { signal });
  element.addEventListener("blur", () => (typing = false), { signal });
  element.addEventListener("change", enter, { signal });
  element.addEventListener("keydown", ({ key }) => key === "Enter" && enter(), { signal });
  return {
    element,
    /** @param {number} value */
    show(value) {
      if (!typing && element.valueAsNumber !== value) element.valueAsNumber = value;
    },
  };
}

/**
 * A layer that has its origin at a picture's. `put` places a handle in the picture's own units.
 *
 * @param {BuiltLane} lane
 * @param {SVGSVGElement} picture
 * @param {AbortSignal} signal
 */
export function buildLayer(lane, picture, signal) {
  const element = html("div", { class: "qs-layer" });

  function follow() {
    const inner = picture.getBoundingClientRect();
    const outer = lane.element.getBoundingClientRect();
    element.style.left = `${inner.left - outer.left}px`;
    element.style.top = `${inner.top - outer.top - lane.element.clientTop}px`;
  }

  /**
   * @param {HTMLElement} handle
   * @param {{ left: number, top: number, width?: number }} place
   */
  function put(handle, place) {
    const sides = Object.entries(place).map(([side, units]) => `--qs-${side}:${units}`);
    setAttributes(handle, { style: sides.join(";") });
    if (handle.parentElement !== element) element.append(handle);
  }

  const observer = new ResizeObserver(follow);
  observer.observe(lane.element);
  observer.observe(picture);
  signal.addEventListener("abort", () => observer.disconnect());
  picture.after(element);
  return { put };
}
