// @ts-check
// The presses within one slide. It keeps each screen that it has shown, whether the clicker or the
// room brought it about. So a press back returns to the last one, and a press forward redoes it.

/** @typedef {import("../../widgets/static/clicker.js").Clickable<any>} View */

/**
 * @typedef {object} Moment what a slide shows
 * @property {number} done how many of the slide's steps have been taken
 * @property {unknown[]} states one for each of its views
 */

/** @param {unknown} one @param {unknown} other */
const alike = (one, other) => JSON.stringify(one) === JSON.stringify(other);

/**
 * A slider figure's control, as a view. Its state is a position in its list of values.
 *
 * @param {HTMLInputElement} field
 * @returns {import("../../widgets/static/clicker.js").Clickable<number>}
 */
function clickableField(field) {
  /** @type {string[]} */
  const texts = JSON.parse(field.dataset.values ?? "");
  return {
    read: () => Number(field.value),
    show(position) {
      field.value = String(position);
      field.dispatchEvent(new Event("input", { bubbles: true }));
    },
    after(position, click) {
      const value = click[field.ariaLabel ?? ""];
      const wanted = texts.findIndex((text) => text === value || Number(text) === value);
      return wanted < 0 ? position : wanted;
    },
  };
}

/**
 * @param {HTMLElement} part
 * @param {Map<Element, View>} viewsByFrame
 * @returns {View[]}
 */
function viewsIn(part, viewsByFrame) {
  /** @type {NodeListOf<HTMLInputElement>} */
  const fields = part.querySelectorAll("[data-values]");
  const frames = [...part.querySelectorAll("[data-qs-kind]")];
  return [
    ...frames.flatMap((frame) => viewsByFrame.get(frame) ?? []),
    ...[...fields].map(clickableField),
  ];
}

/**
 * A part's steps. One with no `click` shows a fragment. A click keeps what earlier ones have set.
 *
 * @param {HTMLElement} part
 * @returns {{ part: HTMLElement, click?: object }[]}
 */
function stepsOf(part) {
  /** @type {object[]} */
  const clicks = JSON.parse(part.dataset.clicks ?? "");
  return [
    ...(part.matches(".fragment") ? [{ part }] : []),
    ...clicks.map((_, i) => ({ part, click: Object.assign({}, ...clicks.slice(0, i + 1)) })),
  ];
}

/**
 * @param {HTMLElement} slide
 * @param {Map<Element, View>} viewsByFrame
 */
export function buildSteps(slide, viewsByFrame) {
  const parts = [.../** @type {NodeListOf<HTMLElement>} */ (slide.querySelectorAll(".part"))];
  const steps = parts.flatMap(stepsOf);
  const views = parts.flatMap((part) =>
    viewsIn(part, viewsByFrame).map((view) => ({ part, view })),
  );
  const readStates = () => views.map(({ view }) => view.read());

  /** @type {Moment[]} */
  let moments = [{ done: 0, states: readStates() }];
  let at = 0;

  /**
   * Where a press leads from this moment, if anywhere. The room's own call is answered first, and
   * a step that would change nothing is passed over.
   *
   * @param {Moment} moment
   * @returns {Moment | undefined}
   */
  function following({ done, states }) {
    const replies = views.map(({ view }, i) => view.reply?.(states[i]) ?? states[i]);
    if (!alike(replies, states)) return { done, states: replies };
    for (let next = done; next < steps.length; next++) {
      const { part, click } = steps[next];
      const changed = views.map((one, i) =>
        click && one.part === part ? one.view.after(states[i], click) : states[i],
      );
      if (!click || !alike(changed, states)) return { done: next + 1, states: changed };
    }
    return undefined;
  }

  /** The moments that presses forward would show. */
  function ahead() {
    const found = moments.slice(at);
    for (let next; (next = following(found[found.length - 1]));) found.push(next);
    return found.slice(1);
  }

  /** Keep whatever has been done by hand. What had been taken back can then no longer be redone. */
  function notice() {
    const states = readStates();
    if (alike(states, moments[at].states)) return;
    moments = [...moments.slice(0, at + 1), { done: moments[at].done, states }];
    at += 1;
  }

  /** @param {number} position @param {boolean} moving */
  function show(position, moving) {
    at = position;
    const { done, states } = moments[at];
    const reached = steps.slice(0, done).map(({ part }) => part);
    for (const part of parts) part.classList.toggle("shown", reached.includes(part));
    views.forEach(({ view }, i) => alike(view.read(), states[i]) || view.show(states[i], moving));
    moments[at] = { done, states: readStates() }; // a view may adjust what it was given
  }

  /**
   * Go forward by this many presses, or back, as far as the slide allows.
   *
   * @param {number} presses
   * @param {boolean} [moving]
   * @returns {number} how many it took
   */
  function move(presses, moving = false) {
    notice();
    moments = [...moments.slice(0, at + 1), ...ahead()];
    const from = at;
    show(Math.max(0, Math.min(at + presses, moments.length - 1)), moving);
    return at - from;
  }

  return { move, notice, pressesLeft: () => ahead().length };
}
