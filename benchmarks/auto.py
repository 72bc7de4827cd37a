"""Print the accuracy of `auto` and its error bars, and with --ablation what each constant does.

Each signal goes through a replay with `sampling: on_message`, as `fter run` would take it. A
missing estimate counts as the last one before it. The real signals are read from the folder
`signals` in FTER_RECORDINGS.
"""

import argparse
import functools
import os
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple
from unittest import mock

import auto_signals as signals
import numpy as np
import screening
from accuracy_tables import show
from auto_rival import rival_error, scored

from fter_ros.analysis.replay import replay
from fter_ros.core.auto.design import Design
from fter_ros.recordings.signal import Signal
from fter_ros.settings.declarations import Settings
from fter_ros.stream.screen.odds import Odds

SEEDS = (300, 301, 302)  # The constants were fitted on others.
BANDWIDTHS = (0.5, 1.0, 2.0, 5.0, 10.0, 20.0, 50.0)

# A constant of `auto` or of screening, and the values that the ablation gives it.
DESIGN = {
    "fastest": (0.16, 0.64),
    "colour": (1e-9,),
    "colour_memory": (0.3, 0.9),
    "colour_cost": (0,),
    "band": (1e9,),
    "tails": (9, 84),
    "haste": (0,),
    "leave": (1e-9,),
    "patience": (1e9,),
    "stray": (1,),
    "long_memory": (22,),
    "short_memory": (300,),
    "count_share": (0,),
    "bend": (1e5,),
    "overlap": (0.5,),
    "ready": (4,),
    "reach": (1e9,),
}
ODDS = {
    **dict.fromkeys(["corner", "wild", "jump", "restart", "repeat", "stop", "retime"], (99,)),
    **dict.fromkeys(["abrupt", "move_off", "chance", "again", "stay", "beat", "caution"], (0,)),
    **dict.fromkeys(["roughness", "gross"], (1e-9,)),
    "memory": (10,),
    "first_samples": (3000,),
    "tails": (30,),
    "odd": (10,),
    "sharp": (5,),
    "longest_fault": (0.1,),
    "bend": (3,),
    "clip": (1e9,),
    "bold": (99,),
    "settle": (2,),
    "margin": (8,),
}


class Score(NamedTuple):
    ratio: float  # The RMS error over the rival's.
    coverage: float  # The share of errors within two error bars.
    width: float  # The RMS error bar over the RMS error.
    published: float  # The share of samples that have a row.


class Trial:
    def __init__(self, case):
        self.case, self.rival = case, rival_error(case)
        times = np.round(case.times * 1e9).astype(np.int64)
        self.signal = Signal.from_times(case.name, times, case.values)
        self.settings = Settings(tau=self.signal.interval, sampling="on_message")

    def score(self, **changes):
        settings = self.settings.updated(changes)
        result = replay([self.signal], settings, details=True)
        column, counted = self.case.derivative, scored(self.case)
        latest = np.searchsorted(result.latest[:, 0], np.arange(len(counted)), "right")[counted]
        held, bars = (
            np.append(0, z[:, 0, column])[latest] for z in (result.estimates, result.stddev)
        )
        errors = held - self.case.truth[counted]
        return Score(
            _rms(errors) / self.rival,
            np.mean(np.abs(errors) <= 2 * bars),
            _rms(bars) / _rms(errors),
            len(result.times) / len(counted),
        )


def _rms(x):
    return np.sqrt(np.mean(x**2))


def _mean_and_worst(scores):
    ratios = [score.ratio for score in scores]
    return f"{geometric_mean(ratios):.2f} ({max(ratios):.1f})"


def _covered(scores):
    return f"{np.mean([score.coverage >= 0.9 for score in scores]):.0%}"


def suites(seeds):
    def each_seed(make):
        return [Trial(case) for seed in seeds for case in make(seed)]

    found = {
        "Standard": each_seed(signals.standard_suite),
        "Fitted families": each_seed(functools.partial(signals.made_up, signals.FITTING)),
        "Held-out families": each_seed(functools.partial(signals.made_up, signals.HELD_OUT)),
        "Acceleration": each_seed(lambda seed: signals.made_up(signals.SMOOTH, seed, 2)),
    }
    folder = Path(os.environ.get("FTER_RECORDINGS", "")) / "signals"
    if not (folder / "index.csv").exists():
        print("The real signals are skipped: FTER_RECORDINGS has no signals/index.csv.")
        return found
    return {"Real": [Trial(case) for case in signals.real(folder)], **found}


def accuracy_tables(trials):
    rows, families = [], {}
    for name, suite in trials.items():
        scores = [trial.score() for trial in suite]
        median, width = np.median([(score.ratio, score.width) for score in scores], axis=0)
        worst = suite[np.argmax([score.ratio for score in scores])].case.name
        figures = _mean_and_worst(scores), f"{median:.2f}", _covered(scores), f"{width:.1f}"
        rows.append([name, str(len(suite)), *figures, worst])
        if name not in ("Real", "Acceleration"):
            for trial, score in zip(suite, scores, strict=True):
                for family in trial.case.name.split("/")[:2]:
                    families.setdefault(family, {})[trial.case.name] = score
    header = ["Suite", "Signals", "Ratio", "Median", "Covered", "Width", "Worst"]
    show("Error over the rival's", header, rows)
    rows = [[name, _mean_and_worst(scores.values())] for name, scores in families.items()]
    show("Each motion and sensor", ["Family", "Ratio"], rows)


def real_table(trials):
    rows = []
    for trial in trials:
        score = trial.score()
        limited, bandwidth = min((trial.score(bandwidth=hz).ratio, hz) for hz in BANDWIDTHS)
        figures = f"{score.ratio:.2f}", f"{limited:.2f} at {bandwidth:g} Hz"
        shares = f"{score.coverage:.0%}", f"{score.width:.1f}", f"{score.published:.0%}"
        rows.append([trial.case.name, *figures, *shares])
    show(
        "The real signals", ["Signal", "Ratio", "Best bandwidth", "Coverage", "Width", "Rows"], rows
    )


def ablation_table(trials):
    """Faults and Motions count the runs of benchmarks/screening.py that are within, for `auto`."""
    changes = {"Nothing": ("stream.rules.ODDS", Odds())}
    for part, kind, target, constants in (
        ("auto", Design, "core.auto.estimator.DESIGN", DESIGN),
        ("screening", Odds, "stream.rules.ODDS", ODDS),
    ):
        for name, values in constants.items():
            for value in values:
                changes[f"{part}: `{name}` {value:g}"] = target, kind(**{name: value})
    rows, few = [], {"seeds": range(400, 401), "rates": (20, 50), "names": ["auto"]}
    for change, (target, constants) in changes.items():
        with mock.patch(f"fter_ros.{target}", constants):
            real, made_up = ([t.score() for t in trials.get(n, [])] for n in ("Real", "Standard"))
            faults = sum(run[-1] <= 1 for run in screening.fault_ratios(**few))
            motions = sum(run[-1] <= 1.02 for run in screening.costs(**few))
        ratios = _mean_and_worst(real) if real else "", _mean_and_worst(made_up)
        rows.append([change, *ratios, _covered(made_up), str(faults), str(motions)])
    show(
        "With one thing changed",
        ["Change", "Real", "Standard", "Covered", "Faults", "Motions"],
        rows,
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--ablation", action="store_true", help="that table alone, on one seed")
    if parser.parse_args().ablation:
        ablation_table(suites(SEEDS[:1]))
        return
    trials = suites(SEEDS)
    accuracy_tables(trials)
    if "Real" in trials:
        real_table(trials["Real"])


if __name__ == "__main__":
    main()
