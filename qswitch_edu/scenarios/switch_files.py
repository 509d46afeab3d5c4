"""Switches as TOML files. docs/switch-files.md describes the format."""

import re
import tomllib
import unicodedata
from os import PathLike
from pathlib import Path
from typing import Any

import tomli_w

from ..display.phrases import as_typed
from ..files import decoded, read_with, write_new
from ..model import Switch, check_switch
from ..model.validation import MAX_REQUESTS, all_requests, check_keys

MAX_BYTES = 10_000_000
REQUIRED = ("p", "q", "memory")
BY_REQUEST = ("importance", "arrivals")
KEYS = (*REQUIRED, "requests", "names", "lifetime", "coherence", *BY_REQUEST)


def load(path: str | PathLike[str]) -> Switch:
    """Read a switch. Any fault is a one-line `ValueError` that names the file and the cause.

    Parameters
    ----------
    path : a TOML file, whose keys are the arguments of `qs.Switch`.

    >>> load(save(qs.scenarios.three_users(), "three.toml")).memory
    3
    """
    return read_with(lambda data: _switch(_parse(decoded(data))), path, MAX_BYTES)


def save(switch: Switch, path: str | PathLike[str], overwrite: bool = False) -> Path:
    """Write a switch, and return the file's path.

    Parameters
    ----------
    switch : the switch to write.
    path : the TOML file to write it to.
    overwrite : whether to replace a file that is already there. By default, it is kept.

    >>> save(qs.scenarios.three_users(), "three.toml").name
    'three.toml'
    """
    users = len(check_switch(switch).p)
    table: dict[str, Any] = {"memory": switch.memory, "p": switch.p.tolist()}
    if switch.names != tuple(str(user) for user in range(1, users + 1)):
        table["names"] = switch.names
    table |= switch.relaxations
    if len(rates := set(table.get("arrivals", ()))) == 1:
        table["arrivals"] = rates.pop()
    text = tomli_w.dumps(table)
    if 2**users > 2 * MAX_REQUESTS or switch.requests != all_requests(users, users):
        text += "requests = [\n" + "".join(f"    {list(r)},\n" for r in switch.requests) + "]\n"
    text += "\n" + tomli_w.dumps({"q": {str(k): q for k, q in switch.q.items()}})
    return write_new(path, text.encode(), overwrite)


def _parse(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise ValueError("The brackets nest too deeply. A request is a plain list.") from None
    except tomllib.TOMLDecodeError as error:
        advice = "Write numbers as 0.9, lists as [1, 2] and names in quotes."
        if re.search("[“”‘’]", text):
            advice = 'If curly quotes surround a value, replace them with straight ones: ".'
        elif "```" in text:
            advice = "Remove the ``` lines that came with the pasted text."
        elif "\xa0" in text:
            advice = "It has no-break spaces; replace them with plain spaces."
        raise ValueError(f"This is not valid TOML: {error}. {advice}") from None


def _switch(table: dict[str, Any]) -> Switch:
    given: dict[str, Any] = {}
    for key, value in table.items():
        name = key.strip().lower()
        check_keys([name], KEYS)
        if name in given:
            raise ValueError(f"The key {name} is given twice, in different letter case. Keep one.")
        given[name] = value
    for name in "q", *BY_REQUEST:
        if isinstance(given.get(name), dict):
            _refuse_keys_below_table(name, given[name])
    if isinstance(given.get("q"), dict):
        given["q"] = _by_size(given["q"])
    if missing := [key for key in REQUIRED if key not in given]:
        raise ValueError(f"The key {missing[0]} is missing. A switch needs p, q and memory.")
    names = given.get("names")
    requests = given.get("requests")
    known = names if isinstance(names, list) else []
    if isinstance(requests, list):
        requests = [[_user(u, known) for u in r] if isinstance(r, list) else r for r in requests]
    p, q, memory = (_numbers(given[key]) for key in REQUIRED)
    wider: dict[str, Any] = {
        key: _numbers(given[key]) for key in ("lifetime", "coherence") if key in given
    }
    wider |= {key: _by_request(key, given[key], known) for key in BY_REQUEST if key in given}
    return Switch(p, q, memory, requests, names, **wider)


def _refuse_keys_below_table(name: str, table: dict[str, Any]) -> None:
    for key in table:
        if key.strip().lower() in KEYS:
            raise ValueError(
                f"{key} comes after [{name}], so it is read as part of {name}. Move it above."
            )


def _by_request(name: str, value: Any, names: list[Any]) -> Any:
    """A number, a list, or a table whose keys are requests, such as "1,2" or "Alice, Bob"."""
    if not isinstance(value, dict):
        return _numbers(value)
    values = {_request(key, names): _numbers(x) for key, x in value.items()}
    if len(values) < len(value):
        raise ValueError(f"{name} gives one request twice. Keep one.")
    return values


def _request(key: str, names: list[Any]) -> tuple[Any, ...]:
    """A key's users. Brackets around it are dropped. A name keeps its brackets and commas."""
    key = key.strip()
    wrapped = key[:1] + key[-1:] in ("()", "[]", "{}")
    for text in [key, key[1:-1]] if wrapped else [key]:
        pieces = text.split(",")
        users = list[Any]()
        while pieces:
            starts = (",".join(pieces[:n]).strip() for n in range(len(pieces[:4]), 1, -1))
            name = next((x for x in starts if _user(x, names) in names), pieces[0].strip())
            users.append(_user(name, names))
            del pieces[: name.count(",") + 1]
        if all(user in names or isinstance(user, int) for user in users):
            break
    return tuple(users)


def _by_size(q: dict[str, Any]) -> dict[Any, Any]:
    sizes = {_numbers(key): _numbers(value) for key, value in q.items()}
    if len(sizes) < len(q):
        raise ValueError("q gives one size twice. Keep one.")
    return sizes


def _numbers(value: Any) -> Any:
    """A value, with numbers that were put in quotes made numbers again."""
    if isinstance(value, list):
        return [item if isinstance(item, list) else _numbers(item) for item in value]
    if not isinstance(value, str):
        return value
    text = value.strip()
    if re.fullmatch(r"0,[0-9]+", text):  # a decimal comma: no thousands begin with 0
        text = text.replace(",", ".")
    if re.fullmatch(r"[+-]?[0-9]{1,30}", text):
        return int(text)
    if re.fullmatch(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?|inf", text):
        return float(text)
    return value


def _user(user: Any, names: list[Any]) -> Any:
    """A request's user: a name, however its accents, case or spacing were typed, or a number."""
    if not isinstance(user, str):
        return user

    def folded(name: Any) -> str:
        return unicodedata.normalize("NFC", " ".join(str(name).split()).casefold())

    matches = [user] if user in names else [n for n in names if folded(n) == folded(user)]
    as_number = _numbers(user)
    if len(matches) > 1:
        raise ValueError(
            f"User {as_typed(user)} could be any of {as_typed(matches)}. Type it exactly."
        )
    is_a_position = as_number in range(1, len(names) + 1)
    if matches and is_a_position and names[int(as_number) - 1] != matches[0]:
        raise ValueError(
            f"User {as_typed(user)} is one user's name and another's number. Use numbers, unquoted."
        )
    return matches[0] if matches else as_number
