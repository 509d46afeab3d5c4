// The registers, grouped by request and, where a policy has them, by module.
import { html } from "./dom.js";

export const [ALLOCATE, LINK, SWAP, AGE] = [0, 1, 2, 3];

const STATES = {
  idle: ["", "idle"],
  waiting: ["…", "waiting"],
  holding: ["●", "holds a qubit"],
  failed: ["✕", "link failed"],
  discarded: ["○", "discarded"],
  "swap-failed": ["!", "swap failed"],
  served: ["✓", "served"],
};

// How a register looks part-way through a slot that ends with `fate`.
export function stateAt(fate, phase) {
  if (phase === ALLOCATE) return "waiting";
  return phase === LINK && fate !== "failed" ? "holding" : fate;
}

export function stateLegend() {
  const keys = Object.entries(STATES).map(([state, [mark, words]]) =>
    html("span", {}, html("i", { class: `qs-key qs-${state}`, "aria-hidden": "true" }, mark), words));
  return html("div", { class: "qs-legend" }, keys);
}

function registerCell(data, state, [, request, user, , lentTo] = [], phase = ALLOCATE) {
  const lent = phase >= SWAP && Number.isInteger(lentTo);
  const words = STATES[state][1] + (lent ? `, reused by ${data.labels[lentTo]}` : "");
  const label = user ? `${data.names[user - 1]}: ${words}` : words;
  return html("span", {
    class: `qs-register qs-${state}${lent ? " qs-lent" : ""}`,
    role: "img", title: label, "aria-label": label,
    "data-state": state, "data-user": user, "data-request": request,
  }, html("b", {}, user), html("i", {}, (lent ? "↷" : "") + STATES[state][0]));
}

function blocksBetween(data, frame, phase, follow, start, end) {
  const blocks = [];
  let position = start;
  const own = frame.registers.filter(([at]) => at >= start && at < end);
  for (const request of new Set(own.map((register) => register[1]))) {
    const cells = own.filter((register) => register[1] === request);
    position += cells.length;
    blocks.push(html("span", {
      class: `qs-block${request === follow ? " qs-followed" : ""}`,
      "data-follow": request, title: data.labels[request],
    },
    html("small", {}, `{${data.requests[request]}}`),
    html("span", {}, cells.map((cell) => registerCell(data, stateAt(cell[3], phase), cell, phase)))));
  }
  for (; position < end; position++) {
    blocks.push(html("span", { class: "qs-block qs-spare" }, registerCell(data, "idle")));
  }
  return blocks;
}

export function drawMemory(element, data, frame, { phase, follow, shown }) {
  let start = 0;
  const modules = frame.borders.map(({ label, memory }) => {
    const end = Math.min(start + memory, shown);
    const blocks = blocksBetween(data, frame, phase, follow, start, end);
    start = end;
    return html("span", { class: "qs-module" }, html("em", {}, label), blocks);
  });
  element.replaceChildren(...modules, ...blocksBetween(data, frame, phase, follow, start, shown));
}
