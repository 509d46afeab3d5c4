// A bar for each request, grouped by size. The bars are laid out once and then only resized.
import { largest, setAttributes, setText, svg } from "./dom.js";

export function layOutBars(element, data, { width, height, labelled }) {
  const [left, top, gap] = [30, 15, 8];
  const step = Math.min(56, (width - left - gap * data.classes.length) / data.requests.length);
  const tags = data.requests.map((users) => users.join(","));
  const longest = largest(tags.map((tag) => tag.length)) * 6.5;
  const flat = longest < step - 2;
  const tagHeight = flat ? 15 : labelled && step >= 12 && longest < 60 ? longest + 4 : 0;
  const floor = height - 16 - tagHeight;
  const bars = [];
  let x = left;
  const groups = data.classes.map(([size, requests]) => {
    const start = x;
    const columns = requests.map((request) => {
      const middle = x + step / 2;
      const inset = step > 6 ? step * 0.1 : 0.4 * (step > 2);
      const rect = svg("rect", { class: "qs-fill", x: x + inset, width: step - 2 * inset });
      const value = step >= 16.5 ? svg("text", { class: "qs-value", x: middle }) : null;
      const tick = svg("text", { class: "qs-tick", x: middle }, "✓");
      const title = svg("title");
      const place = flat ? `translate(${middle} ${floor + 12})` : `translate(${middle + 4} ${floor + 3}) rotate(-90)`;
      const group = svg("g", { "data-request": request, "data-follow": request }, title,
        svg("rect", { class: "qs-hit", x, width: step, height: floor + tagHeight }), rect, value, tick,
        tagHeight ? svg("text", { class: flat ? "qs-tag" : "qs-tag qs-turned", transform: place }, tags[request]) : null);
      bars[request] = { group, rect, value, tick, title };
      x += step;
      return group;
    });
    const words = x - start > 38 ? `size ${size}` : x - start > 2 || size < 10 ? size : "";
    const caption = svg("text", { class: "qs-tag", x: (start + x) / 2, y: height - 3 }, words);
    const base = svg("line", { class: "qs-axis", x1: start, x2: x, y1: floor, y2: floor });
    x += gap;
    return svg("g", {}, columns, base, caption);
  });
  const scale = svg("text", { class: "qs-scale", x: left - 4, y: top + 4 });
  element.setAttribute("viewBox", `0 0 ${width} ${height}`);
  element.replaceChildren(svg("line", { class: "qs-grid", x1: left, x2: x - gap, y1: top, y2: top }),
    scale, svg("text", { class: "qs-scale", x: left - 4, y: floor }, "0"), ...groups);

  return ({ ages, values, most, scheduled, served, follow }) => {
    setText(scale, most >= 1000 ? `${most / 1000}k` : most);
    bars.forEach(({ group, rect, value, tick, title }, request) => {
      const y = Math.round(floor - (Math.max(0, values[request]) / most) * (floor - top));
      const state = served.has(request) ? " qs-won" : scheduled.has(request) ? " qs-picked" : "";
      setAttributes(group, { class: `qs-bar${state}${request === follow ? " qs-followed" : ""}`, "data-age": ages[request] });
      setAttributes(rect, { y, height: floor - y });
      setText(title, `${data.labels[request]}: age ${ages[request]}${values === ages ? "" : `, weight ${values[request]}`}`);
      const text = String(Math.round(values[request]));
      const fits = value && text.length * 8.2 <= step;
      if (served.has(request)) setAttributes(tick, { y: Math.max(9, y - (fits ? 15 : 3)) });
      if (value) {
        setText(value, fits ? text : "");
        setAttributes(value, { y: y - 3 });
      }
    });
  };
}
