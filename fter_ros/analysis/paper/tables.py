"""Tables 1 and 2: our rows beside the published ones, and how far they agree."""

from typing import NamedTuple

import numpy as np

from fter_ros.analysis.paper.methods import (
    FTER_I,
    METHODS,
    SCORES,
    TABLE_1,
    TABLE_1_DECIMALS,
    TABLE_2,
    Method,
    Table,
)
from fter_ros.analysis.paper.scenarios import scenario_1, scenario_2
from fter_ros.core.arrays import Array

ENSEMBLE_RUNS = 500
ENSEMBLE_NOISE = 1e-10
SEEDS = 300


class Row(NamedTuple):
    name: str
    scores: Array
    remark: str = ""  # How the row compares with the paper's.


def table_1() -> list[Row]:
    """FTER-I is chaotic here, so it gets the range of an ensemble in place of one run."""
    scenario = scenario_1()
    rows: list[Row] = []
    for method in METHODS:
        rows += _paper_row(method, TABLE_1, rows)
        if method is FTER_I:
            runs = chaotic_ensemble()
            remark = (
                f"chaotic, so the median of {len(runs)} runs with {ENSEMBLE_NOISE:g} of noise; "
                + _coverage(runs, TABLE_1["FTER-I"])
            )
            rows.append(Row(f"{method.name}, least", runs.min(axis=0)))
            rows.append(Row(method.name, np.median(runs, axis=0), remark))
            rows.append(Row(f"{method.name}, most", runs.max(axis=0)))
        else:
            scores = scenario.scores(method)
            remark = _digits(scores, TABLE_1[method.column]) if method.column else ""
            rows.append(Row(method.name, scores, remark))
    return rows


def table_2() -> list[Row]:
    """The paper gives no seed, so each row is the median over many."""
    scenarios = [scenario_2(seed) for seed in range(SEEDS)]
    rows: list[Row] = []
    for method in METHODS:
        rows += _paper_row(method, TABLE_2, rows)
        runs = np.array([scenario.scores(method) for scenario in scenarios])
        median = np.median(runs, axis=0)
        remark = ""
        if method.column:
            published = TABLE_2[method.column]
            remark = f"{_distance(median, published)}; {_coverage(runs, published)}"
        rows.append(Row(method.name, median, remark))
        if method is FTER_I:  # Its published column looks like a run without the stated noise.
            quiet = [scenario_2(seed, ENSEMBLE_NOISE).scores(method) for seed in range(SEEDS)]
            median = np.median(quiet, axis=0)
            remark = _distance(median, TABLE_2["FTER-I"])
            rows.append(Row(f"{method.name}, no noise", median, remark))
    return rows


def chaotic_ensemble() -> Array:
    """Return FTER-I's scores in Scenario I, a row for each run, under noise near rounding."""
    scenario = scenario_1()
    runs = (scenario.with_noise(ENSEMBLE_NOISE, seed) for seed in range(ENSEMBLE_RUNS))
    return np.array([run.scores(FTER_I) for run in runs])


def _paper_row(method: Method, table: Table, rows: list[Row]) -> list[Row]:
    """Return the published row for a method, unless there is none or `rows` has it already."""
    name = f"{method.column}, in the paper"
    if method.column is None or any(row.name == name for row in rows):
        return []
    return [Row(name, np.array(table[method.column]))]


def _digits(scores: Array, published: tuple[float, ...]) -> str:
    if (np.abs(scores - published) <= 0.5 * 10.0**-TABLE_1_DECIMALS).all():
        return "matches every published digit"
    return _distance(scores, published)


def _distance(scores: Array, published: tuple[float, ...]) -> str:
    shares = np.abs(scores / published - 1.0)
    return f"differs from the paper by up to {shares.max():.1%} ({SCORES[shares.argmax()]})"


def _coverage(runs: Array, published: tuple[float, ...]) -> str:
    # A figure that noise does not move is printed rounded, and so may fall just outside.
    margin = 1e-5 * np.array(published)
    outside = (runs.min(axis=0) - margin > published) | (runs.max(axis=0) + margin < published)
    if outside.any():
        return f"no run reaches the published {', '.join(np.array(SCORES)[outside])}"
    return "every published figure lies within the runs' range"
