"""Print the tables of docs/auto.md: the accuracy of `auto`, its error bars, and an ablation.

Each signal goes through a replay with `sampling: on_message`, as `fter run` would take it. The
real signals are read from the folder `signals` in FTER_RECORDINGS. It needs numba.
"""

import argparse
import dataclasses
import functools
import math
import os
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple
from unittest import mock

import auto_signals as signals
import numpy as np
from accuracy_tables import show
from auto_rival import rival_error, scored

from fter_ros.analysis.replay import replay
from fter_ros.analysis.schedule import schedule
from fter_ros.core.auto import build_auto
from fter_ros.core.auto.design import ROSTER, Design
from fter_ros.recordings.signal import Signal
from fter_ros.settings.declarations import Settings

SEEDS = (300, 301, 302)  # The constants were fitted on others.
BANDWIDTHS = (0.5, 1.0, 2.0, 5.0, 10.0, 20.0, 50.0)
FIRST_ROWS = 20
CLUMP = 6

# What switches each constant off, or else a value on either side of it.
CONSTANTS = [
    *({"fastest": value} for value in (0.16, 0.64)),
    {"colour": 1e-9},
    *({"colour_memory": value} for value in (0.3, 0.9)),
    {"colour_cost": 0.0},
    {"band": math.inf},
    *({"tails": value} for value in (9.0, 84.0)),
    {"haste": 0.0},
    {"leave": 1e-9},
    {"patience": math.inf},
    {"stray": 1.0},
    *({"long_memory": value} for value in (22.0, math.inf)),
    {"short_memory": 300.0},
    {"count_share": 0.0},
    {"bend": 1e5},
    {"overlap": 0.5},
    {"ready": 4.0},
    {"reach": math.inf},
]
GROUPS = {
    "rest": lambda order, rung, is_coloured: order == 0,
    "order 1": lambda order, rung, is_coloured: order == 1,
    "order 2": lambda order, rung, is_coloured: order == 2,
    "order 3": lambda order, rung, is_coloured: order == 3,
}


class Score(NamedTuple):
    ratio: float  # The RMS error over the rival's.
    start: float  # The same in the first rows, which are left out of everything else.
    coverage: float  # The share of errors within two error bars.
    width: float  # The RMS error bar over the RMS error.
    published: float  # The share of samples that have a row.


class Trial:
    def __init__(self, case):
        self.case, self.rival = case, rival_error(case)
        times = np.round(case.times * 1e9).astype(np.int64)
        self.signal = Signal.from_times(case.name, times, case.values)
        self.settings = Settings(tau=self.signal.interval, sampling="on_message")
        self.plan = schedule([self.signal], self.settings)

    def score(self, **changes):
        settings = self.settings.updated(changes)
        result = replay([self.signal], settings, plan=self.plan, details=True)
        samples, column = result.latest[:, 0], self.case.derivative
        errors = result.estimates[:, 0, column] - self.case.truth[samples]
        counted = scored(self.case)
        late, bars = errors[counted[samples]], result.stddev[counted[samples], 0, column]
        return Score(
            _rms(late) / self.rival,
            _rms(errors[np.isfinite(errors)][:FIRST_ROWS]) / self.rival,
            np.mean(np.abs(late) <= 2 * bars),
            _rms(bars) / _rms(late),
            len(late) / counted.sum(),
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
        shares = f"{score.coverage:.0%}", f"{score.published:.0%}"
        rows.append([trial.case.name, *figures, *shares])
    show("The real signals", ["Signal", "Ratio", "Best bandwidth", "Coverage", "Rows"], rows)


def _without(is_left_out, *arguments):
    auto = build_auto(*arguments)
    auto.members.banks["favour"][:, [is_left_out(*member) for member in ROSTER]] = 1e-30
    return auto


def ablation_table(trials):
    builders = {"Nothing": build_auto}
    for change in CONSTANTS:
        [(name, value)] = change.items()
        builders[f"`{name}` {value:g}"] = functools.partial(build_auto, design=Design(**change))
    for name, group in GROUPS.items():
        builders[f"No member of {name}"] = functools.partial(_without, group)
    made_up = trials["Fitted families"]
    counts = [trial for trial in made_up if "coarse_counts" in trial.case.name]
    spikes = [trial for trial in made_up if "spikes" in trial.case.name]
    clumps = [Trial(_with_first_clump(t.case)) for t in made_up if "gaussian" in t.case.name]
    rows = []
    for change, builder in builders.items():
        with mock.patch("fter_ros.stream.estimators.build_auto", builder):
            real, standard, counted = (
                [trial.score() for trial in each]
                for each in (trials.get("Real", []), trials["Standard"], counts)
            )
            spiked, clumped = ([t.score(screening=False) for t in ts] for ts in (spikes, clumps))
        ratios = _mean_and_worst(real) if real else "", _mean_and_worst(standard)
        means = [geometric_mean(s.ratio for s in each) for each in (counted, spiked)]
        starts = [np.quantile([s.start for s in each], 0.75) for each in (standard, clumped)]
        figures = (f"{figure:.3g}" for figure in means + starts)
        rows.append([change, *ratios, *figures, _covered(standard)])
    header = ["Change", "Real", "Standard", "Counts", "Spikes", "Start", "Clump", "Covered"]
    show("With one thing changed", header, rows)


def _with_first_clump(case):
    """Stamp the first samples as they arrive, all together."""
    times = case.times.copy()
    times[:CLUMP] = times[CLUMP] - 1e-6 * np.arange(CLUMP, 0, -1)
    return dataclasses.replace(case, times=times)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="one seed, and no ablation")
    quick = parser.parse_args().quick
    trials = suites(SEEDS[:1] if quick else SEEDS)
    accuracy_tables(trials)
    if "Real" in trials:
        real_table(trials["Real"])
    if not quick:
        ablation_table(trials)


if __name__ == "__main__":
    main()
