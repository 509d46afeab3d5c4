// One policy's part of a stepper or a game: its sentence, averages and pictures.
import { layOutBars } from "./bars.js";
import { canvas, html, setAttributes, setText } from "./dom.js";
import { hasQueues, inRows, momentOf, phrase, shows } from "./moment.js";
import { layOutRows } from "./rows.js";
import { layOutScene } from "./scene.js";
import { layOutTimeline } from "./timeline.js";

// `average` is the element for the average so far. The long run is a number, a range, or why there is none.
// Where the later slots are on show, the average is over the whole run, and follows that of any unchanged run.
function averagesOf(data, lane, average) {
  const [name, numeric] = [lane.average_name, /^[\d≈∞…]/.test(lane.long_run)];
  const figure = (value, when) => (inRows(data)
    ? html("span", { class: "qs-figure" }, value, html("span", {}, `${name}, `, html("span", {}, when)))
    : html("span", {}, when === "long run" ? `${when} ` : `${name} ${when} `, value));
  const before = lane.unchanged && html("span", { class: "qs-before" }, `${lane.unchanged.overall} → `);
  return [shows(data, "so far") && figure([before, average], data.ahead ? phrase(data, "overall", data.slots)[0] : "so far"),
    lane.long_run && html("span", { class: lane.long_run.includes("–") ? "qs-long-run qs-range" : "qs-long-run" }, numeric ? figure(html("b", {}, lane.long_run), "long run") : `long run: ${lane.long_run}`)];
}

// The overview has a place for each of its usual pictures. Any other set of them stands in a line.
export function isPartial(data) {
  const usual = ["switch", "ages", ...(data.lanes?.length < 3 ? ["bars"] : [])];
  return !inRows(data) && (!usual.every((part) => shows(data, part)) || (data.lanes?.length > 2 && shows(data, "bars")));
}

export function buildLane(data, lane) {
  const [lead, detail, average] = [html("b"), html("span"), html("b", { class: "qs-average", style: `min-width:${(lane.average.at(-1)?.length ?? 4) - 0.4}ch` })];
  const sentence = html("p", { class: "qs-sentence", "aria-live": "polite" }, lead, " ", detail);
  const picture = (kind, words) => canvas({ class: kind, role: "img", "aria-label": `${lane.name}: ${words}` });
  const [rows, measure] = [inRows(data), hasQueues(lane) ? "backlog" : "age"];
  const scene = picture("qs-scene", `${shows(data, "switch") ? "the users, the links tried and " : ""}the switch's registers`);
  const bars = picture("qs-bars", `a bar for each request's ${measure}`);
  const timeline = picture("qs-timeline", `every request's ${measure} and its turns in the memory, by slot`);
  const pictures = [(shows(data, "switch") || shows(data, "memory")) && scene, shows(data, "bars") && bars, shows(data, "ages") && timeline].filter(Boolean);
  const averages = html("div", { class: "qs-averages" }, averagesOf(data, lane, average));
  const best = html("b", { class: "qs-best" }, "best");
  const onChart = data.lanes?.length === 1 && !rows && !isPartial(data) && !data.sandbox;
  const title = shows(data, "name") && html("span", { class: "qs-policy" }, html("span", { class: "qs-title", title: lane.name }, lane.name), rows && lane.best && best);
  const element = html("div", { class: lane.shades ? "qs-lane qs-lasting" : "qs-lane", style: `--qs-colour:${lane.colour};--qs-pictures:${pictures.length}` },
    html("div", { class: "qs-head" }, title, shows(data, "sentence") && sentence, !onChart && averages), pictures, onChart && averages);
  const home = averages.parentElement;
  const summary = html("div", { style: `--qs-colour:${lane.colour}` }, html("span", { class: "qs-whose" }, lane.name));
  const parts = {};

  // The lane's data has been replaced by that of a run with the same shape.
  function refresh() {
    averages.replaceChildren(...averagesOf(data, lane, average).filter(Boolean));
    if (rows && title && lane.best) title.append(best);
    else best.remove();
  }

  // Move the averages to this strip, or with none back to the lane.
  function putAveragesIn(strip) {
    (strip ? summary : home).append(averages);
    if (strip) strip.append(summary);
    else summary.remove();
  }

  // Leave room for the longest sentence, so that the picture does not jump from slot to slot.
  function reserve() {
    const length = (words) => words[0].length * 1.15 + words[1].length;
    const longest = lane.frames.flatMap((frame) => frame.words).reduce((a, b) => (length(b) > length(a) ? b : a));
    setText(lead, longest[0]);
    setText(detail, longest[1]);
    setText(average, lane.average.at(-1) ?? "");
    sentence.style.minHeight = "";
    sentence.style.minHeight = `${sentence.offsetHeight}px`;
  }

  // Pictures are drawn in units of `scale` pixels, so their type grows with the display.
  // With no arguments it is laid out as it last was, which spares the browser from measuring anything.
  let last;
  const sizes = new Map();
  function layOut(...given) {
    const [scale, options] = (last = given.length ? given : last);
    const sized = (svg, make) => {
      if (given.length) sizes.set(svg, [svg.clientWidth / scale, svg.clientHeight / scale]);
      const [width, height] = sizes.get(svg);
      setAttributes(svg, { viewBox: `0 0 ${width} ${height}` });
      return width && height ? make(width, height) : null;
    };
    parts.scene = sized(scene, (...size) => layOutScene(scene, data, lane, ...size, options));
    parts.bars = sized(bars, (...size) => layOutBars(bars, data, lane, ...size));
    parts.timeline = sized(timeline, (...size) => (rows ? layOutRows : layOutTimeline)(timeline, data, lane, ...size, options));
    if (onChart) element.style.setProperty("--qs-age-heading", `${parts.timeline?.headingAt * scale}px`);
  }

  function draw({ slot, phase, marked, weighted, oldest, first, peak, soFar = data.ahead ? lane.overall : lane.average[slot - 1] }) {
    const moment = momentOf(lane, slot, phase);
    setText(lead, moment.frame.words[phase][0]);
    setText(detail, moment.frame.words[phase][1]);
    setText(average, soFar);
    parts.scene?.draw(moment, rows ? -1 : marked);
    parts.bars?.draw(moment, marked, oldest, weighted);
    parts.timeline?.draw(moment, { marked, first, peak });
  }

  const pointIn = (svg, { clientX, clientY }) => new DOMPoint(clientX, clientY).matrixTransform(svg.getScreenCTM().inverse());

  // The request under the pointer, or -1.
  function requestAt(event) {
    if (bars.contains(event.target)) return parts.bars.requestAt(pointIn(bars, event).x);
    if (!timeline.contains(event.target)) return Number(event.target.closest("[data-request]")?.dataset.request ?? -1);
    const { x, y } = pointIn(timeline, event);
    return parts.timeline.requestAt(x, y);
  }

  return {
    element, sentence, pictures, scene, timeline, refresh, putAveragesIn, reserve, layOut, draw, requestAt,
    span: () => parts.timeline?.span ?? data.slots,
    hasKey: () => Boolean(parts.timeline?.hasKey),
    places: () => ({ scene: parts.scene?.places, rows: parts.timeline?.places }),
    sceneNote: () => parts.scene?.note ?? "",
    slotAt: (event) => parts.timeline.slotAt(pointIn(timeline, event).x),
  };
}

// Which user has which number, if they have names.
export function nameKey(data) {
  const named = data.names.flatMap((name, i) => (name === String(i + 1) ? [] : `${i + 1} = ${name}`));
  return named.length > 0 && html("div", { class: "qs-names", tabindex: 0 }, named.join(" · "));
}
