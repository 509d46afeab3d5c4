"""The `qswitch-edu` command. Each of its subcommands has a module here."""

import argparse
import sys
from collections.abc import Sequence
from importlib import import_module
from io import TextIOWrapper

COMMANDS = {
    "lab": "copy the lessons and open them in JupyterLab, at the one that you saved last",
    "slides": "write the lecture as one file for a browser",
    "lessons": "copy the lessons, keeping any file already there",
    "homework": "write the homework, with a switch for each student",
    "mark": "mark the homework's submissions",
    "progress": "show which exercises are passed, from saved notebooks",
    "site": "write the course as static pages",
    "lite": "build a site in which the lessons run in the browser",
    "compare": "compare every policy on the switch in a TOML file",
}


def main(argv: Sequence[str] | None = None) -> int:
    argv = list(sys.argv[1:] if argv is None else argv)
    if isinstance(sys.stdout, TextIOWrapper):  # a name that the terminal lacks must not crash it
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        if argv[:1] == ["lab"] and not {"-h", "--help"} & set(argv):
            import_module(".lab", __name__).launch(argv[1:])
        else:
            options = _parser(argv).parse_args(argv)
            import_module(f".{argv[0]}", __name__).run(options)
    except (ValueError, OSError) as error:
        print(f"qswitch-edu: {error}", file=sys.stderr)
        return 1
    except ModuleNotFoundError as error:
        print(f"qswitch-edu: {error}. Install it with pip, and run this again.", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("qswitch-edu: Stopped. Run the same command again to carry on.", file=sys.stderr)
        return 130
    return 0


def _parser(argv: Sequence[str]) -> argparse.ArgumentParser:
    """It imports only the command that is asked for, so that --help is quick."""
    parser = argparse.ArgumentParser(
        "qswitch-edu", description="A course on scheduling a quantum switch."
    )
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary)
        if name in argv[:1]:
            import_module(f".{name}", __name__).add_arguments(command)
    return parser
