// @ts-check
// A static page's entry point: the notebook's views, with no Python behind them.
// Once they are all drawn, a "qs-views" event hands them to the slides, if the page has any.
import { clickableGame, clickableStepper } from "./clicker.js";
import { unpack } from "./dom.js";
import { mountDrill } from "./drill.js";
import { mountOnSlide } from "./fitting.js";
import { actOncePerPress } from "./presses.js";
import { mountQuiz } from "./quiz.js";

/** @typedef {import("./clicker.js").Clickable<any>} View */

/** @type {Record<string, (frame: HTMLElement, data: any, host: any) => View>} */
const MOUNTS = {
  stepper: clickableStepper,
  game: clickableGame,
  drill: mountDrill,
  quiz: mountQuiz,
};

/** @type {Map<Element, View>} */
const viewsByFrame = new Map();

/** @param {HTMLElement} frame */
async function mountView(frame) {
  const { qsKind: kind = "", qsData: packed } = frame.dataset;
  const data = await unpack(packed);
  const fills = frame.parentElement?.matches(".qs-alone");
  /** @param {{ signal: AbortSignal }} host */
  function mount(host) {
    viewsByFrame.set(frame, MOUNTS[kind](frame, data, { frame, fills, ...host }));
  }
  if (frame.closest(".qs-slide") && kind !== "quiz") mountOnSlide(frame, data, mount);
  else mount({ signal: new AbortController().signal });
}

async function mountViews() {
  /** @type {NodeListOf<HTMLElement>} */
  const frames = document.querySelectorAll("[data-qs-kind]");
  await Promise.all([...frames].map((frame) => mountView(frame).catch(reportError)));
  dispatchEvent(new CustomEvent("qs-views", { detail: viewsByFrame }));
}

actOncePerPress(document.documentElement);
mountViews();
