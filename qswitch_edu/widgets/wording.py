"""The headings, captions and keys of a picture. The browser and the stills both read them here.

A phrase is a list of ways to say one thing, longest first, and a picture uses the first that fits.
A `{}` stands for a value that the picture fills in. A picture calls an LLE a link.
"""

from collections.abc import Sequence
from typing import Any

from .layouts import Look

Phrases = dict[str, list[str]]
Key = list[tuple[str, str]]  # each kind of mark, and what it means

BADGE = "❶ slots waited"


def wording(look: Look, lanes: Sequence[dict[str, Any]]) -> dict[str, Any]:
    lasting = any("shades" in lane for lane in lanes)
    queues = lanes[0]["measure"] == "backlog"
    stars = [lane["star_key"] for lane in lanes if "stars" in lane][:1]
    return {
        "phrases": _fates()
        | _scene(lasting)
        | _rows(lanes[0]["measure"])
        | _bars("scheduled" if "phases" in look.parts else "picked", queues, stars)
        | _timeline(queues)
        | {"key": ["✓ served · ✕ link failed · ○ swap failed"], "stars": stars}
        | {"changed": ["this run"], "unchanged": ["without your changes"]},
        "marks": _marks(lasting, any(lane.get("lends") for lane in lanes), queues),
        "memory_key": _memory_key(lasting, queues),
    }


def _fates() -> Phrases:
    """What stands under a request's registers."""
    return {
        "served": ["✓ served", "✓"],
        "with fidelity": ["✓ fidelity {}", "✓ F = {}", "✓ {}", "✓"],
        "borrowed": ["✓ on borrowed links", "✓ borrowed", "✓"],
        "discarded": ["passed over", "skipped", "–"],
        "swap-failed": ["swap failed", "swap fails", "swap ○", "○"],
        "failed": ["link failed", "link ✕", "✕"],
        "failed and lent": ["link failed, rest lent", "link ✕, lent", "✕"],
        "lent": ["links lent", "lent"],
        "holding": ["links made", "ready"],
        "kept": ["keeps waiting", "waits"],
        "expired": ["expired", "exp."],
        "no-job": ["no job", "–"],
    }


def _scene(lasting: bool) -> Phrases:
    """The heading over the users says what the number beside each one is."""

    def tally(words: str) -> list[str]:
        if lasting:
            return [f"{words} · {BADGE}", BADGE]
        return [f"{words}; the tick marks p", words]

    rated = ["users, and how often their links work", "how often each link works", "users"]
    return {
        "scene": ["Links and memory"],
        "users": [BADGE] if lasting else ["users"],
        "users with p": [f"{rated[1]} · {BADGE}", BADGE] if lasting else rated,
        "counts": tally("made / tried so far"),
        "shares": tally("share made so far"),
        "key to counts": ["by each user: links made / tried so far"],
        "key to shares": ["by each user: share of links made so far"],
    }


def _rows(measure: str) -> Phrases:
    return {
        "requests": ["request"],
        "from the start": [f"its {measure}, slot by slot", "slot by slot", f"its {measure}"],
        "from a slot": [f"its {measure}, from slot {{}}", "from slot {}", f"its {measure}"],
        "overall": ["over {} slots"],
        "reading": ["jobs" if measure == "backlog" else "age"],
        "ruled out": ["its size was not drawn", "not drawn"],
    }


def _bars(picked: str, queues: bool, stars: list[str]) -> Phrases:
    solid = f"solid: {picked}"
    plural = "Backlogs" if queues else "Ages"
    notes = [f"{solid} · {stars[0]}", stars[0]] if stars else [solid]
    return {
        "bars before": [f"{plural} now"],
        "bars after": [f"{plural} after the slot"],
        "bars of weights": ["Weights"],
        "bars note": notes,
        "bars note with dots": notes if stars else [f"{solid} · dots: its users", solid],
        "bars note with jobs": [f"{solid} · + new job", "+ new job"],
    }


def _timeline(queues: bool) -> Phrases:
    arrival = ["▲ a job arrives for the followed request", "▲ a job arrives"]
    return {
        "memory": ["Memory by slot", "Memory"],
        "chart": ["Backlog (jobs)", "Backlog"] if queues else ["Age (AoEE)", "Age"],
        "chart note": arrival if queues else ["a line for each request"],
    }


def _marks(lasting: bool, lends: bool, queues: bool) -> Key:
    """Under a row's staircase."""
    key = [("served", "served"), ("failed", "link failed"), ("swap-failed", "swap failed")]
    if lasting:
        key += [("kept", "qubit waits"), ("expired", "expired")]
    if lends:
        key += [("borrowed", "served on borrowed links"), ("discarded", "passed over")]
    if queues:
        key += [("no-job", "no job"), ("arrived", "new job")]
    return key


def _memory_key(lasting: bool, queues: bool) -> Key:
    """In the overview's strip of the memory."""
    key = [("served", "served")]
    if lasting:
        key += [("waits", "qubit waits"), ("expired", "expired")]
    if queues:
        key += [("empty", "no job")]
    return [*key, ("tried", "not served"), ("failed", "link failed"), ("marked", "followed")]
