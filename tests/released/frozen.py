"""Each folder here holds data that was taken from the commit of its name. Never refresh it.

A release lacks the file for a feature that came after it.
"""

import json
from pathlib import Path

import pytest

HERE = Path(__file__).parent
RELEASES = "11b35a8", "3a27048"


def read(release, file):
    return json.loads((HERE / release / file).read_text(encoding="utf-8"))


def each_release(since=RELEASES[0]):
    return pytest.mark.parametrize("release", RELEASES[RELEASES.index(since) :])
