"""Everything that exists only to open the files of an older release.

Each function adds to an old file what a new one declares, so that no other module knows of old
formats. `released_lessons.json` has the hashes of what each release handed out.
"""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass
from fnmatch import fnmatch
from functools import cache, cached_property
from hashlib import sha256
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from ..course import Lesson
from ..course.homework import plain_id
from ..course.lessons import CELL_HASHES, LESSON_FILES, cell_hashes, read_notebook

_VERDICT = re.compile(r"(?:(?:✓|✕|OK|X) )?(\w+): (passed\.|passed, but .*|not .* yet\.)$")
_STATUSES = {"passed.": "passed", "not tried yet.": "untried"}
_POINTS = re.compile(r"^(\S+): ([\d.]+) of ([\d.]+)\. ", re.MULTILINE)
_ABSENT = "No submission was found.", "No notebook with this id was found."
_GUESSED = re.compile(r"was not marked\.|The notebook gives another id|The test of `")


@dataclass(frozen=True)
class SavedLesson(Lesson):
    """A lesson in a learner's folder, from this release or any other."""

    @cached_property
    def notebook(self) -> dict[str, Any]:
        notebook = read_notebook(self.path)
        if CELL_HASHES not in notebook["metadata"]:  # up to cde76a4
            notebook["metadata"][CELL_HASHES] = [*_released_hashes(notebook, self.path).items()]
            for cell in notebook["cells"]:
                _add_verdicts(cell.get("outputs", []))
        return notebook

    @property
    def given(self) -> dict[str, str]:
        """The hash of each cell as it was handed out, by its id. An old lesson may lack some."""
        return dict(self.notebook["metadata"][CELL_HASHES])


def flags_of_released(ledger: Mapping[str, str]) -> frozenset[str]:
    """How a folder was made, if its lessons are too old to say so. Its ledger shows it."""
    files = {x: digest for x, digest in ledger.items() if "/" not in x}  # not a site's downloads
    names = {name for name in files if fnmatch(name, LESSON_FILES) or name.endswith(".py")}
    editions = _released()["cells"].values()
    if names.difference(*editions):
        return frozenset({"--from"})
    if names and not names.issuperset(_released()["cells"]["11b35a8"]):
        return frozenset({"--only"})
    ours = set(_released()["files"])
    return frozenset(() if all(files[name][:12] in ours for name in names) else {"--from"})


def homework_code(code: str) -> str:
    """A cell of a homework in format 1, as later formats have it. Only an import differs."""
    old = "from qswitch_edu.exercises import"
    new = "from qswitch_edu.course import"
    return code.replace(f"{old} homework", f"{new} homework")


def stored_marks(
    stored: dict[str, Any], out: Path, notebook: Path, titles: Mapping[str, str], version: str
) -> dict[str, Any]:
    """`.marks.json` in format 3. Formats 1 and 2 had only an entry for each student.

    `notebook` is the homework, and `version` its digest. `titles` has each question's, by the
    grade_id of its test.
    """
    if stored.get("format") == 3:
        return stored
    cells = read_notebook(notebook)["cells"]
    parts = [(homework_code(x["source"]), x["metadata"].get("nbgrader")) for x in cells]
    old_version = sha256(ascii(parts).encode()).hexdigest()
    # Only the feedback's names kept an id's capitals and leading zeros.
    spelled = {plain_id(unquote(x.stem)): unquote(x.stem) for x in out.glob("feedback/*.txt")}
    problems = " ".join(entry["problem"] for entry in stored.values())
    results = []
    for student, entry in stored.items():
        result = _with_status(_with_points(entry, titles), problems)
        if result["homework"] == old_version:
            result["homework"] = version
        results.append(result | {"student": spelled.get(student, student), "work": ""})
    return {"format": 3, "results": results, "not_marked": {}}


def _with_points(entry: dict[str, Any], titles: Mapping[str, str]) -> dict[str, Any]:
    """Format 1 has a question's points only in the feedback, beside the right answer."""
    if "points" in entry:
        return entry
    points = {}
    lines = []
    for short, earned, most in _POINTS.findall(entry["feedback"]):
        name = short if short in titles else f"{short}-test"
        points[name] = float(earned)
        lines.append(f"{titles.get(name, short)}\n    {earned} of {most}.")
    return entry | {"points": points, "feedback": "\n".join(lines)}


def _with_status(entry: dict[str, Any], everyones_problems: str) -> dict[str, Any]:
    """Up to cde76a4 every row had a score, and only its words showed which were guesses."""
    result = dict(entry)
    score = result.pop("score")
    problem = entry["problem"]
    if not entry["points"]:
        return result | {"status": "absent" if problem in _ABSENT else "needs a look"}
    rival_scores = set(re.findall(r"""['"] gets ([\d.]*\d)""", problem))
    mistyped = f"{entry.get('path')!r} has the id" in everyones_problems
    if len(rival_scores) > 1 or mistyped or _GUESSED.search(problem):
        return result | {
            "status": "needs a look",
            "points": {},
            "problem": f"An older qswitch-edu guessed this mark. Mark it again. {problem}".strip(),
            "earlier": [*entry.get("earlier", []), f"{score:g}"],
        }
    return result | {"status": "marked"}


@cache
def _released() -> dict[str, Any]:
    return json.loads(Path(__file__).with_name("released_lessons.json").read_bytes())


def _released_hashes(notebook: dict[str, Any], path: Path) -> dict[str, str]:
    """Those of the released lesson of this name that it differs from least."""
    own = cell_hashes(notebook["cells"]).values()
    editions = (x[path.name] for x in _released()["cells"].values() if path.name in x)
    return min(editions, key=lambda x: len(set(own) ^ set(x.values())), default={})


def _add_verdicts(outputs: list[dict[str, Any]]) -> None:
    """Up to cde76a4, only a verdict's words named its exercise, and a printed one counted too."""
    if any("exercise" in x.get("metadata", {}).get("text/html", {}) for x in outputs):
        return
    for output in list(outputs):
        text = output.get("data", {}).get("text/plain") or output.get("text") or ""
        lines = "".join(text).splitlines()
        is_printed = output.get("output_type") == "stream"
        for found in filter(None, map(_VERDICT.match, lines if is_printed else lines[:1])):
            borrowed = found[2].startswith("passed, but")
            status = "passed" if borrowed else _STATUSES.get(found[2], "failed")
            metadata = {"text/html": {"verdict": status, "exercise": found[1], "own": not borrowed}}
            if is_printed:
                outputs.append({"output_type": "display_data", "data": {}, "metadata": metadata})
            else:
                output["metadata"] = metadata
