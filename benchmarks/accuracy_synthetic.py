"""The accuracy benchmark on synthetic signals, where the truth is known."""

import numpy as np
from accuracy_signals import CASES, RATE, recording
from accuracy_tables import figures, show, spread

from fter_ros.analysis.evaluation.baselines import BASELINES, best_baseline
from fter_ros.analysis.evaluation.comparison import LABELS
from fter_ros.analysis.evaluation.orders import BoundSearch, order_choices
from fter_ros.analysis.evaluation.task import Scoring, prepare
from fter_ros.analysis.evaluation.trial import Trial, rms
from fter_ros.analysis.tuning.tuner import tune
from fter_ros.core.checks import DISCRETIZATIONS
from fter_ros.settings.declarations import Settings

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

    def settling(self, settings):
        """Seconds from the start until the error stays below its largest in the scored window."""
        seconds = []
        for trial in self.fresh:
            whole = Trial(trial.rows, 1, trial.reference, np.array([[0.0, np.inf]]))
            error = np.abs(whole.estimate(settings) - whole.target)
            above = whole.times[error > error[whole.times >= trial.times[0]].max()]
            seconds.append(above.max(initial=0.0))
        return np.median(seconds)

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
        settling = f"{max(case.settling(tuning.settings) for tuning in tunings):.1f}"
        ratios = [f"{grid / best:.2f}", spread(errors / best)]
        with_truth.append([case.name, *figures([best, errors.mean()]), *ratios, orders, settling])
        errors, tunings = case.tuned(with_truth=False)
        printed = np.array([tuning.outcomes[0].error for tuning in tunings])
        ratios = [f"{errors.mean() / best:.2f}", spread(errors / grid), spread(printed / errors)]
        without.append([case.name, *figures([errors.mean()]), *ratios])

    show("Every method, tuned with the truth (Levant's gains)", ["", *LABELS.values()], methods)
    header = ["", "best baseline", "tuned", "Levant's/baseline", "tuned/baseline", "orders"]
    show("fter tune with the truth", [*header, "settles in/s"], with_truth)
    header = ["", "tuned", "tuned/baseline", "tuned/Levant's", "printed/true error"]
    show("fter tune without a reference", header, without)
    for name in ("order", "filter_order"):
        values = sorted({getattr(settings, name) for _, settings in cases[0].grids["fter_p"][0]})
        rows = [[c.name, *figures([c.grid_error(**{name: v}) for v in values])] for c in cases]
        show(f"FTER-P with Levant's gains, by {name}", ["", *map(str, values)], rows)


def vibration_table(quick):
    """A tone well below the Nyquist frequency is as smooth as a signal, and passes for one."""
    duration = 10.0 if quick else 40.0
    signal, truth = recording("vibration", 0, duration)
    fresh = prepare(*recording("vibration", 100, duration), SETTINGS, Scoring()).trial
    rows = []
    for given, reference, bandwidth in (
        ("nothing", None, None),
        ("--bandwidth 5", None, 5.0),
        ("the truth", truth, None),
    ):
        task = prepare(signal, reference, SETTINGS, Scoring(bandwidth=bandwidth))
        error = rms([fresh.estimate(tune([task], SETTINGS).settings) - fresh.target])
        rows.append([given, *figures([error])])
    show("fter tune on a vibration of 0.02 at 15 Hz", ["given", "tuned"], rows)
