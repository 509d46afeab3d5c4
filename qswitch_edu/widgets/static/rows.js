// A row for each request: its age as a staircase, above a mark for each slot in which it held registers.
import { changedColumn, changedSlots, stairsWithout } from "./changes.js";
import { brief, canvas, clamp, cutToFit, fitting, html, label, largest, paint, shape, tenth, textWidth } from "./dom.js";
import { AGE, SWAP, hasQueues, phrase, shows, starredLabel } from "./moment.js";
import { AGE_BOX, dot, layOutWorking } from "./working.js";

const MARKS = 15; // the height of the strip under a staircase
const NAME = 14.5; // the size of a request's name, and of its reading
const SHORT = 40; // slots; a run this short is squeezed, if that lets all of it show
const STAIRS = 40; // the least room in which a staircase is worth drawing beside the working

// Each outcome's shape, centred on (x, y). A request that is still being tried is "waiting".
const SHAPES = {
  served: (x, y, r) => dot(x, y, r + 0.4),
  borrowed: (x, y, r) => `M${x} ${y - 1.3 * r}l${1.3 * r} ${1.3 * r}l${-1.3 * r} ${1.3 * r}l${-1.3 * r} ${-1.3 * r}z`,
  discarded: (x, y, r) => `M${x - r} ${y}h${2 * r}`,
  failed: (x, y, r) => `M${x - 0.8 * r} ${y - 0.8 * r}l${1.6 * r} ${1.6 * r}m0 ${-1.6 * r}l${-1.6 * r} ${1.6 * r}`,
  "swap-failed": (x, y, r) => dot(x, y, r - 0.3),
  kept: (x, y, r) => `M${x - r} ${y}h${2 * r}`,
  expired: (x, y, r) => `M${x - r} ${y - r}l${2 * r} ${2 * r}`,
  "no-job": (x, y, r) => `M${x - r} ${y - r}h${2 * r}v${2 * r}h${-2 * r}z`,
  waiting: (x, y) => dot(x, y, 1.5),
  arrived: (x, y, r) => `M${x} ${y - r}l${r} ${2 * r}h${-2 * r}z`,
};
const mark = (kind, x, y, r, more) => shape("path", { class: `qs-mark qs-${kind}`, d: SHAPES[kind](x, y, r), ...more });

export function rowsKey(data) {
  return html("span", { class: "qs-marks" }, data.marks.map(([kind, words]) => {
    const sample = canvas({ viewBox: "-6 -6 12 12", "aria-hidden": true });
    paint(sample, mark(kind, 0, 0, 4.2));
    return html("span", {}, sample, words);
  }), phrase(data, "stars").map((words) => html("span", {}, words)));
}

// The height of the headings over the rows.
export const rowsHeader = (data) => (shows(data, "why") ? (data.lanes?.length > 1 ? 55 : 40) : data.lanes?.length > 1 && !data.sandbox ? 0 : 18);

// A heading on at most so many lines, which are broken between words.
function inLines(text, room, most) {
  const words = text.split(" ");
  const first = fitting(words.map((_, i) => words.slice(0, words.length - i).join(" ")), room, 13, true);
  return most === 1 || !first || first === text ? [cutToFit(text, room, 13, true)] : [first, ...inLines(text.slice(first.length + 1), room, most - 1)];
}

// The names to the left of the rows, and the room that they take. Long names give way to numbers.
export function rowNames(data, lane, width) {
  const numbered = { labels: data.requests.map((users) => `{${users}}`) };
  const room = clamp(width * 0.26, 84, 150);
  const all = (source) => data.labels.map((_, request) => starredLabel(source, lane, request));
  const names = all(data).every((name) => textWidth(name, NAME, true) <= room) ? all(data) : all(numbered).map((name) => cutToFit(name, room, NAME, true));
  const widest = largest(names.map((name) => textWidth(name, NAME, true)));
  return { names, gutter: Math.max(widest, 52) + 14 };
}

// Slot t is a column whose height is the age as that slot begins. Names are drawn left of x = 0.
export function layOutRows(element, data, lane, width, height, { names, gutter, named }) {
  const [queues, alone, header] = [hasQueues(lane), !(data.lanes?.length > 1), rowsHeader(data)];
  const pitch = (height - header) / names.length;
  const middle = (request) => header + (request + 0.5) * pitch;
  const digits = Math.min(4, Math.max(2, String(data.peak ?? data.slots).length));
  const worked = shows(data, "why") && layOutWorking(data, lane, width, 3.5 * STAIRS, middle);
  // Where there is no room for both, a run that looks ahead keeps its staircases, and any other its working.
  const table = worked && (!data.ahead || worked.left >= 2 * STAIRS) && worked;
  // Where the working has the staircase's number in a column, the staircase ends only in a new one.
  const inColumn = table && table.startsFrom === lane.measure;
  const boxed = data.sandbox && !queues;
  const atEnd = textWidth(inColumn ? `→${"0".repeat(digits)}` : `${"0".repeat(digits)}→1`, NAME, true) + 4;
  const reading = !data.ahead ? atEnd : inColumn ? 12 : boxed ? AGE_BOX + 16 : textWidth("0".repeat(digits + 1), NAME, true) + 14;
  const right = (table ? table.left : width) - reading;
  const cramped = table && right < STAIRS;
  const whole = data.slots <= SHORT && data.slots * 6 <= right;
  const span = whole ? data.slots : clamp(Math.floor(right / (data.ahead ? 11 : 9)), 1, data.slots);
  const column = clamp(right / span, 1, 30);
  const radius = tenth(clamp(column * 0.42, 2.6, 4.4));
  let start = 0;

  function drawStairs(request, moment, peak) {
    const { slot, phase, frame, ages, served } = moment;
    const floor = header + (request + 1) * pitch - MARKS;
    const x = (time) => tenth((time - start) * column);
    const y = (age) => tenth(floor - (age / peak) * (pitch - MARKS - 4));
    const end = data.ahead ? Math.min(start + span, data.slots) : slot;
    const frames = lane.frames.slice(start, end);
    const steps = frames.map((_, i) => `V${y(lane.ages[start + i][request])}H${x(start + i + 1)}`).join("");
    const outcome = (one) => one.outcomes[request] && (one === frame && phase < SWAP ? "waiting" : one.outcomes[request]);
    const drops = phase === SWAP && !queues && served.includes(request) && ages[request] > 1;
    const now = inColumn ? (phase === AGE ? `→${brief(ages[request])}` : "") : brief(ages[request]);
    const history = (of) => of.ages.map((row) => row[request]);
    return [
      shape("g", {}, changedSlots(lane, start, end, request).map((at) => changedColumn(x(at - 1), floor + MARKS - pitch + 1, column, pitch - 1))),
      shape("path", { class: "qs-axis", d: `M0 ${floor}H${span * column}` }),
      shape("path", { class: "qs-paid", d: `M0 ${floor}${steps}V${floor}z` }),
      shape("path", { class: "qs-stairs", d: `M0 ${y(lane.ages[start][request])}${steps}${data.ahead ? "" : `V${y(ages[request])}`}` }),
      lane.unchanged && shape("path", { class: "qs-unchanged", d: stairsWithout(history(lane), history(lane.unchanged), { start, end, x, y }) }),
      shape("g", {}, frames.map((one, i) => [
        outcome(one) && mark(outcome(one), x(start + i + 0.5), floor + 7.5, radius, { "data-slot": start + i + 1, "data-outcome": outcome(one) }),
        one.arrived?.includes(request) && (one !== frame || phase === AGE) && mark("arrived", x(start + i + 0.5), floor - 5, radius - 0.4),
      ])),
      data.ahead && shape("path", { class: "qs-cursor", d: `M${x(slot - 0.5)} ${floor + MARKS - pitch}V${floor}` }),
      data.ahead ? !inColumn && label(right + 10, middle(request), "qs-now-age qs-start", brief(ages[request])) : label(x(slot) + 4, clamp(y(ages[request]), floor + MARKS - pitch + 10, floor - 8), "qs-now-age qs-start",
        shape("tspan", {}, now), shape("tspan", { class: "qs-drops" }, drops ? "→1" : "")),
    ];
  }

  function drawRow(request, moment, peak) {
    const { frame, ages } = moment;
    const working = table && frame.working;
    const kind = `qs-row${frame.outcomes[request] ? " qs-picked" : ""}${working && !working.among[request] ? " qs-ruled-out" : ""}`;
    const banded = names.length > 1 && (alone || working || data.sandbox);
    const left = alone || data.sandbox ? -gutter : 0;
    return shape("g", { class: kind, "data-request": request, "data-age": ages[request] },
      shape("rect", { class: banded ? "qs-band" : "qs-band qs-plain", x: left, y: header + request * pitch + 1, width: width - left, height: pitch - 1, rx: 7 }),
      shape("g", {}, named && label(4 - gutter, middle(request), "qs-request qs-start", names[request])),
      shape("g", {}, !cramped && drawStairs(request, moment, peak)),
      shape("g", { class: "qs-working" }, working && table.row(request, frame)));
  }

  function drawHeadings({ frame }, first) {
    const y = header - 11;
    const [left, step] = [alone || named || data.sandbox ? 4 - gutter : 0, worked && frame.working?.steps[1]];
    return [
      (alone || data.sandbox) && label(left, y, "qs-note qs-start", phrase(data, "requests")[0]),
      !cramped && label(0, y, "qs-note qs-start", fitting(phrase(data, first > 1 ? "from a slot" : "from the start", first), data.ahead ? right : table ? table.left - 8 : width, 12)),
      data.ahead && !inColumn && !cramped && label(right + 10, y, "qs-note qs-start", phrase(data, "reading")[0]),
      step && inLines(step, width - left, alone && table ? 1 : 2).map((line, i, all) => label(left, alone ? 8 - 14 * (all.length - 1 - i) : 8 + 15 * i, "qs-step qs-start", line)),
      table && frame.working && table.headings(frame, y),
    ];
  }

  function draw(moment, { first, peak }) {
    start = first - 1;
    paint(element, shape("g", {}, header > 0 && drawHeadings(moment, first)), names.map((_, request) => drawRow(request, moment, peak)));
  }

  return {
    draw, span,
    places: { names, gutter, middles: names.map((_, request) => middle(request)), age: table?.startsFrom === "age" ? table.first - 3 : boxed ? right + 8 : null },
    slotAt: (x) => (table && x > table.left ? null : start + 1 + clamp(Math.floor(x / column), -1, span)),
    requestAt: (_, y) => (y < header ? -1 : Math.min(names.length - 1, Math.floor((y - header) / pitch))),
  };
}
