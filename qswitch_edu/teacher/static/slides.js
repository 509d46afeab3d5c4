// The deck: a clicker's keys, an address for each slide, and a window of notes for the speaker.
const every = [...document.querySelectorAll(".qs-slide")];
const SLOT_TIME = 70; // milliseconds for each slot that a click runs through
let short = new URLSearchParams(location.search).has("50");
let [now, step, timer, notes] = [null, 0, 0, null];

const inTalk = (slide) => !(short && slide.matches(".long-only"));
const nextSlide = () => every.slice(every.indexOf(now) + 1).find(inTalk);
const partsOf = (slide) => [...slide.querySelectorAll(".part")];

// What each press does on a slide: it shows a fragment, or changes a part's picture.
const stepsOf = (slide) => partsOf(slide).flatMap((part) => [
  ...(part.matches(".fragment") ? [{ part }] : []),
  ...JSON.parse(part.dataset.clicks).map((click) => ({ part, click })),
]);

function showState(part, state, moving) {
  const send = (target, detail) => target?.dispatchEvent(new CustomEvent("qs-show", { detail }));
  send(part.querySelector(".qs-quiz, [data-qs-kind]:has(.qs-drill, .qs-game)"), state);
  for (const field of part.querySelectorAll("[data-values]")) {
    const wanted = JSON.parse(field.dataset.values).findIndex((text) => Number(text) === state[field.ariaLabel] || text === state[field.ariaLabel]);
    field.value = wanted < 0 ? field.getAttribute("value") ?? field.value : wanted;
    field.dispatchEvent(new Event("input", { bubbles: true }));
  }
  const frame = part.querySelector("[data-qs-kind]:has(.qs-stepper)");
  if (!frame) return;
  clearTimeout(timer);
  const { slot: first, phase, choice } = JSON.parse(frame.dataset.qsState);
  const goal = { slot: first, phase, choice, ...state };
  let slot = moving ? Number(frame.firstElementChild.dataset.slot) : goal.slot;
  (function advance() {
    slot = Math.min(slot + 1, goal.slot);
    send(frame, { ...goal, slot });
    if (slot < goal.slot) timer = setTimeout(advance, SLOT_TIME);
  })();
}

// Within a slide, a press changes only its own part. So it undoes nothing that was done by hand to another.
function go(slide, steps, moving = false) {
  const all = stepsOf(slide);
  const changed = slide === now ? all.slice(Math.min(step, steps), Math.max(step, steps)).map((one) => one.part) : partsOf(slide);
  [now, step] = [slide, steps];
  for (const one of every) one.classList.toggle("now", one === now);
  for (const part of new Set(changed)) {
    const own = all.slice(0, step).filter((one) => one.part === part);
    part.classList.toggle("shown", own.length > 0);
    showState(part, Object.assign({}, ...own.map((one) => one.click)), moving && !matchMedia("(prefers-reduced-motion: reduce)").matches);
  }
  document.body.classList.toggle("short", short);
  history.replaceState(null, "", `${location.pathname}${short ? "?50" : ""}#${now.id}`);
  showNotes();
}

function forward() {
  if (step < stepsOf(now).length) go(now, step + 1, true);
  else if (nextSlide()) go(nextSlide(), 0);
}

function back() {
  const previous = every.slice(0, every.indexOf(now)).findLast(inTalk);
  if (step) go(now, step - 1);
  else if (previous) go(previous, stepsOf(previous).length);
}

// Go to this slide or, if the talk skips it, to the nearest after it.
function goNear(number) {
  const talk = every.filter(inTalk);
  const slide = talk.find(({ id }) => Number(id) >= number) ?? talk.at(-1);
  go(slide, slide === now ? step : 0);
}

function switchTalk() {
  short = !short;
  goNear(Number(now.id));
}

function showNotes() {
  if (!notes || notes.closed) return;
  const heading = (slide) => slide?.querySelector("h1, h2")?.textContent ?? "";
  const line = (tag, textContent) => Object.assign(notes.document.createElement(tag), { textContent });
  const words = Object.assign(line("div"), { innerHTML: now.querySelector(".notes").innerHTML });
  notes.document.body.replaceChildren(line("h2", `${now.querySelector(".number").innerText} · ${heading(now)}`), words,
    line("p", `Presses left on this slide: ${stepsOf(now).length - step}. Next: ${heading(nextSlide()) || "the end"}`));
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
  Home: () => go(every.find(inTalk), 0), End: () => goNear(Infinity), n: openNotes, s: switchTalk,
  f: () => (document.fullscreenElement ? document.exitFullscreen() : document.documentElement.requestFullscreen()),
};

// The deck hears a key before any view does. Someone who has tabbed to a control keeps its arrows and Space.
function onKey(event) {
  const action = KEYS[event.key.length === 1 ? event.key.toLowerCase() : event.key];
  const taken = event.target.closest(".qs-view, input, select, button") && /^(Arrow|Home|End| )/.test(event.key);
  if (!action || taken || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  event.stopPropagation();
  action();
}

// Once a view has been played by hand, the clicker leaves it as it is, and goes on to what follows.
function onClick(event) {
  const path = event.composedPath(); // a view may have redrawn itself, and dropped the target
  const within = (selector) => path.find((one) => one.matches?.(selector));
  if (event.detail && !within("select")) document.activeElement.blur();
  if (within(".qs-game, .qs-answer button") || within(".qs-quiz:has([data-right])")) {
    step = Math.max(step, stepsOf(now).findLastIndex(({ part }) => part === within(".part")) + 1);
    showNotes();
  }
  if (within(".back")) back();
  if (within(".forward")) forward();
}

// Paper shows each slide as it opens, so a rehearsal gives no answer away.
function blankForPrint() {
  const [slide, steps] = [now, step];
  every.flatMap(partsOf).forEach((part) => showState(part, {}));
  addEventListener("afterprint", () => {
    now = null;
    go(slide, steps);
  }, { once: true });
}

// Words and formulas that are too large for their slide shrink until they fit.
function shrinkToFit(slide) {
  const spills = () => slide.scrollWidth > slide.clientWidth || slide.scrollHeight > slide.clientHeight;
  for (let percent = 95; percent >= 40 && spills(); percent -= 5) slide.style.setProperty("--words", percent / 100);
}

const followAddress = () => goNear(Number(location.hash.slice(1)) || 0);
const fit = () => document.body.style.setProperty("--zoom", Math.min(document.body.clientWidth / 1280, innerHeight / 720));
addEventListener("keydown", onKey, { capture: true });
addEventListener("click", onClick);
addEventListener("beforeprint", blankForPrint);
addEventListener("hashchange", followAddress);
addEventListener("resize", fit);
addEventListener("pagehide", () => notes?.close());
fit();
followAddress();
document.fonts.ready.then(() => every.forEach(shrinkToFit));
