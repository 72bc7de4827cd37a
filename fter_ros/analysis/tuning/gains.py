"""Refine the gains, which all channels share, on a part of the recording."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.linalg import cholesky

from fter_ros.analysis.evaluation.trial import Trial, node_error
from fter_ros.analysis.tuning.margin import has_margin, recovers, tracking_error
from fter_ros.core.arrays import Array
from fter_ros.core.gains import levant_gains
from fter_ros.settings.declarations import Settings

Channels = Sequence[Sequence[Trial]]  # The trials of each channel.

_WIDEST = math.log(30.0)  # No gain strays further than this factor from Levant's.
_BLOCKS = 12


def split(trial: Trial) -> tuple[Trial, Trial]:
    """Return the rows for the search, and every third block of time, which it does not see."""
    block = np.arange(len(trial.times)) * _BLOCKS // len(trial.times)
    return trial.only(block % 3 != 1), trial.only(block % 3 == 1)


def one_channel(settings: Settings, index: int) -> Settings:
    if len(settings.lipschitz) == 1:
        return settings
    return settings.updated({"lipschitz": settings.lipschitz[index]})


def overall(errors: Sequence[float]) -> float:
    """Combine the channels' errors by their geometric mean, in which no unit outweighs another."""
    return math.prod(max(error, 1e-300) ** (1 / len(errors)) for error in errors)


def overall_error(channels: Channels, settings: Settings) -> float:
    return overall([node_error(c, one_channel(settings, i)) for i, c in enumerate(channels)])


class GainSearch:
    """A (1+1) evolution strategy with covariance adaptation (Igel, Suttorp and Hansen, 2006).

    Unlike scipy's searches it can be resumed, so that pairs of orders can race each other, and it
    needs the costly checks of margin and recovery only for a candidate that has less error.
    """

    def __init__(self, channels: Channels, start: Settings, keep_lipschitz: bool) -> None:
        self._channels, self._start, self._keep_lipschitz = channels, start, keep_lipschitz
        self.settings, self.error = start, overall_error(channels, start)
        size = start.order + start.filter_order + 1
        # The logarithm of each λ_i · L^(1 − i/size), from the start's.
        self._point = np.zeros(size)
        # Stable gains change smoothly from one to the next, so smooth changes come first.
        modes = np.arange(size)
        self._shape = np.cos(np.outer(modes + 0.5, modes) * math.pi / size) / (1 + modes)
        self._stride, self._success, self._path = 0.25, 2 / 11, np.zeros(size)
        self._random = np.random.RandomState(0)  # Its stream is the same in every numpy.

    def advance(self, trials: int) -> None:
        size = len(self._point)
        for _ in range(trials):
            move = self._shape @ self._random.standard_normal(size)
            better = self._try(self._point + self._stride * move)
            self._success += (better - self._success) / 12
            self._stride *= math.exp((self._success - 2 / 11) / (9 / 11) / (1 + size / 2))
            if self._stride < 0.02:  # The error is ragged, and shorter moves would fit the noise.
                self._stride = 0.15
            if better:
                fading, learning = 2 / (size + 2), 2 / (size**2 + 6)
                self._path = (1 - fading) * self._path + math.sqrt(fading * (2 - fading)) * move
                covariance = (1 - learning) * self._shape @ self._shape.T
                covariance += learning * np.outer(self._path, self._path)
                self._shape = cholesky(covariance, lower=True)

    def _try(self, point: Array) -> bool:
        size = len(point)
        scale = 0.0 if self._keep_lipschitz else point[0]  # Otherwise λ_0 stays Levant's.
        change = point - scale * (1 - np.arange(size) / size)
        if np.max(np.abs(change)) > _WIDEST:
            return False
        gains = tuple(float(f"{gain:.4g}") for gain in levant_gains(size - 1) * np.exp(change))
        bounds = [bound * math.exp(scale) for bound in self._start.lipschitz]
        settings = self._start.updated({"gains": gains, "lipschitz": bounds})
        each = [(trials, one_channel(settings, i)) for i, trials in enumerate(self._channels)]
        errors = [tracking_error(*channel) for channel in each]
        if not (
            overall(errors) < self.error
            and recovers(settings.order, settings.filter_order, gains)
            and all(has_margin(*c, error) for c, error in zip(each, errors, strict=True))
        ):
            return False
        self._point, self.settings, self.error = point, settings, overall(errors)
        return True
