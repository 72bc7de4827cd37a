"""Scenario I, which has no noise, against the paper's Table 1."""

import numpy as np
import pytest

from fter_ros import differentiate
from fter_ros.analysis.paper.methods import FTER_E_PUBLISHED, GAINS, TABLE_1
from fter_ros.analysis.paper.scenarios import scenario_1
from fter_ros.analysis.paper.tables import chaotic_ensemble

LAST_DIGIT = 0.5e-4


def scores(discretization):
    t = 0.1 * np.arange(250)
    sin, cos = np.sin(t), np.cos(t)
    truth = np.column_stack([t**4 + sin, 4 * t**3 + cos, 12 * t**2 - sin, 24 * t - cos])
    settings = {"order": 3, "filter_order": 2, "lipschitz": 25, "gains": GAINS}
    estimates = differentiate(
        truth[:, 0], 0.1, discretization=discretization, initial_state=[0] * 6, **settings
    )
    errors = (estimates - truth)[99:]
    return [*np.abs(errors).max(axis=0), *np.sqrt((errors**2).mean(axis=0))]


def test_fter_d_matches_every_published_digit():
    assert scores("fter_d") == pytest.approx(TABLE_1["FTER-D"], abs=LAST_DIGIT)


def test_fter_e_matches_every_published_digit_once_w_is_decoupled():
    ours = scenario_1().scores(FTER_E_PUBLISHED).tolist()
    assert ours == pytest.approx(TABLE_1["FTER-E"], abs=LAST_DIGIT)


def test_the_published_fter_i_lies_inside_its_chaotic_ensemble():
    runs = chaotic_ensemble()
    assert (runs.min(axis=0) < TABLE_1["FTER-I"]).all()
    assert (runs.max(axis=0) > TABLE_1["FTER-I"]).all()
    assert (runs.max(axis=0) < 3 * runs.min(axis=0)).all()  # Not so wide that anything would fit.


@pytest.mark.parametrize(
    ("discretization", "expected"),
    [
        ("fter_e", [6.1044, 20.9551, 42.1825, 45.9796, 4.7127, 17.0752, 36.2262, 41.5570]),
        ("fter_p", [0.0, 0.0062, 0.2292, 3.7498, 0.0, 0.0060, 0.2189, 3.5827]),
    ],
)
def test_the_rows_that_the_paper_lacks_match_a_separate_implementation(discretization, expected):
    assert scores(discretization) == pytest.approx(expected, abs=LAST_DIGIT)
