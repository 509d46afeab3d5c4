// @ts-check
// The explorer: a stepper with handles. Python makes every edit, and answers with a draft. Once the
// hand stops, the page asks for what the draft left out. See explorer.py.
import { buildCommands } from "./commands.js";
import { buildLuckHandles } from "./luck_handles.js";
import { buildPolicyMenus } from "./policy_menus.js";
import { buildRequestHandles } from "./request_handles.js";
import { mountStepper } from "./stepper.js";
import { buildSwitchHandles } from "./switch_handles.js";
import { buildTips } from "./tips.js";

/** @import { Frame } from "./data" */
/** @import { BuiltStepper, Edit, Part, SandboxRun } from "./parts" */

/**
 * @typedef {object} SandboxHost
 * @property {AbortSignal} signal
 * @property {{ send(message: object): void, expect(): void }} answers see answers.js
 * @property {(listener: (message: { incomplete?: boolean }) => void) => void} hear
 */

const HAND_STOPS = 250; // milliseconds
const LATE = 300; // milliseconds with no answer, after which the page checks that Python is there
/** @type {Frame} */
const BLANK = {
  registers: [],
  served: [],
  outcomes: {},
  borders: [],
  arrived: [],
  words: Array(4).fill(["", ""]),
  lotteries: [],
};
const PARTS = [
  buildPolicyMenus,
  buildSwitchHandles,
  buildRequestHandles,
  buildLuckHandles,
  buildCommands,
  buildTips,
];

/**
 * The talk with Python. A drag has only one value on its way, and keeps only the latest one back.
 *
 * @param {SandboxHost} host
 */
function buildMessenger(host) {
  let unanswered = false;
  let atRest = false;
  /** @type {{ gesture?: number } | null} */
  let heldBack = null;
  let timer = 0;

  function complete() {
    if (unanswered || host.signal.aborted) return;
    clearTimeout(timer);
    atRest = true;
    host.answers.send({ complete: true });
  }

  /** @param {object} message */
  function post(message) {
    clearTimeout(timer);
    unanswered = true;
    atRest = false;
    host.answers.send(message);
    timer = setTimeout(host.answers.expect, LATE);
  }

  function release() {
    const message = heldBack;
    heldBack = null;
    if (message) post(message);
  }

  /** @param {{ action: string, values: object, at: number[], gesture?: number }} message */
  function edit(message) {
    const { gesture } = message;
    if (heldBack?.gesture !== gesture) release();
    if (gesture && unanswered) heldBack = message;
    else post(message);
  }

  function answered() {
    unanswered = false;
    clearTimeout(timer);
    timer = setTimeout(complete, HAND_STOPS);
    release();
  }

  host.hear(({ incomplete }) => incomplete && atRest && complete());
  return { edit, answered, release, complete };
}

/** @param {SandboxRun} run */
function withEveryFrame(run) {
  for (const lane of run.draft ? run.lanes : []) {
    lane.frames = lane.frames.map((frame) => ({ ...BLANK, ...frame }));
  }
  return run;
}

/**
 * Returns the stepper's function for showing a change of state. Its `replace` takes new data.
 *
 * @param {HTMLElement} element
 * @param {SandboxRun} start
 * @param {SandboxHost} host
 */
export function mountSandbox(element, start, host) {
  const messenger = buildMessenger(host);
  let dragging = false;
  /** @type {SandboxRun | null} A drag keeps the view's elements, so its key may be out of date. */
  let shownInDrag = null;
  let awaited = 0; // the turn of the last draft that was left for another slot

  /** @param {BuiltStepper} stepper @returns {Part} */
  function extend(stepper) {
    /** @type {Edit} */
    function edit(action, values = {}, gesture) {
      stepper.pause();
      const { slot, first } = stepper.state;
      const at = [slot, first, first + stepper.lanes[0].span()];
      messenger.edit({ action, values, at, gesture });
    }
    const parts = PARTS.map((build) => build(stepper, edit));
    return {
      height: parts.reduce((sum, part) => sum + (part.height ?? 0), 0),
      laidOut: () => parts.forEach((part) => part.laidOut?.()),
      drawn() {
        for (const part of parts) part.drawn();
        const { draft } = stepper.data;
        if (!draft || draft.slot === stepper.state.slot || awaited === draft.turn + 1) return;
        awaited = draft.turn + 1;
        messenger.complete();
      },
    };
  }

  const stepper = mountStepper(element, withEveryFrame(start), { ...host, extend });

  /** @param {SandboxRun} run */
  function replace(run) {
    if (run.draft) messenger.answered();
    show(run);
  }

  /** @param {SandboxRun} run */
  function show(run) {
    shownInDrag = dragging ? run : null;
    const focused = document.activeElement;
    const handle = element.contains(focused) && (focused?.getAttribute("data-handle") ?? "");
    stepper.replace(withEveryFrame(run), dragging);
    if (handle === false || element.contains(document.activeElement)) return;
    const again = element.querySelector(`[data-handle="${CSS.escape(handle)}"]`);
    /** @type {HTMLElement} */ (again ?? element.firstChild).focus({ preventScroll: true });
  }

  function endDrag() {
    dragging = false;
    setTimeout(() => shownInDrag && show(shownInDrag)); // after the slider's last event
  }

  const { signal } = host;
  element.addEventListener(
    "pointerdown",
    ({ target }) => {
      dragging = target instanceof HTMLInputElement && target.type === "range";
    },
    { signal },
  );
  for (const type of ["pointerup", "pointercancel"]) {
    addEventListener(type, endDrag, { signal });
  }
  element.addEventListener("change", messenger.release, { signal });
  if (start.draft) messenger.answered();
  return Object.assign(() => stepper(), { replace });
}
