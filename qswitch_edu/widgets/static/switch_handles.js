// @ts-check
// The handles for each user's p, each size's q and the memory. They lie in the scene if there is
// just one, and otherwise on a bench above the runs.
import { html, setAttributes, setText } from "./dom.js";
import { buildLayer, buildSlider, handleButton } from "./handles.js";
import { isDocked } from "./scene.js";

/** @import { BuiltStepper, Edit, Part } from "./parts" */

const BENCH_HEIGHT = 58;
const WIDEST_SLIDER = 84;
const ROUND_BUTTON = 26;

/**
 * @param {BuiltStepper} stepper
 * @param {Edit} edit
 * @returns {Part}
 */
export function buildSwitchHandles({ root, data, lanes, signal }, edit) {
  const docked = isDocked(data);
  const links = data.names.map((_, i) =>
    buildSlider(
      `p of user ${i + 1}`,
      docked ? "" : html("i", { class: "qs-user-number" }, i + 1),
      (value, gesture) => edit("p", { user: i + 1, value }, gesture),
      signal,
    ),
  );
  const crowded = data.sandbox.q.length > 2;
  const swaps = data.sandbox.q.map(({ size, name }) =>
    buildSlider(
      `q of size ${size}`,
      crowded ? `${size}:` : name,
      (value, gesture) => edit("q", { size, value }, gesture),
      signal,
    ),
  );
  /** @param {string} name @param {string} sign @param {number} by */
  const resize = (name, sign, by) =>
    handleButton(name, sign, () => edit("memory", { by }), signal, "qs-round qs-repeats");
  const fewer = resize("Remove a register", "−", -1);
  const more = resize("Add a register", "+", 1);
  const count = html("b");
  const swapTitle = crowded ? "swaps work, by size" : "swaps work";

  /** @param {string} title @param {Node[]} handles */
  const group = (title, handles) =>
    html("div", { class: "qs-group" }, html("span", {}, title), html("div", {}, handles));
  const swapGroup = group(
    swapTitle,
    swaps.map((one) => one.element),
  );

  function drawn() {
    const { p, q, least_memory: least } = data.sandbox;
    links.forEach((slider, i) => slider.show(p[i]));
    swaps.forEach((slider, i) => slider.show(q[i]));
    setText(count, data.lanes[0].memory);
    setAttributes(fewer, { "aria-disabled": data.lanes[0].memory <= least });
  }

  if (!docked) {
    const users = links.map((one) => one.element);
    const groups = [
      group("how often each user’s links work", users),
      swapGroup,
      group("registers", [fewer, count, more]),
    ];
    root.querySelector(".qs-lanes")?.before(html("div", { class: "qs-bench" }, groups));
    return { drawn, height: BENCH_HEIGHT };
  }

  const [lane] = lanes;
  const layer = buildLayer(lane, lane.scene, signal);
  function laidOut() {
    const places = lane.places().scene;
    if (!places) return;
    const width = Math.min(places.pitch - 8, WIDEST_SLIDER);
    links.forEach(({ element }, i) => {
      layer.put(element, { left: (i + 0.5) * places.pitch - width / 2, top: places.links, width });
    });
    const top = places.memory - ROUND_BUTTON / 2;
    layer.put(fewer, { left: 6, top, width: ROUND_BUTTON });
    layer.put(more, { left: places.width - ROUND_BUTTON - 6, top, width: ROUND_BUTTON });
    layer.put(swapGroup, { left: 8, top: places.swaps + 2, width: places.width - 16 });
    swapGroup.lastChild.style.setProperty("--qs-across", places.across);
  }
  return { drawn, laidOut };
}
