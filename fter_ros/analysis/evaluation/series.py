"""Samples on a time axis in seconds, and the choice of excerpts from a long recording."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from fter_ros.core.arrays import Array, Mask, Times

Indices = NDArray[np.intp]


@dataclass(frozen=True)
class Series:
    times: Array  # Increasing.
    values: Array
    starts: Mask  # True at the first sample of each run. No method looks across a restart.

    @cached_property
    def interval(self) -> float:
        return float(np.mean(self.steps))

    @property
    def steps(self) -> Array:
        """The times between two samples of a run."""
        return np.diff(self.times)[~self.starts[1:]]

    @property
    def spans(self) -> Array:
        """A row for each run, with its first and last time."""
        return np.array([self.times[[run.start, run.stop - 1]] for run in self.runs])

    @cached_property
    def runs(self) -> list[slice]:
        edges = [*np.flatnonzero(self.starts).tolist(), len(self.times)]
        return [slice(first, end) for first, end in pairwise(edges)]


def seconds(times: Times, origin: int) -> Array:
    return (times - origin).astype(np.float64) * 1e-9


def representative_blocks(activity: Sequence[float], count: int) -> list[int]:
    """Return the places of the most active block and of others spread evenly over the ranks."""
    ranked = np.argsort(-np.array(activity), kind="stable")
    ranks = {i * len(ranked) // count for i in range(count)}
    return sorted(int(ranked[rank]) for rank in ranks)


def inside(times: Array, spans: Array) -> Mask:
    """Tell which times lie in one of the ordered, disjoint spans, each a row (start, end)."""
    if not len(spans):
        return np.zeros(len(times), np.bool_)
    index = np.searchsorted(spans[:, 0], times, "right") - 1
    result: Mask = (index >= 0) & (times <= spans[index, 1])
    return result


def spans_within(spans: Array, start: float, end: float) -> Array:
    result: Array = np.clip(spans[(spans[:, 1] >= start) & (spans[:, 0] <= end)], start, end)
    return result
