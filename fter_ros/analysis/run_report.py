"""What went wrong in a replay, in words. The node would have put it on /diagnostics."""

from collections.abc import Iterator, Sequence

from fter_ros.analysis.replay import Replay
from fter_ros.recordings.signal import Signal
from fter_ros.stream.health import EVENTS, FROZEN_STAMPS

_LONGER_THAN_A_START = 0.25  # Of the samples.


def problems(signals: Sequence[Signal], result: Replay) -> Iterator[str]:
    for i, (signal, channel) in enumerate(zip(signals, result.channels, strict=True)):
        for name, text in EVENTS.items():
            if count := getattr(channel.counts, name):
                yield f"{signal.name}: {text}: {count}"
        if channel.base.on_receipt:
            yield f"{signal.name}: {FROZEN_STAMPS}"
        if lost := result.lost[i]:
            share = f"{lost:.0%}" if lost >= 0.01 else "under 1%"
            yield (
                f"{signal.name}: loss of tracking at {share} of the samples, where the estimates "
                "are wrong: raise --lipschitz, or let fter tune find it"
            )
        elif result.unsettled[i] > _LONGER_THAN_A_START:
            yield (
                f"{signal.name}: the estimates are off the input at {result.unsettled[i]:.0%} of "
                "the samples: try a larger --lipschitz, or let fter tune find it"
            )
