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

// With one run, the host deals the next. A page with no Python has several, and takes them in turn.
export function mountDrill(element, { runs }, host) {
  let [turn, mounted] = [0, null];
  function mount() {
    mounted?.abort();
    mounted = new AbortController();
    mountQuestions(element, runs[turn % runs.length], { ...host, signal: AbortSignal.any([host.signal, mounted.signal]) }, newRun);
  }
  function newRun() {
    turn += 1;
    if (runs.length > 1) mount();
    else host.send({ action: "deal" });
  }
  mount();
}

function mountQuestions(element, data, host, newRun) {
  const { signal } = host;
  const [recorded] = data.lanes;
  const run = { ...recorded };
  const lane = buildLane(data, run);
  // For each slot that is done: the learner's picks, the verdict and its words. A saved page starts with some.
  const answers = (data.answers ?? []).map((answer) => ({ ...answer, picks: new Set(answer.picks) }));
  const picks = new Set();
  let [slot, timer, ready] = [data.slot ?? 1, 0, false];
  let phase = answers[slot - 1] ? SWAP : ALLOCATE;
  const question = () => data.questions[slot - 1];
  const blocked = (request) => !picks.has(request) && data.requests[request].length > freeRegisters(data, run, picks);

  function draw(notice = "") {
    const answer = answers[slot - 1];
    const right = answers.filter(({ verdict }) => verdict === "right").length;
    const finished = answers.length === data.slots && slot === data.slots;
    const frame = recorded.frames[slot - 1];
    run.frames = answer ? recorded.frames
      : recorded.frames.with(slot - 1, { ...plannedFrame(data, run, picks), lotteries: frame.lotteries, working: question().working });
    cards.forEach(({ element: card }, request) => setAttributes(card, {
      "aria-pressed": (answer?.picks ?? picks).has(request), "aria-disabled": Boolean(answer) || blocked(request),
      "data-ruled-out": question().working.among[request] ? null : true,
    }));
    setText(heading, finished && answers.some(({ verdict }) => verdict !== "shown") ? `You called ${right} of ${data.slots}` : answer ? `Slot ${slot}` : `What does it schedule in slot ${slot}?`);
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
    setAttributes(score, { "aria-label": `${right} right, of ${answers.length} so far` });
    setAttributes(root, { "data-slot": slot, "data-right": right, "data-verdict": answer?.verdict, "data-phase": PHASE_NAMES[phase] });
    host.keep?.({ slot, answers: answers.map((one) => ({ ...one, picks: [...one.picks] })) });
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
    answers.push({ ...answer, picks: new Set(picks) });
    picks.clear();
    enter(ALLOCATE, BEAT / 2);
  }

  function check() {
    const { replies, reply_to: replyTo } = question();
    const [right, why] = replies[replyTo[[...picks].reduce((key, request) => key + 2 ** request, 0)]];
    if (picks.size || right) settle({ verdict: right ? "right" : "wrong", words: why });
    else draw("Choose some requests first, or press Show me.");
  }

  const showMe = () => settle({ verdict: "shown", words: question().explanation });
  const next = () => (slot < data.slots ? goTo(slot + 1, BEAT / 2) : newRun());
  const reveal = () => (picks.size ? check() : showMe());

  // A clicker's presses reveal an answer and go to the next slot, in turn.
  function clicked(presses) {
    answers.splice(Math.ceil(presses / 2));
    while (answers.length < Math.ceil(presses / 2)) {
      slot = answers.length + 1;
      reveal();
    }
    if (presses % 2 === 0 || phase !== ALLOCATE) goTo(Math.floor(presses / 2) + 1);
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
  lane.element, html("div", { class: "qs-foot" }, buildKey(data, [run])),
  html("div", { class: "qs-answer" }, reply, html("div", {}, other, main)), nameKey(data));
  lane.element.append(html("div", { class: "qs-cards" }, cards.map((card) => card.element)));

  listenToKeys(root, host, {
    ArrowUp: ({ target }) => focusCard(cards, -1, target), ArrowDown: ({ target }) => focusCard(cards, 1, target),
    ArrowLeft: () => goTo(slot - 1), ArrowRight: () => goTo(slot + 1), f: unlessHeld(() => toggleFullScreen(host.frame)),
    PageUp: () => goTo(slot - 1), PageDown: () => (answers[slot - 1] ? goTo(slot + 1) : reveal()),
  });
  listenToPointer(lane, { pick: toggle }, signal);
  slider.addEventListener("input", () => goTo(slider.valueAsNumber), { signal });
  host.frame.addEventListener("qs-show", ({ detail }) => clicked(detail.presses ?? 0), { signal }); // from a slide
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
}
