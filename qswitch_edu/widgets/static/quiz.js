// A prediction. Nothing is explained until the learner has committed to an answer, which the browser keeps.
import { button, html } from "./dom.js";

// A browser that is set to block storage throws on any use of it. The answer then lasts until a reload,
// as it does on a slide, which the next room must find blank.
function withStorage(use) {
  try {
    return document.querySelector(".qs-slide") ? null : use(localStorage);
  } catch {
    return null;
  }
}

export function mountQuiz(element, data, host) {
  const { signal } = host;
  const key = `qswitch-edu:prediction:${data.text}`;
  const reply = html("div", { class: "qs-reply", "aria-live": "polite" });
  const boxes = data.options.map(() => html("input", { type: "radio", name: "answer" }));

  function explain(chosen) {
    boxes.forEach((box, i) => Object.assign(box, { disabled: true, checked: data.options[i] === chosen }));
    commit.remove();
    reply.dataset.right = chosen.right;
    const others = data.options.filter((option) => option !== chosen)
      .map((option) => html("p", {}, html("b", {}, `${option.text}: `), option.reply));
    reply.replaceChildren(html("p", {}, chosen.reply), html("details", {}, html("summary", {}, "The other answers"), others),
      button("Clear my answer", {}, clear, signal));
  }

  function clear() {
    withStorage((storage) => storage.removeItem(key));
    mountQuiz(element, data, host);
    element.querySelector("input").focus({ preventScroll: true });
  }

  const commit = button("Commit to this answer", { class: "qs-primary" }, () => {
    const chosen = data.options[boxes.findIndex((box) => box.checked)];
    if (!chosen) return reply.replaceChildren("Choose an answer first.");
    withStorage((storage) => storage.setItem(key, chosen.text));
    explain(chosen);
    return reply.querySelector("summary").focus({ preventScroll: true });
  }, signal);
  // The form keeps these radio buttons apart from those of other questions.
  const form = html("form", { class: "qs-quiz qs-view" },
    html("fieldset", {}, html("legend", {}, html("b", {}, "Predict. "), data.text),
      data.options.map((option, i) => html("label", {}, boxes[i], option.text))),
    commit, reply);
  form.addEventListener("submit", (event) => event.preventDefault(), { signal });
  // A slide's clicker sends this.
  form.addEventListener("qs-show", ({ detail }) => (detail.answer ? explain(data.options.find(({ right }) => right)) : mountQuiz(element, data, host)), { signal });
  element.replaceChildren(form);
  const earlier = data.options.find(({ text }) => text === withStorage((storage) => storage.getItem(key)));
  if (earlier) explain(earlier);
}
