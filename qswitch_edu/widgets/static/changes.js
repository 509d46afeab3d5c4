// @ts-check
// What a picture adds for a run that was changed: the changed slots, the run that would have been,
// and a sentence on what the change did.
import { html, setText, shape } from "./dom.js";

/** @import { Lane, Run } from "./data" */

/**
 * The part of a chart that is on show. It runs from time `start` to time `end`.
 *
 * @typedef {object} Chart
 * @property {number} start
 * @property {number} end
 * @property {(time: number) => number} x
 * @property {(value: number) => number} y
 */

const STORY_HEIGHT = 42;
const LIST_HEIGHT = 24;

/**
 * The changed slots between two times. With a request, only those that concern it.
 *
 * @param {Lane} lane
 * @param {number} start
 * @param {number} end
 * @param {number} [request]
 */
export function changedSlots(lane, start, end, request) {
  const concerned = (lane.changed ?? []).filter(
    (one) => request === undefined || one.request === null || one.request === request,
  );
  const slots = new Set(concerned.map((one) => one.slot));
  return [...slots].filter((slot) => start < slot && slot <= end);
}

/**
 * Whether this LLE was made to work or to fail.
 *
 * @param {Lane} lane
 * @param {number} slot
 * @param {number} request
 * @param {number} user
 */
export function isChanged(lane, slot, request, user) {
  return lane.changed?.some(
    (one) => one.slot === slot && one.request === request && one.user === user,
  );
}

/**
 * @param {number} x
 * @param {number} y
 * @param {number} width
 * @param {number} height
 */
export function changedColumn(x, y, width, height) {
  return shape("rect", { class: "qs-changed", x, y, width, height, rx: 3 });
}

/**
 * A path for the staircase that would have been, where it differs from the one that is.
 *
 * @param {number[]} ages
 * @param {number[]} unchanged
 * @param {Chart} chart
 */
export function stairsWithout(ages, unchanged, { start, end, x, y }) {
  /** @param {number} time */
  const differs = (time) => start <= time && time < end && ages[time] !== unchanged[time];
  let path = "";
  for (let time = start; time < end; time++) {
    if (!differs(time)) continue;
    if (!differs(time - 1)) path += `M${x(time)} ${y(unchanged[Math.max(start, time - 1)])}`;
    path += `V${y(unchanged[time])}H${x(time + 1)}`;
    if (!differs(time + 1) && time + 1 < end) path += `V${y(unchanged[time + 1])}`;
  }
  return path;
}

/**
 * The same for a line that slopes from one time to the next.
 *
 * @param {number[]} values
 * @param {number[]} unchanged
 * @param {Chart} chart
 */
export function slopesWithout(values, unchanged, { start, end, x, y }) {
  /** @param {number} time */
  const differs = (time) => values[time] !== unchanged[time];
  /** @param {number} time */
  const point = (time) => `${x(time)} ${y(unchanged[time])}`;
  let path = "";
  for (let time = start; time < end; time++) {
    if (!differs(time) && !differs(time + 1)) continue;
    if (time === start || !differs(time)) path += `M${point(time)}`;
    path += `L${point(time + 1)}`;
  }
  return path;
}

/**
 * The key to the solid line and the dashed one. It keeps its room while there is no dashed line.
 *
 * @param {Run} data
 */
export function unchangedKey({ phrases, lanes }) {
  const style = lanes.length === 1 ? `--qs-colour:${lanes[0].colour}` : null;
  return html(
    "span",
    { class: "qs-key qs-of-unchanged" },
    html("span", { style }, phrases.changed[0]),
    html("span", {}, phrases.unchanged[0]),
  );
}

/**
 * The sentence on the latest change, and the list of the changes if there are more.
 *
 * @param {Run & { has_story: boolean }} data
 */
export function buildStory(data) {
  const lead = html("b");
  const detail = html("span");
  const listed = data.changes?.length ? data.changes.join(" · ") : "";
  const element =
    data.has_story &&
    html(
      "div",
      { class: "qs-story" },
      html("p", { "aria-live": "polite" }, lead, " ", detail),
      listed && html("p", { class: "qs-listed" }, listed),
    );

  /** @param {HTMLElement} root */
  function show(root) {
    if (!data.ahead) return;
    setText(lead, data.story?.[0] ?? "");
    setText(detail, data.story?.[1] ?? "");
    const unused = !data.lanes.some((lane) => lane.unchanged);
    root.querySelector(".qs-of-unchanged")?.classList.toggle("qs-unused", unused);
  }

  return { element, show, height: element ? STORY_HEIGHT + (listed ? LIST_HEIGHT : 0) : 0 };
}
