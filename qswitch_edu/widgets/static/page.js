// A static page's entry point: the notebook's views, with no Python behind them.
// A slide's clicker works a view by sending its frame a "qs-show" event.
import { unpack } from "./dom.js";
import { mountDrill } from "./drill.js";
import { mountOnSlide } from "./fitting.js";
import { mountGame } from "./game.js";
import { mountQuiz } from "./quiz.js";
import { replay } from "./replay.js";
import { mountStepper } from "./stepper.js";

function mountOnPage(frame, data, host) {
  const [state, loops] = [JSON.parse(frame.dataset.qsState), Boolean(frame.closest("[data-qs-autoplay]"))];
  state.playing = loops && !matchMedia("(prefers-reduced-motion: reduce)").matches;
  const show = mountStepper(frame, data, { ...host, state, loops, moved() {} });
  frame.addEventListener("qs-show", ({ detail }) => show(detail), { signal: host.signal });
}

function mountReplay(frame, record, host) {
  const state = {};
  let [moves, mounted] = [[], null];
  const send = ({ action, requests }) => mount({ play: [...moves, requests], undo: moves.slice(0, -1), restart: [] }[action], action === "play");
  function mount(wanted, justPlayed) {
    mounted?.abort();
    [moves, mounted] = [wanted, new AbortController()];
    mountGame(frame, replay(record, moves, justPlayed), { ...host, state, send, signal: AbortSignal.any([host.signal, mounted.signal]) });
  }
  const demonstrate = ({ detail: { moves: wanted = record.moves } }) => mount(wanted, wanted.length === moves.length + 1);
  frame.addEventListener("qs-show", demonstrate, { signal: host.signal });
  mount(record.moves, false);
}

async function mountView(frame) {
  const data = await unpack(frame.dataset.qsData);
  const mountKind = { stepper: mountOnPage, drill: mountDrill, game: mountReplay, quiz: mountQuiz }[frame.dataset.qsKind];
  const mount = (more) => mountKind(frame, data, { frame, fills: frame.parentElement.matches(".qs-alone"), ...more });
  if (frame.closest(".qs-slide") && mountKind !== mountQuiz) mountOnSlide(frame, data, mount);
  else mount({ signal: new AbortController().signal });
}

document.querySelectorAll("[data-qs-kind]").forEach(mountView);
