"""The `qswitch-edu` command. Each module here adds one of its subcommands."""

import argparse
import sys
from collections.abc import Sequence
from importlib import import_module
from io import TextIOWrapper

COMMANDS = "lab", "slides", "lessons", "homework", "mark", "progress", "site", "lite", "compare"


def main(argv: Sequence[str] | None = None) -> int:
    argv = list(sys.argv[1:] if argv is None else argv)
    if isinstance(sys.stdout, TextIOWrapper):  # a name that the terminal lacks must not crash it
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        if argv[:1] == ["lab"] and not {"-h", "--help"} & set(argv):
            import_module(".lab", __name__).launch(argv[1:])
        else:
            options = _parser().parse_args(argv)
            options.run(options)
    except (ValueError, OSError) as error:
        print(f"qswitch-edu: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("qswitch-edu: Stopped. Run the same command again to carry on.", file=sys.stderr)
        return 130
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "qswitch-edu", description="A course on scheduling a quantum switch."
    )
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for command in COMMANDS:
        import_module(f".{command}", __name__).add_to(commands)
    return parser
