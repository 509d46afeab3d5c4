// The site's own behaviour: slider figures, boxes that scroll, and printing.
const all = (selector, scope = document) => [...scope.querySelectorAll(selector)];

// Each control's value is a position in its list. The last control changes fastest in `pictures`.
function wireSliders(figure, pictures) {
  const controls = all("[data-values]", figure).map((field) => ({ field, texts: JSON.parse(field.dataset.values) }));
  const [image, words] = [figure.querySelector("img"), figure.querySelector("figcaption")];
  function show() {
    let position = 0;
    for (const { field, texts } of controls) {
      position = position * texts.length + Number(field.value);
      field.nextElementSibling.textContent = texts[field.value];
      if (field.type === "range") field.setAttribute("aria-valuetext", texts[field.value]);
    }
    const [caption, address] = pictures[position];
    Object.assign(image, { src: address, alt: caption });
    if (words.textContent !== caption) words.textContent = caption;
  }
  figure.addEventListener("input", show);
  show(); // a control may have been moved while the page was loading
}

function markHiddenSides(box) {
  const inside = box.firstElementChild;
  function mark() {
    const hidden = inside.scrollWidth - inside.clientWidth;
    box.classList.toggle("more-left", inside.scrollLeft > 1);
    box.classList.toggle("more-right", hidden - inside.scrollLeft > 1);
    if (hidden > 0) inside.tabIndex = 0; // so that the keyboard can scroll it
    else inside.removeAttribute("tabindex");
  }
  const observer = new ResizeObserver(mark);
  observer.observe(inside);
  observer.observe(inside.firstElementChild);
  inside.addEventListener("scroll", mark);
}

const stored = JSON.parse(document.getElementById("pictures")?.textContent ?? "[]");
all(".sliders").forEach((figure, i) => wireSliders(figure, stored[i]));
all(".scroll").forEach(markHiddenSides);
for (const button of all(".fit")) {
  button.addEventListener("click", () => button.setAttribute("aria-pressed", button.getAttribute("aria-pressed") !== "true"));
}

addEventListener("beforeprint", () => {
  const closed = all(".proof:not([open])");
  for (const proof of closed) proof.open = true;
  addEventListener("afterprint", () => closed.forEach((proof) => { proof.open = false; }), { once: true });
});
