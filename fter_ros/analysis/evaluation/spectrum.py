"""The tones in a signal, and whether one of them looks like a vibration."""

import math
from typing import NamedTuple

import numpy as np
from scipy.signal import welch

from fter_ros.analysis.evaluation.series import Series

_SEGMENT = 2**14  # Samples.
_STANDS_OUT = 30.0  # Times the median density around it. Noise reaches about 15.
_SPREAD = 1.1  # A motor's speed wanders, so a tone is all that lies within this ratio.
_FEWEST_CYCLES = 8
_FASTER, _SMALLER = 5.0, 2.0  # A vibration is so, beside the motion that it rides on.
_GAP = 0.05  # Of the motion's power in speed. With more between the two, it is an overtone.
_NEGLIGIBLE = 0.02  # Of the motion's derivative.


class Tone(NamedTuple):
    frequency: float  # Hz.
    amplitude: float


class Spectrum:
    """Of the longest run of a series."""

    def __init__(self, series: Series) -> None:
        run = max(series.runs, key=lambda run: run.stop - run.start)
        times = series.times[run]
        grid, step = np.linspace(times[0], times[-1], len(times), retstep=True)
        values = np.interp(grid, times, series.values[run] - series.values[run.start])
        length = min(len(values), _SEGMENT)
        hertz, density = welch(values, 1 / step, "blackmanharris", length, detrend="linear")
        self._hertz, self._power = hertz[1:], density[1:] * hertz[1]

    def tones(self) -> list[Tone]:
        """Return the narrow peaks, the largest first."""
        hertz, power = self._hertz, self._power
        places = np.geomspace(hertz[0], hertz[-1], 40)
        medians = [np.median(power[(hertz >= f / 2) & (hertz <= 2 * f)]) for f in places]
        floor = np.exp(np.interp(hertz, places, np.log(np.maximum(medians, 1e-300))))
        is_peak = (power > _STANDS_OUT * floor) & (hertz >= _FEWEST_CYCLES * hertz[0])
        excess, found = np.maximum(power - floor, 0.0), []
        while is_peak.any():
            top = hertz[np.argmax(power * is_peak)]
            near = abs(hertz - top) <= max((_SPREAD - 1) * top, 4 * hertz[0])
            centre = np.average(hertz[near], weights=excess[near] ** 2 / excess[near].max() ** 2)
            found.append(Tone(float(centre), math.sqrt(2 * excess[near].sum())))
            is_peak &= ~near
        return found

    def vibration(self, derivative: int, passed_up_to: float) -> Tone | None:
        """Return the slowest tone that rides on a far slower and larger motion, and matters."""
        hertz, power = self._hertz, self._power
        for tone in sorted(self.tones()):
            motion = hertz < tone.frequency / _FASTER
            between = ~motion & (hertz < tone.frequency / _SPREAD**2)
            # The power of the signal, its speed and the scored derivative, over the tone's own.
            size, speed, scored = (
                2 * power / tone.amplitude**2 * (hertz / tone.frequency) ** (2 * i)
                for i in (0, 1, derivative)
            )
            if (
                tone.frequency < passed_up_to
                and speed[between].sum() < min(1.0, _GAP * speed[motion].sum())
                and size[motion].sum() > _SMALLER**2
                and scored[motion].sum() < 1 / _NEGLIGIBLE**2
            ):
                return tone
        return None
