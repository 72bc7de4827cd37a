"""The accuracy of the differentiator against the usual filters. docs/accuracy.md has the method.

python benchmarks/accuracy.py [--quick] [synthetic] [sampling] [recordings] [effort]
"""

import argparse
import time

import numpy as np
from accuracy_recordings import recordings_tables
from accuracy_signals import CASES, RATE, as_signal, recording, sines

from fter_ros.cli.console import print_table
from fter_ros.core.checks import DISCRETIZATIONS
from fter_ros.offline.evaluation.baselines import BASELINES, best_baseline
from fter_ros.offline.evaluation.comparison import LABELS
from fter_ros.offline.evaluation.orders import BoundSearch, order_choices
from fter_ros.offline.evaluation.task import Scoring, prepare
from fter_ros.offline.evaluation.trial import Rows, Trial, node_error, rms
from fter_ros.offline.replay import usable_samples
from fter_ros.offline.tuning.tuner import tune
from fter_ros.stream.settings import SAMPLINGS, Settings

SETTINGS = Settings(tau=1 / RATE)


class Case:
    """One kind of signal: tuned on some seeds, and scored on others."""

    def __init__(self, name, quick):
        self.name = name
        duration, tuned_on, scored_on = (10.0, 1, 2) if quick else (40.0, 3, 5)
        self.recordings = [recording(name, seed, duration) for seed in range(tuned_on)]
        self.tasks = [prepare(*pair, SETTINGS, Scoring()) for pair in self.recordings]
        self.fresh = [
            prepare(*recording(name, 100 + seed, duration), SETTINGS, Scoring()).trial
            for seed in range(scored_on)
        ]
        self.grids = {name: [self._grid(t, name) for t in self.tasks] for name in DISCRETIZATIONS}

    def error(self, estimate):
        """The median over the fresh seeds: one Cauchy outlier would decide a baseline's mean."""
        return np.median([rms([estimate(trial) - trial.target]) for trial in self.fresh])

    def node_error(self, settings):
        return self.error(lambda trial: trial.estimate(settings))

    def baseline_error(self, method):
        found = [best_baseline(method, task.trial, task.excerpts) for task in self.tasks]
        return np.mean([self.error(baseline.estimate) for baseline in found])

    def grid_error(self, discretization="fter_p", **only):
        """The error of the best setting with Levant's gains, among those that match `only`."""
        errors = []
        for grid in self.grids[discretization]:
            matching = [
                (error, settings)
                for error, settings in grid
                if all(getattr(settings, name) == value for name, value in only.items())
            ]
            errors.append(self.node_error(min(matching, key=lambda pair: pair[0])[1]))
        return np.mean(errors)

    def tuned(self, with_truth):
        """Return each tuning's error on fresh noise, and the tunings."""
        tasks = self.tasks
        if not with_truth:
            tasks = [prepare(signal, None, SETTINGS, Scoring()) for signal, _ in self.recordings]
        tunings = [tune([task], SETTINGS) for task in tasks]
        return np.array([self.node_error(tuning.settings) for tuning in tunings]), tunings

    @staticmethod
    def _grid(task, discretization):
        search = BoundSearch(task.excerpts)
        choices = order_choices(Settings(discretization, tau=SETTINGS.tau), (), 1)
        return [search.best(choice) for choice in choices]


def synthetic_tables(quick):
    cases = [Case(name, quick) for name in (("spikes", "Gaussian") if quick else CASES)]
    methods, with_truth, without = [], [], []
    for case in cases:
        baselines = [case.baseline_error(method) for method in BASELINES]
        methods.append([case.name, *figures([*map(case.grid_error, DISCRETIZATIONS), *baselines])])
        best, grid = min(baselines), case.grid_error()
        errors, tunings = case.tuned(with_truth=True)
        orders = " ".join(f"{t.settings.order}/{t.settings.filter_order}" for t in tunings)
        ratios = [f"{grid / best:.2f}", spread(errors / best)]
        with_truth.append([case.name, *figures([best, errors.mean()]), *ratios, orders])
        errors, tunings = case.tuned(with_truth=False)
        printed = np.array([tuning.outcomes[0].error for tuning in tunings])
        ratios = [f"{errors.mean() / best:.2f}", spread(errors / grid), spread(printed / errors)]
        without.append([case.name, *figures([errors.mean()]), *ratios])

    show("Every method, tuned with the truth (Levant's gains)", ["", *LABELS.values()], methods)
    header = ["", "best baseline", "tuned", "Levant's/baseline", "tuned/baseline", "orders"]
    show("fter tune with the truth", header, with_truth)
    header = ["", "tuned", "tuned/baseline", "tuned/Levant's", "printed/true error"]
    show("fter tune without a reference", header, without)
    for name in ("order", "filter_order"):
        values = sorted({getattr(settings, name) for _, settings in cases[0].grids["fter_p"][0]})
        rows = [[c.name, *figures([c.grid_error(**{name: v}) for v in values])] for c in cases]
        show(f"FTER-P with Levant's gains, by {name}", ["", *map(str, values)], rows)


def sampling_table(quick):
    """The node at 100 Hz on sensors that do not keep to its timer."""
    settings, rows = Settings(order=2, filter_order=1, lipschitz=60.0, tau=0.01), []
    duration = 10.0 if quick else 40.0
    for rate, jitter in ((100, 0), (100, 0.001), (99.3, 0), (30, 0.002)):
        rng = np.random.default_rng(0)
        t = np.arange(round(duration * rate)) / rate
        t = np.sort(1 + t + rng.normal(0, jitter, len(t)))
        signal = as_signal("signal", t, sines(t)[0] + rng.normal(0, 1e-5, len(t)))
        errors = []
        for sampling in SAMPLINGS:
            each = settings.updated({"sampling": sampling})
            published = Rows(signal, usable_samples(signal, each), each, origin=0)
            trial = Trial(published, 1, lambda t: sines(t)[1], np.array([[5.0, duration]]))
            errors.append(node_error([trial], each))
        rows.append([f"{rate:g} Hz, {1000 * jitter:g} ms jitter", *figures(errors)])
    show("Sampling modes", ["sensor", *SAMPLINGS], rows)


def effort_table(quick):
    duration, rows = 10.0 if quick else 60.0, []
    for name in ("spikes", "Gaussian", "trapezoids"):
        signal, _ = recording(name, 0, duration)
        usable_samples(signal, SETTINGS)  # Loads the compiled code.
        start = time.process_time()
        tune([prepare(signal, None, SETTINGS, Scoring())], SETTINGS)
        rows.append([name, f"{time.process_time() - start:.1f}"])
    show(f"Tuning on {duration:g} s at {RATE:g} Hz", ["", "CPU seconds"], rows)


def figures(errors):
    return [f"{error:#.3g}" for error in errors]


def spread(ratios):
    return f"{ratios.mean():.2f} ({ratios.min():.2f}-{ratios.max():.2f})"


def show(title, header, rows):
    print(f"\n{title}\n")
    print_table(header, rows)


def main():
    parts = {
        "synthetic": synthetic_tables,
        "sampling": sampling_table,
        "recordings": lambda quick: recordings_tables(quick, show),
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
