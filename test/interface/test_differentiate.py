"""The contract of `differentiate`."""

import math

import numpy as np
import pytest

from fter_ros import Differentiator, differentiate
from fter_ros.core.checks import DISCRETIZATIONS

VALUES = np.random.default_rng(0).normal(size=(40, 3))
TIMES = np.cumsum(np.random.default_rng(1).uniform(0.005, 0.02, 40))


@pytest.mark.parametrize("shape", [(0,), (1,), (7,), (0, 2), (1, 2), (7, 1), (7, 3)])
def test_the_derivatives_are_a_last_axis(shape):
    assert differentiate(np.ones(shape)).shape == (*shape, 3)
    assert differentiate(np.ones(shape), times=TIMES[: shape[0]], order=3).shape == (*shape, 4)


@pytest.mark.parametrize("discretization", DISCRETIZATIONS)
@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"order": 3, "filter_order": 0, "lipschitz": 7.0, "tau": 0.1},
        {"gains": [1.2, 4.0, 5.0, 3.0], "initial_state": [0.1, 1.0, 2.0, 3.0]},
    ],
)
def test_it_returns_what_stepping_does(discretization, settings):
    differentiator = Differentiator(discretization, **settings)
    expected = [differentiator.step(value) for value in VALUES[:, 0]]
    estimates = differentiate(VALUES[:, 0], discretization=discretization, **settings)
    np.testing.assert_array_equal(estimates, expected)


def test_times_give_each_step_its_own_dt():
    differentiator = Differentiator()
    intervals = np.diff(TIMES, prepend=0.0)
    expected = [differentiator.step(*step) for step in zip(VALUES[:, 0], intervals, strict=True)]
    np.testing.assert_array_equal(differentiate(VALUES[:, 0], times=TIMES), expected)


@pytest.mark.parametrize("lipschitz", [5.0, [1.0, 20.0, 400.0]])
def test_channels_are_independent_and_may_have_their_own_bound(lipschitz):
    together = differentiate(VALUES, lipschitz=lipschitz)
    for channel, bound in enumerate(np.broadcast_to(lipschitz, 3)):
        alone = differentiate(VALUES[:, channel], lipschitz=bound)
        np.testing.assert_array_equal(together[:, channel], alone)


def test_lists_and_integers_are_taken_as_floats():
    expected = differentiate(np.array([3.0, 1.0, 2.0]), 1.0)
    np.testing.assert_array_equal(differentiate([3, 1, 2], times=[0, 1, 2]), expected)
    np.testing.assert_array_equal(differentiate(np.array([3, 1, 2], np.uint8), 1), expected)


def test_the_input_is_left_as_it_was():
    values, times = VALUES[:, 0].copy(), TIMES.copy()
    differentiate(values, times=times)
    assert (values == VALUES[:, 0]).all() and (times == TIMES).all()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"values": [0, 1, math.nan]}, r"values\[2\] is nan"),
        ({"values": [[0, 1], [math.inf, 1]]}, r"values\[1, 0\] is inf"),
        ({"values": np.ma.masked_equal([0, -999, 2], -999)}, r"values\[1\] is nan"),
        ({"values": 1.0}, "values must have the shape"),
        ({"values": np.ones((2, 2, 2))}, "values must have the shape"),
        ({"values": np.ones((2, 0))}, "at least one channel"),
        ({"values": ["a", "b"]}, "values must be an array of real numbers"),
        ({"values": [1j, 2j]}, "values must be an array of real numbers"),
        ({"values": [0, 10**400]}, "values must be an array of real numbers"),
        ({"values": [0, 0, 1e308, 0, 0]}, "values near index 2 .* overflows"),
        ({"tau": 0}, "tau must be above 0"),
        ({"tau": 0.1, "times": [0, 1, 2]}, "tau or times"),
        ({"times": [0, 1]}, r"times must have the shape \(3,\)"),
        ({"times": [0, 1, 1]}, r"times\[2\] does not"),
        ({"times": [0, math.nan, 1]}, r"times\[1\] is nan"),
        ({"times": np.arange(3).astype("datetime64[s]")}, "times must be an array of real"),
        ({"lipschitz": [1, 2]}, "lipschitz must be one number or one per channel"),
        ({"order": 7, "filter_order": 6}, r"order \+ filter_order must be at most 12"),
        ({"values": [], "discretization": "euler"}, "discretization"),
    ],
)
def test_a_mistake_is_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        differentiate(**{"values": [0.0, 1.0, 2.0], **arguments})
