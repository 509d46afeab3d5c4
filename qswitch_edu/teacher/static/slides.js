// @ts-check
// The deck: a clicker's keys, an address for each slide, and a window of notes for the speaker.
import { keyName } from "../../widgets/static/presses.js";
import { happenedIn, listenToFingers } from "./gestures.js";
import { buildSteps } from "./steps.js";

const every = [.../** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll(".qs-slide"))];
let short = new URLSearchParams(location.search).has("50");
let now = every[0];
/** @type {Window | null} */
let notes = null;
/** @type {ReturnType<typeof buildSteps>[]} those of each slide, once the views have been drawn */
let everySteps = [];

const viewsDrawn = new Promise((resolve) => addEventListener("qs-views", resolve)).then((event) => {
  everySteps = every.map((slide) => buildSteps(slide, event.detail));
});

const stepsNow = () => everySteps.at(every.indexOf(now));
/** @param {HTMLElement} slide */
const inTalk = (slide) => !(short && slide.matches(".long-only"));
const nextSlide = () => every.slice(every.indexOf(now) + 1).find(inTalk);
const previousSlide = () => every.slice(0, every.indexOf(now)).findLast(inTalk);

/** A slide opens at its start or, from behind, at its end. @param {HTMLElement} slide */
function go(slide, fromBehind = false) {
  const turned = slide !== now;
  now = slide;
  if (turned) stepsNow()?.move(fromBehind ? Infinity : -Infinity);
  for (const one of every) one.classList.toggle("now", one === now);
  document.body.classList.toggle("short", short);
  history.replaceState(null, "", `${location.pathname}${short ? "?50" : ""}#${now.id}`);
  showNotes();
}

async function forward() {
  await viewsDrawn;
  const moving = !matchMedia("(prefers-reduced-motion: reduce)").matches;
  go(stepsNow()?.move(1, moving) ? now : (nextSlide() ?? now));
}

async function back() {
  await viewsDrawn;
  go(stepsNow()?.move(-1) ? now : (previousSlide() ?? now), true);
}

/** Go to this slide or, if the talk skips it, to the nearest after it. @param {number} number */
function goNear(number) {
  const talk = every.filter(inTalk);
  go(talk.find(({ id }) => Number(id) >= number) ?? talk[talk.length - 1]);
}

function switchTalk() {
  short = !short;
  goNear(Number(now.id));
}

function showNotes() {
  if (!notes || notes.closed) return;
  const page = notes.document;
  /** @param {HTMLElement} [slide] */
  const heading = (slide) => slide?.querySelector("h1, h2")?.textContent ?? "";
  /** @param {string} tag @param {Partial<HTMLElement>} content */
  const line = (tag, content) => Object.assign(page.createElement(tag), content);
  const number = /** @type {HTMLElement} */ (now.querySelector(".number")).innerText;
  const left = `Presses left on this slide: ${stepsNow()?.pressesLeft() ?? ""}.`;
  page.body.replaceChildren(
    line("h2", { textContent: `${number} · ${heading(now)}` }),
    line("div", { innerHTML: now.querySelector(".notes")?.innerHTML }),
    line("p", { textContent: `${left} Next: ${heading(nextSlide()) || "the end"}` }),
  );
}

function openNotes() {
  notes = open("", "notes", "popup,width=700,height=520");
  if (!notes) return;
  notes.document.title = "Speaker's notes";
  notes.document.body.style.cssText = "margin: 24px; font: 22px/1.4 system-ui, sans-serif";
  notes.onkeydown = onKey;
  showNotes();
}

function fillScreen() {
  if (document.fullscreenElement) document.exitFullscreen();
  else document.documentElement.requestFullscreen();
}

/** @type {Record<string, () => void>} */
const KEYS = {
  PageDown: forward,
  ArrowRight: forward,
  " ": forward,
  PageUp: back,
  ArrowLeft: back,
  Home: () => goNear(0),
  End: () => goNear(Infinity),
  n: openNotes,
  s: switchTalk,
  f: fillScreen,
};

/**
 * The deck hears a key before any view does. Someone who has tabbed to a control keeps its arrows
 * and Space.
 *
 * @param {KeyboardEvent} event
 */
function onKey(event) {
  const action = KEYS[keyName(event)];
  const onControl = happenedIn(event, ".qs-view, input, select, button");
  const taken = onControl && /^(Arrow|Home|End| )/.test(event.key);
  if (!action || taken || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  event.stopPropagation();
  if (!event.repeat || action === forward || action === back) action();
}

/** @param {MouseEvent} event */
function onClick(event) {
  const focused = /** @type {HTMLElement} */ (document.activeElement);
  if (event.detail && !happenedIn(event, "select")) focused.blur();
  if (happenedIn(event, "button.back")) back();
  if (happenedIn(event, "button.forward")) forward();
}

/** Each thing that the room does is a press of its own, which Page Up can take back. */
function noticeTheRoom() {
  stepsNow()?.notice();
  showNotes();
}

/** Paper shows each slide as it opens, so a rehearsal gives no answer away. */
function blankForPrint() {
  const taken = everySteps.map((steps) => steps.move(-Infinity));
  const restore = () => everySteps.forEach((steps, i) => steps.move(-taken[i]));
  addEventListener("afterprint", restore, { once: true });
}

/** Words and formulas that are too large for their slide shrink. @param {HTMLElement} slide */
function shrinkToFit(slide) {
  const spills = () =>
    slide.scrollWidth > slide.clientWidth || slide.scrollHeight > slide.clientHeight;
  for (let percent = 95; percent >= 40 && spills(); percent -= 5) {
    slide.style.setProperty("--words", String(percent / 100));
  }
}

function fit() {
  const zoom = Math.min(document.body.clientWidth / 1280, innerHeight / 720);
  document.body.style.setProperty("--zoom", String(zoom));
}

const followAddress = () => goNear(Number(location.hash.slice(1)) || 0);
addEventListener("keydown", onKey, { capture: true });
addEventListener("click", onClick);
for (const ending of ["click", "change", "keyup"]) addEventListener(ending, noticeTheRoom);
listenToFingers(forward, back);
addEventListener("beforeprint", blankForPrint);
addEventListener("hashchange", followAddress);
addEventListener("resize", fit);
addEventListener("pagehide", () => notes?.close());
fit();
followAddress();
document.fonts.ready.then(() => every.forEach(shrinkToFit));
