"""What the commands share."""

import argparse
from pathlib import Path
from typing import TypeAlias

from ..display.phrases import counted
from ..teacher.folders import Delivery

Commands: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"


def report(folder: Path, delivery: Delivery, noun: str) -> None:
    kept = len(delivery.kept + delivery.outdated + delivery.foreign)
    print(f"{folder}: wrote {counted(len(delivery.written), noun)}, kept {kept} already there.")
    for name in delivery.outdated:
        print(f"  {name}: a newer version, or another edition, is available.")
    for name in delivery.foreign:
        print(f"  {name}: differs from the course's, which may be newer.")
    if delivery.outdated or delivery.foreign:
        print("To get the course's version, rename yours and run this again.", flush=True)
