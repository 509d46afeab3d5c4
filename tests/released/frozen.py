"""Each folder here holds data that was taken from the commit of its name. Never refresh it.

A release lacks the file for a feature that came after it, or that it did not change. The
lessons in `handed_out` are as `lessons` wrote them, less their outputs.
"""

import json
import shutil
from pathlib import Path

import pytest

HERE = Path(__file__).parent
RELEASES = "11b35a8", "3a27048", "73ebe0a", "cde76a4"


def read(release, file):
    return json.loads((HERE / release / file).read_text(encoding="utf-8"))


def each_release(having="ledger.json"):
    releases = [release for release in RELEASES if (HERE / release / having).exists()]
    assert releases, f"No release has {having}."
    return pytest.mark.parametrize("release", releases)


def copy_worked_lessons(release, folder):
    """The notebooks are kept as .json, so that nbval and ruff leave them alone."""
    for path in (HERE / release).glob("*.ipynb.json"):
        shutil.copy(path, folder / path.stem)


def copy_handed_out(release, folder):
    """Some untouched lessons, and the ledger of the whole course."""
    shutil.copytree(HERE / release / "handed_out", folder)
    for path in list(folder.iterdir()):
        path.rename(path.with_suffix(""))
    shutil.copy(HERE / release / "ledger.json", folder / ".qswitch-edu.json")
