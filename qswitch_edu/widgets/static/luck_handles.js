// @ts-check
// Changing a slot's luck in the scene. A line or a register makes its LLE fail or work, and the
// words under a request's registers do the same for its swap.
import { setAttributes } from "./dom.js";
import { SWAP } from "./moment.js";

/** @import { Lane } from "./data" */
/** @import { BuiltStepper, Edit, Part, SandboxRun } from "./parts" */

const LUCK = ".qs-link, .qs-block .qs-register, .qs-verdict";

/**
 * The part that was meant. A link's knob counts even where another link passes over it.
 *
 * @param {Event} event
 */
function pressed(event) {
  const pointing = event instanceof MouseEvent;
  const under = pointing ? document.elementsFromPoint(event.clientX, event.clientY) : [];
  const target = under.find((one) => one.matches(".qs-grip circle")) ?? event.target;
  return target instanceof Element && target.closest(LUCK);
}

/**
 * What a press on this part of a scene would do, or null if there is nothing to change.
 *
 * @param {Element} part
 * @param {SandboxRun} data
 * @param {Lane} lane
 * @param {number} slot
 */
function editFor(part, data, lane, slot) {
  const request = Number(part.getAttribute("data-request"));
  const user = Number(part.getAttribute("data-user"));
  const users = data.requests[request];
  const label = data.labels[request];
  const { registers, served } = lane.frames[slot - 1];
  const register = registers.find(([, owner, its]) => owner === request && (!user || its === user));
  const [, , , fate, , waited] = register ?? [];
  if (!fate || fate === "no-job" || (user && waited)) return null;
  if (user) {
    const made = fate === "failed";
    const tip = made ? "Make this link work" : "Break this link";
    const name = `${tip}: user ${user}, for ${label}`;
    return { action: "link", values: { slot, users, user, made }, tip, name };
  }
  const wasServed = served.includes(request);
  const tip = wasServed ? "Make the swap fail" : "Serve this request";
  return {
    action: "outcome",
    values: { slot, users, served: !wasServed },
    tip,
    name: `${tip}: ${label}`,
  };
}

/**
 * @param {BuiltStepper} stepper
 * @param {Edit} edit
 * @returns {Part}
 */
export function buildLuckHandles({ data, lanes, state, signal, go }, edit) {
  lanes.forEach(({ scene }, lane) => {
    /** @param {Event} event */
    function press(event) {
      const part = pressed(event);
      const wanted = part && editFor(part, data, data.lanes[lane], state.slot);
      if (!wanted) return;
      event.preventDefault();
      edit(wanted.action, wanted.values);
      if (state.phase < SWAP) go({ phase: SWAP });
    }
    scene.setAttribute("role", "group");
    scene.addEventListener("click", press, { signal });
    scene.addEventListener(
      "keydown",
      (event) => [" ", "Enter"].includes(event.key) && !event.repeat && press(event),
      { signal },
    );
  });

  // The keyboard reaches an LLE by its register, so a line is no stop of its own.
  function drawn() {
    lanes.forEach(({ scene }, lane) => {
      for (const part of scene.querySelectorAll(LUCK)) {
        const wanted = editFor(part, data, data.lanes[lane], state.slot);
        const reachable = wanted && !part.matches(".qs-link");
        setAttributes(part, {
          "data-tip": wanted?.tip,
          role: reachable ? "button" : null,
          tabindex: reachable ? 0 : null,
          "aria-label": reachable ? wanted.name : null,
        });
      }
    });
  }
  return { drawn };
}
