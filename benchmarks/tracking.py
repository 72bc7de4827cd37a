"""How soon a bound ten times too small is reported, and how often a sound one is, on sin ωt.

python benchmarks/tracking.py
"""

import itertools
from collections.abc import Callable

import numpy as np

from fter_ros.analysis.replay import replay
from fter_ros.cli.console import print_table
from fter_ros.core.arrays import Array
from fter_ros.recordings.signal import Signal
from fter_ros.settings.declarations import Settings

SECONDS = 40
FREQUENCIES = (0.3, 1.0, 3.0, 10.0)  # rad/s
CASES = list(itertools.product((30, 200, 1000), ((1, 1), (2, 0), (2, 1), (3, 2)), (0.0, 1.0)))
SOUND_BOUNDS = (1.2, 3.0, 30.0)  # Times the one that is needed.

rng = np.random.default_rng(0)
NOISES: dict[str, Callable[[Array, Array], Array]] = {
    "none": lambda t, v: v,
    "Gaussian 0.01": lambda t, v: rng.normal(v, 0.01),
    "Gaussian 0.05": lambda t, v: rng.normal(v, 0.05),
    "Cauchy 0.001": lambda t, v: v + 0.001 * rng.standard_cauchy(len(v)),
    "0.3% spikes of 1": lambda t, v: rng.normal(v, np.where(rng.random(len(v)) < 0.003, 1, 0.001)),
    "quantised to 0.01": lambda t, v: np.round(v, 2),
    "0.01, low-passed": lambda t, v: (
        v + np.convolve(rng.normal(0 * v), [0.01 / 8**0.5] * 8, "same")
    ),
    "50 Hz hum of 0.2": lambda t, v: rng.normal(v + 0.2 * np.sin(100 * np.pi * t + 0.3), 0.001),
}


def cell(noise: Callable[[Array, Array], Array], frequency: float) -> str:
    delays, false_alarms = [], 0
    for rate, (order, filter_order), phase in CASES:
        t = np.arange(SECONDS * rate) / rate
        values = noise(t, np.sin(frequency * t + phase))
        signal = Signal.from_times("sine", np.round(t * 1e9).astype(np.int64), values)
        settings = Settings(order=order, filter_order=filter_order, tau=1 / rate)
        too_small, *sound = (
            replay([signal], settings.updated({"lipschitz": k * frequency ** (order + 1)})).lost[0]
            for k in (0.1, *SOUND_BOUNDS)
        )
        delays.append(SECONDS * (1 - too_small))
        false_alarms += np.count_nonzero(sound)
    delay = np.median(delays)
    return (f"{delay:.1f} s" if delay < SECONDS else "never") + f", {false_alarms}"


if __name__ == "__main__":
    print(f"Median time unreported, and false alarms in {len(CASES) * len(SOUND_BOUNDS)} runs")
    print_table(
        ["noise", *(f"ω = {frequency:g}" for frequency in FREQUENCIES)],
        [[name, *(cell(noise, f) for f in FREQUENCIES)] for name, noise in NOISES.items()],
    )
