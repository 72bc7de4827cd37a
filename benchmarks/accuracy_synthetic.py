"""The accuracy benchmark on made-up signals, where the truth is known."""

import dataclasses

import numpy as np
from accuracy_signals import CASES, RATE, recording
from accuracy_tables import RATIOS, figures, ratio_rows, ratios, show

from fter_ros.analysis.evaluation.baselines import BASELINES, BaselineSearch
from fter_ros.analysis.evaluation.comparison import LABELS, SCHEMES
from fter_ros.analysis.evaluation.search import BoundSearch, order_choices
from fter_ros.analysis.evaluation.task import Scoring, prepare
from fter_ros.analysis.evaluation.trial import Trial, rms
from fter_ros.analysis.replay import replay
from fter_ros.analysis.tuning.tuner import tune, tune_auto
from fter_ros.settings.declarations import Settings

AUTO = Settings(tau=1 / RATE)
ADVISED = {"vibration": 3.7}  # A --bandwidth between the motion and the tone.


class Case:
    """One kind of signal: tuned on some seeds, and scored on others."""

    def __init__(self, name, quick):
        self.name = name
        duration, scored_on = (10.0, 2) if quick else (40.0, 5)
        self.signal = recording(name, 0, duration)[0]
        self.seen = [self._trial(seed, duration) for seed in range(2)]
        self.fresh = [self._trial(100 + seed, duration) for seed in range(scored_on)]
        self.grids = {scheme: self._grid(scheme) for scheme in SCHEMES}
        self.auto, self.tuning = self.tuned(ADVISED.get(name))

        search = BaselineSearch(self.seen[0], self.seen)
        self.errors = {method: self.error(search.best(method).estimate) for method in BASELINES}
        self.errors |= {scheme: self.grid_error(scheme) for scheme in SCHEMES}
        own = {"auto": AUTO, "limited": self.auto.settings, "tuned": self.tuning.settings}
        self.errors |= {key: self.node_error(settings) for key, settings in own.items()}
        finder = replay([self.signal], AUTO).tracks[0].tones.finders[0]
        self.notch = finder.tones  # What the hint of fter run gives.

    def error(self, estimate):
        """The median over the fresh seeds: one Cauchy outlier would decide a baseline's mean."""
        return np.median([rms([estimate(trial) - trial.target]) for trial in self.fresh])

    def node_error(self, settings):
        return self.error(lambda trial: trial.estimate(settings))

    def grid_error(self, scheme="fter_p", **only):
        """The error of the best setting with Levant's gains, among those that match `only`."""
        matching = [
            (error, settings)
            for error, settings in self.grids[scheme]
            if all(getattr(settings, name) == value for name, value in only.items())
        ]
        return self.node_error(min(matching, key=lambda pair: pair[0])[1])

    def tuned(self, bandwidth):
        """What fter tune finds on one recording, with no reference."""
        tasks = [prepare(self.signal, None, AUTO, Scoring(bandwidth=bandwidth))]
        return tune_auto(tasks, AUTO.updated({"bandwidth": bandwidth or 0})), tune(tasks, AUTO)

    def settling(self, settings):
        """Seconds from the start until the error stays below its largest in the scored window."""
        seconds = []
        for trial in self.fresh:
            whole = Trial(trial.rows, 1, trial.reference, np.array([[0.0, np.inf]]))
            error = np.abs(whole.estimate(settings) - whole.target)
            above = whole.times[error > error[whole.times >= trial.times[0]].max()]
            seconds.append(above.max(initial=0.0))
        return np.median(seconds)

    def _trial(self, seed, duration):
        # The smoother is not the reference here, so it need not search for its bandwidth.
        return prepare(*recording(self.name, seed, duration), AUTO, Scoring(bandwidth=5.0)).trial

    def _grid(self, scheme):
        search = BoundSearch([trial.for_search() for trial in self.seen])
        choices = order_choices(dataclasses.replace(AUTO, discretization=scheme), (), 1)
        return [search.best(choice) for choice in choices]


def synthetic_tables(quick):
    cases = [Case(name, quick) for name in (("spikes", "vibration") if quick else CASES)]
    rows = ratio_rows({case.name: ratios(case.errors) for case in cases})
    show("Made-up signals", ["Case", *RATIOS], rows)
    header = ["Case", "notch", "auto", "auto with the notch", "notched Kalman", "Ratio"]
    show("With the notch that is advised", header, (_notch_row(c) for c in cases if c.notch))
    ours = {"auto": "auto", "limited": "auto with a bandwidth", "tuned": "tuned", **SCHEMES}
    for title, labels in (("Our estimators", ours), ("The filters", BASELINES)):
        rows = [[case.name, *figures(case.errors[key] for key in labels)] for case in cases]
        show(title, ["Case", *labels.values()], rows)

    header = ["Case", "Orders", "Settles in", "Printed / true error", "Tuned / auto, printed"]
    show("What fter tune says", [*header, "Tuned / auto, true"], map(_tune_row, cases))
    for case in cases:
        if case.name in ADVISED:
            ratio = case.node_error(case.tuned(None)[1].settings) / case.errors["tuned"]
            print(
                f"\nWithout --bandwidth, the tuned error on {case.name} is {ratio:.0f} times that"
            )
    for name in ("order", "filter_order"):
        values = sorted({getattr(settings, name) for _, settings in cases[0].grids["fter_p"]})
        rows = [[c.name, *figures(c.grid_error(**{name: v}) for v in values)] for c in cases]
        show(f"{LABELS['fter_p']} by {name}", ["Case", *map(str, values)], rows)


def _notch_row(case):
    error, rival = (
        case.node_error(AUTO.updated({"notch": case.notch})),
        case.errors["kalman_notched"],
    )
    notch = ", ".join(f"{hertz:g}" for hertz in case.notch)
    return [case.name, notch, *figures([case.errors["auto"], error, rival, error / rival])]


def _tune_row(case):
    settings, [printed], true = case.tuning.settings, case.tuning.errors, case.errors["tuned"]
    shares = printed / true, printed / case.auto.untuned_errors[0], true / case.errors["auto"]
    orders = f"{settings.order}, {settings.filter_order}"
    return [case.name, orders, f"{case.settling(settings):.1f} s", *(f"{s:.2f}" for s in shares)]
