// The notebook's entry point: joins a view to its feed, the model that Python keeps up to date.
// It uses only what anywidget documents: the host's getModel, and a model's get, set, save_changes, on, off and send.
import { watchAnswers } from "./answers.js";
import { html, setAttributes, setText, unpack } from "./dom.js";
import { mountDrill } from "./drill.js";
import { mountGame } from "./game.js";
import { keepPlainKeys, kernelHasGone, nameSliders, revealIfJustRun, rewindAfterRunAll, sliderRelease } from "./jupyter.js";
import { mountPicture } from "./picture.js";
import { actOncePerPress } from "./presses.js";
import { mountQuiz } from "./quiz.js";
import { mountSandbox } from "./sandbox.js";
import { mountStepper } from "./stepper.js";

const SYNCED = ["slot", "phase", "choice", "follow", "weighted", "answers", "narrow"]; // what Python knows of the view on screen

// Resolves once the element is on show, by when ipywidgets has put it in its panel.
function onShow(element, signal) {
  return new Promise((resolve) => {
    const observer = new ResizeObserver(([entry]) => {
      if (!entry.contentRect.width) return;
      observer.disconnect();
      requestAnimationFrame(resolve);
    });
    observer.observe(element);
    signal.addEventListener("abort", () => observer.disconnect());
  });
}

async function start(model, host, el, signal) {
  const [notice, body] = [html("p", { class: "qs-notice", role: "alert" }), html("div", { class: "qs-body" })];
  el.append(notice, body);
  setTimeout(() => rewindAfterRunAll(el.closest(".qs-panel") ?? el), 100); // by when ipywidgets has placed it
  const [feed, ...inputs] = await Promise.all([model.get("feed"), ...model.get("inputs")].map((reference) => host.getModel(reference)));
  await onShow(body, signal);
  if (signal.aborted) return;
  const frame = el.closest(".qs-panel") ?? el;
  const kind = feed.get("kind");
  const mount = { stepper: mountStepper, sandbox: mountSandbox, drill: mountDrill, game: mountGame, quiz: mountQuiz, picture: mountPicture }[kind];
  const state = Object.fromEntries(SYNCED.map((name) => [name, feed.get(name)]));
  let [mounted, show, waiting, reporting] = [new AbortController(), null, ["fresh", ""], false];

  function report() {
    const error = feed.get("error") && `${feed.get("error")}\nThe picture is the last one that worked.`;
    const status = error && waiting[0] === "fresh" ? "error" : waiting[0];
    setText(notice, status === "error" ? error : waiting[1]);
    setAttributes(frame, { "data-status": status });
  }

  const answers = watchAnswers(feed, () => kernelHasGone(feed, model.get("feed")), (...news) => {
    waiting = news;
    report();
  }, signal);
  if (inputs.length || kind === "game" || kind === "sandbox") answers.watchKernel();

  // Telling ipywidgets and the kernel of a step costs as much as drawing it, so it waits until
  // the step is on screen. During Play it waits longer.
  function moved() {
    if (reporting) return;
    reporting = true;
    requestAnimationFrame(() => setTimeout(() => {
      reporting = false;
      if (signal.aborted) return;
      for (const name of SYNCED) feed.set(name, state[name]);
      feed.save_changes();
    }, state.playing ? 400 : 20));
  }

  function keep(change) {
    Object.assign(state, change);
    moved();
  }

  function follow(name) {
    if (state[name] === feed.get(name)) return;
    state[name] = feed.get(name);
    show?.();
  }

  function send(message) {
    answers.send(message);
    answers.expect();
  }

  let loading = "";
  async function load() {
    const newest = () => feed.get("draft") || feed.get("data");
    const sent = newest();
    if (sent === loading) return;
    loading = sent;
    const data = kind === "picture" || feed.get("draft") ? JSON.parse(sent) : await unpack(sent);
    if (signal.aborted || sent !== newest()) return;
    if (kind === "sandbox" && show) return show.replace(data);
    mounted.abort();
    mounted = new AbortController();
    const hadKeys = document.activeElement?.matches(".qs-stepper, .qs-slot") && body.contains(document.activeElement);
    const shown = mount(body, data, { state, frame, moved, keep, send, answers, hear: (listener) => listen(feed, "msg:custom", listener), signal: mounted.signal });
    if (kind === "stepper" || kind === "sandbox") show = shown;
    if (hadKeys) body.firstChild.focus({ preventScroll: true });
    await shown;
  }

  function listen(source, event, listener) {
    source.on(event, listener);
    signal.addEventListener("abort", () => source.off(event, listener));
  }

  listen(feed, "change:data", load);
  listen(feed, "change:draft", load);
  listen(feed, "change:error", report);
  for (const name of SYNCED) listen(feed, `change:${name}`, () => follow(name));
  for (const input of inputs) {
    listen(input, "change:value", answers.expect);
    listen(input, "change:index", answers.expect); // a menu's
  }
  signal.addEventListener("abort", () => {
    mounted.abort();
    body.replaceChildren();
    show = null;
  });
  keepPlainKeys(frame, signal);
  actOncePerPress(frame, signal);
  report();
  await load();
  nameSliders(frame);
  signal.addEventListener("abort", sliderRelease(frame));
  revealIfJustRun(frame);
}

function render({ model, host, el }) {
  const life = new AbortController();
  start(model, host, el, life.signal);
  return () => {
    life.abort();
    el.replaceChildren();
  };
}

export default { render };
