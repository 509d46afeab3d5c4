// A policy's working, beside the rows: the numbers that decide, and a bar for each weight.
import { clamp, fitting, label, largest, shape, textWidth } from "./dom.js";
import { phrase } from "./moment.js";

const [SIZE, GAP, BAR, DIE] = [14.5, 10, 56, 28];

export const AGE_BOX = 42;
export const dot = (x, y, r) => `M${x - r} ${y}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;

// It tumbles up and down the rows, and comes to rest beside a request that it picked.
function drawDie(x, y, top, bottom) {
  const pips = [[0, 0], [-5, -5], [5, 5], [-5, 5], [5, -5]].map(([dx, dy]) => dot(x + dx, y + dy, 1.8)).join("");
  return shape("g", { class: "qs-die", style: `--qs-up:${top - y}px;--qs-down:${bottom - y}px;transform-origin:${x}px ${y}px` },
    shape("rect", { x: x - 10, y: y - 10, width: 20, height: 20, rx: 4.5 }), shape("path", { d: pips }));
}

// The columns stand at the right of a picture of this `width`. Bars take only what is left once the
// staircases have their `stairs`. `middle(request)` is the height of a row. Null if there is no working.
export function layOutWorking(data, lane, width, stairs, middle) {
  const all = lane.frames.map((frame) => frame.working).filter(Boolean);
  if (!all.length) return null;
  // In an explorer the first column may become boxes, and no column narrows while a slider is dragged.
  const widths = data.sandbox ? (lane.widths ??= [all[0].columns[0][0] === "age" ? AGE_BOX : 0]) : [];
  for (const { columns } of all) {
    columns.forEach(([heading, cells], i) => {
      widths[i] = Math.max(widths[i] ?? 0, textWidth(heading, 12), ...cells.map((cell) => textWidth(cell, SIZE, !i || i === columns.length - 1)));
    });
  }
  const startsFrom = all[0].columns[0][0];
  const die = all[0].blind ? DIE : 0;
  const text = widths.reduce((sum, one) => sum + one + GAP, die);
  const spare = width - text - stairs;
  const bar = !data.sandbox && all.some(({ bars }) => bars) && spare >= 20 ? clamp(spare, 0, BAR) : 0;
  const left = width - text - bar;
  const x = (column) => widths.slice(0, column).reduce((sum, one) => sum + one + GAP, left + die);

  function row(request, { working, outcomes }) {
    const { columns, bars, among, blind } = working;
    const y = middle(request);
    const cell = ([, cells], i) => label(x(i), y, `qs-start qs-cell${!i && startsFrom === lane.measure ? " qs-now-age" : ""}${i === columns.length - 1 ? " qs-last" : ""}`, cells[request]);
    if (!among[request]) {
      const from = blind ? left : x(1);
      return [!blind && cell(columns[0], 0), label(from, y, "qs-note qs-start", fitting(phrase(data, "ruled out"), width - from, 12))];
    }
    return [columns.map(cell),
      bar > 0 && bars && shape("rect", { class: "qs-weight", x: width - bar - 2, y: y - 8, width: ((bar - 4) * Math.max(0, bars[request])) / (largest(bars) || 1), height: 16, rx: 3 }),
      blind && outcomes[request] && !working.overruled && drawDie(left + 11, y, middle(0), middle(among.length - 1))];
  }

  const headings = ({ working }, y) => working.columns.map(([heading], i) => label(x(i), y, "qs-note qs-start", heading));
  return { left, first: x(0), startsFrom, row, headings };
}
