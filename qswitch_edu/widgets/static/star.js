// The users around the switch: a line for each link tried, and an outline for each request served.
import { clamp, svg } from "./dom.js";
import { SWAP, stateAt } from "./memory.js";

function linkLines(registers, spot, hub, ring, phase, follow) {
  const reach = Math.hypot(spot.x, spot.y);
  const gap = Math.min(8, (ring * 1.9) / registers.length);
  const turn = (Math.atan2(spot.y, spot.x) * 180) / Math.PI;
  return registers.map(([, request, user, fate], i) => {
    const state = stateAt(fate, phase);
    const y = (i - (registers.length - 1) / 2) * gap;
    const stagger = registers.length > 1 ? (i % 2 ? 5 : -5) : 0;
    const x = (hub + reach - ring) / 2 + stagger;
    const r = clamp(ring / 3.4, 3, 5);
    let mark = null;
    if (state === "failed") mark = svg("path", { d: `M${x - r} ${y - r}l${2 * r} ${2 * r}m0 ${-2 * r}l${-2 * r} ${2 * r}` });
    else if (state !== "waiting") mark = svg("circle", { cx: x, cy: y, r: r - 1 });
    return svg("g", {
      class: `qs-link qs-${state}${request === follow ? " qs-followed" : ""}`,
      transform: `rotate(${turn})`, "data-state": state, "data-user": user, "data-request": request,
    }, svg("line", { x1: 0, y1: y, x2: reach, y2: y }), mark);
  });
}

// Bow each side outwards, so that it does not hide the links; later requests bow a little more.
function joinOutline(corners, radius, order, request) {
  const sides = corners.length === 2 ? [[0, 1]] : corners.map((_, i) => [i, (i + 1) % corners.length]);
  const curves = sides.map(([i, j]) => {
    const [a, b] = [corners[i], corners[j]];
    const middle = { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2 };
    const depth = Math.hypot(middle.x, middle.y);
    const out = depth > 1 ? { x: middle.x / depth, y: middle.y / depth } : { x: a.y / radius, y: -a.x / radius };
    const bow = radius * 0.2 + Math.max(0, radius * 0.45 - depth) * 1.2 + (order % 4) * 8;
    return `Q${middle.x + out.x * bow} ${middle.y + out.y * bow} ${b.x} ${b.y}`;
  });
  return svg("path", {
    class: corners.length > 2 ? "qs-join qs-closed" : "qs-join", "data-request": request,
    d: `M${corners[0].x} ${corners[0].y}${curves.join("")}`,
  });
}

// The users and the switch are laid out once. The function returned draws one slot between them.
export function layOutStar(element, data, { width, height }) {
  const users = data.names.length;
  const size = Math.min(width, height);
  const ring = clamp(Math.min(size / 14, size / users * 1.25), 6, 18);
  const radius = size / 2 - ring - 3;
  const hub = size > 200 ? 27 : 12;
  const spots = data.names.map((_, i) => {
    const angle = (2 * Math.PI * i) / users - (users === 2 ? Math.PI : Math.PI / 2);
    return { x: radius * Math.cos(angle), y: radius * Math.sin(angle) };
  });
  const lines = svg("g");
  const rings = spots.map(({ x, y }, i) =>
    svg("g", { class: "qs-user", transform: `translate(${x} ${y})` },
      svg("title", {}, data.names[i]), svg("circle", { r: ring }),
      svg("text", { "font-size": clamp(ring, 10, 17) }, i + 1)));
  element.setAttribute("viewBox", `${-width / 2} ${-height / 2} ${width} ${height}`);
  element.replaceChildren(
    ...spots.map(({ x, y }) => svg("line", { class: "qs-fibre", x2: x, y2: y })), lines,
    svg("g", { class: "qs-hub" }, svg("circle", { r: hub }), hub > 20 && svg("text", {}, "switch")), ...rings);

  return (frame, { phase, follow }) => {
    const served = phase >= SWAP ? frame.served : [];
    const lit = new Set(served.flatMap((request) => data.requests[request]));
    element.setAttribute("aria-label", `${users} users around the switch; ${frame.registers.length} links tried`);
    rings.forEach((user, i) => user.classList.toggle("qs-lit", lit.has(i + 1)));
    lines.replaceChildren(
      ...served.map((request, order) =>
        joinOutline(data.requests[request].map((user) => spots[user - 1]), radius, order, request)),
      ...spots.flatMap((spot, i) =>
        linkLines(frame.registers.filter((register) => register[2] === i + 1), spot, hub, ring, phase, follow)));
  };
}

// The star and the registers show numbers; this line says whose they are.
export function nameKey(data) {
  if (data.names.every((name, i) => name === String(i + 1))) return "";
  return data.names.map((name, i) => `${i + 1}\u00a0=\u00a0${name}`).join(" · ");
}
