"""Scenario III: the largest errors for each sampling period."""

from typing import NamedTuple

import numpy as np

from fter_ros.analysis.paper.methods import METHODS
from fter_ros.analysis.paper.published import ORDER
from fter_ros.analysis.paper.scenarios import scenario_3
from fter_ros.core.arrays import Array
from fter_ros.recordings.progress import Progress, unwatched

WHOLE_SWEEP = 10_000


class Sweep(NamedTuple):
    taus: Array
    largest: dict[str, Array]  # By method: Y_0 … Y_3, a row for each τ.

    def wins(self) -> dict[str, Array]:
        """Return the share of the τ at which each method's Y_i is the least. A tie wins too."""
        least = np.min(list(self.largest.values()), axis=0)
        return {name: np.isclose(y, least).mean(axis=0) for name, y in self.largest.items()}


def run_sweep(count: int = WHOLE_SWEEP, progress: Progress = unwatched) -> Sweep:
    """Try τ = 1/count, 2/count … 1 s. Each has its own noise, which all the methods share."""
    taus = np.arange(1.0, count + 1) / count
    largest = {method.name: np.empty((len(taus), ORDER + 1)) for method in METHODS}
    work = np.cumsum(1.0 / taus)
    for index, tau in enumerate(taus.tolist()):
        scenario = scenario_3(tau, seed=index)
        for method in METHODS:
            largest[method.name][index] = scenario.scores(method)[: ORDER + 1]
        progress(float(work[index] / work[-1]))
    return Sweep(taus, largest)
