// A row for each request: its age as a staircase, above a mark for each slot in which it held registers.
import { brief, canvas, clamp, cutToFit, fitting, html, label, largest, paint, shape, tenth, textWidth } from "./dom.js";
import { AGE, SWAP, hasQueues, linkWord, shows, starredLabel } from "./moment.js";

const HEADER = 18; // rows.css leaves the same room above the game's buttons
const MARKS = 15; // the height of the strip under a staircase
const NAME = 14.5; // the size of a request's name, and of its reading
const SHORT = 40; // slots; a run this short is squeezed, if that lets all of it show
const DIE = 28; // the room for it, left of the names

const dot = (x, y, r) => `M${x - r} ${y}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;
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

export function rowsKey(data, lanes) {
  const entries = [["served", "served"], ["failed", `${linkWord(data)} failed`], ["swap-failed", "swap failed"],
    ...(lanes.some((lane) => lane.shades) ? [["kept", "qubit waits"], ["expired", "expired"]] : []),
    ...(lanes.some((lane) => lane.lends) ? [["borrowed", "served on borrowed LLEs"], ["discarded", "passed over"]] : []),
    ...(hasQueues(lanes[0]) ? [["no-job", "no job"], ["arrived", "new job"]] : [])];
  const starred = lanes.find((lane) => lane.stars);
  return html("span", { class: "qs-marks" }, entries.map(([kind, words]) => {
    const sample = canvas({ viewBox: "-6 -6 12 12", "aria-hidden": true });
    paint(sample, mark(kind, 0, 0, 4.2));
    return html("span", {}, sample, words);
  }), starred && html("span", {}, starred.star_key));
}

const hasOdds = (data, lane) => shows(data, "die") && data.lanes?.length === 1 && Boolean(lane.frames[0].odds);

// The names to the left of the rows, and the room that they take. Long names give way to numbers.
export function rowNames(data, lane, width) {
  const numbered = { labels: data.requests.map((users) => `{${users}}`) };
  const room = clamp(width * 0.26, 70, 150);
  const all = (source) => data.labels.map((_, request) => starredLabel(source, lane, request));
  const names = all(data).every((name) => textWidth(name, NAME, true) <= room) ? all(data) : all(numbered).map((name) => cutToFit(name, room, NAME, true));
  const widest = largest(names.map((name) => textWidth(name, NAME, true)));
  return { names, gutter: hasOdds(data, lane) ? DIE + Math.max(widest, 68) + 10 : Math.max(widest, 52) + 14 };
}

// It tumbles up and down the rows, and comes to rest beside a request that it picked.
function drawDie(x, y, top, bottom) {
  const pips = [[0, 0], [-5, -5], [5, 5], [-5, 5], [5, -5]].map(([dx, dy]) => dot(x + dx, y + dy, 1.8)).join("");
  return shape("g", { class: "qs-die", style: `--qs-up:${top - y}px;--qs-down:${bottom - y}px;transform-origin:${x}px ${y}px` },
    shape("rect", { x: x - 10, y: y - 10, width: 20, height: 20, rx: 4.5 }), shape("path", { d: pips }));
}

// Slot t is a column whose height is the age as that slot begins. Names are drawn left of x = 0.
export function layOutRows(element, data, lane, width, height, { names, gutter, named }) {
  const [queues, odds, alone] = [hasQueues(lane), hasOdds(data, lane), !(data.lanes?.length > 1)];
  const digits = Math.min(4, Math.max(2, String(data.peak ?? data.slots).length));
  const right = width - textWidth(`${"0".repeat(digits)}→1`, NAME, true) - 4;
  const whole = data.slots <= SHORT && data.slots * 6 <= right;
  const span = whole ? data.slots : clamp(Math.floor(right / 9), 1, data.slots);
  const column = Math.min(right / span, 30);
  const radius = tenth(clamp(column * 0.42, 2.6, 4.4));
  const header = alone ? HEADER : 0;
  const pitch = (height - header) / names.length;
  const middle = (request) => header + (request + 0.5) * pitch;
  let start = 0;

  function drawName(request, { frame }) {
    const [left, y] = [odds ? DIE - gutter : 4 - gutter, middle(request)];
    if (!odds) return label(left, y, "qs-request qs-start", names[request]);
    const bar = (32 * frame.odds[request]) / (largest(frame.odds) || 1);
    return [label(left, y - 8, "qs-request qs-start", names[request]),
      shape("rect", { class: "qs-odds", x: left, y: y + 6, width: bar, height: 7, rx: 2 }),
      label(left + bar + 4, y + 10, "qs-note qs-start", `${Math.round(100 * frame.odds[request])}%`)];
  }

  function drawRow(request, moment, peak, weights) {
    const { slot, phase, frame, ages, served } = moment;
    const floor = header + (request + 1) * pitch - MARKS;
    const x = (time) => tenth((time - start) * column);
    const y = (age) => tenth(floor - (age / peak) * (pitch - MARKS - 4));
    const frames = lane.frames.slice(start, slot);
    const steps = frames.map((_, i) => `V${y(lane.ages[start + i][request])}H${x(start + i + 1)}`).join("");
    const outcome = (one) => one.outcomes[request] && (one === frame && phase < SWAP ? "waiting" : one.outcomes[request]);
    const drops = phase === SWAP && !queues && served.includes(request) && ages[request] > 1;
    const reading = weights ? brief(Number(weights[request].toPrecision(3))) : brief(ages[request]);
    return shape("g", { class: frame.outcomes[request] ? "qs-row qs-picked" : "qs-row", "data-request": request, "data-age": ages[request] },
      shape("rect", { class: alone && names.length > 1 ? "qs-band" : "qs-band qs-plain", x: -gutter, y: floor + MARKS - pitch + 1, width: width + gutter, height: pitch - 1, rx: 7 }),
      shape("g", {}, named && drawName(request, moment)),
      shape("path", { class: "qs-axis", d: `M0 ${floor}H${span * column}` }),
      shape("path", { class: "qs-paid", d: `M0 ${floor}${steps}V${floor}z` }),
      shape("path", { class: "qs-stairs", d: `M0 ${y(lane.ages[start][request])}${steps}V${y(ages[request])}` }),
      shape("g", {}, frames.map((one, i) => [
        outcome(one) && mark(outcome(one), x(start + i + 0.5), floor + 7.5, radius, { "data-slot": start + i + 1, "data-outcome": outcome(one) }),
        one.arrived?.includes(request) && (one !== frame || phase === AGE) && mark("arrived", x(start + i + 0.5), floor - 5, radius - 0.4),
      ])),
      label(x(slot) + 4, clamp(y(ages[request]), floor + MARKS - pitch + 10, floor - 8), "qs-now-age qs-start",
        shape("tspan", {}, reading), shape("tspan", { class: "qs-drops" }, drops && !weights ? "→1" : "")));
  }

  function draw(moment, { first, peak, weighted }) {
    start = first - 1;
    const weights = weighted && moment.phase !== AGE && moment.frame.weights;
    const [what, when] = [queues ? "backlog" : "age", first > 1 ? `from slot ${first}` : "slot by slot"];
    const titles = weights ? [`its ${what}, and its weight now`, "its weight now"] : [`its ${what}, ${when}`, `its ${what}`];
    const rolled = odds ? Object.keys(moment.frame.outcomes).map(Number) : [];
    paint(element,
      shape("g", {}, alone && [
        label(odds ? -gutter : 4 - gutter, 7, "qs-note qs-start", odds ? "request, odds" : "request"),
        label(0, 7, "qs-note qs-start", fitting(titles, width, 12)),
      ]),
      names.map((_, request) => drawRow(request, moment, peak, weights)),
      shape("g", {}, rolled.map((request) => drawDie(14 - gutter, middle(request), middle(0), middle(names.length - 1)))));
  }

  return {
    draw, span,
    slotAt: (x) => start + 1 + clamp(Math.floor(x / column), -1, span),
    requestAt: (_, y) => (y < header ? -1 : Math.min(names.length - 1, Math.floor((y - header) / pitch))),
  };
}
