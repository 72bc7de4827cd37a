"""The reference for a signal that has none: a zero-phase smoother that outliers do not drag."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import BSpline
from scipy.ndimage import median_filter

from fter_ros.analysis.evaluation.search import descend, scan
from fter_ros.analysis.evaluation.series import Indices, Series, representative_blocks
from fter_ros.analysis.evaluation.spline import SplineFit
from fter_ros.core.arrays import Array
from fter_ros.core.errors import FterError
from fter_ros.recordings.progress import Progress, unwatched

MIN_RUN = 30  # Samples.
_LONGEST_BRIDGE = 20  # Mean intervals. Across a longer silence a spline would swing freely.
_FOLDS = 5
_NEIGHBOURS = 21
_OUTLIER = 6.0  # Median residuals, or four standard deviations of Gaussian noise.
_CHUNK = 100_000  # Samples fitted at once, which bounds the memory.


@dataclass(frozen=True)
class Smoother:
    bandwidth: float  # Hz, where the gain is one half.
    derivative: int
    pieces: list[tuple[float, float, BSpline]]  # Each holds from one time to another.

    def __call__(self, times: Array) -> Array:
        """Return the derivative at these times, and NaN where the samples do not tell it."""
        result = np.full(len(times), np.nan)
        order = np.argsort(times, kind="stable")
        ordered = times[order]
        for start, end, spline in self.pieces:
            rows = order[np.searchsorted(ordered, start) : np.searchsorted(ordered, end, "right")]
            result[rows] = spline(times[rows], self.derivative)
        return result


def smooth(
    series: Series, derivative: int, bandwidth: float | None = None, progress: Progress = unwatched
) -> Smoother:
    """Smooth each run, at the given bandwidth or at the one that predicts unseen samples best."""
    silent = np.diff(series.times, prepend=series.times[0]) > _LONGEST_BRIDGE * series.interval
    runs = Series(series.times, series.values, series.starts | silent).runs
    runs = [run for run in runs if run.stop - run.start >= MIN_RUN]
    if not runs:
        raise FterError(
            f"the signal never has {MIN_RUN} samples in a row without a gap: "
            "record it for longer, or raise --timeout"
        )
    order = max(4, derivative + 2)
    if bandwidth is None:
        bandwidth = _best_bandwidth(series, runs, order)
    cycle = math.ceil(1 / (bandwidth * series.interval))  # In samples.
    pieces = []
    for run in runs:
        # At its ends a run is seen from one side only, as a causal filter sees it.
        edge = min(cycle // 2 + 2, (run.stop - run.start) // 10)
        first, last = run.start + edge, run.stop - 1 - edge
        length = max(_CHUNK, 50 * cycle)
        for start in range(first, last, length):
            end = min(start + length, last)
            overlap = 10 * cycle + 100
            part = slice(max(run.start, start - overlap), min(run.stop, end + overlap))
            times, values = series.times[part], series.values[part]
            fit = SplineFit(times, bandwidth, order)
            spline = fit.solve(values, _reweighted(fit, values, _first_weights(values)))[0]
            pieces.append((series.times[start], series.times[end], spline))
            progress(end / len(series.times))
    return Smoother(bandwidth, derivative, pieces)


def _best_bandwidth(series: Series, runs: list[slice], order: int) -> float:
    for length in (6_000, 60_000):
        blocks = []
        for run in runs:
            count = math.ceil((run.stop - run.start) / length)
            edges = np.linspace(run.start, run.stop, count + 1).astype(int)
            blocks += [slice(edges[i], edges[i + 1]) for i in range(count)]
        longest = max(block.stop - block.start for block in blocks)
        activity = [np.subtract(*np.percentile(series.values[b], [98, 2])) for b in blocks]
        chosen = representative_blocks(activity, min(20, 3 * length // longest))
        parts = [(series.times[blocks[i]], series.values[blocks[i]]) for i in chosen]
        lowest = 2 / (longest * series.interval)
        bandwidth = _cross_validate(parts, order, lowest, 0.5 / series.interval)
        if bandwidth > 5 * lowest or len(blocks) == len(runs):
            break  # Otherwise the signal is so oversampled that a block shows too little of it.
    return bandwidth


def _cross_validate(
    parts: list[tuple[Array, Array]], order: int, lowest: float, highest: float
) -> float:
    """Choose the bandwidth and find the outliers in turn, since each depends on the other."""
    weights = [_first_weights(values) for _, values in parts]
    folds = [_folds(values) for _, values in parts]

    def held_out_error(bandwidth: float) -> float:
        if not 0.99 * lowest <= bandwidth <= 1.01 * highest:
            return math.inf
        total = 0.0
        for (times, values), weight, fold in zip(parts, weights, folds, strict=True):
            fit = SplineFit(times, bandwidth, order)
            for held_out in (fold == i for i in range(_FOLDS)):
                try:
                    residuals = fit.solve(values, weight * ~held_out)[1]
                except np.linalg.LinAlgError:
                    return math.inf
                total += float(np.sum((weight * residuals**2)[held_out]))
        return total

    bandwidth = scan(held_out_error, lowest, highest, 2.0, 1.4)[1]
    for finest in (1.4, 1.15):
        for i, (times, values) in enumerate(parts):
            weights[i] = _reweighted(SplineFit(times, bandwidth, order), values, weights[i])
        bandwidth = descend(held_out_error, bandwidth, math.sqrt(2), finest)[1]
    return bandwidth


def _folds(values: Array) -> Indices:
    """Deal the samples out in turn. Those marked −1 are never held out.

    A stair of equal values goes as one: its own neighbours would predict each sample, and the
    stairs of a slow encoder would pass for signal. A long rest cannot be predicted at all.
    """
    stair = np.cumsum(np.diff(values, prepend=values[0]) != 0)
    lengths = np.bincount(stair)
    folds = np.where(lengths[stair] <= 2 * np.percentile(lengths, 90), stair % _FOLDS, -1)
    folds[(stair < 2) | (stair > stair[-1] - 2)] = -1
    return folds


def _first_weights(values: Array) -> Array:
    """Find outliers by running medians, which no size of outlier can move."""
    steps = np.diff(values, prepend=values[0])
    slope = median_filter(steps, _NEIGHBOURS, mode="mirror")
    level = values - np.cumsum(slope)  # On a slope, a median would miss all but gross outliers.
    residuals = level - median_filter(level, _NEIGHBOURS, mode="mirror")
    return _weights(residuals, 2 * (steps - slope))


def _reweighted(fit: SplineFit, values: Array, weights: Array) -> Array:
    for _ in range(3):
        residuals = fit.solve(values, weights)[1]
        weights = _weights(residuals, residuals)
    return weights


def _weights(residuals: Array, spread: Array) -> Array:
    """Discount residuals far above the spread around them.

    The spread is local, so a sharp move, which leaves many large residuals, keeps its weight.
    """
    local = median_filter(np.abs(spread), _NEIGHBOURS, mode="mirror")
    limit = _OUTLIER * np.maximum(local, np.median(np.abs(spread)))
    size = np.abs(residuals)
    weights: Array = np.divide(limit, size, out=np.ones(len(size)), where=size > limit) ** 2
    return weights
