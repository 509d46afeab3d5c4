"""Ready-made switches: the paper's two (arXiv:2601.11698), and a few of ours."""

import hashlib
import hmac
from collections.abc import Iterable
from importlib.resources import as_file, files
from typing import Any

import numpy as np

from ..display.phrases import as_typed
from ..model import Switch, check_switch
from ..model.validation import all_requests
from ..model.values import whole_number
from .switch_files import load

_P = (0.85, 0.9, 0.93, 0.87, 0.95, 0.83, 0.92)
_Q = {2: 0.92, 3: 0.87, 4: 0.83, 5: 0.8, 6: 0.78, 7: 0.75}


def five_users(memory: int = 8) -> Switch:
    """The switch of the paper's memory sweep (Fig. 2): five users and all 26 requests.

    Parameters
    ----------
    memory : the number of registers, 5 or more.

    >>> len(five_users(memory=5).requests)
    26
    """
    return Switch(_P[:5], _Q, memory)


def seven_users(largest: int = 7, memory: int = 20) -> Switch:
    """The switch of the paper's request sweep (Fig. 3): every request of up to `largest` users.

    Parameters
    ----------
    largest : the size of the largest request, from 2 to 7.
    memory : the number of registers, at least `largest`.

    >>> len(seven_users(largest=3).requests)
    56
    """
    if whole_number("largest", largest, least=2) > 7:
        raise ValueError(f"largest={largest} is more than the 7 users. Give from 2 to 7.")
    return Switch(_P, _Q, memory, all_requests(7, int(largest)))


def three_users(memory: int = 3) -> Switch:
    """The first three of the five users and their four requests: small enough to solve exactly.

    Parameters
    ----------
    memory : the number of registers, 3 or more.

    >>> three_users().p.tolist()
    [0.85, 0.9, 0.93]
    """
    return Switch(_P[:3], _Q, memory)


def three_labs(memory: int = 4) -> Switch:
    """The course's running example: three users, of whom the third has a weak link.

    Parameters
    ----------
    memory : the number of registers, 3 or more.

    >>> three_labs().p.tolist()
    [0.9, 0.8, 0.5]
    """
    return Switch([0.9, 0.8, 0.5], 0.9, memory)


def example(name: str) -> Switch:
    """One of the switch files that come with the package.

    Parameters
    ----------
    name : "campus" or "sparse", which keep to the paper's model. Or "important", "lasting" or
        "queues", which each go beyond it in one way.

    >>> example("campus").label(0)
    '{Library,Physics}'
    """
    folder = files(__package__) / "examples"
    known = sorted(file.name.removesuffix(".toml") for file in folder.iterdir())
    if name not in known:
        raise ValueError(f"There is no example {as_typed(name)}. Choose from {', '.join(known)}.")
    with as_file(folder / f"{name}.toml") as path:
        return load(path)


def trials() -> dict[str, Switch]:
    """The scoreboard's switches, by name.

    >>> list(trials())
    ['paper, M = 5', 'paper, M = 20', 'uneven links', 'sparse']
    """
    return {
        "paper, M = 5": five_users(5),
        "paper, M = 20": five_users(20),
        "uneven links": five_users(8).replace(p=[0.4, 0.6, 0.8, 0.95, 0.95]),
        "sparse": example("sparse"),
    }


def variant(switch: Switch, student: str) -> Switch:
    """`switch` with each p lowered by up to a quarter, the same way every time for one `student`.

    Parameters
    ----------
    switch : the switch to start from.
    student : a name or a student number. Letter case and surrounding spaces make no difference.

    >>> variant(three_users(), "Ada").p.tolist()
    [0.679, 0.793, 0.834]
    """
    check_switch(switch)
    key = _student_key(student)
    # A hash, unlike a random generator, gives the same bytes in every version of everything.
    draws = np.frombuffer(hashlib.shake_256(key.encode()).digest(len(switch.p)), dtype=np.uint8)
    return switch.replace(p=[float(f"{p:.3g}") for p in switch.p * (1 - draws / 255 / 4)])


def personal(student: str, secret: str) -> Switch:
    """A switch of six users whose p, q, memory and requests all come from `student` and `secret`.

    It has 11 to 15 requests, of two to four users each, and 5 to 8 registers.

    Parameters
    ----------
    student : a name or a student number. Letter case and surrounding spaces make no difference.
    secret : a few words that only the teacher knows.

    >>> switch = personal("s1024", secret="plum harbour 71")
    >>> len(switch.requests), switch.memory
    (14, 8)
    """
    key = _student_key(student)
    if not isinstance(secret, str) or not secret.strip():
        raise ValueError("The secret is blank. Choose a few words, and keep them for late joiners.")
    seed = hmac.digest(secret.strip().encode(), key.encode(), "sha256")

    def shuffled(what: str, options: Iterable[Any]) -> list[Any]:
        return sorted(options, key=lambda x: hmac.digest(seed, f"{what} {x}".encode(), "sha256"))

    requests = []
    q = {}
    for size, counts in {2: (5, 6), 3: (3, 4, 5), 4: (3, 4)}.items():
        groups = [group for group in all_requests(6, size) if len(group) == size]
        requests += sorted(shuffled("request", groups)[: shuffled(f"count {size}", counts)[0]])
        q[size] = shuffled("q", range(110 - 10 * size, 120 - 10 * size))[0] / 100
    p = [percent / 100 for percent in shuffled("p", range(50, 96))[:6]]
    return Switch(p, q, shuffled("memory", range(5, 9))[0], requests)


def _student_key(student: str) -> str:
    if not (key := str(student).strip().casefold()):
        raise ValueError("student is blank. Give a name or a student number.")
    return key
