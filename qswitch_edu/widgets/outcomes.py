"""What became of each request in a slot: the mark under its row, and the slot in a few words."""

import numpy as np

from ..display.phrases import shortened
from ..model import Fate
from ..narration.scenes import Register, Scene
from ..narration.sentences import Words, listing, short_label
from ..simulation import Trace
from .layouts import Look

FATE_NAMES = [fate.name.lower().replace("_", "-") for fate in Fate]  # such as "swap-failed"


def outcomes(trace: Trace) -> list[dict[int, str]]:
    """For each slot, and by position: for each request that held registers or tried a swap."""
    found: list[dict[int, str]] = [{} for _ in range(trace.slots)]
    fates = trace.fate[trace.fate > 0].tolist()
    for (t, r), fate in zip(np.argwhere(trace.fate).tolist(), fates, strict=True):
        found[t][r] = FATE_NAMES[fate]
    for t, r in np.argwhere(trace.rescued & trace.served).tolist():
        found[t][r] = "borrowed"
    return found


def in_brief(trace: Trace, t: int, scene: Scene, look: Look) -> tuple[Words, Words, Words, Words]:
    """For each phase: who was picked, and how far they have got."""
    links = _links(trace, scene.registers)
    fates = [Fate(x) for x in trace.fate[t] if x]
    if len(trace.switch.requests) == 1 and fates:  # there was nothing to choose
        swap = {Fate.SERVED: "The swap joins the users.", Fate.SWAP_FAILED: "But the swap fails."}
        end = Words(links, swap.get(fates[0], ""))
        return Words("The switch tries its links."), Words(links), end, end
    pick = (
        f"{_picker(trace, scene, look)} {listing(trace.switch, trace.scheduled[t]) or 'nothing'}."
    )
    end = Words(pick, _end(trace, t, fates) or links)
    return Words(pick), Words(pick, links), end, end


def _picker(trace: Trace, scene: Scene, look: Look) -> str:
    if trace.name == "You" or trace.is_overruled(scene.t):
        return "You pick"
    if scene.reason.odds is not None:
        return "The die picks"
    return f"{shortened(trace.name, 40) if 'name' in look.parts else 'The switch'} picks"


def _links(trace: Trace, registers: list[Register]) -> str:
    tried = [x for x in registers if x.fate != Fate.NO_JOB]
    failed = [x for x in tried if x.fate == Fate.FAILED]
    if not tried:
        return "There is no job." if registers else ""
    if len(failed) == 1:
        user = failed[0].user
        request = failed[0].request
        several = len({x.request for x in registers}) > 1
        where = f" for {short_label(trace.switch, request)}" if several else ""
        return f"User {user}’s link fails{where}."
    if len(tried) == 2:
        return "Both links fail." if failed else "Both links work."
    return f"{len(failed)} links fail." if failed else "Every link works."


def _end(trace: Trace, t: int, fates: list[Fate]) -> str:
    """Empty where the links tell the whole story."""
    served = fates.count(Fate.SERVED)
    if fates == [Fate.SERVED]:
        return "It is served."
    if fates == [Fate.SWAP_FAILED]:
        return "The links work, but the swap fails."
    if fates == [Fate.DISCARDED]:
        return "The links work, but the swap rule passes it over."
    if len(fates) < 2:
        return ""
    if (trace.served[t] & ~trace.scheduled[t]).any():
        return f"Spare links help to serve {listing(trace.switch, trace.served[t])}."
    if served == len(fates):
        return "Both are served." if served == 2 else "All are served."
    if served:
        verb = "is" if served == 1 else "are"
        return f"Only {listing(trace.switch, trace.served[t])} {verb} served."
    return "Neither is served." if len(fates) == 2 else "None is served."
