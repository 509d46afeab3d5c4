// One policy's part of a stepper: its sentence, star, registers and bars.
import { html, largest, roundUp, setText, svg } from "./dom.js";
import { layOutBars } from "./bars.js";
import { AGE, SWAP, drawMemory } from "./memory.js";
import { layOutStar } from "./star.js";

// For one, two and more lanes: how many registers fit a projector at full size, and how many when tight.
const ROOM = [[14, 44], [8, 24], [4, 4]];

export function buildLane(data, lane, alone) {
  const sentence = html("p", { class: "qs-sentence", "aria-live": "polite" });
  const star = svg("svg", { class: "qs-star", role: "img" });
  const memory = html("div", { class: "qs-registers" });
  const usage = html("div", { class: "qs-caption" });
  const heading = html("div", { class: "qs-caption" });
  const bars = svg("svg", { class: "qs-bars", role: "img", "aria-label": "A bar for each request" });
  const [roomy, tight] = ROOM[Math.min(data.lanes.length, 3) - 1];
  const needed = lane.shown + 2 * lane.frames[0].borders.length;
  const density = needed > tight ? " qs-tight qs-tiny" : needed > roomy ? " qs-tight" : "";
  const element = html("div", { class: "qs-lane", style: `--qs-policy:${lane.colour}` },
    !alone && html("div", { class: "qs-title" }, lane.name), sentence, star,
    html("div", { class: `qs-memory${density}` }, usage, memory),
    html("div", { class: "qs-ages" }, heading, bars));
  let drawStar;
  let setBars;

  function layOut() {
    // Leave room for the longest sentence, so that the picture does not jump from slot to slot.
    const longest = lane.frames.map((frame) => frame.words.join(" ")).reduce((a, b) => (b.length > a.length ? b : a));
    const ruler = html("p", { class: "qs-sentence", style: "align-self:start" }, longest);
    element.append(ruler);
    sentence.style.minHeight = `${ruler.offsetHeight}px`;
    ruler.remove();
    drawStar = layOutStar(star, data, { width: star.clientWidth, height: star.clientHeight });
    setBars = layOutBars(bars, data, { width: bars.clientWidth, height: bars.clientHeight, labelled: alone });
  }

  function draw({ slot, phase, follow, weighted, oldest }) {
    const frame = lane.frames[slot - 1];
    const ages = lane.ages[phase === AGE ? slot : slot - 1];
    const weights = weighted && phase !== AGE && frame.weights;
    const before = frame.words.slice(0, phase).filter(Boolean).map((words) => `${words} `);
    sentence.replaceChildren(...before, html("span", { class: "qs-now" }, frame.words[phase]));
    setText(usage, `Memory: ${frame.registers.length} of ${lane.memory}${alone ? " registers allocated" : ""}`);
    setText(heading, (weights ? "Weights" : phase === AGE ? "Ages after the slot" : "Ages as the slot began")
      + (alone ? " (solid: scheduled; ✓ served; click one to follow it)" : " (solid: scheduled)"));
    drawStar(frame, { phase, follow });
    drawMemory(memory, data, frame, { phase, follow, shown: lane.shown });
    setBars({
      ages, follow,
      values: weights || ages,
      most: roundUp(weights ? largest(weights) : oldest),
      scheduled: new Set(frame.registers.map((register) => register[1])),
      served: new Set(phase >= SWAP ? frame.served : []),
    });
  }

  return { element, layOut, draw };
}
