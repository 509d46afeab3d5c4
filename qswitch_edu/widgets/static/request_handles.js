// @ts-check
// The handles for the requests: scheduling one, typing its age, dropping it, and adding another.
// In rows each request has its own. In the overview, the request that is followed has them.
import { html, setAttributes, setText } from "./dom.js";
import { buildLayer, buildNumberBox, handleButton } from "./handles.js";
import { inRows, shows } from "./moment.js";
import { AGE_BOX } from "./working.js";

/** @import { Lane } from "./data" */
/** @import { BuiltStepper, Edit, Part } from "./parts" */

const HANDLE_HEIGHT = 28;
const CROSS_WIDTH = 20;

/**
 * @param {Lane} lane
 * @param {number} slot
 * @param {number} request
 */
function isScheduled(lane, slot, request) {
  return lane.frames[slot - 1].registers.some(([, owner]) => owner === request);
}

/**
 * @param {HTMLElement} toggle
 * @param {boolean} scheduled
 */
function showScheduled(toggle, scheduled) {
  const tip = scheduled ? "Leave it out of this slot" : "Schedule it in this slot";
  setAttributes(toggle, { "aria-pressed": scheduled, "data-tip": tip });
}

/**
 * @param {BuiltStepper} stepper
 * @param {Edit} edit
 * @param {number} lane
 * @returns {Part}
 */
function buildRowHandles({ data, lanes, state, signal }, edit, lane) {
  const built = lanes[lane];
  const layer = buildLayer(built, built.timeline, signal);
  const whose = lanes.length > 1 ? `, ${data.lanes[lane].name}` : "";
  const rows = data.requests.map((users, request) => {
    const label = data.labels[request];
    const schedule = () => edit("schedule", { slot: state.slot, users, lane });
    const drop = () => edit("drop_request", { users });
    /** @param {number} value */
    const setAge = (value) => edit("age", { slot: state.slot, users, value });
    const range = { min: 1, max: data.sandbox.most.age };
    const toggle = handleButton(`Schedule ${label}${whose}`, "", schedule, signal, "qs-pick");
    toggle.dataset.request = String(request);
    return {
      toggle,
      cross: lane === 0 && handleButton(`Drop ${label}`, "×", drop, signal, "qs-cross-out"),
      box: buildNumberBox(`Age of ${label}${whose}`, range, setAge, signal),
    };
  });

  function laidOut() {
    const places = built.places().rows;
    if (!places) return;
    const tops = places.middles.map((middle) => middle - HANDLE_HEIGHT / 2);
    const width = places.gutter - CROSS_WIDTH - 8;
    rows.forEach(({ toggle, cross }, request) => {
      setText(toggle, places.names[request]);
      layer.put(toggle, { left: 3 - places.gutter, top: tops[request], width });
      if (cross)
        layer.put(cross, { left: -CROSS_WIDTH - 3, top: tops[request], width: CROSS_WIDTH });
    });
    rows.forEach(({ box }, request) => {
      if (places.age === null) box.element.remove();
      else layer.put(box.element, { left: places.age, top: tops[request], width: AGE_BOX });
    });
  }

  function drawn() {
    const run = data.lanes[lane];
    const { working } = run.frames[state.slot - 1];
    rows.forEach(({ toggle, box }, request) => {
      showScheduled(toggle, isScheduled(run, state.slot, request));
      // With queues the lane has backlogs, and only the working has the ages.
      const inWorking = Number(working?.columns[0][1][request]);
      box.show(run.measure === "age" ? run.ages[state.slot - 1][request] : inWorking);
    });
  }

  return { laidOut, drawn };
}

/**
 * @param {BuiltStepper} stepper
 * @param {Edit} edit
 * @returns {Part}
 */
function buildFollowedHandles({ root, data, lanes, state, signal }, edit) {
  const users = () => data.requests[state.follow];
  const range = { min: 1, max: data.sandbox.most.age };
  /** @param {number} value */
  const setAge = (value) => edit("age", { slot: state.slot, users: users(), value });
  const box = buildNumberBox("Its age", range, setAge, signal);
  const toggles = data.lanes.map(({ name }, lane) => {
    const text = lanes.length > 1 ? name : "scheduled";
    const schedule = () => edit("schedule", { slot: state.slot, users: users(), lane });
    const toggle = handleButton(`Schedule it, ${name}`, text, schedule, signal, "qs-pick");
    return toggle;
  });
  const drop = () => edit("drop_request", { users: users() });
  const tools = html(
    "span",
    { class: "qs-tools" },
    data.lanes[0].measure === "age" && html("label", {}, "age ", box.element),
    lanes.length > 1 && "scheduled by",
    toggles,
    handleButton("Drop it", "×", drop, signal, "qs-cross-out"),
  );
  root.querySelector(".qs-foot > label")?.after(tools);

  function drawn() {
    box.show(data.lanes[0].ages[state.slot - 1][state.follow]);
    toggles.forEach((toggle, lane) => {
      showScheduled(toggle, isScheduled(data.lanes[lane], state.slot, state.follow));
    });
  }
  return { drawn };
}

/**
 * In the overview, a click on a request's bar schedules it, or leaves it out.
 *
 * @param {BuiltStepper} stepper
 * @param {Edit} edit
 */
function listenToBars({ data, lanes, state, signal }, edit) {
  lanes.forEach((built, lane) => {
    /** @param {Event} event */
    function pick(event) {
      const users = data.requests[built.requestAt(/** @type {MouseEvent} */ (event))];
      if (users) edit("schedule", { slot: state.slot, users, lane });
    }
    const bars = built.element.querySelector(".qs-bars");
    bars?.setAttribute("data-tip", "Click a bar to schedule its request, or to leave it out");
    bars?.addEventListener("click", pick, { signal });
  });
}

/**
 * "+ request", which opens a button for each user. The users in a scene can be clicked too.
 *
 * @param {BuiltStepper} stepper
 * @param {Edit} edit
 */
function addRequestAdder({ root, data, signal }, edit) {
  /** @type {Set<number>} */
  const chosen = new Set();

  /** @param {boolean} choosing */
  function show(choosing) {
    if (!choosing) chosen.clear();
    root.classList.toggle("qs-choosing", choosing);
    setAttributes(open, { "aria-expanded": choosing });
    toggles.forEach((toggle, i) => setAttributes(toggle, { "aria-pressed": chosen.has(i + 1) }));
    setAttributes(add, { "aria-disabled": chosen.size < 2 });
    for (const user of root.querySelectorAll(".qs-user")) {
      user.toggleAttribute("data-chosen", chosen.has(Number(user.getAttribute("data-user"))));
    }
  }

  /** @param {number} user */
  function choose(user) {
    if (!chosen.delete(user)) chosen.add(user);
    show(true);
  }

  function finish() {
    edit("add_request", { users: [...chosen] });
    if (chosen.size > 1) close();
  }

  function close() {
    show(false);
    open.focus({ preventScroll: true });
  }

  /** @param {MouseEvent} event */
  function chooseInScene({ target }) {
    const user = target instanceof Element && target.closest(".qs-choosing .qs-user");
    if (user) choose(Number(user.getAttribute("data-user")));
  }

  const toggleOpen = () => show(open.ariaExpanded !== "true");
  const open = handleButton("+ request", "+ request", toggleOpen, signal, "qs-add");
  const toggles = data.names.map((_, i) =>
    handleButton(`User ${i + 1}`, String(i + 1), () => choose(i + 1), signal, "qs-round"),
  );
  const add = handleButton("Add", "Add", finish, signal, "qs-primary");
  const cancel = handleButton("Cancel", "Cancel", close, signal);
  const chooser = html("span", { class: "qs-chooser" }, "Click its users:", toggles, add, cancel);
  const foot = root.querySelector(".qs-foot");
  const tools = foot?.querySelector(".qs-tools");
  if (tools) tools.after(open, chooser);
  else foot?.prepend(open, chooser);
  root.addEventListener("click", chooseInScene, { signal });
  show(false);
}

/**
 * @param {BuiltStepper} stepper
 * @param {Edit} edit
 * @returns {Part}
 */
export function buildRequestHandles(stepper, edit) {
  const { data, lanes } = stepper;
  /** @type {Part[]} */
  let parts = [];
  if (shows(data, "ages")) {
    parts = inRows(data)
      ? lanes.map((_, lane) => buildRowHandles(stepper, edit, lane))
      : [buildFollowedHandles(stepper, edit)];
  }
  listenToBars(stepper, edit);
  addRequestAdder(stepper, edit);
  return {
    height: 6,
    laidOut: () => parts.forEach((part) => part.laidOut?.()),
    drawn: () => parts.forEach((part) => part.drawn()),
  };
}
