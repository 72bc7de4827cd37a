"""What went wrong in a replay, in words. The node would have put it on /diagnostics."""

from collections.abc import Iterator, Sequence

from fter_ros.analysis.replay import Replay
from fter_ros.recordings.signal import Signal
from fter_ros.stream.advice import EVENTS, clock_fault, event_advice, is_worth_telling, tone_advice
from fter_ros.stream.counts import TIME_JUMPS

_LONGER_THAN_A_START = 0.25  # Of the samples.
_LONG_START = 2.0  # Seconds.


def problems(signals: Sequence[Signal], result: Replay) -> Iterator[str]:
    start, end = min(s.received[0] for s in signals), max(int(s.received[-1]) for s in signals)
    if len(result.times) and (wait := (result.times[0] - start) / 1e9) > _LONG_START:
        yield f"nothing is published for the first {wait:.3g} s, until there are enough samples"
    for i, (signal, track) in enumerate(zip(signals, result.tracks, strict=True)):
        counts, clocks = track.counts, track.timing.clocks
        for index, (event, total) in enumerate(zip(EVENTS, counts.totals, strict=True)):
            if not is_worth_telling(index, counts):
                continue
            cure = event_advice(index, track)
            if index == TIME_JUMPS and total > 1 and signal.from_table:
                cure = "; if the time column is broken, name another with --time"
            when = _when(signal, counts.first_times[index])
            yield f"{signal.name}: {event.text}: {total}, the first {when}{cure}"
        if fault := clock_fault(clocks):
            yield f"{signal.name}: {fault}, first {_when(signal, clocks.left_at)}"
        if clocks.behind_since and not track.timing.rules.on_message:
            when = _when(signal, clocks.behind_since)
            yield f"{signal.name}: nothing is published while the samples arrive late, last {when}"
        if counts.accepted and track.timing.is_stale(end):
            when = _when(signal, track.timing.received)
            yield f"{signal.name}: the last usable sample is {when}, and its estimates end there"
        if lost := result.lost[i]:
            share = f"{lost:.0%}" if lost >= 0.01 else "under 1%"
            yield (
                f"{signal.name}: loss of tracking at {share} of the samples, where the estimates "
                "are wrong: raise --lipschitz, or use --discretization auto"
            )
        elif result.unsettled[i] > _LONGER_THAN_A_START:
            yield (
                f"{signal.name}: the estimates are off the input at {result.unsettled[i]:.0%} of "
                "the samples: try a larger --lipschitz, or --discretization auto"
            )
    tracks = {signal.name: track for signal, track in zip(signals, result.tracks, strict=True)}
    if advice := tone_advice(tracks, as_flag=True):
        yield advice


def _when(signal: Signal, time: int) -> str:
    """Give the time as the output's column has it, and from the start where that differs."""
    since_start = (time - int(signal.received[0])) / 1e9
    text = f"at {time / 1e9:.3f} s"
    return text if not signal.received[0] else f"{text} ({since_start:.3f} s from the start)"
