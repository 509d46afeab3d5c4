"""Predict, then run: a question whose explanation depends on the answer that was given."""

from collections.abc import Mapping
from dataclasses import dataclass

from IPython.display import display

from ..display.tables import as_html
from .assets import pack
from .panel import Bundle, Panel
from .view import View


@dataclass(frozen=True)
class Question:
    """`answers` maps each option, in order, to its explanation. `right` is one of the options."""

    text: str
    answers: Mapping[str, str]
    right: str

    def __post_init__(self) -> None:
        if self.right not in self.answers:
            raise ValueError(f"right={self.right!r} must be one of the answers.")

    def reply(self, answer: str) -> str:
        return f"{'Yes.' if answer == self.right else 'Not quite.'} {self.answers[answer]}"

    def _ipython_display_(self) -> None:
        display(Quiz(self))


class Quiz(Panel):
    def __init__(self, question: Question) -> None:
        self.question = question
        options = [
            {"text": answer, "reply": question.reply(answer), "right": answer == question.right}
            for answer in question.answers
        ]
        super().__init__(View(kind="quiz", data=pack({"text": question.text, "options": options})))

    def still(self) -> Bundle:
        question = self.question
        folds = "".join(
            f"<details><summary>{as_html(answer)}</summary>{as_html(question.reply(answer))}</details>"
            for answer in question.answers
        )
        html = f"<p><b>Predict.</b> {as_html(question.text)} Choose, then open your answer.</p>"
        return {"text/html": html + folds, "text/plain": f"Predict: {question.text}"}, {}
