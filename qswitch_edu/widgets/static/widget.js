// The notebook's entry point: joins a view to its anywidget model.
import { html, onWidth, unpack } from "./dom.js";
import { mountGame } from "./game.js";
import { mountQuiz } from "./quiz.js";
import { mountStepper } from "./stepper.js";

function mountPicture(element, { png, caption }) {
  element.replaceChildren(html("div", { class: "qs-picture qs-view" },
    html("img", { src: `data:image/png;base64,${png}`, alt: caption }),
    html("p", { class: "qs-sentence", "aria-live": "polite" }, caption)));
}

// ipywidgets leaves its slider handles and Play buttons without names for screen readers.
function nameControls(panel) {
  for (const slider of panel.querySelectorAll(".widget-slider")) {
    const name = slider.querySelector(".widget-label").textContent;
    slider.querySelector(".noUi-handle")?.setAttribute("aria-label", name);
  }
  panel.querySelectorAll(".widget-play button").forEach((control, i) =>
    control.setAttribute("aria-label", ["Play or pause", "Stop", "Repeat"][i]));
}

// Jupyter takes keys such as the arrows and R for itself, unless the focused element says not to.
function keepKeys({ target }) {
  target.setAttribute("data-lm-suppress-shortcuts", "true");
}

// The page holds on to removed ipywidgets views, and sliders and Play keep their listeners.
function release(control) {
  control.noUiSlider?.destroy();
  control.onclick = null;
}

function render({ model, el }) {
  const mount = { stepper: mountStepper, game: mountGame, quiz: mountQuiz, picture: mountPicture }[model.get("kind")];
  const [alert, body] = [html("p", { class: "qs-error", role: "alert" }), html("div")];
  const life = new AbortController();
  const state = {};
  const position = () => ({ slot: model.get("slot"), phase: model.get("phase") });
  let current = new AbortController();
  let controls = [];
  let show;

  // Telling ipywidgets and the kernel of a step costs as much as drawing it, so it waits a frame.
  function moved() {
    requestAnimationFrame(() => requestAnimationFrame(() => {
      if (life.signal.aborted) return;
      const { slot, phase } = state;
      model.set("slot", slot);
      model.set("phase", phase);
      model.save_changes();
    }));
  }

  // For the same reason, the arrow keys on the slot slider move the picture, and the slider follows.
  function slideByKey(event) {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!step || !show || !event.target.matches(".qs-slot .noUi-handle")) return;
    event.preventDefault();
    event.stopPropagation();
    show({ slot: state.slot + step });
    moved();
  }

  // The panel may be put together before the data is unpacked, or after, so both call this.
  function adoptControls() {
    const panel = el.closest(".qs-panel") ?? el;
    controls = panel.querySelectorAll(".noUi-target, .widget-play button");
    panel.addEventListener("focusin", keepKeys, { signal: life.signal });
    panel.addEventListener("keydown", slideByKey, { signal: life.signal, capture: true });
    nameControls(panel);
  }

  async function load() {
    const packed = model.get("data");
    const data = await unpack(packed);
    if (life.signal.aborted || packed !== model.get("data")) return;
    current.abort();
    current = new AbortController();
    Object.assign(state, position());
    show = mount(body, data, { state, moved, signal: current.signal, send: (message) => model.send(message) });
    adoptControls();
  }

  function follow(name) {
    if (state[name] !== model.get(name)) show?.({ [name]: model.get(name) });
  }

  function report() {
    alert.textContent = model.get("error") && `${model.get("error")} Below is the last result that worked.`;
  }

  const listeners = { data: load, error: report, slot: () => follow("slot"), phase: () => follow("phase") };
  for (const [name, listener] of Object.entries(listeners)) model.on(`change:${name}`, listener);
  el.append(alert, body);
  el.addEventListener("focusin", keepKeys, { signal: life.signal });
  onWidth(body, adoptControls, life.signal);
  report();
  load();
  return () => {
    for (const [name, listener] of Object.entries(listeners)) model.off(`change:${name}`, listener);
    current.abort();
    life.abort();
    controls.forEach(release);
    el.replaceChildren();
    body.replaceChildren();
    show = null;
  };
}

export default { render };
