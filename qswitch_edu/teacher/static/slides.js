// The deck: a clicker's keys, an address for each slide, and a window of notes for the speaker.
const short = new URLSearchParams(location.search).has("50");
const every = [...document.querySelectorAll(".qs-slide")];
const slides = every.filter((slide) => !(short && slide.matches(".long-only")));
const SLOT_TIME = 70; // milliseconds for each slot that a click runs through
let [at, step, timer, notes] = [0, 0, 0, null];

// What each press does on a slide: it shows a fragment, or changes a part's picture.
const stepsOf = (slide) => [...slide.querySelectorAll(".part")].flatMap((part) => [
  ...(part.matches(".fragment") ? [{ part }] : []),
  ...JSON.parse(part.dataset.clicks).map((click) => ({ part, click })),
]);

function showState(part, state, moving) {
  const send = (target, detail) => target?.dispatchEvent(new CustomEvent("qs-show", { detail }));
  send(part.querySelector(".qs-quiz, [data-qs-kind=drill]:has(.qs-view)"), state);
  for (const field of part.querySelectorAll("[data-values]")) {
    const wanted = JSON.parse(field.dataset.values).findIndex((text) => Number(text) === state[field.ariaLabel] || text === state[field.ariaLabel]);
    field.value = wanted < 0 ? field.getAttribute("value") ?? field.value : wanted;
    field.dispatchEvent(new Event("input", { bubbles: true }));
  }
  const frame = part.querySelector("[data-qs-kind=stepper]:has(.qs-view)");
  if (!frame) return;
  const goal = { ...JSON.parse(frame.dataset.qsState), ...state };
  let slot = moving ? Number(frame.firstElementChild.dataset.slot) : goal.slot;
  (function advance() {
    slot = Math.min(slot + 1, goal.slot);
    send(frame, { ...goal, slot });
    if (slot < goal.slot) timer = setTimeout(advance, SLOT_TIME);
  })();
}

function go(slide, steps, moving = false) {
  clearTimeout(timer);
  [at, step] = [slide, steps];
  const done = stepsOf(slides[at]).slice(0, step);
  for (const one of every) one.classList.toggle("now", one === slides[at]);
  for (const part of slides[at].querySelectorAll(".part")) {
    const own = done.filter((one) => one.part === part);
    part.classList.toggle("shown", own.length > 0);
    if (part.dataset.clicks !== "[]") showState(part, Object.assign({}, ...own.map((one) => one.click)), moving && !matchMedia("(prefers-reduced-motion: reduce)").matches);
  }
  history.replaceState(null, "", `#${slides[at].id}`);
  showNotes();
}

function forward() {
  if (step < stepsOf(slides[at]).length) go(at, step + 1, true);
  else if (at < slides.length - 1) go(at + 1, 0);
}

function back() {
  if (step) go(at, step - 1);
  else if (at) go(at - 1, stepsOf(slides[at - 1]).length);
}

function showNotes() {
  if (!notes || notes.closed) return;
  const heading = (slide) => slide?.querySelector("h1, h2")?.textContent ?? "";
  const line = (tag, textContent) => Object.assign(notes.document.createElement(tag), { textContent });
  const words = Object.assign(line("div"), { innerHTML: slides[at].querySelector(".notes").innerHTML });
  const left = stepsOf(slides[at]).length - step;
  notes.document.body.replaceChildren(line("h2", `${slides[at].id} · ${heading(slides[at])}`), words,
    line("p", `Presses left on this slide: ${left}. Next: ${heading(slides[at + 1]) || "the end"}`));
}

function openNotes() {
  notes = open("", "notes", "popup,width=700,height=520");
  if (!notes) return;
  notes.document.title = "Speaker's notes";
  notes.document.body.style.cssText = "margin: 24px; font: 22px/1.4 system-ui, sans-serif";
  notes.onkeydown = onKey;
  showNotes();
}

const KEYS = {
  PageDown: forward, ArrowRight: forward, " ": forward, PageUp: back, ArrowLeft: back,
  Home: () => go(0, 0), End: () => go(slides.length - 1, 0), n: openNotes,
  f: () => (document.fullscreenElement ? document.exitFullscreen() : document.documentElement.requestFullscreen()),
  s: () => { location.search = short ? "" : "?50"; },
};

// A control that has the focus keeps its own keys, but never the clicker's.
function onKey(event) {
  const action = KEYS[event.key.length === 1 ? event.key.toLowerCase() : event.key];
  const taken = event.target.matches("input, select, button") && /^(Arrow|Home|End| )/.test(event.key);
  if (!action || taken || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  event.stopPropagation();
  action();
}

function followAddress() {
  const wanted = slides.findIndex((slide) => Number(slide.id) >= Number(location.hash.slice(1)));
  go(Math.max(wanted, 0), 0);
}

const fit = () => document.body.style.setProperty("--zoom", Math.min(innerWidth / 1280, innerHeight / 720));
document.body.classList.toggle("short", short);
addEventListener("keydown", onKey);
addEventListener("hashchange", followAddress);
addEventListener("resize", fit);
addEventListener("pagehide", () => notes?.close());
fit();
followAddress();
