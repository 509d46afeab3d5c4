// A slider figure. The image and its caption change together, once the new image is decoded.
import { html } from "./dom.js";

export async function mountPicture(element, { png, caption, dark }, { signal }) {
  const image = html("img", { src: `data:image/png;base64,${png}`, alt: caption, class: dark ? null : "qs-light" });
  await image.decode();
  if (signal.aborted) return;
  if (!element.firstChild) {
    element.append(html("div", { class: "qs-picture qs-view" }, html("figure", { tabindex: 0 }, html("img")), html("p", { class: "qs-sentence", "aria-live": "polite" })));
  }
  element.querySelector("img").replaceWith(image);
  element.querySelector("p").textContent = caption;
}
