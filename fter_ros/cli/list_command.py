"""`fter list`: the signals in a recording, and how regular each is."""

import argparse
import io
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from fter_ros.cli.console import print_table, progress_bar
from fter_ros.cli.recording_flags import add_recording_arguments, open_given_recording
from fter_ros.messages.schema import is_transform_list
from fter_ros.recordings.interface import Summary, Timing
from fter_ros.settings.parameter_file import read_settings

_HEADER = ("signal", "count", "rate Hz", "jitter ms", "gaps", "longest ms", "out of order", "clock")
_TOPIC_HEADER = ("topic", "type", "read by default", "frames", "names")
_MOST_NAMES = 30


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_recording_arguments(parser)
    parser.add_argument("--time-field", metavar="PATH", help="time a bag's samples by this field")
    parser.add_argument("--params", type=Path, metavar="FILE", help="take time_field from here")
    parser.add_argument("--node", metavar="NAME", help="read --params as the node of this name")


def run(args: argparse.Namespace) -> None:
    given = read_settings(args.params, args.node) if args.params else {}
    if args.time_field is not None:
        given["time_field"] = args.time_field
    with progress_bar("Reading") as progress:
        contents = open_given_recording(args, given).contents(progress)
    if isinstance(sys.stdout, io.TextIOWrapper):  # The terminal may lack a name's letters.
        sys.stdout.reconfigure(errors="backslashreplace")
    if contents.signals:
        width = len(_HEADER) - (not any(timing.clock for timing in contents.signals.values()))
        rows = [[name, *_cells(timing)][:width] for name, timing in contents.signals.items()]
        print_table(_HEADER[:width], rows)
    else:
        print(f"{args.recording} holds no numeric field.")
    if contents.topics:
        print()
        rows = [
            [name, topic.type.replace("/msg/", "/"), *map(_some, topic[1:])]
            for name, topic in contents.topics.items()
        ]
        print_table(_TOPIC_HEADER, rows, "<" * len(_TOPIC_HEADER))
    if tree := list(_tree(contents.topics)):
        print(
            "\nFrames, of which any two can be --parent-frame and --child-frame:", *tree, sep="\n"
        )
    if contents.others:
        print("\nNot listed:")
        for name, reason in contents.others.items():
            print(f"  {name}: {reason}")


def _tree(topics: Mapping[str, Summary]) -> Iterator[str]:
    """Yield a line for each frame, indented below its parent."""
    children: dict[str, list[tuple[str, str]]] = defaultdict(list)
    for name, topic in topics.items():
        for link in topic.frames if is_transform_list(topic.type) else ():
            parent, _, child = link.partition(" -> ")
            children[parent].append((child, f"  ({name})" * (name != "/tf")))
    below = {child for own in children.values() for child, _ in own}
    for top in sorted(children, key=below.__contains__):  # What is left after the roots is a loop.
        waiting = [(1, top, "")] * (top in children)
        while waiting:
            depth, frame, note = waiting.pop()
            yield f"{'  ' * depth}{_some([frame])}{note}"
            waiting += [(depth + 1, *child) for child in sorted(children.pop(frame, []))[::-1]]


def _some(names: Iterable[str]) -> str:
    shown = [name if name.isprintable() else repr(name) for name in names if name]
    return ", ".join(shown[:_MOST_NAMES] + ["..."] * (len(shown) > _MOST_NAMES)) or "-"


def _cells(timing: Timing) -> list[str]:
    if timing.rate is None:
        return [str(timing.count), *"-----", timing.clock]
    return [
        str(timing.count),
        f"{timing.rate:.1f}" if timing.rate >= 10 else f"{timing.rate:.3g}",
        f"{1e3 * timing.jitter:.3f}",
        str(timing.gaps),
        f"{1e3 * timing.longest:.1f}",
        str(timing.out_of_order),
        timing.clock,
    ]
