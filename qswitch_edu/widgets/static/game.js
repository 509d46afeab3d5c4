// The game. Picking is local. The host runs the slot: in Python, or from what Python recorded.
import { arrange, buildKey, layOutLanes } from "./arrangement.js";
import { buildCard, focusCard, freeRegisters, plannedFrame } from "./cards.js";
import { button, html, largest, setAttributes, setText } from "./dom.js";
import { listenToKeys, listenToPointer } from "./input.js";
import { buildLane, nameKey } from "./lane.js";
import { AGE, ALLOCATE, LINK, PHASE_NAMES, blocksOf, hasQueues, inRows, shows } from "./moment.js";
import { BEAT, setMotion } from "./player.js";
import { unlessHeld } from "./presses.js";
import { fitToRoom, fullScreenButton, toggleFullScreen } from "./room.js";
import { windowAround } from "./timeline.js";

// `played` is the number of slots whose result is on show.
function scoreRows(players, played) {
  const most = largest(players.map(({ scores }) => scores[played])) || 1;
  return players.map(({ name, colour, scores }) =>
    html("div", { class: "qs-score", "data-name": name, style: `--qs-colour:${colour}` }, html("span", { title: name }, name),
      html("span", {}, html("i", { style: `width:${(100 * scores[played]) / most}%` })), html("b", {}, scores[played].toFixed(2))));
}

// The registers of the requests that hold a qubit as the coming slot begins, as rows of a frame.
function holders(lane) {
  const cells = lane.frames.length ? blocksOf(lane.frames.at(-1), AGE).flatMap(({ request, registers }) => registers.map((cell) => ({ request, ...cell }))) : [];
  return cells.filter(({ request }) => cells.some((cell) => cell.kept && cell.request === request))
    .map(({ position, request, user, kept, waited }) => [position, request, user, null, null, kept ? waited : 0]);
}

// The coming slot, with words on what to do next.
function plan(data, picks, notice) {
  const held = holders(data.lane);
  const frame = plannedFrame(data, data.lane, picks, held);
  const warning = held.some(([, request]) => !picks.has(request)) && "A request that you leave out loses its qubits.";
  const free = freeRegisters(data, data.lane, picks);
  const room = data.requests.some((users, request) => !picks.has(request) && users.length <= free);
  const advice = !picks.size ? data.opening[1] : room ? "Pick more, or run the slot." : "Now run the slot.";
  const words = data.one_click ? data.opening : [`${free} of ${data.lane.memory} registers free.`, notice || warning || advice];
  return { ...frame, words: [words] };
}

// Returns a function that says how far the next move has been planned.
export function mountGame(element, data, host) {
  const { state, signal, send } = host;
  const played = data.lane.frames.length;
  const [over, rows, quick] = [played === data.slots, inRows(data), data.one_click];
  const beat = shows(data, "phases") ? BEAT : BEAT / 2;
  const run = { ...data.lane, frames: [...data.lane.frames] };
  const lane = buildLane(data, run);
  const picks = new Set(over ? [] : data.picks ?? holders(data.lane).map(([, request]) => request));
  // The slot that was just run plays out phase by phase. Otherwise the next one is being planned.
  const playsOut = data.just_played && !host.atRest;
  let phase = playsOut ? LINK : over || data.just_played ? AGE : ALLOCATE;
  let [timer, ready, hover] = [0, false, -1];
  const blocked = (request) => over || (!picks.has(request) && data.requests[request].length > freeRegisters(data, run, picks));

  function draw(notice = "") {
    const slot = phase === ALLOCATE ? played + 1 : played;
    const settled = phase === ALLOCATE || phase === AGE;
    const shown = settled ? played : played - 1; // the ages and the scores change together
    const ages = run.ages[shown];
    run.frames = phase === ALLOCATE ? [...data.lane.frames, plan(data, picks, notice)] : data.lane.frames;
    const oldest = Math.max(8, largest(ages));
    cards.forEach(({ element: card, age, bar }, request) => {
      setAttributes(card, { "aria-pressed": picks.has(request), "aria-disabled": blocked(request), "data-age": ages[request] });
      setText(age, hasQueues(run) ? `${ages[request]} job${ages[request] === 1 ? "" : "s"}` : `age ${ages[request]}`);
      bar.style.setProperty("--qs-share", ages[request] / oldest);
    });
    setText(progress, over && settled ? `All ${data.slots} slots played` : `Slot ${settled ? played + 1 : played} of ${data.slots}`);
    board.querySelectorAll(".qs-score").forEach((row) => row.remove());
    board.append(...scoreRows(data.players, shown));
    setText(result, over && settled ? data.result : "");
    setAttributes(root, { "data-phase": PHASE_NAMES[phase] });
    if (!ready) return;
    const first = windowAround(data, slot, 1, lane.span());
    const peak = Math.max(8, largest(run.ages.slice(first - 1).map(largest)));
    const soFar = data.players[0].scores[shown].toFixed(2);
    lane.draw({ slot, phase, first, peak, oldest, soFar, marked: hover < 0 ? Math.max(0, state.follow ?? 0) : hover });
  }

  function enter(next, motion = 0) {
    clearTimeout(timer);
    phase = next;
    setMotion(root, motion);
    draw();
    if (phase !== ALLOCATE && phase < AGE) timer = setTimeout(() => enter(phase + 1, beat), beat + 100);
  }

  function toggle(request) {
    if (over) return enter(AGE);
    if (quick) return send({ action: "play", requests: [request], played });
    if (phase !== ALLOCATE) enter(ALLOCATE);
    if (blocked(request)) return draw(`The request ${data.labels[request]} needs ${data.requests[request].length}.`);
    if (!picks.delete(request)) picks.add(request);
    state.follow = request;
    return draw();
  }

  function play() {
    if (!over && !quick) send({ action: "play", requests: [...picks], played });
  }

  const cards = data.labels.map((_, request) => buildCard(data, data.lane, request, toggle, signal));
  const [progress, result] = [html("b", { class: "qs-progress" }), html("p", { class: "qs-result", "aria-live": "polite" })];
  const ask = (action) => () => send({ action });
  const arranged = arrange(data, [run], 520);
  const deck = html("div", { class: "qs-cards" }, cards.map((card) => card.element));
  const scored = !rows || data.players.length > 1;
  const root = html("div", {
    class: `qs-game ${arranged.classes}`, tabindex: 0, role: "group", "aria-label": "Scheduling game", "data-played": played,
    style: `--qs-colour:${run.colour};${arranged.style ?? ""}`,
  },
  html("div", { class: "qs-toolbar" },
    !quick && button("Run the slot", { class: "qs-primary", "aria-disabled": over, title: "Run the slot (R)" }, play, signal), progress,
    shows(data, "phases") && html("span", { class: "qs-hint" }, `← → move · Space pick${quick ? "" : " · R run"} · U undo`),
    button("Undo", { class: "qs-repeats", "aria-disabled": !played }, ask("undo"), signal),
    button("Restart", { title: "Start again on the same luck" }, ask("restart"), signal),
    !data.if_picked && button("New luck", { title: `Now on seed ${data.seed}` }, ask("deal"), signal), fullScreenButton(host)),
  deck, lane.element, html("div", { class: "qs-foot" }, buildKey(data)), nameKey(data));
  if (rows && shows(data, "ages")) lane.element.append(deck);
  const board = html("div", { class: "qs-scores" },
    html("div", {}, html("b", {}, `${run.average_name.replace(/^./, (letter) => letter.toUpperCase())} so far`), " lower is better"), result);
  lane.element.append(scored ? board : result);

  const step = (by, { target }) => focusCard(cards, by, target);
  listenToKeys(root, host, {
    ArrowLeft: (event) => step(-1, event), ArrowRight: (event) => step(1, event), " ": (event) => step(1, event),
    r: unlessHeld(play), PageDown: unlessHeld(play), u: unlessHeld(ask("undo")), PageUp: unlessHeld(ask("undo")),
    f: unlessHeld(() => toggleFullScreen(host.frame)),
  });
  function mark(request) {
    if (request === hover) return;
    hover = request;
    draw();
  }
  listenToPointer(lane, rows ? { pick: toggle } : { mark, pick(request) { state.follow = request; } }, signal);
  signal.addEventListener("abort", () => clearTimeout(timer));

  const focusable = () => [...element.querySelectorAll(".qs-game, button")];
  const [focused, scrolled] = [focusable().indexOf(document.activeElement), element.querySelector(".qs-cards")?.scrollTop];
  element.replaceChildren(root);
  enter(phase, playsOut ? beat : 0);
  const more = (rows && scored ? 26 + 22 * Math.ceil(data.players.length / 2) : 0) + (deck.parentElement === root && arranged.snug ? 60 : 0);
  fitToRoom(root, host, { ...arranged, least: arranged.least + more + (!rows && arranged.snug ? 130 : 0) }, (scale) => {
    setText(result, over ? data.result : ""); // which will take some of the room
    layOutLanes(root, data, [run], [lane], scale, { named: false });
    ready = true;
    draw();
  });
  root.querySelector(".qs-cards").scrollTop = scrolled ?? 0;
  focusable()[focused]?.focus({ preventScroll: true });
  return () => ({ picks: [...picks], planning: !over && phase === ALLOCATE });
}
