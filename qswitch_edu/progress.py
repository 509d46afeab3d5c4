"""A progress bar that appears only when work turns out to be long. TQDM_DISABLE=1 hides it."""

import sys
from typing import Any

from tqdm import tqdm


def progress(what: str, total: int | None, unit: str) -> Any:
    # Jupyter paints stderr as an error; in a terminal, stdout is kept for results.
    stream = sys.stdout if "ipykernel" in sys.modules else sys.stderr
    return tqdm(desc=what, total=total, unit=unit, file=stream, delay=2, leave=False, ncols=80)
