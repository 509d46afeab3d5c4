"""`qswitch-edu compare`: rank the policies on the switch in a file."""

import argparse
import json
import sys
import warnings
from collections.abc import Sequence
from pathlib import Path

from .. import scenarios
from ..comparison import Comparison, compare
from ..display.phrases import as_typed
from ..display.spreadsheets import as_csv
from ..files import write_new
from ..policies import BUILT_IN, built_in_for, max_weight
from ..simulation import ConvergenceWarning
from ..theory import best_prices

POLICIES = {policy.__name__: policy for policy in (*BUILT_IN, max_weight)}


def add_arguments(command: argparse.ArgumentParser) -> None:
    command.add_argument("file", metavar="FILE.toml", type=Path)
    form = command.add_mutually_exclusive_group()
    form.add_argument("--json", action="store_true", help="print JSON instead of a table")
    form.add_argument("--csv", action="store_true", help="print CSV instead of a table")
    command.add_argument(
        "--policies",
        metavar="NAME",
        nargs="+",
        help=f"which of {', '.join(POLICIES)} to run (default: all that apply)",
    )
    command.add_argument(
        "--budget",
        metavar="SLOTS",
        type=float,
        help="the most slots to simulate for each policy (default: tens of millions)",
    )
    command.add_argument(
        "--plot", metavar="FILE", type=Path, help="save the figure: .png, .svg or .pdf"
    )
    command.add_argument("--overwrite", action="store_true", help="let --plot replace a file")
    command.add_argument(
        "--precision", type=float, help="half-width / mean (default: 0.01, or 0.03 with queues)"
    )
    command.add_argument(
        "--deadline", metavar="SLOTS", type=int, help="also report how often ages are above this"
    )
    command.add_argument("--seed", type=int, default=1, help="(default: 1)")


def run(options: argparse.Namespace) -> None:
    switch = scenarios.load(options.file)
    plot = options.plot
    if plot and plot.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise ValueError(f"--plot {plot} must end in .png, .svg or .pdf.")
    if plot and plot.exists() and not options.overwrite:
        raise ValueError(f"{plot} already exists. Choose another name, or add --overwrite.")
    if plot and not plot.parent.is_dir():
        raise ValueError(f"--plot {plot}: there is no folder {plot.parent}. Make it first.")
    given = options.policies or [policy.__name__ for policy in built_in_for(switch)]
    words = " ".join(given).lower().replace("-", "_").replace(",", " ").split()
    names = list(dict.fromkeys(words))
    for name in sorted(set(names) - set(POLICIES)):
        raise ValueError(f"There is no policy {as_typed(name)}. Choose from {', '.join(POLICIES)}.")
    settings = {
        name: getattr(options, name) for name in ("precision", "seed", "budget", "deadline")
    }
    try:
        # The results themselves say if they did not converge.
        with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
            result = compare(switch, [POLICIES[name] for name in names], **settings)
    except ValueError as error:
        raise ValueError(f"{options.file}: {error}") from None
    if options.csv:
        print(as_csv(result.records()), end="")
    else:
        print(_as_json(result, names) if options.json else result)
    if (options.csv or options.json) and result.bound and (problem := best_prices(switch).problem):
        print(problem, file=sys.stderr)
    if plot:
        from .. import plots
        from ..plots.canvas import offscreen

        figure = offscreen()
        plots.comparison(result, plots.axes(figure=figure))
        write_new(plot, figure.export(plot.suffix[1:].lower(), figure.alt), options.overwrite)


def _as_json(result: Comparison, names: Sequence[str]) -> str:
    keys = "mean", "halfwidth", "ratio", "converged", "problem", "slots_seen"
    wider = "fidelity", "backlog", "delay", "late"  # each only where it was measured
    results = {
        name: {key: row[key] for key in keys} | {k: row[k] for k in row if k.startswith(wider)}
        for name, row in zip(names, result.records(), strict=True)
    }
    return json.dumps(results, indent=2)
