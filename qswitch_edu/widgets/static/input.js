// Keys and the pointer, for the stepper and the game.

// Whether this element has its own use for the key, as a menu has for the arrows.
function ownsKey(target, key) {
  if (target.closest(".qs-slot")) return false;
  if (target.matches("button, [type=checkbox]")) return key === " " || key === "Enter";
  return target.matches("input, select, [role=slider]") || target.isContentEditable;
}

// `actions` maps a key to what it does. They work after any click in the host's frame.
export function listenToKeys(root, { frame, fills, signal }, actions) {
  (fills ? document : frame).addEventListener("keydown", (event) => {
    const action = actions[event.key.length === 1 ? event.key.toLowerCase() : event.key];
    if (!action || event.altKey || event.ctrlKey || event.metaKey) return;
    if (event.target.isContentEditable || ownsKey(event.target, event.key)) return;
    event.preventDefault();
    event.stopPropagation();
    action(event);
  }, { signal, capture: true });

  // After a click the keys come back to the view. Someone who tabs to a control keeps its keys.
  let clicked = false;
  const takeKeys = () => root.focus({ preventScroll: true });
  frame.addEventListener("pointerdown", () => { clicked = true; }, { signal, capture: true });
  frame.addEventListener("keydown", () => { clicked = false; }, { signal, capture: true });
  frame.addEventListener("change", ({ target }) => clicked && target.matches("select") && takeKeys(), { signal });
  frame.addEventListener("click", ({ target, detail }) => {
    const typing = target.closest("select, input:not([type=checkbox], [type=range]), [role=slider], [contenteditable]");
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
