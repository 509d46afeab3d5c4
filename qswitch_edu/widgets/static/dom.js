// Building elements. Text only ever goes in as text nodes, so a user's name cannot become markup.

const present = (children) => children.flat(Infinity).filter((child) => child || child === 0);

export function html(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  setAttributes(element, attributes);
  element.append(...present(children));
  return element;
}

export function button(text, attributes, action, signal) {
  const element = html("button", { type: "button", ...attributes }, text);
  element.addEventListener("click", action, { signal });
  return element;
}

// A step changes little, and the browser restyles whatever is touched. These touch only what differs.
export function setAttributes(element, attributes) {
  for (const name in attributes) {
    const value = attributes[name];
    if (value === null || value === undefined) element.removeAttribute(name);
    else if (element.getAttribute(name) !== String(value)) element.setAttribute(name, value);
  }
}

export function setText(element, text) {
  const node = element.firstChild ?? element.appendChild(new Text());
  if (node.data !== String(text)) node.data = text;
}

// A description of an SVG element, for `paint`. Its children are more shapes, or one text.
export function shape(tag, attributes = {}, ...children) {
  return { tag, attributes, children: present(children) };
}

export function label(x, y, kind, ...words) {
  return shape("text", { x, y, class: kind }, ...words);
}

export function canvas(attributes = {}) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", "svg");
  setAttributes(element, attributes);
  return element;
}

const painted = new WeakMap();

// Make an SVG element's children match these shapes. Elements are reused, so their motion runs on.
export function paint(parent, ...shapes) {
  let node = parent.firstElementChild;
  for (const wanted of present(shapes)) {
    if (node?.tagName !== wanted.tag) {
      const fresh = document.createElementNS(parent.namespaceURI, wanted.tag);
      if (node) node.replaceWith(fresh);
      else parent.append(fresh);
      node = fresh;
    }
    repaint(node, painted.get(node) ?? shape(wanted.tag), wanted);
    node = node.nextElementSibling;
  }
  while (node) {
    const spare = node;
    node = node.nextElementSibling;
    spare.remove();
  }
}

function repaint(node, before, wanted) {
  if (before === wanted) return;
  for (const name in before.attributes) if (!(name in wanted.attributes)) node.removeAttribute(name);
  for (const name in wanted.attributes) {
    const value = wanted.attributes[name];
    if (value !== before.attributes[name]) setAttributes(node, { [name]: value });
  }
  const isText = ({ children }) => children.length && !children[0].tag;
  if (isText(before) !== isText(wanted)) node.replaceChildren();
  if (isText(wanted)) setText(node, wanted.children[0]);
  else if (wanted.children.length || before.children.length) paint(node, wanted.children);
  painted.set(node, wanted);
}

// A heading inside a picture: a bold title, then a quiet note if there is room for it.
export function heading(x, y, room, title, note = "") {
  const fits = textWidth(title, 13, true) + textWidth(note, 12) + 8 <= room;
  return label(x, y, "qs-heading", shape("tspan", {}, title), fits && shape("tspan", { class: "qs-note", dx: 8 }, note));
}

const ruler = { pen: null, widths: new Map() };

export function textWidth(text, size, bold = false) {
  const key = `${bold ? "b" : "r"}${text}`.replace(/\d/g, "0"); // digits are equally wide
  if (!ruler.widths.has(key)) {
    if (ruler.widths.size > 5000) ruler.widths.clear();
    ruler.pen ??= document.createElement("canvas").getContext("2d");
    ruler.pen.font = `${bold ? 700 : 400} 100px system-ui, sans-serif`;
    ruler.widths.set(key, ruler.pen.measureText(text).width / 100);
  }
  return ruler.widths.get(key) * size;
}

// The first of these texts that fits, or "".
export function fitting(texts, room, size, bold = false) {
  return texts.find((text) => textWidth(text, size, bold) <= room) ?? "";
}

export function cutToFit(text, room, size, bold = false) {
  const letters = [...text].slice(0, 40);
  return fitting([text, ...letters.map((_, i) => `${letters.slice(0, -i - 1).join("")}…`)], room, size, bold);
}

export function clamp(value, low, high) {
  return Math.max(low, Math.min(high, value));
}

export function tenth(value) {
  return Math.round(value * 10) / 10;
}

export function largest(values) {
  return values.reduce((a, b) => Math.max(a, b), 0);
}

// A round, even number at or above `value`, for the top of an axis.
export function roundUp(value) {
  const unit = 10 ** Math.floor(Math.log10(Math.max(value, 1)));
  const steps = unit > 1 ? [1, 1.2, 1.6, 2, 2.4, 3, 3.6, 4, 5, 6, 8, 10] : [4, 6, 8, 10];
  return steps.map((step) => Math.round(step * unit)).find((top) => top >= value);
}

export function brief(value) {
  return value < 1e4 ? String(value) : value.toLocaleString("en", { notation: "compact" });
}

// The inverse of assets.pack.
export async function unpack(text) {
  const bytes = Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return new Response(stream).json();
}
