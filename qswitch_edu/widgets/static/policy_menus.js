// @ts-check
// Each run's name is a menu of policies. "+ compare" adds a run, and × takes one away.
import { html } from "./dom.js";
import { handleButton } from "./handles.js";

/** @import { BuiltStepper, Edit, Part } from "./parts" */

/**
 * @param {BuiltStepper} stepper
 * @param {Edit} edit
 * @returns {Part}
 */
export function buildPolicyMenus({ data, lanes, signal }, edit) {
  const menus = lanes.map(({ element }, lane) => {
    const name = lane ? `policy ${lane + 1}` : "policy";
    const options = data.sandbox.menu.map((words, value) => html("option", { value }, words));
    /** @type {HTMLSelectElement} */
    const menu = html("select", { "aria-label": name, "data-handle": name }, options);
    menu.addEventListener("change", () => edit("policy", { lane, value: menu.selectedIndex }), {
      signal,
    });

    // The menu is unseen, and lies over the name.
    const title = element.querySelector(".qs-title");
    const holder = html("span", { class: "qs-menu" });
    title?.replaceWith(holder);
    holder.append(title ?? "", menu);

    const takeAway = () => edit("drop_policy", { lane });
    const others = [
      lanes.length > 1 &&
        handleButton(`Take away ${data.lanes[lane].name}`, "×", takeAway, signal, "qs-cross-out"),
      lane === lanes.length - 1 &&
        handleButton("+ compare", "+ compare", () => edit("compare"), signal, "qs-add"),
    ];
    holder.after(...others.filter((one) => one !== false));
    return menu;
  });

  function drawn() {
    menus.forEach((menu, lane) => {
      const place = data.sandbox.policies[lane];
      if (menu.selectedIndex !== place) menu.selectedIndex = place;
    });
  }
  return { drawn };
}
