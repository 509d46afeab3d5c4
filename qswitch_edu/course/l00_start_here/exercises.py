"""Lesson 00: the tour's predictions. It has no exercises, and its pictures are in `tour`."""

from ...widgets import Question

always_the_best = Question(
    "What happens to the average age?",
    {
        "It stays low": "Only the age of {1,2} stays low. The other two grow for ever.",
        "It settles at a high value": "It never settles. Run twice as long, and it about doubles.",
        "It grows for ever": "This policy serves the most, but two requests never get a turn.",
    },
    right="It grows for ever",
)

a_fifth_register = Question(
    "We add a fifth register. Whose average age falls?",
    {
        "All three": "Five registers still hold only two pairs, so SSR and SMW gain nothing.",
        "SSR and SMW": "They keep to one size, and a third pair would need a sixth register.",
        "Only MMA": "A pair and the triple now fit together, and only MMA mixes sizes.",
    },
    right="Only MMA",
)
