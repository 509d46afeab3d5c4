// A slide cannot grow or scroll. So a view that is too large for one gives up parts until it fits.
import { inRows, shows } from "./moment.js";
import { rowsHeader } from "./rows.js";
import { drawRoom } from "./scene.js";

const FULL_SIZE = 1.52; // the scale at which the smallest labels are 18 px high
const SMALLEST = 0.5;
const [MOST_RUNS, MOST_REQUESTS] = [4, 6]; // for rows at full size
const FIRST_TO_GO = ["weights", "phases", "tallies", "sentence", "so far", "memory", "bars", "switch"];
const PICTURES = ["switch", "memory", "ages", "bars"];

const runsOf = (data) => data.choices ?? data.runs ?? [data];

// The least height in which each picture can be read, at a scale of 1.
function leastHeights(run) {
  if (!inRows(run)) return { ".qs-scene": shows(run, "switch") ? 100 : 50, ".qs-bars": 90, ".qs-timeline": 100 };
  return { ".qs-scene": drawRoom(run) + (shows(run, "switch") ? 175 : 50), ".qs-timeline": rowsHeader(run) + 32 * run.requests.length };
}

function fits(root, run, scale) {
  const tooLow = ([picture, least]) => [...root.querySelectorAll(picture)].some((svg) => svg.checkVisibility() && svg.clientHeight < least * scale);
  const spills = (box) => box.scrollHeight > box.clientHeight + 1 || box.scrollWidth > box.clientWidth + 1;
  return !Object.entries(leastHeights(run)).some(tooLow) && !spills(root);
}

// A few requests take less height in rows, where the runs stand side by side.
function putInRows(data) {
  const [run] = runsOf(data);
  const lanes = run.lanes?.length ?? 1;
  if (inRows(run) || !shows(run, "ages") || lanes > MOST_RUNS || run.requests.length > MOST_REQUESTS) return false;
  const unfit = lanes > 1 ? ["bars", "switch"] : ["bars"];
  for (const one of runsOf(data)) Object.assign(one, { layout: "rows", parts: one.parts.filter((part) => !unfit.includes(part)) });
  return true;
}

// Take out the part that is missed least. The last picture always stays. Returns whether one went.
function dropAPart(data) {
  const [{ parts }] = runsOf(data);
  const part = FIRST_TO_GO.find((one) => parts.includes(one) && PICTURES.some((picture) => picture !== one && parts.includes(picture)));
  for (const run of runsOf(data)) run.parts = run.parts.filter((one) => one !== part);
  return Boolean(part);
}

// `mount(host)` draws the view from `data`. Its type shrinks only when there is no part left to drop.
export function mountOnSlide(frame, data, mount) {
  for (let scale = FULL_SIZE; ;) {
    const attempt = new AbortController();
    mount({ signal: attempt.signal, scale });
    if (scale < SMALLEST || fits(frame.firstElementChild, runsOf(data)[0], scale)) return;
    attempt.abort();
    if (!putInRows(data) && !dropAPart(data)) scale *= 0.93;
  }
}
