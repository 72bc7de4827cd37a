"""Score `differentiate(smooth=True)`: against a causal filter, against PyNumDiff, and for its cost.

    python benchmarks/smoothing.py [accuracy] [printed] [pynumdiff] [growth]

The real signals need FTER_RECORDINGS, and `pynumdiff` needs `pip install pynumdiff`. The smoother's
constants were chosen on the real signals and on seeds 0 and 1 of the standard families.
"""

import math
import os
import sys
import time
import tracemalloc
import warnings
from dataclasses import replace
from pathlib import Path

import auto_signals
import numpy as np
from auto_rival import rival_error, scored
from scipy.ndimage import median_filter

from fter_ros import differentiate
from fter_ros.analysis.evaluation.task import Scoring, prepare
from fter_ros.analysis.evaluation.trial import rms
from fter_ros.recordings.signal import Signal
from fter_ros.settings.declarations import Settings

EXCERPT = 1000  # Samples. PyNumDiff's searches take some 10 s even so.
# Its default searches, but with fewer starts for the slow ones. Its other methods are slower still.
SEARCHES = {
    "butterdiff": {"filter_order": {1, 2, 3, 4, 6}, "num_iterations": [1, 5]},
    "finitediff": {},
    "kerneldiff": {},
    "rtsdiff": {"forwardbackward": False, "log_qr_ratio": [-7.0, -1.0]},
    "savgoldiff": {"degree": [2, 5], "window_size": [11, 31, 91], "smoothing_win": [3, 11, 51]},
    "spectraldiff": {},
}
BANDLIMITS = (0.002, 0.006, 0.02, 0.06, 0.2)  # Cycles per sample.


def real_cases():
    folder = Path(os.environ.get("FTER_RECORDINGS", "")) / "signals"
    if not (folder / "index.csv").exists():
        print("No real signals: set FTER_RECORDINGS.")
        return []
    return list(auto_signals.real(folder))


def smoothed(case):
    pair = differentiate(case.values, times=case.times, smooth=True, stddev=True)
    return [table[:, case.derivative] for table in pair]


def error(case, estimate):
    return rms([(estimate - case.truth)[scored(case)]])


def summary(ratios):
    mean = np.exp(np.mean(np.log(ratios)))
    return f"geometric mean {mean:.2f}, median {np.median(ratios):.2f}, worst {max(ratios):.2f}"


def accuracy():
    print("Error over that of a causal Kalman filter tuned on the truth; errors within two bars")
    suites = {
        "real": real_cases(),
        "standard": [case for seed in (0, 1) for case in auto_signals.standard_suite(seed)],
        "standard, other seed": list(auto_signals.standard_suite(100)),
        "held-out families": list(auto_signals.made_up(auto_signals.HELD_OUT, 100)),
        "second derivative": list(auto_signals.made_up(auto_signals.SMOOTH, 100, 2)),
    }
    for name, cases in suites.items():
        ratios, covered = [], []
        for case in cases:
            estimate, bars = smoothed(case)
            ratios.append(error(case, estimate) / rival_error(case))
            covered.append(np.mean((abs(estimate - case.truth) <= 2 * bars)[scored(case)]))
            if name == "real":
                print(f"  {case.name:24}{ratios[-1]:5.2f}{covered[-1]:6.0%}")
        if cases:
            print(f"{name} ({len(cases)}): {summary(ratios)} ({cases[np.argmax(ratios)].name});")
            print(f"  covered: median {np.median(covered):.0%}, least {min(covered):.0%}")


def printed():
    print("The error of auto that fter evaluate prints with no reference, over the true one")
    for case in real_cases():
        times = case.times - case.times[0]
        signal = Signal.from_times(case.name, np.round(times * 1e9).astype(np.int64), case.values)
        settings = Settings(tau=signal.interval)
        trial = prepare(signal, None, settings, Scoring(case.derivative)).trial
        estimate, truth = trial.estimate(settings), np.interp(trial.times, times, case.truth)
        ratio = rms([estimate - trial.target]) / rms([(estimate - truth)[np.isfinite(truth)]])
        print(f"  {case.name:24}{ratio:5.2f}")


def pynumdiff_errors(case):
    """Return the error, the loss and the CPU time of each method, as PyNumDiff tunes it.

    It gets even samples without outliers, and the `bandlimit` that does best on the truth.
    """
    from pynumdiff import optimize

    grid, step = np.linspace(case.times[0], case.times[-1], len(case.times), retstep=True)
    middle = median_filter(case.values, 7, mode="nearest")
    off = abs(case.values - middle)
    usual = np.median(abs(np.diff(case.values))) + np.quantile(off, 0.9)
    values = np.interp(grid, case.times[off <= 5 * usual], case.values[off <= 5 * usual])

    def tuned(name, bandlimit):
        method, search, started = getattr(optimize, name), SEARCHES[name], time.process_time()
        if name == "rtsdiff":  # Its ratio has the unit of a time to about the fifth.
            search = search | {
                "log_qr_ratio": [r - 5 * math.log10(step) for r in search["log_qr_ratio"]]
            }
        found, loss = optimize.optimize(
            method, values, step, None, bandlimit / step, search, parallel=False
        )
        estimate = values
        for _ in range(case.derivative):
            estimate = method(estimate, step, **found)[1]
        seconds = time.process_time() - started
        return error(case, np.interp(case.times, grid, estimate)), loss, seconds

    bandlimit = min(BANDLIMITS, key=lambda limit: tuned("kerneldiff", limit)[0])
    return [tuned(name, bandlimit) for name in SEARCHES]


def excerpt(case):
    first = max(0, (len(case.times) - EXCERPT) // 2)
    part = slice(first, first + EXCERPT)
    return replace(case, times=case.times[part], values=case.values[part], truth=case.truth[part])


def pynumdiff():
    print(f"Our error over PyNumDiff's, on the middle {EXCERPT} samples")
    warnings.simplefilter("ignore")
    suites = {"real": real_cases(), "made-up": list(auto_signals.standard_suite(100))[:35:4]}
    for name, cases in suites.items():
        if not cases:
            continue
        cases = [excerpt(case) for case in cases]
        errors, losses, seconds = np.transpose([pynumdiff_errors(case) for case in cases])
        started = time.process_time()
        ratios = [error(case, smoothed(case)[0]) for case in cases] / errors
        own_seconds = time.process_time() - started
        print(f"{name} ({len(cases)}), for which we take {own_seconds:.2f} s")
        for method, row, spent in zip(SEARCHES, ratios, seconds.sum(axis=1), strict=True):
            print(f"  {method:16}{summary(row)}; it takes {spent / own_seconds:.0f} times as long")
        print(f"  {'least loss':16}{summary(ratios[losses.argmin(axis=0), range(len(cases))])}")
        print(f"  {'best, by truth':16}{summary(ratios.max(axis=0))}")


def growth():
    print("For each sample: CPU time, and the peak of memory")
    for count in (10_000, 100_000, 1_000_000):
        values = np.sin(np.arange(count) / 50) + np.random.default_rng(0).normal(0, 0.01, count)
        started = time.process_time()
        differentiate(values, smooth=True)
        seconds = time.process_time() - started
        tracemalloc.start()
        differentiate(values, smooth=True)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        print(f"{count:9}: {seconds / count * 1e6:5.1f} µs, {peak / count:4.0f} bytes")


if __name__ == "__main__":
    differentiate(np.arange(100.0), smooth=True)  # Its imports are not timed.
    for part in (accuracy, printed, pynumdiff, growth):
        if part.__name__ in sys.argv or len(sys.argv) == 1:
            part()
