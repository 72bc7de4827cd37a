"""A fixed scheme that has lost the signal says so."""

import numpy as np
import pytest

from fter_ros import Differentiator, differentiate
from fter_ros.core.checks import DISCRETIZATIONS

pytestmark = pytest.mark.filterwarnings("error")

T = np.arange(1000) / 100
ENCODER, VELOCITY = 4096 * np.sin(2 * T), 8192 * np.cos(2 * T)


@pytest.mark.parametrize("advice", [{"discretization": "auto"}, {"lipschitz": 1e5}], ids=str)
def test_the_warning_gives_advice_that_works(advice):
    with pytest.warns(RuntimeWarning, match='lipschitz=100 is too small.*"auto"') as caught:
        wrong = differentiate(ENCODER)
    assert [warning.filename for warning in caught] == [__file__]
    assert abs(wrong[:, 1] - VELOCITY)[300:].max() > 4000
    assert abs(differentiate(ENCODER, **advice)[:, 1] - VELOCITY)[300:].max() < 10


def test_one_warning_names_the_first_channel_that_is_lost():
    with pytest.warns(RuntimeWarning, match="lost channel 1") as caught:
        differentiate(np.column_stack([np.sin(T), ENCODER, ENCODER]))
    assert len(caught) == 1


@pytest.mark.parametrize("discretization", DISCRETIZATIONS)
def test_stepping_warns_once(discretization):
    differentiator = Differentiator(discretization)
    with pytest.warns(RuntimeWarning, match="lost the signal") as caught:
        for value in ENCODER:
            differentiator.step(value)
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize("discretization", DISCRETIZATIONS)
@pytest.mark.parametrize(
    "values",
    [
        np.sin(2 * T),
        np.sin(2 * T) + np.random.default_rng(0).normal(0, 0.1, len(T)),
        np.round(3 * np.sin(T / 2)),
        np.sin(T) + 5 * (T > 3),
    ],
    ids=["clean", "noisy", "stairs", "jump"],
)
def test_a_signal_within_the_bound_gives_no_warning(discretization, values):
    assert np.isfinite(differentiate(values, discretization=discretization)).all()
