"""The instants at which the node publishes, and what every method should say at them."""

import copy
import math
from collections.abc import Sequence

import numpy as np

from fter_ros.analysis.evaluation.reference import Curve
from fter_ros.analysis.evaluation.series import (
    Indices,
    Series,
    inside,
    representative_blocks,
    seconds,
    spans_within,
)
from fter_ros.analysis.replay import Replay, Samples, replay, replay_times
from fter_ros.analysis.schedule import Schedule, schedule
from fter_ros.analysis.smoothing.runs import summed_jumps
from fter_ros.core.arrays import Array, Mask
from fter_ros.core.checks import AUTO
from fter_ros.recordings.signal import Signal
from fter_ros.settings.declarations import Settings

_LEAD_IN = 0.25  # Of an excerpt, run before it so that the methods have settled.
_UNSCREENED = {"screening": False, "wrap": 0.0, "valid_range": (), "notch": ()}


class Rows:
    """The rows that the node publishes for one signal. Seconds count from `origin`, in ns."""

    def __init__(self, signal: Signal, samples: Samples, settings: Settings, origin: int) -> None:
        self.signal, self.samples, self.settings, self.origin = signal, samples, settings, origin
        self.series = Series(seconds(samples.times, origin), samples.values, samples.starts)
        self._plan = schedule([signal], settings)
        self._screened_plan: Schedule | None = None
        every = replay_times(signal, self._for_signal(settings), self._plan)
        self._published = np.maximum.accumulate(every.times)
        self.times = seconds(every.instants, origin)
        if settings.sampling == "on_message":
            known = np.searchsorted(samples.times, every.instants, "right")
        else:
            known = np.searchsorted(samples.received, every.times, "right")
        self.latest: Indices = np.maximum(known - 1, 0)  # The newest sample that each row has.

    def replay(self, settings: Settings, details: bool = False) -> Replay:
        if self._screened_plan and not settings.is_auto:
            return replay([self.signal], settings.updated(_UNSCREENED), plan=self._screened_plan)
        return replay([self.signal], self._for_signal(settings), plan=self._plan, details=details)

    def screened_once(self) -> "Rows":
        """Return rows on which a scheme gets what screening passed, without the jumps.

        That is nearly what the node gives it, and a search need not pay for screening each time.
        """
        log = self.replay(self.settings.updated({"discretization": AUTO, "order": 1}), True).logs[0]
        counts, log = np.cumsum(log["jumped"])[log["passed"]], log[log["passed"]]
        values, stamps = np.full_like(self._plan.values, np.nan), self._plan.stamps.copy()
        jumps = summed_jumps(seconds(log["steady_time"], self.origin), log["values"][:, 0], counts)
        values[log["index"], 0] = log["values"][:, 0] - jumps
        if self.signal.stamps is not None:
            stamps[log["index"]] += log["steady_time"] - log["time"]
        rows = copy.copy(self)
        rows._screened_plan = self._plan._replace(values=values, stamps=stamps)
        return rows

    def _for_signal(self, settings: Settings) -> Settings:
        """What `cut` returns has passed `valid_range`, and may have been unwrapped out of it."""
        is_cut = self.signal.values is self.samples.values
        return (
            settings.updated({"valid_range": ()}) if is_cut and settings.valid_range else settings
        )

    def at_each_row(self, result: Replay, values: Array) -> Array:
        """Spread a replay's values over the rows. Where it published none, the last one stands."""
        if len(values) == len(self.times):
            return values
        index = np.searchsorted(np.maximum.accumulate(result.times), self._published, "right")
        return np.append(0.0, values)[index]


class Trial:
    """Rows, and the reference at those of them that count."""

    def __init__(self, rows: Rows, derivative: int, reference: Curve, spans: Array) -> None:
        self.rows, self.derivative, self.reference, self.spans = rows, derivative, reference, spans
        target = reference(rows.times)
        self.scored = inside(rows.times, spans) & np.isfinite(target)
        self.times, self.target = rows.times[self.scored], target[self.scored]

    def estimate(self, settings: Settings) -> Array:
        """Return what the node says at the scored rows."""
        return self.column(self.rows.replay(settings))

    def column(self, result: Replay, table: Array | None = None) -> Array:
        """Return the derivative at the scored rows, from the estimates or a table like them."""
        values = (result.estimates if table is None else table)[:, 0, self.derivative]
        return self.rows.at_each_row(result, values)[self.scored]

    def for_search(self) -> "Trial":
        """Return a trial that is quicker. The value itself needs its jumps, so it has none."""
        quick = copy.copy(self)
        quick.rows = self.rows.screened_once() if self.derivative else self.rows
        return quick

    def only(self, keep: Mask) -> "Trial":
        """Return the same replay with only some of the scored rows."""
        part = copy.copy(self)
        part.scored = self.scored.copy()
        part.scored[self.scored] = keep
        part.times, part.target = self.times[keep], self.target[keep]
        return part

    def excerpts(self, length: int, count: int) -> list["Trial"]:
        """Return at most `count` parts of `length` rows for a search, the liveliest among them."""
        if len(self.rows.times) <= (1 + _LEAD_IN) * length * count:
            return [self]
        blocks = np.array_split(np.arange(len(self.times)), math.ceil(len(self.times) / length))
        activity = [float(np.std(self.target[block])) for block in blocks]
        chosen = [self.times[blocks[i]] for i in representative_blocks(activity, count)]
        lead_in = _LEAD_IN * length * float(np.median(np.diff(self.rows.times[:10_000])))
        parts = [self._part(times.min(), times.max(), lead_in) for times in chosen]
        return [part for part in parts if len(part.times)] or [self]

    def _part(self, start: float, end: float, lead_in: float) -> "Trial":
        rows = self.rows
        first, last = np.searchsorted(rows.series.times, [start - lead_in, end])
        signal, samples = cut(rows.signal.name, rows.samples, slice(max(0, first - 1), last + 1))
        own = Rows(signal, samples, rows.settings, rows.origin)
        return Trial(own, self.derivative, self.reference, spans_within(self.spans, start, end))


def cut(name: str, samples: Samples, part: slice) -> tuple[Signal, Samples]:
    """Return some of the clean samples as a recording of their own."""
    times, received, values = samples.times[part], samples.received[part], samples.values[part]
    starts = np.append(True, samples.starts[part][1:])
    signal = Signal(name, values, received, times, from_table=True)
    return signal, Samples(times, received, values, starts)


def rms(errors: Sequence[Array]) -> float:
    """Return the root mean square of all the errors, and infinity if a method broke down."""
    with np.errstate(over="ignore", invalid="ignore"):
        total = sum(float(np.sum(np.square(part))) for part in errors)
    count = sum(len(part) for part in errors)
    return math.sqrt(total / count) if count and math.isfinite(total) else math.inf


def node_error(trials: Sequence[Trial], settings: Settings) -> float:
    return rms([trial.estimate(settings) - trial.target for trial in trials])
