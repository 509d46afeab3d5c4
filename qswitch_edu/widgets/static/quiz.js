// @ts-check
// A prediction. Nothing is explained until the learner commits to an answer. The browser keeps it.
import { button, html } from "./dom.js";

/** @typedef {{ text: string, reply: string, right: boolean }} Option */

/**
 * @typedef {object} Vote
 * @property {number} chosen the position of the learner's option, or -1
 * @property {boolean} committed
 * @property {boolean} revealed whether a slide's clicker has shown the right answer
 */

/** @type {Vote} */
const NO_VOTE = { chosen: -1, committed: false, revealed: false };

/**
 * A browser that is set to block storage throws on any use of it. The answer then lasts until a
 * reload, as it does on a slide, which the next room must find blank.
 *
 * @param {(storage: Storage) => string | null | void} use
 */
function withStorage(use) {
  try {
    return document.querySelector(".qs-slide") ? null : use(localStorage);
  } catch {
    return null;
  }
}

/**
 * @param {HTMLElement} element
 * @param {{ text: string, options: Option[] }} data
 * @param {{ signal: AbortSignal }} host
 * @returns {import("./clicker.js").Clickable<Vote>}
 */
export function mountQuiz(element, { text, options }, { signal }) {
  const key = `qswitch-edu:prediction:${text}`;
  const right = options.findIndex((option) => option.right);
  let vote = NO_VOTE;

  /** @param {Option} option */
  const named = (option) => html("p", {}, html("b", {}, `${option.text}: `), option.reply);

  /** @param {Vote} wanted */
  function show(wanted) {
    vote = wanted;
    const explained = vote.committed || vote.revealed;
    const shown = vote.revealed ? right : vote.chosen;
    const outvoted = vote.chosen >= 0 && vote.chosen !== shown;
    boxes.forEach((box, i) => {
      Object.assign(box, { disabled: explained, checked: i === shown });
      marks[i].textContent = outvoted && i === vote.chosen ? "your vote" : "";
    });
    reply.replaceChildren();
    delete reply.dataset.right;
    if (!explained) return reply.before(commitButton);
    commitButton.remove();
    reply.dataset.right = options[shown].right;
    const others = options.filter((_, i) => i !== shown).map(named);
    return reply.append(
      outvoted ? named(options[shown]) : html("p", {}, options[shown].reply),
      html("details", {}, html("summary", {}, "The other answers"), others),
      clearButton,
    );
  }

  function commit() {
    if (vote.chosen < 0) return reply.replaceChildren("Choose an answer first.");
    withStorage((storage) => storage.setItem(key, options[vote.chosen].text));
    show({ ...vote, committed: true });
    return reply.querySelector("summary").focus({ preventScroll: true });
  }

  function clear() {
    withStorage((storage) => storage.removeItem(key));
    show(NO_VOTE);
    boxes[0].focus({ preventScroll: true });
  }

  const boxes = options.map(() => html("input", { type: "radio", name: "answer" }));
  const marks = options.map(() => html("small"));
  const commitButton = button("Commit to this answer", { class: "qs-primary" }, commit, signal);
  const clearButton = button("Clear my answer", {}, clear, signal);
  const reply = html("div", { class: "qs-reply", "aria-live": "polite" });
  const labels = options.map((option, i) => html("label", {}, boxes[i], option.text, marks[i]));
  const legend = html("legend", {}, html("b", {}, "Predict. "), text);
  // The form keeps these radio buttons apart from those of other questions.
  /** @type {HTMLFormElement} */
  const form = html(
    "form",
    { class: "qs-quiz qs-view" },
    html("fieldset", {}, legend, labels),
    reply,
  );
  form.addEventListener("submit", (event) => event.preventDefault(), { signal });
  form.addEventListener(
    "change",
    () => (vote = { ...vote, chosen: boxes.findIndex((box) => box.checked) }),
    { signal },
  );
  element.replaceChildren(form);

  const kept = withStorage((storage) => storage.getItem(key));
  const chosen = options.findIndex((option) => option.text === kept);
  show({ ...NO_VOTE, chosen, committed: chosen >= 0 });
  return {
    read: () => vote,
    show,
    after: (now, { answer }) => (now.committed ? now : { ...now, revealed: Boolean(answer) }),
    reply: (now) => (now.committed && now.chosen !== right ? { ...now, revealed: true } : now),
  };
}
