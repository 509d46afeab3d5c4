"""Judging a learner's call of a policy's pick, and naming the rule or the comparison that decides.

Any schedule that ties with the policy's is right.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from ..display.phrases import counted, in_words
from ..simulation import Trace
from .sentences import short_label
from .working import Working, are_tied

Picks = Sequence[int]


@dataclass(frozen=True)
class Judge:
    """Of row `t` of the trace."""

    trace: Trace
    t: int
    working: Working

    def reply(self, picks: Picks) -> tuple[bool, str]:
        """Whether these requests are right, and why."""
        if set(picks) == set(self._chosen):
            return True, self.explanation()
        if fault := self._broken_rule(picks) or self._worse(picks):
            return False, fault
        own = self._names(self._chosen)
        return True, f"That is a tie. {self.trace.name} takes {own}, but yours is just as good."

    def explanation(self) -> str:
        """The policy's pick, and the closest call that it had to make."""
        chosen = self._chosen
        working = self.working
        rule = f", {working.reason.rule}" if working.reason.rule else ""
        words = f"{self.trace.name} takes {self._names(chosen)}{rule}."
        rivals = [
            (kept, left)
            for kept in chosen
            for left in self._left_out(chosen)
            if self._size(kept) == self._size(left)
        ]
        if not rivals or not self._is_ranked:
            return words
        kept, left = min(rivals, key=lambda x: working.scores[x[0]] - working.scores[x[1]])
        if are_tied(working.scores[kept], working.scores[left]):
            return f"{words} It could as well have taken {self._names([left])}, which ties."
        noun = self._noun
        return (
            f"{words} The {noun} of {self._names([kept])} is {working.score(kept)}, against "
            f"{working.score(left)} for {self._names([left])}."
        )

    def _broken_rule(self, picks: Picks) -> str:
        for request in picks:
            if not self.working.among[request]:
                size = self._size(request)
                return f"You took {self._names([request])}, but size {size} was not drawn."
        sizes = [*map(self._size, picks)]
        if self._one_of_each and (twice := [size for size in sizes if sizes.count(size) > 1]):
            return (
                f"You took {len(twice)} requests of size {twice[0]}, but {self.trace.name} takes "
                "only one of each size."
            )
        more = [r for r in self._left_out(picks) if self._fits(r, sizes)]
        if self._is_ranked and more and self.working.scores[more[0]] > 0:
            if self._one_of_each:
                return (
                    f"Size {self._size(more[0])} was drawn, and you took no request of that size."
                )
            free = counted(self.trace.switch.memory - sum(sizes), "register")
            return f"You left {free} free, so there is room for {self._names(more[:1])} too."
        return ""

    def _worse(self, picks: Picks) -> str:
        """Empty if the picks are as good as the policy's."""
        if not self._is_ranked:
            alike = self.working.has_weights and self._kinds(picks) == self._kinds(self._chosen)
            return "" if alike else self.explanation()
        if self.working.reason.takes == "the best total":
            return self._smaller_total(picks)
        # The policy goes down its ranking. Ties are broken in the learner's favour.
        taken = list[int]()
        for request in self._ranked(range(len(self.working.scores)), first=picks):
            if not self._fits(request, [*map(self._size, taken)]):
                continue
            if request not in picks:
                return self._passed_over(request, [r for r in picks if r not in taken])
            taken.append(request)
        return ""

    def _passed_over(self, better: int, later_picks: Picks) -> str:
        same_size = [r for r in later_picks if self._size(r) == self._size(better)]
        yours = self._ranked(same_size or later_picks)[-1]
        working = self.working
        ages = self.trace.age[self.t]
        taken = self._names([yours])
        passed = self._names([better])
        numbers = f"{working.score(yours)} against {working.score(better)}"
        by_age = working.reason.starts_from == "age"
        if by_age and not working.has_weights:
            return f"You took {taken}, but it is younger than {passed}: {numbers}."
        if ages[yours] > ages[better] and by_age:
            older = f"You took {taken}, which is older than {passed}."
            return f"{older} But its {self._noun} is smaller: {numbers}."
        return (
            f"You took {taken}, but its {self._noun} is smaller than that of {passed}: {numbers}."
        )

    def _smaller_total(self, picks: Picks) -> str:
        scores = self.working.scores
        chosen = self._chosen
        yours = scores[list(picks)].sum()
        best = scores[chosen].sum()
        if yours > best or are_tied(yours, best):
            return ""
        for decimals in range(self.working.decimals, 12):
            (yours, your_sum), (best, best_sum) = (self._sum(x, decimals) for x in (picks, chosen))
            if yours < best:
                break
        return (
            f"Your total {self._noun} is {your_sum}. {self.trace.name} gets {best_sum} from "
            f"{self._names(chosen)}."
        )

    def _sum(self, picks: Picks, decimals: int) -> tuple[float, str]:
        terms = [f"{self.working.scores[r]:.{decimals}f}" for r in picks]
        total = round(sum(map(float, terms)), decimals)
        steps = f"{' + '.join(terms)} = " if len(terms) > 1 else ""
        return total, f"{steps}{total:.{decimals}f}"

    def _kinds(self, picks: Picks) -> list[tuple[int, str]]:
        return sorted((self._size(r), self.working.score(r)) for r in picks)

    def _ranked(self, requests: Picks, first: Picks = ()) -> list[int]:
        """Those that the draw left in, from the highest score down."""
        left_in = (r for r in requests if self.working.among[r])
        return sorted(left_in, key=lambda r: (-self._rounded_scores[r], r not in first))

    def _left_out(self, picks: Picks) -> list[int]:
        return [r for r in self._ranking if r not in picks]

    def _fits(self, request: int, sizes_taken: list[int]) -> bool:
        size = self._size(request)
        if self._one_of_each and size in sizes_taken:
            return False
        return sum(sizes_taken) + size <= self.trace.switch.memory

    def _size(self, request: int) -> int:
        return len(self.trace.switch.requests[request])

    def _names(self, requests: Picks) -> str:
        labels = [self._labels[r] for r in requests]
        return in_words(labels, most=len(labels)) if labels else "nothing"

    # A drill asks for a reply to every schedule that fits, so what they share is kept.

    @cached_property
    def _labels(self) -> list[str]:
        return [short_label(self.trace.switch, r) for r in range(len(self.working.scores))]

    @cached_property
    def _rounded_scores(self) -> list[float]:
        """So that ties are equal."""
        return [float(f"{score:.10g}") for score in self.working.scores]

    @cached_property
    def _ranking(self) -> list[int]:
        return self._ranked(range(len(self.working.scores)))

    @cached_property
    def _chosen(self) -> list[int]:
        return self.trace.scheduled[self.t].nonzero()[0].tolist()

    @property
    def _is_ranked(self) -> bool:
        """Whether the policy says how it chooses."""
        return self.working.reason.takes is not None

    @cached_property
    def _one_of_each(self) -> bool:
        return self.working.reason.takes == "one of each size"

    @property
    def _noun(self) -> str:
        reason = self.working.reason
        return (reason.heading or "weight") if self.working.has_weights else reason.starts_from
