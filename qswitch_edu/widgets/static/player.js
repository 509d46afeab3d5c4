// Play and its speed. When slow it goes through the phases, and when fast, by slots.
import { button, html, setAttributes } from "./dom.js";
import { icon } from "./room.js";

export const BEAT = 900; // milliseconds for a phase, at a speed of 1
const SPEEDS = [0.5, 1, 2, 5, 10, 25];
const BY_SLOTS = 5; // from this speed on

// `advance(bySlot, milliseconds)` takes one step, and says whether there is another.
export function buildPlayer(state, { advance, rewind, changed }, signal) {
  let timer = 0;
  const play = button([], { class: "qs-play qs-primary" }, () => toggle(), signal);
  const speed = html("select", { class: "qs-speed", "aria-label": "Speed", title: "Speed of Play" },
    SPEEDS.map((value) => html("option", { value }, `${value === 0.5 ? "½" : value}×`)));
  speed.value = state.speed;

  function tick() {
    const bySlot = state.speed >= BY_SLOTS;
    const pause = (BEAT * (bySlot ? 4 : 1)) / state.speed;
    if (advance(bySlot, pause * 0.85)) timer = setTimeout(tick, pause);
    else set(false);
  }

  function set(playing) {
    clearTimeout(timer);
    state.playing = playing;
    setAttributes(play, { "aria-label": playing ? "Pause" : "Play", title: `${playing ? "Pause" : "Play"} (Space)` });
    play.replaceChildren(icon(playing ? "M4 3h2v10H4zM10 3h2v10h-2z" : "M5 3l8 5-8 5z"));
    changed(playing);
    if (playing) timer = setTimeout(tick, 120);
  }

  function toggle() {
    if (!state.playing) rewind(state.speed >= BY_SLOTS);
    set(!state.playing);
  }

  speed.addEventListener("change", () => {
    state.speed = Number(speed.value);
    set(state.playing);
  }, { signal });
  signal.addEventListener("abort", () => clearTimeout(timer));
  return { play, speed, toggle, set };
}

// Let the next drawing move into place over `milliseconds`. With 0 it appears at once.
export function setMotion(root, milliseconds) {
  root.classList.toggle("qs-moving", milliseconds > 0);
  if (milliseconds) root.style.setProperty("--qs-beat", `${milliseconds}ms`);
}
