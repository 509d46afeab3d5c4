// The drill. It stops before each allocation, and looks the learner's call up among Python's replies.
import { arrange, buildKey, layOutLanes } from "./arrangement.js";
import { buildCard, focusCard, freeRegisters, plannedFrame } from "./cards.js";
import { button, clamp, html, largest, setAttributes, setText } from "./dom.js";
import { listenToKeys, listenToPointer } from "./input.js";
import { buildLane, nameKey } from "./lane.js";
import { ALLOCATE, PHASE_NAMES, SWAP } from "./moment.js";
import { BEAT, setMotion } from "./player.js";
import { unlessHeld } from "./presses.js";
import { fitToRoom, fullScreenButton, toggleFullScreen } from "./room.js";
import { windowAround } from "./timeline.js";

const SIGNS = { right: "✓", wrong: "✕", shown: "–" };

// Python's reply to these picks.
function judged({ replies, reply_to: replyTo }, picks) {
  const [right, words] = replies[replyTo[picks.reduce((key, request) => key + 2 ** request, 0)]];
  return { verdict: right ? "right" : "wrong", words, picks };
}

const shownAnswer = (question) => ({ verdict: "shown", words: question.explanation, picks: [] });

// A clicker's presses reveal an answer and go to the next slot, in turn. They never go back over what the room has done.
function afterPresses(data, state, presses) {
  const reached = Math.max(2 * state.answers.length - 1, 2 * state.slot - 2);
  if (presses === undefined || (state.byHand && presses <= reached)) return state;
  const asked = presses === 2 * state.slot - 1;
  const answers = data.questions.slice(0, Math.ceil(presses / 2))
    .map((question, i) => state.answers[i] ?? { ...shownAnswer(question), skipped: !asked });
  return { ...state, answers, slot: Math.floor(presses / 2) + 1 };
}

function afterCheck(data, state) {
  const { answers, picks } = state;
  if (!picks.length) return state;
  const answer = judged(data.questions[answers.length], picks);
  return { ...state, answers: [...answers, answer], slot: answers.length + 1, picks: [], byHand: true };
}

// Returns the drill as a slide's clicker works it: see clicker.js.
// With one run, the host deals the next. A page with no Python has several, and takes them in turn.
export function mountDrill(element, { runs }, host) {
  let [turn, mounted, questions] = [0, null, null];
  const runOf = (state) => runs[state.turn % runs.length];
  function mount() {
    mounted?.abort();
    mounted = new AbortController();
    questions = mountQuestions(element, runOf({ turn }), { ...host, signal: AbortSignal.any([host.signal, mounted.signal]) }, newRun);
  }
  function newRun() {
    turn += 1;
    if (runs.length > 1) mount();
    else host.send({ action: "deal" });
  }
  mount();
  return {
    read: () => ({ turn, ...questions.read() }),
    show(state, moving) {
      if (state.turn !== turn) {
        turn = state.turn;
        mount();
      }
      questions.show(state, moving);
    },
    after: (state, { presses }) => afterPresses(runOf(state), state, presses),
    reply: (state) => afterCheck(runOf(state), state),
  };
}

function mountQuestions(element, data, host, newRun) {
  const { signal } = host;
  const [recorded] = data.lanes;
  const run = { ...recorded };
  const lane = buildLane(data, run);
  // For each slot that is done: the learner's picks, the verdict and its words. A saved page starts with some.
  let [answers, picks, byHand] = [data.answers ?? [], new Set(), false];
  let [slot, timer, ready] = [data.slot ?? 1, 0, false];
  let phase = answers[slot - 1] ? SWAP : ALLOCATE;
  const question = () => data.questions[slot - 1];
  const blocked = (request) => !picks.has(request) && data.requests[request].length > freeRegisters(data, run, picks);

  function draw(notice = "") {
    const answer = answers[slot - 1];
    const right = answers.filter(({ verdict }) => verdict === "right").length;
    const asked = answers.filter(({ skipped }) => !skipped).length;
    const finished = answers.length === data.slots && slot === data.slots;
    const frame = recorded.frames[slot - 1];
    run.frames = answer ? recorded.frames
      : recorded.frames.with(slot - 1, { ...plannedFrame(data, run, picks), lotteries: frame.lotteries, working: question().working });
    cards.forEach(({ element: card }, request) => setAttributes(card, {
      "aria-pressed": answer ? answer.picks.includes(request) : picks.has(request), "aria-disabled": Boolean(answer) || blocked(request),
      "data-ruled-out": question().working.among[request] ? null : true,
    }));
    setText(heading, finished && answers.some(({ verdict }) => verdict !== "shown") ? `You called ${right} of ${asked}` : answer ? `Slot ${slot}` : `What does it schedule in slot ${slot}?`);
    setText(verdict, answer && answer.verdict !== "shown" ? data.verdicts[answer.verdict] : "");
    setText(words, answer?.words ?? (notice || (picks.size ? "Press Check when you have chosen." : data.opening)));
    setText(main, !answer ? "Check" : finished ? "New run" : "Next slot");
    setText(other, answer ? "New run" : "Show me");
    other.hidden = finished;
    slider.value = slot;
    dots.forEach((dot, i) => {
      setText(dot, SIGNS[answers[i]?.verdict] ?? "");
      setAttributes(dot, { title: data.verdicts[answers[i]?.verdict], "data-verdict": answers[i]?.verdict, "data-now": i + 1 === slot || null });
    });
    setAttributes(score, { "aria-label": `${right} right, of ${asked} so far` });
    setAttributes(root, { "data-slot": slot, "data-right": right, "data-verdict": answer?.verdict, "data-phase": PHASE_NAMES[phase] });
    host.keep?.({ slot, answers });
    if (!ready) return;
    const peak = Math.max(5, largest(run.ages.slice(0, answers.length + 1).map(largest)));
    lane.draw({ slot, phase, first: windowAround(data, slot, 1, lane.span()), peak, marked: -1 });
  }

  // With `motion`, an answered slot plays out from this phase as far as its swap.
  function enter(next, motion = 0) {
    clearTimeout(timer);
    phase = next;
    setMotion(root, phase === ALLOCATE && answers[slot - 1] ? 0 : motion);
    draw();
    if (answers[slot - 1] && phase < SWAP) timer = setTimeout(() => enter(phase + 1, motion), motion + 100);
  }

  function goTo(wanted, motion = 0) {
    byHand = true;
    slot = clamp(wanted, 1, Math.min(answers.length + 1, data.slots));
    enter(answers[slot - 1] ? SWAP : ALLOCATE, motion);
  }

  function toggle(request) {
    if (answers[slot - 1]) return;
    setMotion(root, 0);
    if (blocked(request)) {
      draw(`There is no room for ${data.labels[request]}. Click one of your requests to drop it.`);
      return;
    }
    if (!picks.delete(request)) picks.add(request);
    draw();
  }

  function settle(answer) {
    [answers, picks, byHand] = [[...answers, answer], new Set(), true];
    enter(ALLOCATE, BEAT / 2);
  }

  function check() {
    const answer = judged(question(), [...picks]);
    if (picks.size || answer.verdict === "right") settle(answer);
    else draw("Choose some requests first, or press Show me.");
  }

  const showMe = () => settle({ ...shownAnswer(question()), picks: [...picks] });
  const next = () => (slot < data.slots ? goTo(slot + 1, BEAT / 2) : newRun());
  const reveal = () => (picks.size ? check() : showMe());

  function show(state, moving) {
    ({ answers, slot, byHand } = state);
    picks = new Set(state.picks);
    enter(answers[slot - 1] && !moving ? SWAP : ALLOCATE, moving ? BEAT / 2 : 0);
  }

  // Leave room for the longest reply, so that the rows keep their height.
  function reserve() {
    const all = data.questions.flatMap(({ explanation, replies }) => [explanation, ...replies.map(([, why]) => why)]);
    setText(verdict, data.verdicts.wrong);
    setText(words, all.reduce((a, b) => (b.length > a.length ? b : a)));
    reply.style.minHeight = "";
    reply.style.minHeight = `${reply.offsetHeight}px`;
  }

  const cards = data.labels.map((_, request) => buildCard(data, run, request, toggle, signal));
  const dots = data.questions.map(() => html("i"));
  const score = html("span", { class: "qs-dots-done", role: "img" }, dots);
  const [heading, verdict, words] = [html("b", { class: "qs-progress" }), html("b"), html("span")];
  const slider = html("input", { class: "qs-slot", type: "range", min: 1, max: data.slots, value: 1, "aria-label": "slot" });
  const main = button("", { class: "qs-primary" }, () => (answers[slot - 1] ? next() : check()), signal);
  const other = button("", {}, () => (answers[slot - 1] ? newRun() : showMe()), signal);
  const reply = html("p", { class: "qs-sentence", "aria-live": "polite" }, verdict, " ", words);
  const arranged = arrange(data, [run], 0);
  const root = html("div", {
    class: `qs-drill ${arranged.classes}`, tabindex: 0, role: "group", "aria-label": `Drill: be ${run.name}`, "data-seed": data.seed,
    style: `--qs-colour:${run.colour};${arranged.style}`,
  },
  html("div", { class: "qs-toolbar" }, lane.element.querySelector(".qs-policy"), heading, html("div", { class: "qs-track" }, slider), score, fullScreenButton(host)),
  lane.element, html("div", { class: "qs-foot" }, buildKey(data)),
  html("div", { class: "qs-answer" }, reply, html("div", {}, other, main)), nameKey(data));
  lane.element.append(html("div", { class: "qs-cards" }, cards.map((card) => card.element)));

  listenToKeys(root, host, {
    ArrowUp: ({ target }) => focusCard(cards, -1, target), ArrowDown: ({ target }) => focusCard(cards, 1, target),
    ArrowLeft: () => goTo(slot - 1), ArrowRight: () => goTo(slot + 1), f: unlessHeld(() => toggleFullScreen(host.frame)),
    PageUp: () => goTo(slot - 1), PageDown: () => (answers[slot - 1] ? goTo(slot + 1) : reveal()),
  });
  listenToPointer(lane, { pick: toggle }, signal);
  slider.addEventListener("input", () => goTo(slider.valueAsNumber), { signal });
  signal.addEventListener("abort", () => clearTimeout(timer));

  const hadKeys = element.contains(document.activeElement);
  element.replaceChildren(root);
  draw();
  fitToRoom(root, host, { ...arranged, least: arranged.least + 26 }, (scale) => {
    reserve();
    run.frames = recorded.frames; // whose columns are the widest
    layOutLanes(root, data, [run], [lane], scale, { named: false });
    ready = true;
    draw();
  });
  if (hadKeys) root.focus({ preventScroll: true });
  return { read: () => ({ answers, slot, picks: [...picks], byHand }), show };
}
