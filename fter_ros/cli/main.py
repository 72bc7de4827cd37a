"""The entry point. A command's module is imported only when it is chosen, so help is instant."""

import argparse
import importlib
import logging
import os
import signal
import sys
from collections.abc import Sequence
from typing import NoReturn

from fter_ros import __version__
from fter_ros.core.errors import FterError
from fter_ros.core.estimator import COMPILED, NOT_COMPILED

COMMANDS = {
    "demo": "play a signal through the real ROS 2 node, and show the errors",
    "sample": "write a small made-up bag to try the other commands on",
    "list": "show the signals in a bag or a table",
    "run": "write what the node would have published for a recording",
    "evaluate": "compare the estimators with the usual filters",
    "tune": "find settings for a recording, and write a parameter file",
    "paper": "rerun the paper's scenarios beside its published figures",
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise FterError(f"{message} (see {self.prog} --help)")


class _StderrHandler(logging.Handler):
    """Looks stderr up for each line: a progress bar replaces it, to keep text off its own line."""

    def emit(self, record: logging.LogRecord) -> None:
        label = "warning: " * (record.levelno >= logging.WARNING)
        print(f"fter: {label}{self.format(record)}", file=sys.stderr)


def main(argv: Sequence[str] | None = None) -> int:
    logging.basicConfig(format="%(message)s", handlers=[_StderrHandler()], force=True)
    logging.getLogger("fter_ros").setLevel(logging.INFO)
    try:
        args = _parse(sys.argv[1:] if argv is None else argv)
        if not COMPILED:
            logging.getLogger(__name__).warning(NOT_COMPILED)
        # A kill must unwind like Ctrl-C, so that half-written files and child processes go too.
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        args.run(args)
        sys.stdout.flush()
    except BrokenPipeError:  # Such as `fter list … | head`.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except FterError as error:
        return _fail(str(error))
    except OSError as error:
        return _fail(f"{error.filename}: {error.strerror}" if error.filename else str(error))
    except KeyboardInterrupt:
        return 130
    return 0


def _parse(argv: Sequence[str]) -> argparse.Namespace:
    parser = _Parser(prog="fter", description="Derivatives of noisy signals, live or recorded.")
    parser.add_argument("--version", action="version", version=f"fter {__version__}")
    commands = parser.add_subparsers(metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        if name in argv[:1]:
            module = importlib.import_module(f"fter_ros.cli.{name}_command")
            module.add_arguments(command)
            command.set_defaults(run=module.run)
    return parser.parse_args(argv or ["--help"])


def _fail(message: str) -> int:
    print("fter: error:", " ".join(message.split("\n")), file=sys.stderr)
    return 2
