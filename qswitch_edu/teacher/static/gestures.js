// @ts-check
// Turning the slides by finger: a swipe, or a tap on anything that has no use of its own for one.

const SWIPE = 40; // pixels; a finger that moves less has not swiped
const BACK_SIDE = 1 / 3; // the share of the screen, from its left, on which a tap goes back
const TAKES_TAPS = "a, button, label, summary, .qs-view";

/** @param {Event} event @param {string} selector */
export function happenedIn(event, selector) {
  // A view may have redrawn itself, and dropped the event's target.
  return event.composedPath().some((one) => one instanceof Element && one.matches(selector));
}

/** @param {() => void} forward @param {() => void} back */
export function listenToFingers(forward, back) {
  /** @type {Touch | null} */
  let start = null;
  let byFinger = false;
  const zoomedIn = () => (visualViewport?.scale ?? 1) > 1.01; // a finger then moves the picture

  addEventListener("touchstart", (event) => {
    const swipes = event.touches.length === 1 && !happenedIn(event, "input[type=range]");
    start = swipes ? event.touches[0] : null;
  });
  // A swipe that crosses a stepper's timeline must not also drag it.
  addEventListener(
    "pointermove",
    (event) => event.pointerType === "touch" && event.stopPropagation(),
    { capture: true },
  );
  addEventListener("touchend", ({ changedTouches: [end] }) => {
    if (!start || zoomedIn()) return;
    const [across, down] = [end.clientX - start.clientX, end.clientY - start.clientY];
    if (Math.abs(across) > Math.max(SWIPE, Math.abs(down))) (across < 0 ? forward : back)();
  });

  addEventListener("pointerdown", ({ pointerType }) => (byFinger = pointerType === "touch"));
  addEventListener("click", (event) => {
    if (!byFinger || zoomedIn() || happenedIn(event, TAKES_TAPS)) return;
    (event.clientX < BACK_SIDE * innerWidth ? back : forward)();
  });
}
