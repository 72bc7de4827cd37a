"""A replay's results as the columns of a table, or as the messages that the node would publish."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from fter_ros.analysis.replay import Replay
from fter_ros.core.arrays import Array, Times
from fter_ros.messages.body import in_body_frame, twist_covariance
from fter_ros.messages.outputs import ACCEL, TYPES, Outputs, Row
from fter_ros.messages.rotation import body_axes
from fter_ros.recordings.interface import Progress
from fter_ros.recordings.output import write_csv
from fter_ros.recordings.signal import BagSignal, Signal
from fter_ros.settings.declarations import Settings
from fter_ros.stream.sources import POSE

_MOTION = [f"{part}.{axis}" for part in ("linear", "angular") for axis in "xyz"]
_OUTPUT = "/derivatives"


def write_table(
    path: Path, signals: Sequence[Signal], result: Replay, with_stddev: bool, progress: Progress
) -> None:
    """The error bars come last, so that asking for them moves no other column."""
    columns: list[tuple[str, Array, Any]] = []  # A title, the values, and their error bars.
    poses = 0
    for index, (signal, track) in enumerate(zip(signals, result.tracks, strict=True)):
        source = signal.source._replace(name=_title(signal))
        own = slice(track.first, track.end)
        z = result.estimates[:, own].transpose(2, 1, 0)  # By derivative, channel and row.
        bars = result.stddev[:, own].transpose(2, 1, 0) if with_stddev else None
        if not result.ready[:, index].all():
            shown = np.where(result.ready[:, index], 1.0, np.nan)
            z, bars = z * shown, None if bars is None else bars * shown
        if source.kind == POSE:
            attitude = result.poses[:, poses, 7:].T + 0 * z[0, 0]  # Empty where the rest is.
            columns += _body_columns(source.name, attitude, z, bars)
            poses += 1
        for c, channel in enumerate(source.channels):
            for i in range(len(z)):
                columns.append((f"{channel}/d{i}", z[i, c], None if bars is None else bars[i, c]))
    table = [(title, values) for title, values, _ in columns]
    table += [(f"{title}_stddev", bars) for title, _, bars in columns if bars is not None]
    write_csv(path, _times(signals, result), table, progress)


def write_messages(
    path: Path, signals: Sequence[Signal], result: Replay, settings: Settings, progress: Progress
) -> None:
    from fter_ros.recordings.bag_output import LIBRARY, write_bag

    # Field paths name the channels, as in the node, unless two topics have the same one.
    names = [s.path if isinstance(s, BagSignal) else s.name for s in signals]
    is_clear = len(set(names)) == len(names)
    sources = [
        s.source._replace(name=name) if is_clear else s.source
        for s, name in zip(signals, names, strict=True)
    ]
    joints = {i: s for i, s in enumerate(signals) if isinstance(s, BagSignal) and s.joint}
    keys = {i: s.joint if is_clear else s.name for i, s in joints.items()}
    outputs = Outputs(LIBRARY, sources, settings.order, keys)
    wanted = [topic for topic in outputs.topics if topic != ACCEL or settings.order > 1]
    framed = signals[outputs.pose_source or 0]
    frames = settings.parent_frame, settings.child_frame
    frames = framed.frames if isinstance(framed, BagSignal) else frames
    times = _times(signals, result)

    def messages() -> Iterator[tuple[str, int, Any]]:
        for i, time in enumerate(map(int, times)):
            latest = {keys[j]: (joint, result.latest[i, j]) for j, joint in joints.items()}
            row = Row(
                time,
                result.estimates[i].ravel().tolist(),
                result.ready[i].tolist(),
                result.stddev[i].ravel().tolist(),
                result.poses[i].ravel().tolist(),
                frames,
                positions={key: joint.values[k] for key, (joint, k) in latest.items()},
                efforts={key: joint.efforts[k] for key, (joint, k) in latest.items()},
            )
            yield from ((_OUTPUT + t, time, m) for t, m in outputs.messages(row, wanted))
            if i % 1000 == 0:
                progress(i / len(times))

    write_bag(path, {_OUTPUT + topic: TYPES[topic] for topic in wanted}, messages())


def _times(signals: Sequence[Signal], result: Replay) -> Times:
    return result.instants if signals[0].from_table else result.times


def _title(signal: Signal) -> str:
    """Return a signal's name as the user wrote it, which may be without its first slash."""
    is_bare = isinstance(signal, BagSignal) and signal.name == "/" + signal.asked
    return signal.name[is_bare:]


def _body_columns(name: str, attitude: Any, z: Any, bars: Any) -> Iterator[tuple[str, Array, Any]]:
    axes = body_axes(attitude)
    for i, motion in enumerate(("body_twist", "body_accel")[: len(z) - 1], 1):
        turned: Any = in_body_frame(axes, z[i])
        spread: Any = [None] * 6
        if bars is not None:
            spread = np.sqrt(twist_covariance(axes, turned, bars[0], bars[i])[::7])
        yield from zip((f"{name}/{motion}.{m}" for m in _MOTION), turned, spread, strict=True)
    for axis, values in zip("xyzw", attitude, strict=True):
        yield f"{name}/orientation.{axis}", values, None
