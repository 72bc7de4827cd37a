"""The usual methods, each at its best setting for a trial."""

import functools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fter_ros.analysis.evaluation import filters
from fter_ros.analysis.evaluation.filter_input import FilterInput, filter_input, input_names
from fter_ros.analysis.evaluation.search import descend, scan
from fter_ros.analysis.evaluation.spectrum import tones
from fter_ros.analysis.evaluation.trial import Trial, rms
from fter_ros.core.arrays import Array

BASELINES = {
    "difference": "finite difference",
    "butterworth": "difference + low-pass",
    "savitzky_golay": "Savitzky-Golay",
    "kalman": "Kalman",
    "kalman_clipped": "clipped Kalman",
    "kalman_median": "median + Kalman",
    "kalman_notched": "notched Kalman",
}
_MAX_ORDER = 10
_PATIENCE = 2  # Orders in a row that must bring nothing before the search ends.
_MEDIANS = (3, 5, 9, 15)  # Samples.
_TONES_TRIED = 4


@dataclass(frozen=True)
class Baseline:
    method: str
    input: str  # One of `input_names`.
    order: int = 0
    frequency: float = 0.0  # Hz. For Savitzky–Golay, one over the window's duration.
    # A Kalman filter's defences.
    clip: float = 0.0
    median: int = 1
    notches: tuple[float, ...] = ()  # Hz, as is their width.
    notch_width: float = 0.0

    def estimate(self, trial: Trial) -> Array:
        return self.on(filter_input(trial, self.input))

    def on(self, source: FilterInput) -> Array:
        """Raises a ValueError if no such filter exists at the input's rate."""
        derivative, interval = source.derivative, source.series.interval
        cycles = self.frequency * interval
        if self.method == "difference":
            if self.input == "as_sampled":
                return source.divided_difference()
            return source.through(filters.difference(derivative))
        if self.method == "butterworth":
            return source.through(filters.butterworth(derivative, self.order, min(cycles, 0.499)))
        delay = self.median // 2
        wanted = source.wanted_derivatives(self.order, delay)
        if self.method == "savitzky_golay":
            window = self._window(interval)
            return source.through(filters.savitzky_golay(wanted, self.order, window))
        if self.clip:
            return source.through(filters.clipped_kalman(wanted, self.order, cycles, self.clip))
        notches = tuple(notch * interval for notch in self.notches)
        run = filters.kalman(wanted, self.order, cycles, notches, self.notch_width * interval)
        return source.through(filters.after_median(self.median, run), delay)

    def settings(self, trial: Trial) -> dict[str, Any]:
        named: dict[str, Any] = {}
        if self.method == "savitzky_golay":
            interval = filter_input(trial, self.input).series.interval
            named = {"order": self.order, "window": self._window(interval)}
        elif self.method != "difference":
            named = {"order": self.order, "bandwidth": self.frequency}
        defences: dict[str, dict[str, Any]] = {
            "kalman_clipped": {"clip": self.clip},
            "kalman_median": {"median": self.median},
            "kalman_notched": {"notches": list(self.notches), "notch_width": self.notch_width},
        }
        return {**named, **defences.get(self.method, {}), "input": self.input}

    def _window(self, interval: float) -> int:
        return max(round(1 / (self.frequency * interval)), self.order + 1, 2)


class BaselineSearch:
    """Finds each method's setting with the least RMS error on the excerpts of a trial."""

    def __init__(self, trial: Trial, excerpts: Sequence[Trial]) -> None:
        self._names, self._excerpts = input_names(trial), excerpts
        self._inputs = {name: [filter_input(t, name) for t in excerpts] for name in self._names}
        self._error = functools.cache(self._measure)

    def best(self, method: str) -> Baseline:
        searches: dict[str, Callable[[Baseline], Baseline]] = {
            "difference": lambda start: start,
            "kalman_clipped": self._best_clip,
            "kalman_median": self._best_median,
            "kalman_notched": self._best_notches,
        }
        search = searches.get(method, self._best_order)
        return min((search(Baseline(method, name)) for name in self._names), key=self._error)

    def _best_clip(self, start: Baseline) -> Baseline:
        bends = np.abs(np.diff(self._inputs[start.input][0].series.values, 2))
        usual = float(np.median(bends[bends > 0])) if bends.any() else 1.0
        found = [self._best_order(replace(start, clip=clip * usual)) for clip in (2, 20)]
        found.append(replace(self._plain(start), clip=1e4 * usual))
        return self._polished(min(found, key=self._error), "clip")

    def _best_median(self, start: Baseline) -> Baseline:
        best = self._best_order(replace(start, median=_MEDIANS[0]))
        for median in _MEDIANS[1:]:
            longer = self._best_order(replace(start, median=median))
            if self._error(longer) >= self._error(best):
                break
            best = longer
        return best

    def _best_notches(self, start: Baseline) -> Baseline:
        """Notch each tone of the signal where that helps. There may be none."""
        best = self._plain(start)
        found = tones(self._inputs[start.input][0].series)
        fast = [hertz for hertz in found if hertz > best.frequency / 2]
        for notch in fast[:_TONES_TRIED]:
            width = best.notch_width or notch / 100
            more = replace(best, notches=(*best.notches, notch), notch_width=width)
            more = self._polished(self._best_frequency(more), "notch_width")
            if self._error(more) < 0.99 * self._error(best):
                best = more
        if best.notches:
            other = self._polished(self._best_order(best), "notch_width")
            best = min(best, other, key=self._error)
        return best

    def _plain(self, start: Baseline) -> Baseline:
        return replace(self._best_order(replace(start, method="kalman")), method=start.method)

    def _best_order(self, start: Baseline) -> Baseline:
        """Go up for as long as that helps."""
        lowest = 1 if start.method == "butterworth" else self._excerpts[0].derivative
        best = self._best_frequency(replace(start, order=lowest))
        for order in range(lowest + 1, _MAX_ORDER + 1):
            best = min(best, self._best_frequency(replace(start, order=order)), key=self._error)
            if order >= best.order + _PATIENCE:
                break
        return best

    def _best_frequency(self, start: Baseline) -> Baseline:
        interval = self._inputs[start.input][0].series.interval
        span = 2 * self._slowest(start.input), 1 / interval
        hertz = [scan(lambda f: self._error(replace(start, frequency=f)), *span, 2.0, 1.01)[1]]
        if start.method == "savitzky_golay":  # Against hum, one sample more or less matters much.
            window = round(1 / (hertz[0] * interval))
            hertz += [1 / (w * interval) for w in range(max(2, window - 10), window + 11)]
        return min((replace(start, frequency=f) for f in hertz), key=self._error)

    def _polished(self, best: Baseline, defence: str) -> Baseline:
        """Settle a defence's strength and the bandwidth in turn."""

        def settled(name: str, ratio: float, finest: float) -> Baseline:
            def cost(value: Any) -> float:
                return self._error(replace(best, **{name: value}))

            found: Any = descend(cost, getattr(best, name), ratio, finest)[1]
            return replace(best, **{name: found})

        for _ in range(2):
            best = settled(defence, 2.0, 1.1)
            best = settled("frequency", 1.1, 1.01)
        return best

    def _slowest(self, name: str) -> float:
        inputs = self._inputs[name]
        return 1 / (inputs[0].series.interval * max(len(each.series.times) for each in inputs))

    def _measure(self, baseline: Baseline) -> float:
        if baseline.method != "difference" and baseline.frequency < self._slowest(baseline.input):
            return math.inf
        pairs = zip(self._inputs[baseline.input], self._excerpts, strict=True)
        try:
            with np.errstate(all="ignore"):
                return rms([baseline.on(source) - trial.target for source, trial in pairs])
        except (ValueError, np.linalg.LinAlgError):  # No steady state can be computed.
            return math.inf
