// @ts-check
// A tip by the mouse, which says what a click on a handle would do. A browser's own comes too late.
import { clamp, html, setText } from "./dom.js";

/** @import { BuiltStepper, Part } from "./parts" */

const OFFSET = 16; // pixels

/**
 * @param {BuiltStepper} stepper
 * @returns {Part}
 */
export function buildTips({ root, signal }) {
  /** @type {HTMLElement} */
  const tip = html("div", { class: "qs-tip", "aria-hidden": true, hidden: "" });
  /** @type {Element | null} */
  let handle = null;

  function drawn() {
    const words = handle?.isConnected && handle.getAttribute("data-tip");
    tip.hidden = !words;
    if (words) setText(tip, words);
  }

  /** @param {PointerEvent} event */
  function follow({ type, target, pointerType, clientX, clientY }) {
    const pointing = type === "pointermove" && pointerType === "mouse" && target instanceof Element;
    handle = pointing ? target.closest("[data-tip]") : null;
    drawn();
    if (tip.hidden) return;
    const box = root.getBoundingClientRect();
    const left = clamp(clientX - box.left + OFFSET, 0, box.width - tip.offsetWidth);
    const below = clientY - box.top + OFFSET;
    const fitsBelow = below + tip.offsetHeight <= box.height;
    tip.style.translate = `${left}px ${fitsBelow ? below : below - 2 * OFFSET - tip.offsetHeight}px`;
  }

  root.addEventListener("pointermove", follow, { signal });
  root.addEventListener("pointerleave", follow, { signal });
  root.append(tip);
  return { drawn };
}
