// Choosing a schedule by hand, in the game and the drill: a button for each request, and the slot that is planned.
import { button, html } from "./dom.js";
import { inRows, starredLabel } from "./moment.js";
import { rowNames } from "./rows.js";

export function buildCard(data, lane, request, toggle, signal) {
  const [age, bar] = [html("span"), html("i")];
  const element = button(inRows(data) ? html("b", {}, rowNames(data, lane, 0).names[request]) : [
    html("b", {}, starredLabel(data, lane, request).split(/(?<=,)/).map((part) => [part, html("wbr")])),
    html("small", {}, age, html("span", { title: "Its probability of being served, if scheduled" }, `${Math.round(100 * data.success[request])}%`)), bar,
  ], { class: data.labels[request].length > 9 && !inRows(data) ? "qs-card qs-wide" : "qs-card", "data-request": request }, () => toggle(request), signal);
  return { element, age, bar };
}

export const freeRegisters = (data, lane, picks) => lane.memory - [...picks].reduce((sum, request) => sum + data.requests[request].length, 0);

// Move the focus on by this many cards. From anywhere else it goes to the first or the last.
export function focusCard(cards, by, target) {
  const at = cards.findIndex((card) => card.element === target);
  cards.at(at < 0 ? Math.min(by, 0) : (at + by) % cards.length).element.focus();
}

// The coming slot as it is being planned, in the form of a frame. `held` are the registers that keep a qubit.
export function plannedFrame(data, lane, picks, held = []) {
  const registers = held.filter(([, request]) => picks.has(request));
  const unused = [...Array(lane.registers_drawn).keys()].filter((position) => !registers.some(([at]) => at === position));
  for (const request of picks) {
    if (!held.some((row) => row[1] === request)) registers.push(...data.requests[request].map((user) => [unused.shift(), request, user]));
  }
  return {
    registers: registers.sort((a, b) => a[0] - b[0]),
    outcomes: Object.fromEntries([...picks].map((request) => [request, "waiting"])),
    served: [], borders: [], lotteries: [], words: [["", ""]],
  };
}
