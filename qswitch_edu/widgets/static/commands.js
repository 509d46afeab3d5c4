// @ts-check
// What stands around an explorer's picture: Undo and its neighbours, the list of changes, and the
// fold that has the other settings.
import { html, setAttributes, setText } from "./dom.js";
import { buildNumberBox, buildSlider, handleButton } from "./handles.js";
import { shows } from "./moment.js";

/** @import { BuiltStepper, Edit, Part } from "./parts" */

const LINE_HEIGHT = 34;

/** @type {WeakSet<object>} the states of the views whose fold is open */
const openFolds = new WeakSet();

/**
 * The code stays on show, since a browser may not let a page use the clipboard.
 *
 * @param {BuiltStepper} stepper
 */
function buildCodePanel({ data, state, signal }) {
  const heading = html("b", { role: "status" });
  /** @type {HTMLTextAreaElement} */
  const text = html("textarea", { readonly: "", wrap: "off", "aria-label": "Python" });
  const hide = () => (element.hidden = true);
  const close = handleButton("Close", "Close", hide, signal);
  const element = html("div", { class: "qs-code", hidden: "" }, heading, close, text);

  async function copy() {
    text.value = data.sandbox.code.replace(/\d+(?=\D*$)/, String(state.slot));
    text.rows = text.value.split("\n").length + 1;
    element.hidden = false;
    try {
      await navigator.clipboard.writeText(text.value);
      setText(heading, "Copied. Paste it into a cell.");
    } catch {
      setText(heading, "Copy these lines, and paste them into a cell.");
      text.focus();
      text.select();
    }
  }
  return { element, copy, hide };
}

/**
 * @param {BuiltStepper} stepper
 * @param {Edit} edit
 */
function buildFold({ data, state, signal }, edit) {
  const range = { min: 0, max: data.sandbox.most.seed };
  const seed = buildNumberBox("seed", range, (value) => edit("seed", { value }), signal);
  /** @type {HTMLInputElement} */
  const reuse = html("input", { type: "checkbox", "data-handle": "reuse" });
  reuse.addEventListener("change", () => edit("reuse", { value: reuse.checked }), { signal });
  const sliders = data.sandbox.wider.map(({ name }) =>
    buildSlider(name, name, (value, gesture) => edit("wider", { name, value }, gesture), signal),
  );
  /** @type {HTMLDetailsElement} */
  const element = html(
    "details",
    { class: "qs-fold", open: openFolds.has(state) ? "" : null },
    html("summary", { "data-handle": "fold" }, "more settings"),
    html(
      "div",
      {},
      html("label", {}, "seed ", seed.element),
      data.sandbox.reuse !== null && html("label", {}, reuse, " reuse spare links"),
      sliders.map((slider) => slider.element),
    ),
  );
  const remember = () => (element.open ? openFolds.add(state) : openFolds.delete(state));
  element.addEventListener("toggle", remember, { signal });

  function show() {
    seed.show(data.sandbox.seed);
    reuse.checked = Boolean(data.sandbox.reuse);
    sliders.forEach((slider, i) => slider.show(data.sandbox.wider[i]));
  }
  return { element, show };
}

/**
 * Each change goes to its slot when clicked, and has a × that takes it back.
 *
 * @param {BuiltStepper} stepper
 * @param {Edit} edit
 */
function buildList({ data, signal, go }, edit) {
  const element = html("ul", { class: "qs-list", "aria-label": "Your changes" });
  let shown = "";

  function show() {
    const { listed } = data.sandbox;
    if (shown === JSON.stringify(listed)) return;
    shown = JSON.stringify(listed);
    const items = listed.map(({ words, slot, note }) => {
      const text = note ? `${words} (${note})` : words;
      const takeBack = () => edit("take_back", { words });
      return html(
        "li",
        { class: note ? "qs-lapsed" : null },
        handleButton(text, text, () => go({ slot }), signal),
        handleButton(`Take back ${words}`, "×", takeBack, signal),
      );
    });
    element.replaceChildren(...items.reverse()); // the newest is always in sight
  }
  return { element, show };
}

/**
 * @param {BuiltStepper} stepper
 * @param {Edit} edit
 * @returns {Part}
 */
export function buildCommands(stepper, edit) {
  const { root, data, signal } = stepper;
  const code = buildCodePanel(stepper);
  const fold = buildFold(stepper, edit);
  const list = buildList(stepper, edit);
  const undo = handleButton("Undo", "Undo", () => edit("undo"), signal, "qs-repeats");
  const reset = handleButton("Reset", "Reset", () => edit("reset"), signal);
  const commands = html(
    "div",
    { class: "qs-commands" },
    undo,
    reset,
    handleButton("New luck", "New luck", () => edit("new_luck"), signal),
    handleButton("Copy as Python", "Copy as Python", code.copy, signal),
  );
  const hasOwnLine = shows(data, "phases"); // whose buttons fill the toolbar
  if (hasOwnLine) root.querySelector(".qs-toolbar")?.after(commands);
  else root.querySelector(".qs-track")?.after(commands);
  commands.after(code.element);
  root.append(html("div", { class: "qs-last-line" }, list.element, fold.element));

  let codeShown = "";
  function drawn() {
    setAttributes(undo, { "aria-disabled": !data.sandbox.can_undo });
    setAttributes(reset, { "aria-disabled": !data.sandbox.can_reset });
    list.show();
    fold.show();
    const withoutSlot = data.sandbox.code.replace(/\d+\D*$/, "");
    if (codeShown !== withoutSlot) code.hide();
    codeShown = withoutSlot;
  }
  return { drawn, height: LINE_HEIGHT * (hasOwnLine ? 2 : 1) };
}
