// Keys and the pointer, for the stepper and the game.

const SLIDER_KEYS = /^(Arrow|Home|End)/;
const CLICKER_KEYS = ["PageDown", "PageUp"]; // among text, they are left to scroll the page

// Whether this element has its own use for the key, as a menu has for the arrows.
function ownsKey(target, key) {
  if (target.closest(".qs-slot") || CLICKER_KEYS.includes(key)) return false;
  if (target.matches("button, [type=checkbox]")) return key === " " || key === "Enter";
  return target.matches("[role=slider]") ? SLIDER_KEYS.test(key) : target.matches("input, select");
}

// `actions` maps a key to what it does. They work after any click or drag in the host's frame.
export function listenToKeys(root, { frame, fills, signal }, actions) {
  document.addEventListener("keydown", (event) => {
    if (!event.key) return; // a browser's autofill sends none
    const whole = fills || document.fullscreenElement === frame;
    const action = actions[event.key.length === 1 ? event.key.toLowerCase() : event.key];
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
    const typing = target.closest("select, input:not([type=checkbox], [type=range]), [contenteditable]");
    if (detail && !typing && !target.closest(".qs-card")) takeKeys();
  }, { signal });
}

// Pointing at a request marks it, a click follows it, and a timeline can be dragged.
export function listenToPointer(lane, { mark, follow, seek }, signal) {
  let press = null;
  lane.element.addEventListener("pointerdown", (event) => {
    if (event.button) return;
    press = { x: event.clientX, request: lane.requestAt(event), seeks: seek && lane.timeline.contains(event.target) };
    if (!press.seeks) return;
    lane.timeline.setPointerCapture(event.pointerId);
    seek(lane.slotAt(event));
  }, { signal });
  lane.element.addEventListener("pointermove", (event) => {
    if (!press?.seeks) return mark(lane.requestAt(event));
    if (Math.abs(event.clientX - press.x) > 3) {
      press.request = -1;
      mark(-1);
    }
    return seek(lane.slotAt(event));
  }, { signal });
  lane.element.addEventListener("pointerup", () => {
    if (press?.request >= 0) follow(press.request);
    press = null;
  }, { signal });
  for (const type of ["pointerleave", "pointercancel"]) {
    lane.element.addEventListener(type, () => {
      press = null;
      mark(-1);
    }, { signal });
  }
}
