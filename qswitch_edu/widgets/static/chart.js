// Lines over slots, with a cursor. They are drawn once, and only the cursor moves.
import { largest, roundUp, svg } from "./dom.js";

const DASHES = ["none", "7 3", "2 3"];

// Each series has `values` for slots first, first + 1, ..., a `colour`, and perhaps an `exact` level.
export function layOutChart(element, series, { width, height, first, stairs }) {
  const [left, right, top, floor] = [34, width - 8, 7, height - 17];
  const count = series[0].values.length;
  const peak = largest(series.flatMap(({ values }) => values));
  const inView = (exact) => exact !== null && exact < 20 * peak;
  const most = roundUp(largest([peak, ...series.map(({ exact = null }) => (inView(exact) ? exact : 0))]));
  const x = (i) => (left + ((right - left) * i) / count).toFixed(1);
  const y = (value) => (floor - ((floor - top) * value) / most).toFixed(1);
  const lines = series.map(({ values, colour, exact = null }, lane) => {
    const points = values.map((value, i) =>
      (stairs ? `${x(i)} ${y(value)}H${x(i + 1)}` : `${x(i + 0.5)} ${y(value)}`));
    return [
      inView(exact) && svg("line", { class: "qs-exact", stroke: colour, x1: left, x2: right, y1: y(exact), y2: y(exact) }),
      svg("path", { class: "qs-line", stroke: colour, "stroke-dasharray": stairs && DASHES[lane % 3], d: `M${points.join("L")}` }),
    ];
  });
  const future = svg("rect", { class: "qs-future", y: 0, height: floor });
  const cursor = svg("line", { class: "qs-cursor", y1: 0, y2: floor });
  const dots = series.map(({ colour }) => svg("circle", { r: 4, fill: colour }));
  element.setAttribute("viewBox", `0 0 ${width} ${height}`);
  element.replaceChildren(svg("g", {}, lines.map(([, line]) => line), future, lines.map(([level]) => level), cursor, dots,
    svg("path", { class: "qs-axis", d: `M${left} ${top}V${floor}H${right}` }),
    svg("text", { class: "qs-scale", x: left - 4, y: top + 5 }, most),
    svg("text", { class: "qs-scale", x: left - 4, y: floor }, "0"),
    svg("text", { class: "qs-start", x: left, y: height - 3 }, `slot ${first}`),
    svg("text", { class: "qs-scale", x: right, y: height - 3 }, first + count - 1)));

  return (slot) => {
    const at = x(slot - first + 0.5);
    future.setAttribute("x", at);
    future.setAttribute("width", Math.max(0, right + 2 - at));
    cursor.setAttribute("x1", at);
    cursor.setAttribute("x2", at);
    dots.forEach((dot, lane) => {
      dot.setAttribute("cx", at);
      dot.setAttribute("cy", y(series[lane].values[slot - first]));
    });
  };
}
