// A static page's entry point: the notebook's views, with no Python behind them.
import { unpack } from "./dom.js";
import { mountDrill } from "./drill.js";
import { mountGame } from "./game.js";
import { mountQuiz } from "./quiz.js";
import { replay } from "./replay.js";
import { mountStepper } from "./stepper.js";

const isAlone = (frame) => frame.parentElement.matches(".qs-alone");

function mountOnPage(frame, data, { signal }) {
  const [state, loops] = [JSON.parse(frame.dataset.qsState), Boolean(frame.closest("[data-qs-autoplay]"))];
  state.playing = loops && !matchMedia("(prefers-reduced-motion: reduce)").matches;
  const show = mountStepper(frame, data, { state, frame, signal, loops, fills: isAlone(frame), moved() {} });
  frame.addEventListener("qs-show", ({ detail }) => show(detail), { signal }); // a slide's clicker sends this
}

const mountDrillOnPage = (frame, data, { signal }) => mountDrill(frame, data, { frame, signal, fills: isAlone(frame) });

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
  const mount = { stepper: mountOnPage, drill: mountDrillOnPage, game: mountReplay, quiz: mountQuiz }[element.dataset.qsKind];
  unpack(element.dataset.qsData).then((data) => mount(element, data, { signal: new AbortController().signal }));
}
