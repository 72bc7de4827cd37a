"""What went wrong in a replay, in words. The node would have put it on /diagnostics."""

from collections.abc import Iterator, Sequence

from fter_ros.offline.replay import Replay
from fter_ros.stream.health import EVENTS, FROZEN_STAMPS
from fter_ros.stream.signal import Signal


def problems(signals: Sequence[Signal], result: Replay) -> Iterator[str]:
    for signal, channel, lost in zip(signals, result.channels, result.lost, strict=True):
        for name, text in EVENTS.items():
            if count := getattr(channel.counts, name):
                yield f"{signal.name}: {text}: {count}"
        if channel.base.on_receipt:
            yield f"{signal.name}: {FROZEN_STAMPS}"
        if lost:
            share = f"{lost:.0%}" if lost >= 0.01 else "under 1%"
            yield (
                f"{signal.name}: loss of tracking at {share} of the samples, where the estimates "
                "are wrong: raise --lipschitz, or let fter tune find it"
            )
