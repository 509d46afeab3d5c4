// A static page's entry point: the notebook's views, with plain HTML for the slot slider.
import { html, unpack } from "./dom.js";
import { mountGame } from "./game.js";
import { mountQuiz } from "./quiz.js";
import { replay } from "./replay.js";
import { mountStepper } from "./stepper.js";

function mountOnPage(frame, data, { signal }) {
  const [state, loops] = [JSON.parse(frame.dataset.qsState), Boolean(frame.closest("[data-qs-autoplay]"))];
  state.playing = loops && !matchMedia("(prefers-reduced-motion: reduce)").matches;
  const slider = html("input", { class: "qs-slot", type: "range", min: 1, max: (data.choices?.[0] ?? data).slots, value: state.slot, "aria-label": "slot" });
  const show = mountStepper(frame, data, {
    state, frame, signal, loops,
    fills: frame.parentElement.matches(".qs-alone"),
    moved() { slider.value = state.slot; },
    placeSlider: (gap) => gap.contains(slider) || gap.append(slider),
  });
  slider.addEventListener("input", () => show({ slot: Number(slider.value) }), { signal });
  // A slide's clicker sends this.
  frame.addEventListener("qs-show", ({ detail }) => {
    show(detail);
    slider.value = state.slot;
  }, { signal });
}

function mountReplay(frame, record) {
  const state = {};
  let [moves, mounted] = [record.moves, null];
  function send({ action, requests }) {
    moves = { play: [...moves, requests], undo: moves.slice(0, -1), restart: [] }[action];
    mount(action === "play");
  }
  function mount(justPlayed) {
    mounted?.abort();
    mounted = new AbortController();
    mountGame(frame, replay(record, moves, justPlayed), { state, frame, send, signal: mounted.signal });
  }
  mount(false);
}

for (const element of document.querySelectorAll("[data-qs-kind]")) {
  const mount = { stepper: mountOnPage, game: mountReplay, quiz: mountQuiz }[element.dataset.qsKind];
  unpack(element.dataset.qsData).then((data) => mount(element, data, { signal: new AbortController().signal }));
}
