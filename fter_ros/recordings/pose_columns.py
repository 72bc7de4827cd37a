"""A pose from the columns of a table."""

import re
from collections.abc import Sequence
from functools import reduce

import numpy as np

from fter_ros.core.errors import FterError
from fter_ros.recordings.signal import Signal

POSE_FORMS = "x,y,z,qx,qy,qz,qw, or qx,qy,qz,qw for an attitude alone, or x,y,yaw in a plane"
_YAW = re.compile(r"yaw|theta|heading|psi|phi|angle|rot|\bth\b|\brz\b|[θψφ]", re.IGNORECASE)
_W = re.compile(r"(w|q_?0)\W*(\(.*\))?$", re.IGNORECASE)


def pose_columns(text: str) -> list[str]:
    """Return the columns that --pose names, unless their names show them to be something else."""
    names = [name.strip() for name in text.split(",")]
    if len(names) not in (3, 4, 7):
        raise FterError(f"--pose takes the columns {POSE_FORMS}")
    if len(names) == 3 and not (_YAW.search(names[2]) or names[2].isdecimal()):
        raise FterError(
            f"three columns in --pose are x,y,yaw, and '{names[2]}' does not look like a yaw: if "
            "it is one, give its number. For a position alone, repeat --signal"
        )
    if len(names) > 3 and _W.search(names[-4]) and not _W.search(names[-1]):
        order = ",".join([*names[:-4], *names[-3:], names[-4]])
        raise FterError(f"--pose takes a quaternion's w last, as ROS does: write {order}")
    return names


def pose_of(columns: Sequence[Signal]) -> Signal:
    """Join columns into one signal, at the rows where all have a value."""
    clocks = [column.stamps for column in columns if column.stamps is not None]
    times, values = clocks[0], [column.values for column in columns]
    if not all(np.array_equal(times, clock) for clock in clocks):
        common = reduce(np.intersect1d, clocks)
        rows = [np.intersect1d(clock, common, return_indices=True)[1] for clock in clocks]
        order = np.argsort(rows[0])
        times, values = common[order], [v[r[order]] for v, r in zip(values, rows, strict=True)]
    if not len(times):
        raise FterError("no row has a value in all the columns of --pose")
    zero = np.zeros(len(times))
    with np.errstate(all="ignore"):
        if len(values) == 3:
            yaw = np.radians(values[2]) if re.search("deg|°", columns[2].name) else values[2]
            values = [*values[:2], zero, zero, zero, np.sin(yaw / 2), np.cos(yaw / 2)]
        pose = np.column_stack([zero, zero, zero, *values][-7:])
        norms = np.linalg.norm(pose[:, 3:], axis=1)
        if np.sum(abs(norms - 1) < 0.05) <= np.sum(norms > 0) / 2:
            names = ", ".join(column.name for column in columns[-4:])
            raise FterError(f"{names} are no unit quaternion: --pose takes {POSE_FORMS}")
    return Signal.from_times("pose", times, pose)
