// The game. Picking is local; the slot itself is run by the engine, in Python.
import { button, html, largest, svg } from "./dom.js";
import { ALLOCATE, SWAP, drawMemory, stateLegend } from "./memory.js";
import { layOutStar, nameKey } from "./star.js";

function scoreRows(scores) {
  const most = largest(scores.map(([, score]) => score));
  return scores.map(([name, score, colour]) =>
    html("div", { class: "qs-score", "data-name": name }, html("span", {}, name),
      html("span", {}, html("i", { style: `width:${(100 * score) / most}%;background:${colour}` })),
      html("b", {}, score.toFixed(2))));
}

function lastSlot(data) {
  const frame = data.last ?? { registers: [], served: [], borders: [] };
  const star = svg("svg", { class: "qs-star", role: "img" });
  const registers = html("div", { class: "qs-registers" });
  layOutStar(star, data, { width: 180, height: 180 })(frame, { phase: SWAP });
  drawMemory(registers, data, frame, { phase: SWAP, shown: data.memory });
  return html("div", { class: "qs-outcome" }, star,
    html("div", { class: "qs-memory" },
      html("div", { class: "qs-caption" }, data.last ? `Memory in slot ${data.played}` : "No slot has run yet"), registers),
    html("div", {}, html("div", { class: "qs-caption" }, "Average age so far (lower is better)"), scoreRows(data.scores)));
}

export function mountGame(element, data, { state, signal, send }) {
  const picks = new Set();
  const over = data.played === data.slots;
  const free = () => data.memory - [...picks].reduce((sum, request) => sum + data.requests[request].length, 0);
  const blocked = (request) => over || (!picks.has(request) && data.requests[request].length > free());
  const memory = html("div", { class: "qs-registers" });
  const usage = html("div", { class: "qs-caption", "aria-live": "polite" });
  // One element for the whole game, so that screen readers announce each change to it.
  state.sentence ??= html("p", { class: "qs-sentence", "aria-live": "polite" });

  function refresh(notice = "") {
    cards.forEach((card, request) => {
      card.setAttribute("aria-pressed", picks.has(request));
      card.setAttribute("aria-disabled", blocked(request));
    });
    const registers = [...picks].flatMap((request) => data.requests[request].map((user) => [request, user]));
    const frame = { registers: registers.map((register, at) => [at, ...register]), borders: [] };
    drawMemory(memory, data, frame, { phase: ALLOCATE, shown: data.memory });
    usage.textContent = over ? "Game over" : `${free()} of ${data.memory} registers free. ${notice}`;
  }

  function toggle(request) {
    if (blocked(request)) return refresh(`${data.labels[request]} needs ${data.requests[request].length}.`);
    if (!picks.delete(request)) picks.add(request);
    return refresh();
  }

  const oldest = Math.max(8, largest(data.ages));
  const cards = data.labels.map((label, request) => button([
    html("b", {}, label.split(/(?<=,)/).map((part) => [part, html("wbr")])), html("span", {}, `age ${data.ages[request]}`),
    html("i", { style: `width:${(100 * data.ages[request]) / oldest}%` }),
    html("small", {}, `${Math.round(100 * data.success[request])}% chance`),
  ], { class: "qs-card", "data-request": request, "data-age": data.ages[request] }, () => toggle(request), signal));
  const actions = {
    r: () => over || send({ action: "play", requests: [...picks], played: data.played }),
    u: () => send({ action: "undo" }),
  };
  const key = nameKey(data);
  const root = html("div", {
    class: "qs-game qs-view", role: "group", "aria-label": "Scheduling game",
    "data-played": data.played,
  },
  html("div", { class: "qs-toolbar" },
    html("b", {}, over ? `All ${data.slots} slots played` : `Slot ${data.played + 1} of ${data.slots}: pick requests`),
    html("span", { class: "qs-caption qs-hint" }, "keys: ← → move, Space pick, R run, U undo")),
  html("div", { class: "qs-cards" }, cards),
  html("div", { class: "qs-move" }, html("div", { class: "qs-memory qs-plan" }, usage, memory),
    html("div", { class: "qs-toolbar" },
      button("Run the slot", { class: "qs-primary", "aria-disabled": String(over) }, actions.r, signal),
      button("Undo", { "aria-disabled": String(!data.played) }, actions.u, signal),
      button("Restart", { title: "Start again on the same luck" }, () => send({ action: "restart" }), signal),
      button("New luck", { title: `Now on seed ${data.seed}` }, () => send({ action: "deal" }), signal))),
  lastSlot(data), stateLegend(), key && html("div", { class: "qs-caption qs-names" }, key));

  root.addEventListener("keydown", (event) => {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    const action = step
      ? () => cards.at((cards.indexOf(event.target) + step) % cards.length).focus()
      : actions[event.key.toLowerCase()];
    if (!action || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    event.stopPropagation();
    action();
  }, { signal });

  const focused = [...element.querySelectorAll("button")].indexOf(document.activeElement);
  if (element.contains(state.sentence)) element.firstChild.replaceWith(root);
  else element.replaceChildren(root, html("div", { class: "qs-view" }, state.sentence));
  state.sentence.textContent = data.last?.words.join(" ") ?? "Click requests to give them registers, then run the slot.";
  root.querySelectorAll("button")[focused]?.focus({ preventScroll: true });
  refresh();
}
