// Keys and the pointer, for the stepper and the game.
import { keyName } from "./presses.js";

const SLIDER_KEYS = /^(Arrow|Home|End)/;
const DRAG = 6; // pixels; a press that moves less is a click
const CLICKER_KEYS = ["PageDown", "PageUp"]; // among text, they are left to scroll the page

// Whether this element has its own use for the key, as a menu has for the arrows.
function ownsKey(target, key) {
  if (target.closest(".qs-slot") || CLICKER_KEYS.includes(key)) return false;
  if (target.matches("button, summary, [role=button], [type=checkbox]")) return key === " " || key === "Enter";
  return target.matches("[role=slider], .qs-slider input") ? SLIDER_KEYS.test(key) : target.matches("input, select, textarea");
}

// `actions` maps a key to what it does. They work after any click or drag in the host's frame.
export function listenToKeys(root, { frame, fills, signal }, actions) {
  document.addEventListener("keydown", (event) => {
    if (!event.key) return; // a browser's autofill sends none
    const whole = fills || document.fullscreenElement === frame;
    const action = actions[keyName(event)];
    if (!action || event.altKey || event.ctrlKey || event.metaKey) return;
    if (!whole && (!frame.contains(event.target) || CLICKER_KEYS.includes(event.key))) return;
    if (event.target.isContentEditable || ownsKey(event.target, event.key)) return;
    event.preventDefault();
    event.stopPropagation();
    action(event);
  }, { signal, capture: true });

  // When the pointer is done with a control, the keys come back to the view. Someone who tabs to a
  // control, or clicks one to type in it, keeps its keys.
  let pressed = null;
  const takeKeys = () => root.focus({ preventScroll: true });
  frame.addEventListener("pointerdown", ({ target }) => { pressed = target; }, { signal, capture: true });
  document.addEventListener("keydown", () => { pressed = null; }, { signal, capture: true });
  document.addEventListener("pointerup", () => {
    if (!pressed?.closest(".noUi-target")) return;
    pressed = null;
    takeKeys();
  }, { signal, capture: true });
  frame.addEventListener("change", ({ target }) => target.contains(pressed) && takeKeys(), { signal });
  frame.addEventListener("click", ({ target, detail }) => {
    const typing = target.closest("select, textarea, input:not([type=checkbox], [type=range]), [contenteditable]");
    if (detail && !typing && !target.closest(".qs-card")) takeKeys();
  }, { signal });
}

// The pointer on a lane's pictures. Pointing at a request marks it, and a click picks it. Any other click on
// the timeline goes to that slot, as a drag does. Each of the three is optional.
// A press acts only as it ends in a click, so a finger that lands here to scroll the page changes nothing.
export function listenToPointer(lane, { mark, pick, seek }, signal) {
  for (const picture of lane.pictures) {
    const seeks = seek && picture === lane.timeline;
    const on = (type, listener) => picture.addEventListener(type, listener, { signal });
    let [pressedAt, dragged] = [null, false];
    on("pointerdown", (event) => {
      [pressedAt, dragged] = [event.button ? null : event, false];
      if (seeks) picture.setPointerCapture(event.pointerId);
    });
    on("pointermove", (event) => {
      if (seeks && pressedAt) {
        const across = Math.abs(event.clientX - pressedAt.clientX);
        dragged ||= across > Math.max(DRAG, Math.abs(event.clientY - pressedAt.clientY));
      }
      const dragging = dragged && pressedAt;
      mark?.(dragging ? -1 : lane.requestAt(event));
      if (dragging) seek(lane.slotAt(event));
    });
    on("lostpointercapture", () => { pressedAt = null; });
    on("pointerleave", () => mark?.(-1));
    on("click", (event) => {
      if (dragged) return;
      const request = pick ? lane.requestAt(event) : -1;
      if (request >= 0) pick(request);
      else if (seeks) seek(lane.slotAt(event));
    });
  }
}
