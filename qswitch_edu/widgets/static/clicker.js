// @ts-check
// The stepper and the game on a page with no Python, in a form that a slide's clicker can work.
import { clamp } from "./dom.js";
import { mountGame } from "./game.js";
import { replay } from "./replay.js";
import { mountStepper } from "./stepper.js";

/**
 * A view as a slide sees it. Its state is plain data, so a slide can keep it and go back to it.
 *
 * @template State
 * @typedef {object} Clickable
 * @property {() => State} read what is on screen now
 * @property {(state: State, moving: boolean) => void} show
 * @property {(state: State, click: any) => State} after where an entry of its `clicks` leads
 * @property {(state: State) => State} [reply] the answer to what the room has put forward, if any
 */

/** @typedef {{ frame: HTMLElement, signal: AbortSignal }} PageHost */

/**
 * @typedef {object} Place
 * @property {number} slot
 * @property {number} phase
 * @property {number} choice
 * @property {number} follow
 * @property {boolean} weighted
 */

const SLOT_TIME = 70; // milliseconds for each slot that a press runs through

/**
 * @param {HTMLElement} frame
 * @param {any} data
 * @param {PageHost} host
 * @returns {Clickable<Place>}
 */
export function clickableStepper(frame, data, host) {
  const state = JSON.parse(frame.dataset.qsState ?? "");
  const firstPhase = state.phase;
  const loops = Boolean(frame.closest("[data-qs-autoplay]"));
  state.playing = loops && !matchMedia("(prefers-reduced-motion: reduce)").matches;
  /** @type {Place | null} where a run through the slots will end */
  let goal = null;
  let timer = 0;

  function stop() {
    clearTimeout(timer);
    goal = null;
  }

  const showChange = mountStepper(frame, data, { ...host, state, loops, moved: stop });

  /** @param {Place} place @param {number} slot */
  function runFrom(place, slot) {
    // The scales start afresh, so that a slot looks the same from whichever side it is reached.
    showChange({ ...place, slot, first: 1, oldest: 0, ...(state.playing && { playing: false }) });
    goal = slot < place.slot ? place : null;
    if (goal) timer = setTimeout(() => runFrom(place, slot + 1), SLOT_TIME);
  }

  return {
    read() {
      const { slot, phase, choice, follow, weighted } = goal ?? state;
      return { slot, phase, choice, follow, weighted };
    },
    show(place, moving) {
      stop();
      runFrom(place, moving ? Math.min(state.slot + 1, place.slot) : place.slot);
    },
    after(place, click) {
      const wanted = { ...place, phase: firstPhase, ...click };
      const runs = data.choices ?? [data];
      const choice = clamp(wanted.choice, 0, runs.length - 1);
      return { ...wanted, choice, slot: clamp(wanted.slot, 1, runs[choice].slots) };
    },
  };
}

/**
 * @typedef {object} Play
 * @property {number[][]} moves the requests of each slot so far
 * @property {number[]} picks those that have been picked for the next
 * @property {boolean} planning whether the next slot is on screen, and not the last one's result
 * @property {number} follow
 * @property {boolean} byHand whether the room made the moves
 */

/**
 * @param {HTMLElement} frame
 * @param {any} record
 * @param {PageHost} host
 * @returns {Clickable<Play>}
 */
export function clickableGame(frame, record, host) {
  const state = { follow: 0 };
  let mounted = new AbortController();
  /** @type {() => Play} */
  let read;

  /** @param {Play} play @param {boolean} moving */
  function show(play, moving) {
    mounted.abort();
    mounted = new AbortController();
    state.follow = play.follow;
    const data = { ...replay(record, play.moves, !play.planning), picks: play.picks };
    const signal = AbortSignal.any([host.signal, mounted.signal]);
    const readPlan = mountGame(frame, data, { ...host, state, send, signal, atRest: !moving });
    read = () => ({ ...play, ...readPlan(), follow: state.follow });
  }

  /** @param {Play} play @param {number[]} requests @returns {Play} */
  function withMove(play, requests) {
    return { ...play, moves: [...play.moves, requests], picks: [], planning: false, byHand: true };
  }

  /** @param {{ action: "play" | "undo" | "restart", requests: number[] }} message */
  function send({ action, requests }) {
    const play = read();
    if (action === "play") return show(withMove(play, requests), true);
    const moves = action === "undo" ? play.moves.slice(0, -1) : [];
    return show({ ...play, moves, picks: [], planning: true, byHand: moves.length > 0 }, false);
  }

  show({ moves: record.moves, picks: [], planning: true, follow: 0, byHand: false }, false);
  return {
    read: () => read(),
    show,
    after: (play, { moves }) =>
      play.byHand || !moves ? play : { ...play, moves, planning: moves.length === 0 },
    reply: (play) => (play.picks.length ? withMove(play, play.picks) : play),
  };
}
