"""The names and the rate in the exports of OptiTrack, Vicon, Qualisys and OpenSim."""

import itertools
import re
from collections import Counter
from collections.abc import Iterable, Sequence

from fter_ros.recordings.table.cells import Line
from fter_ros.recordings.table.header import Header, Sample, grouped
from fter_ros.recordings.table.values import lone_number

VICON = re.compile(r'"?Frame"?[,;\t]"?Sub Frame')


def header(rows: Sample) -> Header | None:
    """Name each column after its marker or body as well, as in `head.X`."""
    above = rows.above
    keyed = {next(filter(None, row), ""): i for i, row in enumerate(above)}
    width, names, units, aliases = max(rows.extents), list[str](), list[str](), list[str]()
    if at := keyed.get("Frame"):
        own, groups = above[at], above[at - 1]
        if own[1:2] == ["Sub Frame"] and not groups[0]:
            names, units = grouped(own, groups), [*above[at + 1 :], []][0]
        elif "Format Version" in keyed and "Name" in keyed:  # OptiTrack.
            names = _joined(own, above[keyed["Name"]], groups)
            counts, types = Counter(names), above[keyed.get("Type", 0)]
            typed = _joined(names, types)  # A marker is there as measured, and as its body has it.
            names = [a if counts[a] == 1 else b for a, b in zip(names, typed, strict=True)]
        aliases = own
    elif (at := keyed.get("Frame#")) and "X1" in keyed:  # OpenSim.
        names = ["Frame#", "Time", *_axes(above[at][2:], ".")]
        aliases = ["", "", *filter(None, above[keyed["X1"]])]
    if not names and (at := keyed.get("MARKER_NAMES")):  # Qualisys, whose header is optional.
        names = _axes(above[at][1:], " ")
        names = ["Frame", "Time"] * (width == len(names) + 2) + names
        names = names if width == len(names) and above[-1][0].isupper() else []
    return Header(names, rows.start, units, aliases) if len(names) >= width else None


def rate(above: Sequence[list[str]]) -> float | None:
    stated = []
    for row, below in itertools.pairwise([*above, []]):
        if row[0] in ("FREQUENCY", "Format Version"):
            keys = ("FREQUENCY", "Export Frame Rate")
            stated += [value for key, value in itertools.pairwise(row) if key in keys]
        elif row[0] == "DataRate":
            stated += below[:1]
    if any(row[:2] == ["Frame", "Sub Frame"] for row in above):
        stated += [row[0] for row in above if not any(row[1:])]
    numbers = filter(None, map(lone_number, stated))
    return next((number for number in numbers if 1e-3 < number < 1e9), None)


def section_starts(lines: Iterable[Line]) -> list[int]:
    """Vicon puts devices, trajectories and the like below each other, each with its own rate."""
    starts, last_row = [0], 0
    for number, text in lines:
        if re.match(r'"?\d+"?[,;\t]"?\d', text):
            last_row = number
        elif last_row > starts[-1] and VICON.match(text):
            starts.append(last_row + 1)
    return starts


def _axes(markers: Sequence[str], link: str) -> list[str]:
    return [f"{marker}{link}{axis}" for marker in markers if marker for axis in "XYZ"]


def _joined(own: list[str], *groups: Sequence[str]) -> list[str]:
    """The first two columns are the frame and the time."""
    levels = itertools.islice(itertools.zip_longest(*groups, own), 2, len(own))
    return own[:2] + [".".join(filter(None, parts)) for parts in levels]
