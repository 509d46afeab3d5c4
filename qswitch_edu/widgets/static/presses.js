// @ts-check
// What counts as one press, for every view and for the slides.

/**
 * A double click, or an Enter that is held down, acts once on everything inside `scope`. The second
 * click is dropped wherever it lands, since the first may have put another control under it.
 *
 * Give the class `qs-repeats` to a control that is meant to be pressed quickly many times.
 *
 * @param {HTMLElement} scope
 * @param {AbortSignal} [signal]
 */
export function actOncePerPress(scope, signal) {
  /** @param {Event} event */
  function drop(event) {
    if (event.target instanceof Element && event.target.closest(".qs-repeats")) return;
    event.preventDefault();
    event.stopPropagation();
  }
  const first = { signal, capture: true };
  // A third click acts, so that someone who keeps clicking is not locked out.
  scope.addEventListener("click", (event) => event.detail === 2 && drop(event), first);
  scope.addEventListener(
    "keydown",
    (event) => event.repeat && event.key === "Enter" && drop(event),
    first,
  );
}

/**
 * For a shortcut that should act once, however long its key is held.
 *
 * @param {() => unknown} action
 * @returns {(event: KeyboardEvent) => unknown}
 */
export function unlessHeld(action) {
  return (event) => event.repeat || action();
}

/**
 * A key's name, with letters in lower case. In an alphabet other than Latin, a key is known by the
 * Latin letter that shares it.
 *
 * @param {KeyboardEvent} event
 */
export function keyName({ key, code }) {
  if (key.length > 1) return key;
  const isLatin = /[\p{Script=Latin}\p{ASCII}]/u.test(key);
  return (isLatin ? key : code.replace(/^Key/, "")).toLowerCase();
}
