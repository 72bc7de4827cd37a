"""What `fter demo` plays, and how the node's answer compares with a low-passed difference."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice, product
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fter_ros.analysis.evaluation import filters
from fter_ros.analysis.figures import literal, new_figure, save_figure, thinned
from fter_ros.core.arrays import Array
from fter_ros.core.errors import FterError
from fter_ros.stream.demo_motion import PERIOD, motion, sensor_errors

_NAMES = ("signal", "velocity", "acceleration", "jerk")
_SETTLING = 2.0  # Seconds that are not scored, or a third of a shorter run.
_CUTOFFS = np.geomspace(5e-4, 0.499, 50)  # In cycles a sample.

Reference = Callable[[Array], Array]  # A derivative at the given times. NaN where it is unknown.


class Material(NamedTuple):
    name: str
    times: Array  # Seconds from 0.
    values: Array
    references: dict[int, Reference]  # By derivative.


class Curve(NamedTuple):
    """One derivative at the node's ticks."""

    derivative: int
    times: Array
    reference: Array
    estimate: Array
    difference: Array  # Low-passed.
    scored: NDArray[np.intp]  # The places that count.

    @property
    def name(self) -> str:
        return _NAMES[self.derivative] if self.derivative < len(_NAMES) else f"d{self.derivative}"

    def error(self, values: Array) -> float:
        return float(np.sqrt(np.mean((values - self.reference)[self.scored] ** 2)))


def built_in(seconds: float, order: int) -> Material:
    times: Array = np.arange(round(seconds / PERIOD) + 1, dtype=np.float64) * PERIOD
    exact = np.vectorize(motion, otypes=[float])
    values = exact(times) + list(islice(sensor_errors(), len(times)))
    references: dict[int, Reference] = {
        i: partial(exact, derivative=i) for i in range(1, order + 1)
    }
    return Material("sin 3t + cos 2t − sin t, with noise and glitches", times, values, references)


def compare(material: Material, times: Array, estimates: Array, known: Array) -> list[Curve]:
    """The difference has each sample from its time in `known` on, as the node had."""
    played = (times >= known[0]) & (times <= material.times[-1])
    times, estimates = times[played], estimates[played]
    latest = np.searchsorted(known, times, "right") - 1
    settled = times >= min(_SETTLING, material.times[-1] / 3)
    curves = []
    for i, exact in material.references.items():
        reference = exact(times)
        scored = np.flatnonzero(settled & np.isfinite(reference))
        if not len(scored):
            raise FterError("the node published too little to score: try more --seconds")
        curve = Curve(i, times, reference, estimates[:, i], np.empty(0), scored)
        rivals = (rival[latest] for rival in _low_passed_differences(material, i))
        curves.append(curve._replace(difference=min(rivals, key=curve.error)))
    return curves


def _low_passed_differences(material: Material, derivative: int) -> Iterator[Array]:
    """Yield it for each Butterworth filter, with and without a median against glitches."""
    for window in (1, 3):
        [rate] = filters.after_median(window, lambda x: [x])(material.values - material.values[0])
        for _ in range(derivative):
            rate = np.append(0.0, np.diff(rate) / np.diff(material.times))
        for order, cutoff in product((1, 2, 3, 4), _CUTOFFS):
            yield filters.butterworth(0, order, cutoff)(rate)[0]


def plot(path: Path, material: Material, curves: list[Curve], error_bars: Array) -> None:
    """A row of `error_bars` has a time, and then a standard deviation for each derivative."""
    figure = new_figure(1 + len(curves), height=2.0)
    top, *rest = figure.axes
    top.plot(*thinned(material.times, material.values), color="0.3", linewidth=1)
    top.set(title=literal(material.name), ylabel="input")
    for axes, curve in zip(rest, curves, strict=True):
        lines = (
            ("difference + low-pass", curve.difference, {"color": "C1", "linewidth": 0.9}),
            ("fter_node", curve.estimate, {"color": "C0", "linewidth": 1.6}),
            ("reference", curve.reference, {"color": "k", "linewidth": 0.9, "linestyle": "--"}),
        )
        for label, values, style in lines:
            axes.plot(*thinned(curve.times, values), label=label, **style)
        if len(error_bars):
            bar = 2 * np.interp(curve.times, error_bars[:, 0], error_bars[:, 1 + curve.derivative])
            band = curve.estimate - bar, curve.estimate + bar
            axes.fill_between(
                curve.times, *band, color="C0", alpha=0.3, label="± 2 stddev", zorder=2
            )
        low, high = np.nanmin(curve.reference), np.nanmax(curve.reference)
        margin = 0.35 * (high - low) or 1.0
        axes.set(ylabel=curve.name, ylim=(low - margin, high + margin))
    rest[0].legend(loc="lower center", bbox_to_anchor=(0.5, 1.0), ncol=4, frameon=False)
    rest[-1].set_xlabel("time (s)")
    save_figure(figure, path)
