// Which classes and how much room a stepper or a game gets, for its layout and its parts.
import { unchangedKey } from "./changes.js";
import { html, setText } from "./dom.js";
import { isPartial } from "./lane.js";
import { inRows, phrase, shows } from "./moment.js";
import { rowNames, rowsHeader, rowsKey } from "./rows.js";
import { HANDLES, drawRoom, isDocked } from "./scene.js";

const DENSE = 14; // registers; with more, the scene takes more of the width

// The heights of the scene and of the rows, at a scale of 1.
function heights(data, lanes) {
  const die = drawRoom(data);
  const borders = lanes.some((lane) => lane.frames[0]?.borders.length) ? 13 : 0;
  const count = data.requests.length;
  const pitch = lanes.length > 1 ? (count > 4 || data.sandbox ? 44 : 52) : count > 4 ? 46 : count > 3 ? 54 : 64;
  return {
    scene: shows(data, "switch") ? 186 + die + borders + (isDocked(data) ? HANDLES : 0) : shows(data, "memory") ? (data.sandbox ? 58 : 54) + die + borders : 0,
    rows: shows(data, "ages") ? count * pitch + rowsHeader(data) : 0,
  };
}

// `least` is the height that the view needs at a scale of 1, if its overview would need `usual`.
export function arrange(data, lanes, usual) {
  const classes = ["qs-view", `qs-lanes-${Math.min(lanes.length, 3)}`, data.sandbox && "qs-sandbox", isDocked(data) && "qs-docked"];
  if (!inRows(data)) {
    const partial = isPartial(data);
    classes.push("qs-overview", lanes.some((lane) => lane.registers_drawn > DENSE) && "qs-dense", partial && "qs-partial");
    return { classes: classes.filter(Boolean).join(" "), least: partial ? 90 + 240 * lanes.length : usual, snug: partial };
  }
  const { scene, rows } = heights(data, lanes);
  const beside = lanes.length === 1 && shows(data, "switch") && rows > 0;
  const averages = ["so far", "long run"].filter((part) => shows(data, part)).length;
  const head = lanes.length > 1 ? 26 + 28 * averages : averages || shows(data, "name") || !data.lanes ? 30 : 0;
  const lines = !shows(data, "sentence") ? 0 : (shows(data, "phases") ? 2 : 1) * Math.min(lanes.length, 2);
  classes.push("qs-in-rows", beside && "qs-beside", shows(data, "why") && "qs-why");
  return {
    classes: classes.filter(Boolean).join(" "), snug: true,
    style: `--qs-lanes:${lanes.length};--qs-scene:${scene}px;--qs-rows:${rows}px;--qs-header:${rowsHeader(data)}px`,
    least: 58 + head + (beside ? Math.max(scene, rows) : scene + rows) + 19 * lines + 4 + (rows ? 30 : 0),
  };
}

// On a phone the runs stand one under another. Their averages go above them all, so that they can be compared.
function gatherAverages(root, built, gathered) {
  root.querySelector(".qs-summary")?.remove();
  const strip = gathered ? html("div", { class: "qs-summary" }) : null;
  for (const lane of built) lane.putAveragesIn(strip);
  if (strip) root.querySelector(".qs-lanes").before(strip);
}

// Lay out every lane. Rows side by side share the names at their left.
export function layOutLanes(root, data, lanes, built, scale, { named = true } = {}) {
  const narrow = root.classList.contains("qs-narrow");
  const { names, gutter } = rowNames(data, lanes[0], named ? root.clientWidth / scale : 0);
  const room = data.sandbox ? gutter + 24 : named ? gutter : gutter + 12; // for buttons
  root.style.setProperty("--qs-gutter", `${room * scale}px`);
  if (built.length > 1) gatherAverages(root, built, narrow && (shows(data, "so far") || shows(data, "long run")));
  const layOut = () => built.forEach((lane, i) => lane.layOut(scale, {
    names, gutter: room,
    named: named && !data.sandbox && (narrow || i === 0),
    labelled: inRows(data) && !narrow && i === 0,
    ticks: narrow || lanes.length < 3 || i === lanes.length - 1,
  }));
  // The key to the memory is shown only if the timeline has no room for its own.
  const key = root.querySelector(".qs-of-memory");
  if (key) key.hidden = true;
  layOut();
  if (inRows(data)) return;
  const tallies = root.querySelector(".qs-of-tallies");
  const height = tallies.parentElement.offsetHeight;
  setText(tallies, built[0].sceneNote());
  if (key) key.hidden = built[0].hasKey();
  if (tallies.parentElement.offsetHeight !== height) layOut();
}

// What the marks mean. The overview's timeline draws its own key, if it has room.
export function buildKey(data) {
  const unchanged = data.ahead && shows(data, "ages") && unchangedKey(data);
  if (inRows(data)) return shows(data, "ages") && [rowsKey(data), unchanged];
  const entry = ([kind, words]) => html("span", {}, html("i", { class: `qs-key-${kind}` }), words);
  const swatches = data.memory_key.filter(([kind]) => kind !== "failed").map(entry); // the next line has that
  return [
    shows(data, "ages") && html("span", { class: "qs-key qs-of-memory" }, `${phrase(data, "memory").at(-1)}:`, swatches,
      phrase(data, "stars").map((words) => html("span", {}, words))),
    html("span", { class: "qs-key" }, phrase(data, "key")[0]),
    html("span", { class: "qs-key qs-of-tallies" }), unchanged,
  ];
}
