"""What went wrong in a replay, in words. The node would have put it on /diagnostics."""

from collections.abc import Iterator, Sequence

from fter_ros.offline.replay import Replay
from fter_ros.stream.channel import MAX_STEPS
from fter_ros.stream.signal import Signal

_EVENTS = {
    "non_finite": "samples dropped because they are not finite",
    "out_of_order": "samples dropped because their times repeat or are out of order",
    "gaps": "restarts after a gap (a longer --timeout rides them out)",
    "time_jumps": "restarts after a jump in time",
    "overflows": "restarts after a value too large for --lipschitz",
    "too_many_steps": f"restarts because a sample needs over {MAX_STEPS} steps of --tau",
}


def problems(signals: Sequence[Signal], result: Replay) -> Iterator[str]:
    for signal, channel, lost in zip(signals, result.channels, result.lost, strict=True):
        for name, text in _EVENTS.items():
            if count := getattr(channel.counts, name):
                yield f"{signal.name}: {text}: {count}"
        if channel.base.on_receipt:
            yield f"{signal.name}: the stamps are zero or constant, so the time of receipt is used"
        if lost:
            share = f"{lost:.0%}" if lost >= 0.01 else "under 1%"
            yield (
                f"{signal.name}: loss of tracking at {share} of the samples, where the estimates "
                "are wrong: raise --lipschitz, or let fter tune find it"
            )
