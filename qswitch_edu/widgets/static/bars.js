// A bar for each request, grouped by size: its age or backlog now, or its weight.
import { brief, clamp, fitting, heading, label, largest, paint, roundUp, shape, tenth, textWidth } from "./dom.js";
import { AGE, hasQueues, phrase } from "./moment.js";

const THIN = 4; // pixels for each bar

// Put each label at the first of its heights that is free. One that finds none is left out.
function spread(labels, low, high, reserved = []) {
  const taken = [...reserved];
  return labels.flatMap(({ x, heights, width, ...rest }) => {
    const at = clamp(x, low + width / 2, high - width / 2);
    const y = heights.find((height) => taken.every((other) =>
      Math.abs(other.y - height) > 11.5 || Math.abs(other.x - at) > (other.width + width) / 2 + 1.5));
    if (y === undefined) return [];
    taken.push({ x: at, y, width, ...rest });
    return taken.at(-1);
  });
}

// The names that fit, and a note that counts the rest. It stands at height `y`, away from the first name.
function placeNames(names, served, width, y) {
  const all = spread(names, 0, width);
  if (all.length === names.length) return { placed: all };
  const words = (more, won) => `and ${more} more${won ? ` (${won} served)` : ""}`;
  const room = textWidth(words(names.length, served.length), 12);
  const atEnd = names[0].x < width / 2;
  const placed = spread(names, 0, width, [{ x: atEnd ? width - room / 2 : room / 2, y, width: room }]);
  const unnamed = served.filter((request) => !placed.some((one) => one.request === request));
  const note = words(names.length - placed.length, unnamed.length);
  return { placed, rest: label(atEnd ? width : 0, y, `qs-note qs-unnamed ${atEnd ? "qs-end" : "qs-start"}`, note) };
}

function columns(data, lane, width, height) {
  const [left, gap, users] = [27, data.classes.length > 8 ? 2 : 7, data.names.length];
  const step = Math.min(64, Math.max(0, width - left - gap * (data.classes.length - 1)) / data.requests.length);
  const x = [];
  let edge = left;
  const groups = data.classes.map(([size, requests]) => {
    const start = edge;
    requests.forEach((request, i) => { x[request] = start + (i + 0.5) * step; });
    edge += requests.length * step + gap;
    return { size, start, end: edge - gap };
  });
  const roomy = height >= 130;
  const spelt = step > 24 && data.labels.every((text) => textWidth(text, 12, true) < step - 2);
  const dotted = !spelt && roomy && step >= 6.5 && users * 9 <= height * 0.3;
  const row = clamp((height * 0.22) / users, 9, 11.5);
  const rows = spelt || !roomy ? 1 : 3;
  const floor = height - (roomy ? 15 : 0) - (dotted ? users * row + 4 : rows * 13 + 3);
  const base = floor - (lane.stars ? 12 : 0); // of the bars; stars go between them and their names
  return { left, right: edge - gap, step, x, groups, roomy, spelt, dotted, row, rows, floor, base, top: roomy ? 36 : 24 };
}

function dots(data, requests, { x, step, floor, row }, kind) {
  const y = (user) => floor + 3 + (user - 0.5) * row;
  const trace = (draw) => requests.map((request) => draw(x[request], data.requests[request])).join("");
  return shape("g", { class: `qs-dots ${kind}` },
    shape("path", { d: trace((at, users) => `M${at} ${y(users[0])}V${y(users.at(-1))}`) }),
    shape("path", { d: trace((at, users) => users.map((user) => `M${at} ${y(user)}h0`).join("")), "stroke-width": Math.min(6.5, step * 0.68) }));
}

function axis(data, lane, room, height) {
  const { left, x, step, groups, roomy, dotted, row, floor, base } = room;
  const y = (i) => floor + 3 + (i + 0.5) * row;
  return shape("g", {},
    groups.map(({ size, start, end }) => [
      shape("path", { class: "qs-axis", d: `M${start} ${base}H${end}` }),
      roomy && label((start + end) / 2, height - 6, "qs-note", fitting([`${size} users`, `${size}`], end - start + 6, 12)),
    ]),
    lane.stars?.map((request) => shape("path", {
      class: "qs-star", d: "M0-5L2.9 4L-4.8-1.5H4.8L-2.9 4z", transform: `translate(${x[request]} ${base + 7.5}) scale(${clamp(step / 9, 0.7, 1.1)})`,
    })),
    dotted && [
      data.names.map((_, i) => label(left - 5, y(i), "qs-note qs-end qs-tiny", i + 1)),
      shape("path", { class: "qs-lattice", d: x.map((at) => data.names.map((_, i) => `M${at} ${y(i)}h0`).join("")).join("") }),
      dots(data, [...data.requests.keys()], room, ""),
    ]);
}

export function layOutBars(element, data, lane, width, height) {
  const room = columns(data, lane, width, height);
  const { left, right, step, x, roomy, spelt, dotted, rows, floor, base, top } = room;
  const fixed = axis(data, lane, room, height);
  const wide = step * (step < THIN ? 0.9 : 0.8);

  function draw({ phase, frame, ages, blocks, served, arrived }, marked, oldest, weighted) {
    const weights = weighted && phase !== AGE && frame.weights;
    const values = weights || ages;
    const most = roundUp(weights ? largest(weights) : oldest);
    const y = (value) => base - (Math.max(0, value) / most) * (base - top);
    const picked = blocks.map((block) => block.request);
    const states = new Map([...picked.map((request) => [request, "qs-picked"]), ...served.map((request) => [request, "qs-won"])]);
    const notable = [...new Set([marked, ...served, ...picked, ...arrived])].filter((request) => request >= 0);
    const named = spelt ? [...values.keys()] : dotted ? [] : notable;
    const kind = (request) => `${states.get(request) ?? ""}${request === marked ? " qs-marked" : ""}`;
    const numbers = (step >= 24 ? [...values.keys()] : notable).map((request) => {
      const text = brief(weights && values[request] < 10 ? Number(values[request].toFixed(1)) : Math.round(values[request]));
      const above = y(values[request]) - 7;
      return { request, text, x: x[request], width: textWidth(text, 12, true), heights: step < 6 ? [above] : [above, above - 12].filter((at) => at > 19) };
    });
    const names = named.map((request) => ({
      request, x: x[request], width: textWidth(data.labels[request], 12, true), heights: Array.from({ length: rows }, (_, i) => floor + 10 + 13 * i),
    }));
    const { placed, rest } = placeNames(names, served, width, floor + 10 + 13 * (rows - 1));
    const [title] = phrase(data, weights ? "bars of weights" : phase === AGE ? "bars after" : "bars before");
    const notes = phrase(data, arrived.length ? "bars note with jobs" : dotted ? "bars note with dots" : "bars note");
    const brick = hasQueues(lane) && !weights ? y(0) - y(1) : 0;
    const joints = (count, request) => Array.from({ length: count }, (_, i) => (i ? `M${x[request] - wide / 2} ${y(i)}h${wide}` : "")).join("");
    paint(element,
      heading(0, 8, width, title, fitting(notes, width - textWidth(title, 13, true) - 8, 12)),
      shape("rect", { class: marked < 0 ? "qs-halo" : "qs-halo qs-marked", x: (x[marked] ?? 0) - Math.max(step, 5) / 2, y: top - 16, width: Math.max(step, 5), height: (dotted ? height - 15 : floor) - top + 16, rx: 3 }),
      shape("g", {}, (roomy ? [most / 2, most] : [most]).map((value) => [
        shape("path", { class: "qs-grid", d: `M${left} ${y(value)}H${right}` }), label(left - 4, y(value), "qs-note qs-end qs-tick", brief(value)),
      ])),
      // Thin bars are drawn as one path, which the browser restyles far sooner than a hundred boxes.
      step < THIN && shape("path", {
        class: "qs-bar", d: values.map((value, request) => `M${tenth(x[request] - wide / 2)} ${base}V${tenth(y(value))}h${tenth(wide)}V${base}`).join(""),
      }),
      shape("g", {}, (step < THIN ? notable : [...values.keys()]).map((request) => shape("rect", {
        class: `qs-bar ${kind(request)}`, "data-request": request, "data-age": ages[request],
        x: x[request] - wide / 2, width: wide, y: y(values[request]), height: base - y(values[request]), rx: wide > 6 ? 2 : null,
      }))),
      hasQueues(lane) && shape("g", {},
        shape("path", { class: "qs-joints", d: brick >= 6 ? values.map(joints).join("") : "" }),
        arrived.map((request) => {
          const [at, tall] = [y(values[request]), Math.min(Math.max(brick, 11), base - y(values[request]))];
          return shape("g", { class: "qs-new-job", "data-request": request },
            shape("rect", { x: x[request] - wide / 2, y: at, width: wide, height: tall, rx: 2 }),
            tall > 8 && wide > 7 && shape("path", { d: `M${x[request] - 3.5} ${at + tall / 2}h7m-3.5-3.5v7` }));
        })),
      fixed,
      shape("g", {}, dotted && [dots(data, picked, room, "qs-picked"), dots(data, served, room, "qs-won")]),
      shape("g", { class: "qs-values" }, spread(numbers, left, width).map((one) => label(one.x, one.y, `qs-value ${kind(one.request)}`, one.text))),
      shape("g", {},
        !spelt && placed.map((one) => shape("path", { class: "qs-leader", d: `M${x[one.request]} ${floor}V${one.y - 6}` })),
        placed.map((one) => label(one.x, one.y, `qs-tag ${kind(one.request)}`, data.labels[one.request])),
        rest));
  }

  const requestAt = (at) => x.findIndex((middle) => Math.abs(middle - at) <= step / 2);
  return { draw, requestAt };
}
