"""The tones in a signal, for a filter that may notch them."""

import numpy as np
from scipy.signal import welch

from fter_ros.analysis.evaluation.series import Series

_SEGMENT = 2**14  # Samples.
_STANDS_OUT = 30.0  # Times the median density around it. Noise reaches about 15.
_SPREAD = 1.1  # A motor's speed wanders, so a tone is all that lies within this ratio.
_FEWEST_CYCLES = 8


def tones(series: Series) -> list[float]:
    """Return the narrow peaks of the longest run in Hz, the largest first."""
    run = max(series.runs, key=lambda run: run.stop - run.start)
    times = series.times[run]
    grid, step = np.linspace(times[0], times[-1], len(times), retstep=True)
    values = np.interp(grid, times, series.values[run] - series.values[run.start])
    spectrum = welch(values, 1 / step, "blackmanharris", min(len(grid), _SEGMENT), detrend="linear")
    hertz, power = np.array(spectrum)[:, 1:]

    places = np.geomspace(hertz[0], hertz[-1], 40)
    medians = [np.median(power[(hertz >= f / 2) & (hertz <= 2 * f)]) for f in places]
    floor = np.exp(np.interp(hertz, places, np.log(np.maximum(medians, 1e-300))))
    is_peak = (power > _STANDS_OUT * floor) & (hertz >= _FEWEST_CYCLES * hertz[0])
    excess, found = np.maximum(power - floor, 0.0), []
    while is_peak.any():
        top = hertz[np.argmax(power * is_peak)]
        near = abs(hertz - top) <= max((_SPREAD - 1) * top, 4 * hertz[0])
        found.append(
            float(np.average(hertz[near], weights=(excess[near] / excess[near].max()) ** 2))
        )
        is_peak &= ~near
    return found
