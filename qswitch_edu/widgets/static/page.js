// A static page's entry point: the notebook's views, with plain HTML for the slider and Play.
import { button, html, unpack } from "./dom.js";
import { mountQuiz } from "./quiz.js";
import { mountStepper } from "./stepper.js";

function mountPlayer(element, data, { signal }) {
  const state = { slot: Number(element.dataset.qsSlot), phase: Number(element.dataset.qsPhase) };
  const body = html("div");
  const range = html("input", { type: "range", min: 1, max: data.slots, value: state.slot });
  const readout = html("span", {}, state.slot);
  let timer = null;

  function moved({ slot }) {
    range.value = slot;
    readout.textContent = slot;
  }

  function seek(slot) {
    show({ slot });
    moved(state);
    if (timer && state.slot === data.slots) toggle();
  }

  function toggle() {
    if (!timer && state.slot === data.slots) seek(1);
    timer = timer ? clearInterval(timer) : setInterval(() => seek(state.slot + 1), 900);
    play.textContent = timer ? "Pause" : "Play";
  }

  const play = button("Play", {}, toggle, signal);
  range.addEventListener("input", () => seek(Number(range.value)), { signal });
  element.replaceChildren(
    html("div", { class: "qs-view qs-player" }, play, html("label", {}, "slot", range), readout), body);
  const show = mountStepper(body, data, { state, signal, moved });
}

for (const element of document.querySelectorAll("[data-qs-kind]")) {
  const mount = { stepper: mountPlayer, quiz: mountQuiz }[element.dataset.qsKind];
  unpack(element.dataset.qsData).then((data) => mount(element, data, { signal: new AbortController().signal }));
}
