// The switch in one slot: users above, registers below, and a line for each LLE that is tried.
import { isChanged } from "./changes.js";
import { clamp, cutToFit, fitting, heading, label, paint, shape, tenth, textWidth } from "./dom.js";
import { drawLotteries } from "./lottery.js";
import { AGE, ALLOCATE, LINK, SWAP, inRows, phrase, shows, starredLabel } from "./moment.js";

const [ABOVE, BELOW, BESIDE] = [36, 40, 32]; // the room for an explorer's handles: p, q and the memory
export const HANDLES = ABOVE + BELOW;
const MOST_DOCKED = 7; // users

// Whether an explorer's handles lie in the scene. Otherwise they stand above the runs.
export const isDocked = (data) => Boolean(data.sandbox) && data.lanes.length === 1 && shows(data, "switch") && data.names.length <= MOST_DOCKED;

const REST = 34; // the room for the count of the idle registers that are not drawn

// The height that a policy's random draw takes beside rows. With the working it has a heading.
export const drawRoom = (data) => (data.lanes?.some((lane) => lane.frames[0].lotteries.length) ? (shows(data, "why") ? 56 : 32) : 0);

const rackWidth = (lane, width) => width - (lane.registers_drawn < lane.memory ? REST : 0);

// The tallies have one form, in every slot and run. Counts only grow, so the last ones decide.
function countsFit(data, lane, room) {
  const last = (data.lanes ?? [lane]).flatMap((one) => one.tallies.at(-1));
  return last.every(([made, tried]) => textWidth(`${made}/${tried}`, 11.5) <= room);
}

function measure(data, lane, width, height) {
  const roomy = height >= 175;
  const pitch = width / data.names.length;
  const cards = shows(data, "tallies") && pitch >= (roomy ? 58 : 66) && lane.tallies;
  const user = { pitch, cards, height: cards && roomy ? 38 : clamp(pitch - 3, 4, roomy ? 28 : 21) };
  user.width = cards ? Math.min(pitch - 6, roomy ? 96 : 84) : user.height;
  user.counts = cards && countsFit(data, lane, user.width - (roomy ? 3 : 20));
  user.top = roomy ? 18 + clamp(height * 0.15, 28, 50) : clamp(height * 0.18, 22, 30);
  const cap = textWidth("Switch", 12, true) + 10;
  const room = rackWidth(lane, width);
  const cell = { pitch: Math.min((room - cap - 8) / lane.registers_drawn, 54) };
  cell.left = cap + (room - cap - cell.pitch * lane.registers_drawn) / 2;
  cell.height = clamp(Math.min(cell.pitch * 1.3, height * 0.15), 20, 40);
  const pad = roomy ? 7 : 4;
  const rack = height - 1 - (lane.frames[0]?.borders.length ? 13 : 0) - (roomy ? 21 : 17) - cell.height - pad;
  cell.top = rack + pad;
  return { width, height, roomy, user, cell, cap, rack, sky: roomy ? 22 : 2, x: (number) => pitch * (number - 0.5) };
}

// Beside rows the scene is plainer: round users with their p, and no label on the rack but its name.
// With no users it is the registers alone.
function measurePlain(data, lane, width, height) {
  const [bare, pitch] = [!shows(data, "switch"), width / data.names.length];
  const die = drawRoom(data);
  const docked = isDocked(data);
  const lines = Math.ceil(data.classes.length / Math.max(1, Math.floor((width - 70) / 54))); // of q's sliders
  const [above, below, beside] = docked ? [ABOVE, BELOW + 35 * (lines - 1), BESIDE] : [0, 0, 0];
  const cards = shows(data, "tallies") && pitch >= 58 && lane.tallies;
  const user = { pitch, cards, height: cards ? 38 : clamp(pitch - 6, 4, 32), top: die + above + 48, rated: !cards && !docked && pitch >= 68 };
  user.width = cards ? Math.min(pitch - 6, 96) : user.height;
  user.counts = cards && countsFit(data, lane, user.width - 3);
  const room = rackWidth(lane, width);
  const cap = !bare && !docked && lane.registers_drawn * 42 + 60 <= room ? 52 : 0;
  const cell = { pitch: Math.min((room - cap - 2 * beside - 8) / lane.registers_drawn, 44) };
  cell.left = bare ? 0 : Math.max(cap, (room - cell.pitch * lane.registers_drawn) / 2);
  cell.height = clamp(cell.pitch * 1.3, docked ? 28 : 20, bare ? 30 : 34);
  cell.top = height - below - cell.height - (lane.frames[0]?.borders.length ? 13 : 0) - (bare && !data.sandbox ? 19 : 23);
  const x = (number) => pitch * (number - 0.5) - (user.rated ? 15 : 0);
  const places = docked && { width, pitch, links: die + 17, memory: cell.top + cell.height / 2, swaps: height - below, across: Math.ceil(data.classes.length / lines) };
  return { width, height, roomy: true, plain: true, bare, die, user, cell, cap, rack: cell.top - 8, sky: die + above + 18, x, below, places };
}

function drawUsers(data, lane, { served, tallies, frame }, { user, roomy, plain, x }) {
  const p = frame.p ?? lane.p;
  const asking = new Set(data.requests.flat());
  const lit = new Set(served.flatMap((request) => data.requests[request]));
  return data.names.map((name, i) => {
    if (plain && !data.sandbox && !asking.has(i + 1)) return null;
    const [left, middle] = [x(i + 1) - user.width / 2, x(i + 1)];
    const [made, tried] = tallies?.[i] ?? [];
    const title = name === String(i + 1) ? `User ${name}` : name;
    const gauge = (share) => left + 7 + share * (user.width - 14);
    const floor = user.top + user.height - (roomy ? 5 : 3);
    const share = tried ? `${Math.round((100 * made) / tried)}%` : "–";
    const tally = user.counts ? `${made}/${tried}` : share;
    return shape("g", { class: lit.has(i + 1) ? "qs-user qs-lit" : "qs-user", "data-user": i + 1, "data-made": made, "data-tried": tried },
      shape("title", {}, `${title}: p = ${p[i]}${tallies ? `. Links so far: ${made} made, ${tried} tried` : ""}`),
      shape("rect", { x: left, y: user.top, width: user.width, height: user.height, rx: user.cards ? 8 : user.height / 2 }),
      !user.cards && user.height >= 13 && label(middle, user.top + user.height / 2, i < 9 ? "qs-name" : "qs-name qs-small", i + 1),
      user.rated && label(left + user.width + 4, user.top + user.height / 2, "qs-note qs-start", `${Math.round(100 * p[i])}%`),
      user.cards && [
        roomy
          ? label(middle, user.top + 10.5, "qs-name", title === name
            ? cutToFit(`${i + 1} ${name}`, user.width - 6, 13, true) : fitting([title, name], user.width - 4, 13, true))
          : label(left + 6, user.top + 9.5, "qs-name qs-start", i + 1),
        roomy ? label(middle, user.top + 24, "qs-tally", tally) : label(left + user.width - 5, user.top + 9.5, "qs-tally qs-end", tally),
        shape("path", { class: "qs-gauge", d: `M${gauge(0)} ${floor}H${gauge(1)}` }),
        shape("path", { class: "qs-gauge qs-made", d: `M${gauge(0)} ${floor}H${gauge(tried ? made / tried : 0)}` }),
        shape("path", { class: "qs-target", d: `M${gauge(p[i])} ${floor - 2.5}v5` }),
      ]);
  });
}

// Each register's place, and the line that reaches it. A user's lines leave side by side.
function wire(blocks, { user, cell, x, knobbed }) {
  const [counts, seen] = [new Map(), new Map()];
  for (const { user: i } of blocks.flatMap((block) => block.registers)) counts.set(i, (counts.get(i) ?? 0) + 1);
  const gap = Math.min(3.5, cell.pitch * 0.1);
  return blocks.map((block) => {
    const left = cell.left + block.position * cell.pitch + gap;
    const width = (block.registers.length * cell.pitch - 2 * gap) / block.registers.length;
    const registers = block.registers.map((register, at) => {
      const [count, turn] = [counts.get(register.user), seen.get(register.user) ?? 0];
      seen.set(register.user, turn + 1);
      const from = tenth(x(register.user) + (turn - (count - 1) / 2) * Math.min(12, (user.width * 0.7) / count));
      const [to, top] = [tenth(left + (at + 0.5) * width), user.top + user.height - (user.cards ? 0 : 2)];
      const bend = (top + cell.top) / 2;
      const path = `M${from} ${top}C${from} ${bend} ${to} ${bend} ${to} ${cell.top}`;
      // Lines cross in the middle, so a failure is marked lower down, where each is over its own register.
      const t = knobbed ? 1 - 11 / (cell.top - top) : 0.8; // along the curve
      const cross = [from + t * t * (3 - 2 * t) * (to - from), top + (1.5 * t * (1 - t) + t ** 3) * (cell.top - top)];
      return { ...register, x: to, width, path, cross };
    });
    return { ...block, left, width: width * registers.length, registers };
  });
}

// A held qubit is paler the longer it has waited.
const shade = (lane, { state, waited }) => (state === "held" ? `--qs-shade:${lane.shades[waited]}` : null);

const SCISSORS = "M-1.6 2.6a1.7 1.7 0 1 1-.1-.2L3-4.6M1.6 2.6a1.7 1.7 0 1 0 .1-.2L-3-4.6";

// In an explorer a line is wide to the hand. Where there is room, it has a knob that shows so.
function drawGrip(path, x, y, state, knobbed) {
  return shape("g", { class: "qs-grip" }, shape("path", { class: "qs-reach", d: path }),
    knobbed && shape("circle", { cx: x, cy: y, r: 9 }),
    knobbed && state !== "failed" && shape("path", { class: "qs-scissors", d: SCISSORS, transform: `translate(${x} ${y})` }));
}

function drawLinks(data, lane, { slot, phase }, blocks, { knobbed }, marked) {
  return blocks.flatMap(({ request, registers }) => registers.map(({ user, state, path, cross: [x, y], lentTo, waited, kept }) =>
    shape("g", {
      class: `qs-link qs-${state}${(lentTo ?? request) === marked ? " qs-marked" : ""}${kept ? " qs-kept" : ""}`,
      "data-request": request, "data-user": user, "data-state": state, style: shade(lane, { state, waited }),
    },
    isChanged(lane, slot, request, user) && shape("path", { class: "qs-changed-link", d: path }),
    state !== "no-job" && shape("path", { class: "qs-fibre", d: path }),
    phase === LINK && !waited && state !== "no-job" && shape("path", { class: "qs-qubit", d: path, pathLength: 1 }),
    data.sandbox && !waited && state !== "no-job" && drawGrip(path, x, y, state, knobbed),
    state === "failed" && shape("path", { class: "qs-cross", d: `M${x - 4} ${y - 4}l8 8m0-8l-8 8` }))));
}

// A served request's users meet at one knot. Each strand knows the line that it grows out of.
function drawJoins(data, served, blocks, { user, sky, x }, marked) {
  const reach = (request) => data.requests[request].at(-1) - data.requests[request][0];
  const order = [...served].sort((a, b) => reach(a) - reach(b));
  return order.map((request, rank) => {
    const users = data.requests[request];
    const rise = (user.top - sky - 3) * (order.length > 1 ? 0.42 + (0.58 * rank) / (order.length - 1) : 0.8);
    const [knot, y] = [(x(users[0]) + x(users.at(-1))) / 2, user.top - rise];
    const lines = blocks.flatMap((block) => block.registers.filter(({ state, lentTo }) =>
      state === "served" && (lentTo ?? block.request) === request));
    return shape("g", { class: `qs-join${request === marked ? " qs-marked" : ""}`, "data-request": request },
      users.map((number) => {
        const from = x(number) + Math.sign(knot - x(number)) * user.width * 0.25 * (1 - rank / order.length);
        return shape("path", {
          d: `M${from} ${user.top}C${from} ${y + rise * 0.2} ${from + (knot - from) * 0.35} ${y} ${knot} ${y}`,
          style: `--qs-line:path("${lines.find((line) => line.user === number).path}")`,
        });
      }), shape("circle", { cx: knot, cy: y, r: order.length > 6 ? 2.5 : 3.5 }));
  });
}

function caption(data, lane, request, { blocks, frame, phase }) {
  if (phase === ALLOCATE) return ["waiting", data.labels.length > 1 ? [starredLabel(data, lane, request), data.labels[request]] : [""]];
  const registers = blocks.flatMap((block) => (block.request === request ? block.registers : []));
  const failed = registers.some(({ state }) => state === "failed");
  const fate = phase >= SWAP ? frame.outcomes[request] : failed ? "failed" : registers[0].state === "no-job" ? "no-job" : "holding";
  const fidelity = fate === "served" && frame.fidelity?.[request];
  if (fidelity) return [fate, phrase(data, "with fidelity", fidelity)];
  const lent = registers.some(({ lentTo }) => lentTo !== null);
  const loan = lent ? phrase(data, failed ? "failed and lent" : "lent") : [];
  return [{ kept: "held", borrowed: "served" }[fate] ?? fate, [...loan, ...phrase(data, fate)]];
}

// The slots that a qubit has waited, on its register's corner.
function drawBadge(waited, right, top) {
  const width = 8 + 7 * String(waited).length;
  return shape("g", { class: "qs-badge" },
    shape("rect", { x: right - width + 1, y: top - 10, width, height: 15, rx: 7.5 }), label(right - width / 2 + 1, top - 2.5, "", waited));
}

function drawBlock(data, lane, block, moment, { cell, roomy }, marked) {
  const { request, left, width, registers } = block;
  const [fate, words] = caption(data, lane, request, moment);
  return shape("g", { class: `qs-block${request === marked ? " qs-marked" : ""}${registers.some(({ before }) => before) ? " qs-staying" : ""}`, "data-request": request },
    shape("title", {}, `${data.labels[request]}: ${words[0]}`),
    shape("rect", { class: "qs-halo", x: left - 2, y: cell.top - 2.5, width: width + 4, height: cell.height + (roomy ? 21 : 18), rx: 6 }),
    registers.map(({ x, width: wide, user, state, lentTo, waited, kept }) => {
      const size = Math.min(cell.height * 0.55, wide * (user > 9 ? 0.66 : 0.95));
      const inset = Math.min(1, wide * 0.05);
      return shape("g", {
        class: `qs-register qs-${state}${lentTo === null ? "" : " qs-lent"}${kept ? " qs-kept" : ""}`,
        "data-request": request, "data-user": user, "data-state": state, "data-waited": waited || null, style: shade(lane, { state, waited }),
      },
      shape("rect", {
        x: x - wide / 2 + inset, y: cell.top, width: wide - 2 * inset, height: cell.height,
        rx: lentTo === null ? Math.min(6, wide / 5) : cell.height / 2,
      }),
      size >= 8.5 && shape("text", { x, y: cell.top + cell.height / 2, "font-size": Math.round(Math.max(size, Math.min(12, wide))) }, user),
      state === "expired" && shape("path", { d: `M${x - wide / 2 + 3} ${cell.top + 2}l${wide - 6} ${cell.height - 4}` }),
      waited > 0 && wide >= 12 && drawBadge(waited, x + wide / 2 - inset, cell.top));
    }),
    shape("g", { class: "qs-verdict", "data-request": request },
      data.sandbox && shape("rect", { x: left - 1, y: cell.top + cell.height + (roomy ? 3 : 1.5), width: width + 2, height: roomy ? 18 : 15, rx: 7.5 }),
      label(left + width / 2, cell.top + cell.height + (roomy ? (data.sandbox ? 12 : 11) : 9), `qs-fate qs-${fate}`, fitting(words, width + (data.sandbox ? -3 : 3), 12, true))));
}

function drawRest(lane, cell) {
  const rest = lane.memory - lane.registers_drawn;
  const x = cell.left + lane.registers_drawn * cell.pitch + REST / 2;
  const y = cell.top + cell.height / 2;
  return rest > 0 && shape("g", { class: "qs-rest" },
    label(x, y - 6.5, "qs-note", fitting([`+${rest}`, "more"], REST, 12)),
    label(x, y + 6.5, "qs-note", "idle"));
}

function drawRack(lane, { frame, phase }, { width, height, cell, cap, rack, plain, bare, below = 0 }) {
  const taken = new Set(frame.registers.map(([position]) => position));
  const idle = Array.from({ length: lane.registers_drawn }, (_, position) => position).filter((position) => !taken.has(position));
  const [gap, middle] = [Math.min(2.5, cell.pitch * 0.1), (rack + height) / 2];
  const inUse = phase === AGE ? frame.registers.filter(([, , , fate]) => fate === "kept").length : taken.size;
  let edge = cell.left;
  return shape("g", { class: "qs-rack" },
    shape("title", {}, `The switch's memory: ${inUse} of ${lane.memory} registers allocated`),
    !bare && shape("rect", { class: "qs-case", x: 0.5, y: rack, width: width - 1, height: height - rack - 0.5, rx: 8 }),
    plain ? [
      cap > 0 && label(8, rack + 14, "qs-note qs-start", "switch"),
      cell.pitch >= 26 && idle.map((position) => label(cell.left + (position + 0.5) * cell.pitch, cell.top + cell.height + 11, "qs-note", "idle")),
    ] : [
      shape("path", { class: "qs-cap", d: `M${cap} ${rack}H8.5q-8 0-8 8V${height - 8.5}q0 8 8 8H${cap}z` }),
      label(cap / 2, middle - 7.5, "qs-on-cap qs-strong", "Switch"),
      label(cap / 2, middle + 7.5, "qs-on-cap qs-usage", fitting([`${inUse} of ${lane.memory}`, `${inUse}/${lane.memory}`, `${inUse}`], cap - 4, 12)),
    ],
    idle.map((position) => shape("rect", {
      class: "qs-register qs-idle", "data-state": "idle", x: cell.left + position * cell.pitch + gap, y: cell.top,
      width: cell.pitch - 2 * gap, height: cell.height, rx: Math.min(6, cell.pitch / 5),
    })),
    drawRest(lane, cell),
    frame.borders.map(([name, memory], i) => {
      const start = edge;
      edge = Math.min(edge + memory * cell.pitch, rackWidth(lane, width));
      return shape("g", { class: "qs-module" }, i > 0 && shape("path", { d: `M${start} ${rack}V${height - below}` }),
        label((start + edge) / 2, height - below - 9, "qs-note", fitting([`${name} module`, cutToFit(name, edge - start, 12)], edge - start, 12)));
    }));
}

function sceneTitle(data, lane, { width, roomy, plain, bare, die, user, cell, places }, { gutter, labelled }) {
  if (bare) return labelled && label(4 - gutter, cell.top + cell.height / 2, "qs-note qs-start", "memory");
  const notes = phrase(data, user.cards ? (user.counts ? "counts" : "shares") : user.rated || places ? "users with p" : "users");
  if (plain) return label(0, die + 7, "qs-note qs-start", fitting(notes, width, 12));
  return roomy && heading(0, 8, width, phrase(data, "scene")[0], user.cards || lane.shades ? fitting(notes, width - 135, 12) : "");
}

const untitled = (lottery) => ({ ...lottery, titles: [] });

export function layOutScene(element, data, lane, width, height, options) {
  const room = (inRows(data) || isDocked(data) || !shows(data, "switch") ? measurePlain : measure)(data, lane, width, height);
  room.knobbed = data.sandbox && room.cell.pitch >= 21 && room.cell.top - room.user.top - room.user.height >= 44;
  const title = sceneTitle(data, lane, room, options);
  const tall = room.roomy ? 20 : 15;
  const headed = shows(data, "why");
  const die = { width, top: headed ? 21 : room.plain ? 1 : Math.max(room.sky - 1, room.user.top - tall - 10), height: tall };
  // What the number by each user is, where there is no heading to say so.
  const note = room.user.cards && !room.roomy ? phrase(data, room.user.counts ? "key to counts" : "key to shares")[0] : "";
  function draw(moment, marked) {
    const { frame, phase, served } = moment;
    const blocks = wire(moment.blocks, room);
    const step = headed && frame.working?.steps[0];
    paint(element,
      shape("g", {}, title, step && label(0, 8, "qs-step qs-start", cutToFit(step, width, 13, true)),
        (room.plain || phase < SWAP) && drawLotteries(step ? frame.lotteries.map(untitled) : frame.lotteries, die)),
      drawRack(lane, moment, room),
      !room.bare && [
        shape("g", { class: frame.registers.length > 14 ? "qs-links qs-many" : "qs-links" }, drawLinks(data, lane, moment, blocks, room, marked)),
        shape("g", { class: served.length > 4 ? "qs-many" : "" }, drawJoins(data, served, blocks, room, marked)),
        shape("g", {}, drawUsers(data, lane, moment, room)),
      ],
      shape("g", {}, blocks.map((block) => drawBlock(data, lane, block, moment, room, marked))));
  }
  return { draw, note, places: room.places };
}
