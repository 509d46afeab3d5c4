// The stepper. It draws recorded runs and computes nothing about them.
import { button, clamp, html, largest, onWidth, setAttributes } from "./dom.js";
import { buildHistory } from "./history.js";
import { buildLane } from "./lane.js";
import { SWAP, stateLegend } from "./memory.js";
import { nameKey } from "./star.js";

const PHASE_NAMES = ["allocate", "link", "swap", "age"];
const SCALE_SPAN = 10; // the bars keep one scale for this many slots

// `state` holds the slot and the phase, and outlives the view. `moved` hears of the learner's steps.
export function mountStepper(element, data, { state, signal, moved }) {
  Object.assign(state, { slot: 1, phase: SWAP, follow: 0, weighted: false, ...state });
  const lanes = data.lanes.map((lane) => buildLane(data, lane, data.lanes.length === 1));
  const menu = html("select", {}, data.labels.map((label, request) => html("option", { value: request }, label)));
  const history = buildHistory(data, menu);
  const peaks = data.lanes[0].ages.map((_, t) => largest(data.lanes.map((lane) => largest(lane.ages[t]))));
  let ready = false;

  function show(change = {}) {
    Object.assign(state, change);
    state.slot = clamp(state.slot, 1, data.slots);
    if (!ready) return;
    const start = Math.floor((state.slot - 1) / SCALE_SPAN) * SCALE_SPAN;
    const oldest = largest(peaks.slice(start, start + SCALE_SPAN + 1));
    for (const part of [...lanes, history]) part.draw({ ...state, oldest });
    phases.forEach((tab, phase) => setAttributes(tab, { "aria-pressed": phase === state.phase }));
    setAttributes(weigh, { "aria-pressed": state.weighted });
    if (menu.selectedIndex !== state.follow) menu.selectedIndex = state.follow;
    Object.assign(root.dataset, { slot: state.slot, phase: PHASE_NAMES[state.phase] });
  }

  function go(change) {
    show(change);
    moved(state);
  }

  const bySlot = (step) => go({ slot: state.slot + step });
  function byPhase(step) {
    const at = clamp((state.slot - 1) * 4 + state.phase + step, 0, data.slots * 4 - 1);
    go({ slot: Math.floor(at / 4) + 1, phase: at % 4 });
  }

  const phases = PHASE_NAMES.map((name, phase) => button(`${phase + 1} ${name}`, {}, () => go({ phase }), signal));
  const weigh = button("weights", { title: "Show the policy's weights as the bars" },
    () => show({ weighted: !state.weighted }), signal);
  const key = nameKey(data);
  const root = html("div", {
    class: `qs-stepper qs-view qs-lanes-${Math.min(lanes.length, 3)}`, tabindex: 0, role: "group",
    "aria-label": "Stepper. Left and right arrows step by slot; down and up, by phase.",
  },
  html("div", { class: "qs-toolbar" },
    button("‹ slot", { "aria-label": "Previous slot" }, () => bySlot(-1), signal),
    button("slot ›", { "aria-label": "Next slot" }, () => bySlot(1), signal),
    html("span", { class: "qs-phases" },
      button("‹", { "aria-label": "Previous phase" }, () => byPhase(-1), signal), phases,
      button("phase ›", { "aria-label": "Next phase" }, () => byPhase(1), signal)),
    data.lanes.some((lane) => lane.frames[0].weights) && weigh,
    html("span", { class: "qs-caption qs-hint" }, "keys: ← → slot, ↑ ↓ phase")),
  html("div", { class: "qs-lanes" }, lanes.map((lane) => lane.element)),
  stateLegend(), key && html("div", { class: "qs-caption qs-names" }, key), history.element);

  root.addEventListener("keydown", (event) => {
    const action = {
      ArrowLeft: () => bySlot(-1), ArrowRight: () => bySlot(1),
      ArrowUp: () => byPhase(-1), ArrowDown: () => byPhase(1),
      Home: () => go({ slot: 1 }), End: () => go({ slot: data.slots }),
    }[event.key];
    if (!action || event.target === menu || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    event.stopPropagation();
    action();
  }, { signal });
  root.addEventListener("click", ({ target }) => {
    const follow = target.closest("[data-follow]")?.dataset.follow;
    if (follow) show({ follow: Number(follow) });
    if (!target.closest("button, select, label")) root.focus({ preventScroll: true });
  }, { signal });
  menu.addEventListener("change", () => show({ follow: Number(menu.value) }), { signal });

  function layOut() {
    if (!root.clientWidth) return;
    for (const part of [...lanes, history]) part.layOut();
    ready = true;
    show();
  }

  root.dataset.slot = state.slot;
  element.replaceChildren(root);
  layOut();
  onWidth(root, layOut, signal);
  return show;
}
