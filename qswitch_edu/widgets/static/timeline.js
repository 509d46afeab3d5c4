// One time axis: the memory by slot, above every request's age. Slot t is the column from time t - 1
// to time t, so a line shows the age as each slot begins, and falls inside a slot that serves it.
import { changedColumn, changedSlots, slopesWithout } from "./changes.js";
import { brief, clamp, cutToFit, fitting, heading, label, largest, paint, roundUp, shape, tenth, textWidth } from "./dom.js";
import { SWAP, blocksOf, hasQueues, inRows, phrase, starredLabel } from "./moment.js";

const NARROWEST = 8; // a slot's width; a run that does not fit at this width scrolls
const SCROLLING = 10.5;

// The slots on show. They stay put until the cursor nears an edge, and then scroll under it.
export function windowAround(data, slot, first, span) {
  const behind = Math.floor(span * 0.1);
  const ahead = inRows(data) && !data.ahead ? 0 : Math.min(12, Math.floor(span * 0.45)); // room for the readings
  return clamp(clamp(first, slot + ahead - span + 1, slot - behind), 1, data.slots - span + 1);
}

// The top of the age axis: high enough for the ages so far, and for most of those to come.
export function peakAge(lanes, peaks, first, slot, span) {
  const usual = 2.5 * largest(lanes.map((lane) => largest(lane.mean.slice(first - 1, first + span))));
  return Math.max(largest(peaks.slice(first - 1, slot + 1)), Math.min(usual, largest(peaks.slice(first - 1, first + span))));
}

// A line through `values`, by time, with a point only where it bends.
function polyline(values, from, to, x, y) {
  let path = `M${x(from)} ${y(values[from])}`;
  for (let time = from + 1; time <= to; time++) {
    if (time === to || 2 * values[time] !== values[time - 1] + values[time + 1]) path += `L${x(time)} ${y(values[time])}`;
  }
  return path;
}

// A function that draws the memory in a range of slots. Slot t starts at x = (t - 1) * column.
function memoryStrip(lane, column, strip) {
  const [unit, side] = [strip.height / lane.registers_drawn, Math.min(1.2, column * 0.09)];
  const [gap, arm, wide] = [Math.min(0.7, unit * 0.25), tenth(clamp(unit * 0.4, 1.3, 2.6)), tenth(column - 2 * side)];
  const settled = new WeakMap(); // by frame

  function slotPaths(slot, phase) {
    const paths = { tried: "", served: "", failed: "", empty: "", waits: "", expired: "", requests: new Map() };
    const box = (position, count) =>
      `M${tenth((slot - 1) * column + side)} ${tenth(strip.top + position * unit + gap)}h${wide}v${tenth(count * unit - 2 * gap)}h${-wide}z`;
    for (const { request, position, registers } of blocksOf(lane.frames[slot - 1], phase)) {
      const whole = registers.every(({ state }) => state === "served");
      const outline = box(position, registers.length);
      paths.requests.set(request, (paths.requests.get(request) ?? "") + outline);
      paths[whole ? "served" : registers[0].state === "no-job" ? "empty" : "tried"] += outline;
      for (const { state, position: at, before, kept } of lane.shades ? registers : []) {
        const [middle, level, back] = [(slot - 0.5) * column, tenth(strip.top + (at + 0.5) * unit), before ? column / 2 : 0];
        if (before || kept) paths.waits += `M${middle - back} ${level}H${kept ? slot * column : middle}`;
        if (state === "expired") paths.expired += `M${middle} ${level}h0`;
      }
      for (const { state, position: at } of whole ? [] : registers) {
        if (state === "served") paths.served += box(at, 1);
        if (state !== "failed") continue;
        paths.failed += `M${tenth((slot - 0.5) * column - arm)} ${tenth(strip.top + (at + 0.5) * unit - arm)}l${2 * arm} ${2 * arm}m0 ${-2 * arm}l${-2 * arm} ${2 * arm}`;
      }
    }
    return paths;
  }

  const kinds = ["tried", "served", "failed", ...(hasQueues(lane) ? ["empty"] : []), ...(lane.shades ? ["waits", "expired"] : []), "marked"];
  const widths = { waits: Math.min(3.5, unit * 0.6), expired: Math.min(7, unit + 1) };

  // The last slot is drawn as far as `phase`.
  return (from, to, phase, marked) => {
    const slots = lane.frames.slice(from - 1, to).map((frame, i) => {
      if (from + i === to && phase < SWAP) return slotPaths(to, phase);
      return settled.get(frame) ?? settled.set(frame, slotPaths(from + i, SWAP)).get(frame);
    });
    return kinds.map((kind) => shape("path", {
      class: `qs-slots-${kind}`, "stroke-width": widths[kind] ?? arm * 0.55, d: slots.map((paths) => paths[kind] ?? paths.requests.get(marked) ?? "").join(""),
    }));
  };
}

// The key to the memory, or false if it does not fit.
function legend(data, start, y, width) {
  let x = start;
  const entries = data.memory_key.map(([kind, words]) => {
    const at = x;
    x += textWidth(words, 12) + 25;
    const marks = { failed: `M${at + 2} ${y - 3}l6 6m0-6l-6 6`, waits: `M${at} ${y}h10`, expired: `M${at + 6} ${y}h0` };
    const look = { d: marks[kind] ?? `M${at} ${y - 5}h10v10h-10z`, "stroke-width": { waits: 3.5, expired: 7 }[kind] };
    return x - 11 <= width && [shape("path", { class: `qs-slots-${kind}`, ...look }), label(at + 14, y, "qs-note qs-start", words)];
  });
  return entries.every(Boolean) && shape("g", {}, entries);
}

// The readings at the cursor, pushed apart, and on whichever side has room.
function readings(points, at, { left, right }, chart) {
  const [upper, lower] = [...points].sort((a, b) => a.y - b.y);
  const widest = largest(points.map(({ text }) => textWidth(text, 12.5, true))) + 10;
  const start = at + widest + 7 <= right || at - left < right - at ? at + 7 : at - 7 - widest;
  const push = Math.max(0, 18 - (lower.y - upper.y)) / 2;
  const first = clamp(upper.y - push, chart.top + 6, chart.floor - 27);
  const heights = new Map([[upper, first], [lower, clamp(lower.y + push, first + 18, chart.floor - 9)]]);
  return points.map((point) => {
    const width = textWidth(point.text, 12.5, true) + 10;
    const edge = start > at ? start : at - 7 - width;
    return shape("g", { class: `qs-reading ${point.kind}`, "data-value": point.value },
      shape("rect", { x: edge, y: heights.get(point) - 8, width, height: 16, rx: 8 }),
      label(edge + width / 2, heights.get(point), "", point.text),
      shape("circle", { cx: at, cy: point.y, r: 4.5, style: point.from }));
  });
}

export function layOutTimeline(element, data, lane, width, height, { ticks }) {
  const [roomy, queues] = [height >= 165, hasQueues(lane)];
  const [left, right] = [roomy ? 27 : textWidth("Memory", 12, true) + 7, width - 2];
  const span = data.slots * NARROWEST <= right - left ? data.slots : Math.floor((right - left) / SCROLLING);
  const column = (right - left) / span;
  const bottom = height - (ticks ? 17 : 5);
  const strip = { top: roomy ? 18 : 2, height: Math.min(Math.max(lane.registers_drawn * 12, 36), bottom * (roomy ? 0.22 : 0.31)) };
  const chart = { top: strip.top + strip.height + (roomy ? 29 : 10), floor: bottom };
  const [memoryTitles, chartTitles] = [phrase(data, "memory"), phrase(data, "chart")];
  const memoryTitle = memoryTitles.at(width > 420 ? 0 : -1);
  const key = roomy && legend(data, textWidth(memoryTitle, 13, true) + 10, 8, width);
  const fixed = shape("g", {},
    shape("rect", { class: "qs-strip", x: left - 1, y: strip.top - 1, width: right - left + 2, height: strip.height + 2, rx: 3 }),
    roomy ? [
      heading(0, 8, width, memoryTitle),
      key,
      heading(0, chart.top - 16, width, chartTitles[0], phrase(data, "chart note").at(width > 760 ? 0 : -1)),
    ] : [
      label(0, strip.top + strip.height / 2, "qs-start qs-strong", memoryTitles.at(-1)),
      label(0, (chart.top + chart.floor) / 2, "qs-start qs-strong", chartTitles.at(-1)),
    ]);
  const memory = memoryStrip(lane, column, strip);
  const histories = lane.ages[0].map((_, request) => lane.ages.map((row) => row[request]));
  const meanName = lane.average_name !== "weighted age" ? "mean" : width > 420 ? "weighted mean" : "weighted";
  let shown;

  function draw({ slot, phase, time, ages }, { marked, first, peak }) {
    const [start, last, most] = [first - 1, Math.min(first + span - 1, lane.frames.length), roundUp(peak)];
    const end = Math.min(start + span, lane.ages.length - 1);
    const x = (at) => tenth(left + (at - start) * column);
    const y = (age) => tenth(chart.floor - (age / most) * (chart.floor - chart.top));
    const line = (request, from, to) => polyline(histories[request], from, to, x, y);
    const every = (from, to) => ages.map((_, request) => line(request, from, to)).join("");
    const point = (kind, value, before, text) => ({ kind, value, text, y: y(value), from: `--qs-dx:${-column}px;--qs-dy:${y(before) - y(value)}px` });
    const scroll = `translate(${x(0)})`;
    const earlier = Math.max(0, time - 1);
    const stride = [1, 2, 5, 10, 20, 50].find((count) => count * column >= 16 + 9 * String(start + span).length);
    const numbered = Array.from({ length: span }, (_, i) => first + i).filter((at) => at % stride === 0 && x(at - 0.5) < width - 4 * String(at).length);
    shown = { first, time, x, y };
    paint(element, shape("g", {}, changedSlots(lane, start, end).map((at) => changedColumn(x(at - 1), strip.top - 2, column, chart.floor - strip.top + 2))), fixed,
      shape("rect", { class: "qs-now", x: x(slot - 1), y: strip.top - 2, width: column, height: chart.floor - strip.top + 2 }),
      shape("g", { class: "qs-future", transform: scroll }, memory(slot + 1, last, SWAP)),
      shape("g", { class: "qs-past", transform: scroll }, memory(first, slot, phase, marked)),
      shape("g", { class: "qs-trajectories", "data-top": most, style: `--qs-faint:${clamp(2.1 / Math.sqrt(ages.length), 0.26, 0.55)}` },
        (roomy ? [0, most / 2, most] : [0, most]).map((age) => [
          shape("path", { class: age ? "qs-grid" : "qs-axis", d: `M${left} ${y(age)}H${right}` }),
          label(left - 4, y(age), "qs-note qs-end qs-tick", brief(age)),
        ]),
        shape("svg", { y: chart.top, width, height: chart.floor - chart.top, viewBox: `0 ${chart.top} ${width} ${chart.floor - chart.top}`, class: "qs-clipped" },
          shape("path", { class: "qs-others qs-future", d: every(time, end) }),
          shape("path", { class: data.ahead ? "qs-followed" : "qs-followed qs-future", d: line(marked, time, end) })),
        shape("path", { class: "qs-others", d: every(start, time) }),
        shape("path", { class: "qs-followed", d: line(marked, start, time), "data-request": marked }),
        queues && shape("path", {
          class: "qs-arrivals",
          d: lane.frames.slice(start, time).map(({ arrived }, i) => (arrived.includes(marked) ? `M${x(start + i + 0.5)} ${chart.floor - 8}l4 8h-8z` : "")).join(""),
        }),
        shape("path", { class: "qs-mean", d: polyline(lane.mean, start, data.ahead ? end : time, x, y) }),
        lane.unchanged && shape("path", {
          class: "qs-unchanged",
          d: slopesWithout(lane.mean, lane.unchanged.mean, { start, end, x, y })
            + slopesWithout(histories[marked], lane.unchanged.ages.map((row) => row[marked]), { start, end, x, y }),
        })),
      shape("path", { class: "qs-cursor", d: `M${x(time)} ${strip.top - 2}v${strip.height + 4}M${x(time)} ${chart.top - 4}V${chart.floor}` }),
      shape("g", {}, readings([
        point("qs-of-mean", lane.mean[time], lane.mean[earlier], `${meanName} ${lane.mean[time].toFixed(queues ? 2 : 1)}`),
        point("qs-of-followed", ages[marked], lane.ages[earlier][marked], `${cutToFit(starredLabel(data, lane, marked), width * 0.32, 12.5, true)}: ${ages[marked]}`),
      ], x(time), { left, right }, chart)),
      shape("g", {}, ticks && [
        label(0, height - 6, "qs-note qs-start", "slot"),
        numbered.filter((at) => x(at - 0.5) > 28 + 4 * String(at).length).map((at) => label(x(at - 0.5), height - 6, "qs-note qs-tick", at)),
      ]));
  }

  const slotAt = (at) => shown.first + clamp(Math.floor((at - left) / column), -1, span);

  // The request whose block, or whose line so far, is at this point. -1 if there is none.
  function requestAt(px, py) {
    const slot = slotAt(px);
    if (px < left || px > right || !lane.frames[slot - 1]) return -1;
    if (py < strip.top + strip.height) {
      const position = Math.floor(((py - strip.top) / strip.height) * lane.registers_drawn);
      return lane.frames[slot - 1].registers.find(([at]) => at === position)?.[1] ?? -1;
    }
    if (slot > shown.time) return -1;
    const share = (px - shown.x(slot - 1)) / column;
    const distances = lane.ages[slot - 1].map((age, request) => Math.abs(shown.y(age + share * (lane.ages[slot][request] - age)) - py));
    const nearest = distances.reduce((a, b) => Math.min(a, b));
    return nearest < 5 ? distances.indexOf(nearest) : -1;
  }

  return { draw, span, hasKey: Boolean(key), headingAt: chart.top - (roomy ? 16 : 0), slotAt, requestAt };
}
