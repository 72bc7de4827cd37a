"""The Python interface: sample by sample, or a whole array."""

import importlib
import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fter_ros.core import checks
from fter_ros.core.arrays import Array
from fter_ros.core.batch import SchemeSeries
from fter_ros.core.errors import FterError
from fter_ros.core.schemes import build_scheme
from fter_ros.settings.declarations import Settings


class Differentiator:
    """Levant's robust exact filtering differentiator, one sample at a time.

    With n = order, m = n + filter_order and x = [w_1 … w_nf, z_0 … z_n], it discretizes

        dx_i/dt = x_(i+1) − λ_(m−i) · L^((i+1)/(m+1)) · |w_1|^((m−i)/(m+1)) · sign(w_1)

    where z_0 − g, for the input g, takes the place of z_0 in the row of w_nf. z_i estimates the
    i-th derivative while the (n+1)-th stays within L = `lipschitz`. `tau` is the step in seconds,
    and `gains` is λ_0 … λ_m (default: Levant's). Without an `initial_state`, z_0 starts at the
    first sample and the rest at zero.

    `discretization="auto"` finds its own bound, and screens the samples as the node does. It takes
    `order` (up to 3), `tau`, `bandwidth` in Hz (0: it decides), `min_bandwidth` and `screening`.
    For every estimator, `notch` holds the frequencies in Hz of tones that are noise.

    A bad setting or value raises a ValueError that names it, and leaves the state as it was.
    A fixed scheme that loses the signal gives a RuntimeWarning, once.
    """

    def __init__(
        self,
        discretization: str = "fter_p",
        order: int = 2,
        filter_order: int = 1,
        lipschitz: float = 100.0,
        tau: float = 0.01,
        gains: Sequence[float] | None = None,
        initial_state: Sequence[float] | None = None,
        *,
        bandwidth: float = 0.0,
        screening: bool = True,
        notch: float | Sequence[float] = (),
        min_bandwidth: float = 0.0,
    ) -> None:
        discretization = checks.discretization("discretization", discretization)
        order = checks.order("order", order)
        filter_order = checks.filter_order("filter_order", filter_order)
        gains = None if gains is None else checks.positives("gains", gains)
        checks.orders_and_gains(order, filter_order, gains)
        bandwidth = checks.non_negative("bandwidth", bandwidth)
        self._tones = Settings(notch=notch).notch  # type: ignore[arg-type]
        self._auto_settings = None
        if discretization == checks.AUTO:
            if initial_state is not None:
                raise FterError("auto takes no initial_state: it starts from a fit to the samples")
            self._auto_settings = Settings(
                checks.AUTO,
                order,
                bandwidth=bandwidth,
                min_bandwidth=min_bandwidth,
                notch=self._tones,
                screening=screening,
                sampling="on_message",
            )
            discretization = "fter_p"
        elif checks.non_negative("min_bandwidth", min_bandwidth):
            raise FterError(f'min_bandwidth needs discretization="auto", not "{discretization}"')
        self._scheme = build_scheme(discretization, order, filter_order, gains)
        self._lipschitz = checks.positive("lipschitz", lipschitz)
        self._tau = checks.positive("tau", tau)
        self._initial_state = None
        if initial_state is not None:
            state = [checks.real("initial_state", item) for item in checks.items(initial_state)]
            if len(state) != order + filter_order + 1:
                raise FterError(
                    "initial_state must hold order + filter_order + 1 = "
                    f"{order + filter_order + 1} numbers, not {len(state)}"
                )
            self._initial_state = state
        self.reset()

    def reset(self) -> None:
        """Start again from the next sample."""
        self._series = (
            _auto().AutoSeries(self._auto_settings)
            if self._auto_settings
            else SchemeSeries(
                self._scheme, self._lipschitz, self._tau, self._initial_state, self._tones
            )
        )
        self._has_stepped = False
        self._may_warn = not self._auto_settings

    def step(self, value: float, dt: float | None = None) -> Array:
        """Return [f, f', …, f^(order)] at this sample, `dt` (default: tau) after the last."""
        value = checks.real("value", value)
        dt = self._tau if dt is None else checks.positive("dt", dt)
        estimates: Array = self._series.step(value, dt)
        self._has_stepped = True
        if self._may_warn and self._series.lost_at:
            self._may_warn = False
            _warn_of_loss("the signal", self._series.lost_at, self._lipschitz)
        return estimates

    def stddev(self) -> Array:
        """Return the standard deviation of each estimate that the last `step` gave."""
        if not self._has_stepped:
            raise FterError("there are no error bars before the first step")
        return self._series.stddev()


def differentiate(
    values: ArrayLike,
    tau: float | None = None,
    *,
    times: ArrayLike | None = None,
    discretization: str = "fter_p",
    order: int = 2,
    filter_order: int = 1,
    lipschitz: float | Sequence[float] = 100.0,
    gains: Sequence[float] | None = None,
    initial_state: Sequence[float] | None = None,
    bandwidth: float = 0.0,
    screening: bool = True,
    notch: float | Sequence[float] = (),
    min_bandwidth: float = 0.0,
    stddev: bool = False,
    smooth: bool = False,
) -> Any:
    """Return what `Differentiator.step` gives for each sample: (N, order+1), or (N, C, order+1).

    `values` is (N,) or (N, C). The samples are `tau` seconds apart (default 0.01), or at `times`.
    `lipschitz` is one number, or one per channel.
    With `stddev`, it returns a pair: the estimates, and their error bars in the same shape.
    With `smooth`, later samples are used too, for estimates with no lag. That takes the settings
    of `"auto"`, whatever `discretization` is.
    """
    samples = _finite_array("values", values)
    if samples.ndim not in (1, 2):
        raise FterError(f"values must have the shape (N,) or (N, C), not {samples.shape}")
    columns = samples.T if samples.ndim == 2 else samples[np.newaxis]
    if not len(columns):
        raise FterError("values must have at least one channel")
    intervals = _intervals(tau, times, len(samples))
    bounds = checks.per_channel(checks.positives("lipschitz", lipschitz), len(columns))

    discretization = checks.AUTO if smooth else discretization
    results, losses = [], []
    for channel, (column, bound) in enumerate(zip(columns, bounds, strict=True)):
        checked = Differentiator(
            discretization,
            order,
            filter_order,
            bound,
            gains=gains,
            initial_state=initial_state,
            bandwidth=bandwidth,
            screening=screening,
            notch=notch,
            min_bandwidth=min_bandwidth,
        )
        if checked._auto_settings:
            run = _smoothing().smooth_array if smooth else _auto().auto_array
            results.append(run(column, intervals, checked._auto_settings, stddev))
            continue
        results.append(checked._series.run(column, intervals, stddev))
        estimates = results[-1][0]
        if not np.isfinite(estimates[-1:]).all():  # An overflow never heals, so the end shows it.
            row = int(np.argmin(np.isfinite(estimates).all(axis=1)))
            raise FterError(f"values near index {row} are so large that the state overflows")
        if lost_at := checked._series.lost_at:
            losses.append(
                (f"channel {channel}" if len(columns) > 1 else "the signal", lost_at, bound)
            )
    if losses:
        _warn_of_loss(*losses[0])
    arrays = [
        each[0] if samples.ndim == 1 else np.stack(each, axis=1)
        for each in zip(*results, strict=True)
    ]
    return tuple(arrays) if stddev else arrays[0]


def _warn_of_loss(what: str, sample: int, lipschitz: float) -> None:
    warnings.warn(
        f"the estimates are wrong: they had lost {what} by sample {sample}, since "
        f'lipschitz={lipschitz:g} is too small. Raise it, or pass discretization="auto"',
        RuntimeWarning,
        stacklevel=3,
    )


def _auto() -> Any:
    """Import on first use, since the schemes need none of the stream."""
    return importlib.import_module("fter_ros.stream.series")


def _smoothing() -> Any:
    return importlib.import_module("fter_ros.analysis.smoothing")


def _intervals(tau: float | None, times: ArrayLike | None, count: int) -> Array:
    if times is None:
        return np.array([0.01 if tau is None else checks.positive("tau", tau)])
    if tau is not None:
        raise FterError("give tau or times, not both")
    instants = _finite_array("times", times)
    if instants.shape != (count,):
        raise FterError(f"times must have the shape ({count},), not {instants.shape}")
    intervals = np.diff(instants)
    if (intervals <= 0).any():
        raise FterError(f"times must increase, but times[{np.argmax(intervals <= 0) + 1}] does not")
    return intervals


def _finite_array(name: str, data: ArrayLike) -> Array:
    try:
        if np.iscomplexobj(data) or np.asarray(data).dtype.kind in "mM":
            raise TypeError(f"its type is {np.asarray(data).dtype}")
        array = np.asarray(data, dtype=np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise FterError(f"{name} must be an array of real numbers: {error}") from error
    if isinstance(data, np.ma.MaskedArray):  # asarray would show whatever lies under the mask.
        array = np.where(data.mask, np.nan, array)
    if array.ndim and not np.isfinite(array).all():
        where = np.argwhere(~np.isfinite(array))[0]
        raise FterError(f"{name}{where.tolist()} is {array[tuple(where)]}, not a finite number")
    return array
