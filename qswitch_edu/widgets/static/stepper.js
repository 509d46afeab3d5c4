// The stepper. It draws recorded runs and computes nothing about them.
import { arrange, buildKey, layOutLanes } from "./arrangement.js";
import { buildStory } from "./changes.js";
import { button, clamp, html, largest, roundUp, setAttributes, setText } from "./dom.js";
import { listenToKeys, listenToPointer } from "./input.js";
import { buildLane, nameKey } from "./lane.js";
import { AGE, PHASE_NAMES, SWAP, hasQueues, inRows, shows, starredLabel } from "./moment.js";
import { BEAT, buildPlayer, setMotion } from "./player.js";
import { unlessHeld } from "./presses.js";
import { fitToRoom, fullScreenButton, toggleFullScreen } from "./room.js";
import { peakAge, windowAround } from "./timeline.js";

const PHASE_TABS = ["Allocate", "Links", "Swap", "Age"];

// A request that was changed. Or else one that is scheduled in this slot, and served if any is.
function firstFollowed(data, slot) {
  const changed = data.lanes.flatMap((lane) => lane.changed ?? []).findLast(({ request }) => request !== null);
  if (changed) return changed.request;
  const frames = data.lanes.map((lane) => lane.frames[slot - 1]);
  return frames.flatMap((frame) => [...frame.served, ...frame.registers.map(([, request]) => request)])[0] ?? 0;
}

// The host's `state` outlives the view. Its `moved` hears of the learner's steps.
// Returns a function that shows a change to that state.
export function mountStepper(element, data, host) {
  const [choices, { state }] = [data.choices ?? [data], host];
  // The highest age at each time. Rows keep one scale for all the choices, so that they can be compared.
  const peaksOf = (lanes) => lanes[0].ages.map((_, time) => largest(lanes.flatMap((lane) => [lane, lane.unchanged ?? lane]).map((run) => largest(run.ages[time]))));
  const shared = choices.length > 1 && inRows(choices[0]) && peaksOf(choices.flatMap((run) => run.lanes));
  let [mounted, chosen, showRun] = [];

  function choose(choice) {
    show({ choice });
    element.querySelectorAll(".qs-choices button")[choice].focus({ preventScroll: true });
    host.moved();
  }

  // In rows, the weights come as the working's columns, which need the room to be shared out afresh.
  const showsWorking = () => Boolean(state.weighted) && inRows(choices[state.choice]);
  const wanted = () => `${state.choice} ${showsWorking()}`;

  function toggleWeights() {
    show({ weighted: !state.weighted });
    element.querySelector(".qs-foot button").focus({ preventScroll: true });
    host.moved();
  }

  function show(change = {}) {
    Object.assign(state, change);
    state.choice = clamp(state.choice ?? 0, 0, choices.length - 1);
    if (wanted() === chosen && !("playing" in change)) showRun();
    else mount();
  }

  function mount() {
    mounted?.abort();
    [mounted, chosen] = [new AbortController(), wanted()];
    const signal = AbortSignal.any([host.signal, mounted.signal]);
    const menu = choices.length > 1 && html("div", { class: "qs-choices", role: "group", "aria-label": "Recorded runs" },
      choices.map((run, i) => button(run.label, { "aria-pressed": i === state.choice }, () => choose(i), signal)));
    showRun = mountRun(element, onShow(), { ...host, signal, toggleWeights }, menu);
  }

  function onShow() {
    const run = choices[state.choice];
    const peaks = shared || peaksOf(run.lanes);
    const parts = showsWorking() ? [...run.parts, "why"] : run.parts;
    return { ...run, parts, peaks, peak: largest(peaks), has_story: choices.some((one) => one.story) };
  }

  // Show another run. If it needs the same room, or a slider is `held`, the elements stay.
  show.replace = (run, held) => {
    choices[0] = run;
    if (!showRun.replace(onShow(), held)) mount();
  };

  show();
  return show;
}

// With no menu of speeds, Play takes its time only where there are links to watch.
const usualSpeed = (data) => (shows(data, "phases") ? 1 : shows(data, "switch") ? 2 : 5);

function mountRun(element, data, host, choices) {
  const { state, signal, moved } = host;
  const [rows, phased] = [inRows(data), shows(data, "phases")];
  state.slot = clamp(state.slot, 1, data.slots);
  if (!data.requests[state.follow]) {
    state.follow = firstFollowed(data, state.slot);
    moved();
  }
  Object.assign(state, { first: 1, weighted: false, speed: usualSpeed(data), playing: false, ...state, hover: -1, oldest: 0 });
  const lanes = data.lanes.map((lane) => buildLane(data, lane));
  const story = buildStory(data);
  let [ready, scale] = [false, 1];

  function draw() {
    const { peaks } = data;
    // The bars keep their scale from slot to slot, until it is too small or far too large.
    const needed = largest(peaks.slice(state.slot - 1, state.slot + 1));
    if (needed > state.oldest || needed < 0.55 * state.oldest) state.oldest = roundUp(needed);
    const span = lanes[0].span();
    const inView = largest(peaks.slice(state.first - 1, state.first + span));
    const peak = rows || data.ahead ? Math.max(5, inView) : peakAge(data.lanes, peaks, state.first, state.slot, span);
    const followed = shows(data, "ages") ? state.follow : -1;
    for (const lane of lanes) lane.draw({ ...state, peak, marked: state.hover < 0 ? followed : state.hover });
    tabs.forEach((tab, phase) => setAttributes(tab, { "aria-pressed": phase === state.phase }));
    setAttributes(weigh, { "aria-pressed": state.weighted });
    setText(readout, state.slot);
    slider.value = state.slot;
    if (menu.selectedIndex !== state.follow) menu.selectedIndex = state.follow;
    setAttributes(root, { "data-slot": state.slot, "data-phase": PHASE_NAMES[state.phase] });
    story.show(root);
    extension?.drawn();
  }

  // Go to a slot and a phase. A drag on the timeline passes `held`, so the slots stay under the hand.
  function show(change = {}, motion = 0, held = false) {
    Object.assign(state, change);
    state.slot = clamp(state.slot, 1, data.slots);
    if (!ready) return;
    const span = lanes[0].span();
    state.first = held ? clamp(state.first, state.slot - span + 1, state.slot) : windowAround(data, state.slot, state.first, span);
    setMotion(root, motion);
    draw();
  }

  function go(...step) {
    show(...step);
    moved();
  }

  // With no buttons for the phases, nothing would explain a slot that is only half shown.
  function goToSlot(slot, held = false) {
    go({ slot, phase: phased ? state.phase : Math.max(state.phase, SWAP) }, 0, held);
  }

  function restyle(change) {
    if (!ready || Object.keys(change).every((name) => state[name] === change[name])) return;
    Object.assign(state, change);
    draw();
  }

  function keep(change) {
    restyle(change);
    moved();
  }

  const position = () => (state.slot - 1) * 4 + state.phase;
  const last = phased ? AGE : SWAP; // the phase on which Play leaves a slot
  const atEnd = (bySlot) => state.slot === data.slots && (bySlot || state.phase >= last);
  function byPhase(step, motion = step > 0 ? BEAT : 0) {
    const at = clamp(position() + step, 0, data.slots * 4 - 1);
    go({ slot: Math.floor(at / 4) + 1, phase: at % 4 }, motion);
  }

  const rewind = (bySlot) => atEnd(bySlot) && go({ slot: 1, phase: bySlot ? SWAP : 0 });
  const player = buildPlayer(state, {
    advance(bySlot, motion) {
      if (host.loops && atEnd(bySlot)) rewind(bySlot);
      else if (bySlot) go({ slot: state.slot + 1, phase: SWAP });
      else byPhase(state.phase === last ? 4 - last : 1, motion);
      return host.loops || !atEnd(bySlot);
    },
    rewind,
    // A screen reader could not keep up with Play.
    changed: (playing) => lanes.forEach((lane) => setAttributes(lane.sentence, { "aria-live": playing ? "off" : "polite" })),
  }, signal);
  const names = hasQueues(data.lanes[0]) ? PHASE_TABS.with(AGE, "Queue") : PHASE_TABS;
  const tabs = names.map((name, phase) => button(`${phase + 1} ${name}`, {}, () => go({ phase }, BEAT), signal));
  const weigh = button("weights", { title: "Show the weights by which the policy chooses" }, host.toggleWeights, signal);
  const menu = html("select", {}, data.labels.map((_, request) => html("option", { value: request }, starredLabel(data, data.lanes[0], request))));
  const readout = html("b", { style: `min-width:${String(data.slots).length}ch` });
  const slider = html("input", { class: "qs-slot", type: "range", min: 1, max: data.slots, value: state.slot, "aria-label": "slot" });
  const arrangementOf = (run) => arrange(run, run.lanes, run.sandbox ? Math.max(440, 58 + 130 * lanes.length) : [490, 510][lanes.length - 1] ?? 72 + 148 * lanes.length);
  const arranged = arrangementOf(data);
  const root = html("div", {
    class: `qs-stepper ${arranged.classes}`, style: arranged.style, tabindex: 0, role: "group",
    "aria-label": "Stepper. Left and right arrows step by slot; down and up, by phase.", "data-slot": state.slot,
  },
  html("div", { class: "qs-toolbar" }, player.play, html("span", { class: "qs-readout" }, "slot ", readout), html("div", { class: "qs-track" }, slider),
    phased ? [html("div", { class: "qs-phases" },
      button("‹", { class: "qs-repeats", "aria-label": "Previous phase", title: "Previous phase (↑)" }, () => byPhase(-1), signal), tabs,
      button("›", { class: "qs-repeats", "aria-label": "Next phase", title: "Next phase (↓)" }, () => byPhase(1), signal)), player.speed] : choices,
    fullScreenButton(host)),
  phased && choices,
  html("div", { class: "qs-lanes" }, lanes.map((lane) => lane.element)),
  html("div", { class: "qs-foot" }, !rows && shows(data, "ages") && html("label", {}, "follow ", menu),
    shows(data, "weights") && data.lanes.some((lane) => lane.frames[0].weights ?? lane.frames[0].working) && weigh,
    buildKey(data),
    phased && html("span", { class: "qs-hint" }, "← → slot · ↑ ↓ phase · Space play")),
  story.element, nameKey(data));
  const extension = host.extend?.({ root, data, lanes, state, signal, go, pause: () => state.playing && player.set(false) });

  const bySlots = (step) => () => goToSlot(state.slot + step);
  listenToKeys(root, host, {
    ArrowLeft: bySlots(-1), ArrowRight: bySlots(1), PageUp: bySlots(-1), PageDown: bySlots(1),
    ArrowUp: () => byPhase(-1), ArrowDown: () => byPhase(1),
    Home: () => goToSlot(1), End: () => goToSlot(data.slots),
    " ": unlessHeld(player.toggle), f: unlessHeld(() => toggleFullScreen(host.frame)),
  });
  const pointer = {
    seek: (slot) => slot === null || slot === state.slot || goToSlot(slot, true),
    ...(!rows && { mark: (hover) => restyle({ hover }), pick: (follow) => keep({ follow }) }),
  };
  for (const lane of lanes) listenToPointer(lane, pointer, signal);
  slider.addEventListener("input", () => goToSlot(slider.valueAsNumber), { signal });
  menu.addEventListener("change", () => keep({ follow: Number(menu.value) }), { signal });

  element.replaceChildren(root);
  const shapeOf = (run) => JSON.stringify([run.layout, run.parts, run.labels, run.lanes.map((lane) => lane.name)]);
  const frameOf = (run) => JSON.stringify([arrangementOf(run), run.marks, run.memory_key, run.phrases]); // built only once
  const builtFrame = frameOf(data);
  show.replace = (run, held) => {
    if (shapeOf(run) !== shapeOf(data) || (!held && frameOf(run) !== builtFrame)) return false;
    run.lanes.forEach((lane, i) => {
      for (const key of Object.keys(data.lanes[i])) if (!(key in lane) && key !== "widths") delete data.lanes[i][key];
      Object.assign(data.lanes[i], lane);
    });
    Object.assign(data, { draft: null }, run, { lanes: data.lanes });
    if (!ready) return true;
    for (const lane of lanes) lane.refresh();
    if (run.draft) lanes.forEach((lane) => lane.layOut());
    else layOutLanes(root, data, data.lanes, lanes, scale);
    extension?.laidOut();
    show({}, 0, true);
    return true;
  };

  const more = (phased && choices ? 34 : 0) + story.height + (extension?.height ?? 0);
  fitToRoom(root, host, { ...arranged, least: arranged.least + more }, (fitted) => {
    scale = fitted;
    story.show(root);
    for (const lane of lanes) lane.reserve();
    layOutLanes(root, data, data.lanes, lanes, scale);
    extension?.laidOut();
    ready = true;
    show({ first: 1 }); // a wider picture has room for earlier slots again
  });
  player.set(state.playing);
  return show;
}
