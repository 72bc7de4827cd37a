"""The accuracy of the differentiator against the usual filters. README.md has the method.

python benchmarks/accuracy.py [--quick] [synthetic] [recordings] [signals] [sampling] [effort]
"""

import argparse
import itertools
import resource
import time

import numpy as np
from accuracy_recordings import recordings_tables, signals_table
from accuracy_signals import as_signal, recording, sines
from accuracy_synthetic import synthetic_tables
from accuracy_tables import figures, show

from fter_ros.analysis.evaluation.comparison import compare
from fter_ros.analysis.evaluation.task import Scoring, prepare
from fter_ros.analysis.evaluation.trial import Rows, Trial, node_error
from fter_ros.analysis.replay import usable_samples
from fter_ros.analysis.tuning.tuner import tune, tune_auto
from fter_ros.core.estimator import COMPILED
from fter_ros.settings.declarations import SAMPLINGS, Settings


def sampling_table(quick):
    """The node at 100 Hz on sensors that do not keep to its timer."""
    estimators, rows = [Settings(), Settings(order=2, filter_order=1, lipschitz=60.0)], []
    duration = 10.0 if quick else 40.0
    for rate, jitter in ((100, 0), (100, 0.001), (99.3, 0), (30, 0.002)):
        rng = np.random.default_rng(0)
        t = np.arange(round(duration * rate)) / rate
        t = np.sort(1 + t + rng.normal(0, jitter, len(t)))
        signal = as_signal("signal", t, sines(t)[0] + rng.normal(0, 1e-5, len(t)))
        errors = []
        for settings, sampling in itertools.product(estimators, SAMPLINGS):
            each = settings.updated({"sampling": sampling})
            published = Rows(signal, usable_samples(signal, each), each, origin=0)
            trial = Trial(published, 1, lambda t: sines(t)[1], np.array([[5.0, duration]]))
            errors.append(node_error([trial], each))
        rows.append([f"{rate:g} Hz, {1000 * jitter:g} ms jitter", *figures(errors)])
    header = [f"{name}, {sampling}" for name in ("auto", "FTER-P") for sampling in SAMPLINGS]
    show("Sampling modes", ["Sensor", *header], rows)


def effort_table(quick):
    """What the two commands cost once the recording has been read."""
    settings, rows = Settings(tau=0.005), []
    counts = [2000] if quick else [12_000, 10**6] if COMPILED else [12_000]
    warm_up = prepare(*recording("Gaussian", 0, 1.0), settings, Scoring())  # Loads compiled code.
    compare(warm_up, settings)
    for count in counts:
        t = np.arange(count) * settings.tau
        signal = as_signal("x", t, sines(t)[0] + np.random.default_rng(0).normal(0, 0.01, count))
        start = time.process_time()
        task = prepare(signal, None, settings, Scoring())
        smoothed = time.process_time()
        compare(task, settings)
        compared = time.process_time()
        tune_auto([task], settings)
        tune([task], settings)
        seconds = compared - start, time.process_time() - compared + smoothed - start
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
        rows.append([f"{count:,}", *(f"{s:.1f}" for s in seconds), f"{peak:.2f}"])
    show("CPU seconds", ["Samples at 200 Hz", "evaluate", "tune", "Peak memory in GB"], rows)


def main():
    parts = {
        "synthetic": synthetic_tables,
        "recordings": recordings_tables,
        "signals": signals_table,
        "sampling": sampling_table,
        "effort": effort_table,
    }
    parser = argparse.ArgumentParser(description="RMS errors of the differentiator and its peers")
    parser.add_argument("parts", nargs="*", help=f"some of {', '.join(parts)} (default: all)")
    parser.add_argument("--quick", action="store_true", help="fewer and shorter signals")
    args = parser.parse_args()
    if unknown := set(args.parts) - set(parts):
        parser.error(f"there is no part {unknown.pop()}")
    for name in args.parts or parts:
        parts[name](args.quick)


if __name__ == "__main__":
    main()
