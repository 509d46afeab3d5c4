// A prediction. Nothing is explained until the learner has committed to an answer.
import { button, html } from "./dom.js";

export function mountQuiz(element, data, { signal }) {
  const reply = html("div", { class: "qs-reply", "aria-live": "polite" });
  const boxes = data.options.map(() => html("input", { type: "radio", name: "answer" }));
  const commit = button("Commit to this answer", { class: "qs-primary" }, () => {
    const chosen = data.options[boxes.findIndex((box) => box.checked)];
    if (!chosen) return reply.replaceChildren("Choose an answer first.");
    boxes.forEach((box) => { box.disabled = true; });
    commit.remove();
    reply.dataset.right = chosen.right;
    const others = data.options.filter((option) => option !== chosen)
      .map((option) => html("p", {}, html("b", {}, `${option.text}: `), option.reply));
    const rest = html("summary", {}, "The other answers");
    reply.replaceChildren(html("p", {}, chosen.reply), html("details", {}, rest, others));
    return rest.focus({ preventScroll: true });
  }, signal);
  // The form keeps these radio buttons apart from those of other questions.
  const form = html("form", { class: "qs-quiz qs-view" },
    html("fieldset", {}, html("legend", {}, html("b", {}, "Predict. "), data.text),
      data.options.map((option, i) => html("label", {}, boxes[i], option.text))),
    commit, reply);
  form.addEventListener("submit", (event) => event.preventDefault(), { signal });
  element.replaceChildren(form);
}
