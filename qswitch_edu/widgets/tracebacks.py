"""Exceptions in a learner's code, placed at the learner's own lines and not at any library's."""

import sys
import traceback

LIBRARIES = {"qswitch_edu", "numpy", "scipy", "matplotlib", *sys.stdlib_module_names}


def crash_report(error: BaseException) -> str:
    """The learner's last few lines, the exception, and its notes, each on a line."""
    lines = [
        f"In {frame.f_code.co_name}, line {number}: {summary.line}"
        for (frame, number), summary in zip(
            traceback.walk_tb(error.__traceback__),
            traceback.extract_tb(error.__traceback__),
            strict=True,
        )
        if frame.f_globals.get("__name__", "").split(".")[0] not in LIBRARIES
    ]
    notes = getattr(error, "__notes__", [])
    return "\n".join([*lines[-3:], f"{type(error).__name__}: {error}", *notes])
