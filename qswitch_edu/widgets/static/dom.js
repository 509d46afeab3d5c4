// Building elements. Text only ever goes in as text nodes, so a user's name cannot become markup.

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== null && value !== undefined && value !== false) element.setAttribute(name, value);
  }
  element.append(...children.flat(Infinity).filter((child) => child || child === 0));
  return element;
}

export function html(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

export function svg(tag, attributes = {}, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

// A step changes little, and the browser restyles whatever is touched. These touch only what differs.
export function setAttributes(element, attributes) {
  for (const name in attributes) {
    const value = String(attributes[name]);
    if (element.getAttribute(name) !== value) element.setAttribute(name, value);
  }
}

export function setText(element, text) {
  const node = element.firstChild ?? element.appendChild(new Text());
  if (node.data !== String(text)) node.data = text;
}

export function button(text, attributes, action, signal) {
  const element = html("button", { type: "button", ...attributes }, text);
  element.addEventListener("click", action, { signal });
  return element;
}

export function clamp(value, low, high) {
  return Math.max(low, Math.min(high, value));
}

export function largest(values) {
  return values.reduce((a, b) => Math.max(a, b), 0);
}

// A round number at or above `value`, for the top of an axis.
export function roundUp(value) {
  const unit = 10 ** Math.floor(Math.log10(Math.max(value, 1)));
  return [1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10].map((step) => Math.ceil(step * unit)).find((top) => top >= value);
}

// Call `action` whenever the element is shown at a new width.
export function onWidth(element, action, signal) {
  let width = 0;
  let pending = 0;
  const observer = new ResizeObserver(([entry]) => {
    if (!entry.contentRect.width || entry.contentRect.width === width) return;
    width = entry.contentRect.width;
    cancelAnimationFrame(pending);
    pending = requestAnimationFrame(() => signal.aborted || action());
  });
  observer.observe(element);
  signal.addEventListener("abort", () => observer.disconnect(), { once: true });
}

// The inverse of assets.pack.
export async function unpack(text) {
  const bytes = Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return new Response(stream).json();
}
