// The two charts under a stepper: the followed request's sawtooth, and the running mean.
import { html, setText, svg } from "./dom.js";
import { layOutChart } from "./chart.js";

const WINDOW = 200; // slots of sawtooth in view at once

export function buildHistory(data, menu) {
  const saw = svg("svg", { class: "qs-chart", role: "img", "aria-label": "The followed request's age, by slot" });
  const mean = svg("svg", { class: "qs-chart", role: "img", "aria-label": "The average age so far, by slot" });
  const readings = data.lanes.map(({ colour }) => html("span", { class: "qs-reading", style: `--qs-policy:${colour}` }));
  const exact = data.lanes.filter((lane) => lane.exact !== null).map((lane) => lane.exact.toFixed(1));
  const element = html("div", { class: "qs-history" },
    html("div", {}, html("label", { class: "qs-caption" }, "Age of ", menu), saw),
    html("div", {}, html("div", { class: "qs-caption" }, "Average so far", readings,
      exact.length > 0 && ` (dashed: exact, ${exact.join(" and ")})`), mean));
  let size;
  let shown;
  let moveSaw;
  let moveMean;

  function layOut() {
    size = { width: saw.clientWidth, height: saw.clientHeight };
    shown = null;
    const series = data.lanes.map((lane) => ({ values: lane.mean, colour: lane.colour, exact: lane.exact }));
    moveMean = layOutChart(mean, series, { ...size, first: 1, stairs: false });
  }

  function draw({ slot, follow }) {
    const start = Math.floor((slot - 1) / WINDOW) * WINDOW;
    if (shown !== `${start} ${follow}`) {
      shown = `${start} ${follow}`;
      const series = data.lanes.map(({ ages, colour }) => ({
        values: ages.slice(start, Math.min(start + WINDOW, data.slots)).map((row) => row[follow]), colour,
      }));
      moveSaw = layOutChart(saw, series, { ...size, first: start + 1, stairs: true });
    }
    moveSaw(slot);
    moveMean(slot);
    readings.forEach((reading, i) => setText(reading, data.lanes[i].mean[slot - 1].toFixed(1)));
  }

  return { element, layOut, draw };
}
