// A slider figure. The image and its caption change together, once the new image is decoded.
import { html } from "./dom.js";

const LEAST_FIGURE = 520; // pixels; with less room, Python draws a narrower figure, whose type stays legible

export async function mountPicture(element, { png, caption, dark }, { signal, state, keep }) {
  const image = html("img", { src: `data:image/png;base64,${png}`, alt: caption, class: dark ? null : "qs-light" });
  await image.decode();
  if (signal.aborted) return;
  if (!element.firstChild) {
    element.append(html("div", { class: "qs-picture qs-view" }, html("figure", {}, html("img")), html("p", { class: "qs-sentence", "aria-live": "polite" })));
  }
  element.querySelector("img").replaceWith(image);
  element.querySelector("p").textContent = caption;
  const observer = new ResizeObserver(([{ contentRect: { width } }]) => {
    const narrow = width < LEAST_FIGURE;
    // Only this view's own change counts. Two views of different widths would otherwise take turns for ever.
    if (!width || element.dataset.narrow === String(narrow)) return;
    element.dataset.narrow = narrow;
    if (narrow !== state.narrow) keep({ narrow });
  });
  observer.observe(element);
  signal.addEventListener("abort", () => observer.disconnect());
}
