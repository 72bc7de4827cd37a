"""The contract of `Differentiator`."""

import copy
import math
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fter_ros
from fter_ros import Differentiator
from fter_ros.core.checks import DISCRETIZATIONS
from fter_ros.core.gains import levant_gains

VALUES = np.random.default_rng(0).normal(size=20).tolist()


def follow(differentiator, values=VALUES, **step_arguments):
    return [differentiator.step(value, **step_arguments).tolist() for value in values]


def test_the_defaults_are_the_documented_ones():
    explicit = Differentiator("fter_p", 2, 1, 100.0, 0.01, levant_gains(3))
    assert follow(Differentiator()) == follow(explicit)


@pytest.mark.parametrize("discretization", DISCRETIZATIONS)
def test_every_pair_of_orders_holds_a_constant_from_the_first_sample(discretization):
    for n in range(1, 13):
        for n_f in range(13 - n):
            estimates = follow(Differentiator(discretization, n, n_f), [1e6] * 3)
            assert estimates == [[1e6] + [0.0] * n] * 3


@pytest.mark.parametrize("name", ["FTER-I", "fter-i", "Fter_I", "I"])
def test_the_papers_spelling_is_accepted(name):
    assert follow(Differentiator(name)) == follow(Differentiator("fter_i"))


def test_numbers_of_any_type_are_accepted():
    loose = Differentiator(order=np.int64(2), filter_order=1.0, lipschitz=100, tau="1e-2")
    assert follow(loose, [1, np.float32(2), np.array(4)]) == follow(Differentiator(), [1, 2, 4])


def test_dt_replaces_tau_for_one_step():
    assert follow(Differentiator(tau=1.0), dt=0.02) == follow(Differentiator(tau=0.02))
    once, always = Differentiator(), Differentiator()
    assert follow(once, dt=0.5) == follow(always, dt=0.5)
    assert follow(once) == follow(always, dt=0.01)


def test_gains_are_lambda_0_to_lambda_m():
    # Far from the signal the highest derivative moves by λ_0 L τ a step.
    differentiator = Differentiator("fter_p", 1, 0, lipschitz=10, tau=0.1, gains=[3.0, 7.0])
    assert follow(differentiator, [0.0, 1e3])[1][1] == pytest.approx(3.0)


def test_the_first_step_returns_the_initial_z():
    assert follow(Differentiator(initial_state=[9, 1, 2, 3]), [5.0]) == [[1.0, 2.0, 3.0]]


@pytest.mark.parametrize("initial_state", [None, [0.1, 1.0, 2.0, 3.0]])
def test_reset_starts_again_from_the_next_sample(initial_state):
    differentiator = Differentiator(initial_state=initial_state)
    follow(differentiator, VALUES[::-1])
    differentiator.reset()
    assert follow(differentiator) == follow(Differentiator(initial_state=initial_state))


def test_arrays_given_and_returned_are_not_the_state():
    start = np.array([0.0, 1.0, 2.0, 3.0])
    differentiator, untouched = (Differentiator(initial_state=start) for _ in range(2))
    start[:] = 7.0
    differentiator.step(1.0)[:] = 7.0
    assert untouched.step(1.0).tolist() == [1.0, 2.0, 3.0]
    assert follow(differentiator) == follow(untouched)


@pytest.mark.parametrize(
    ("name", "bad_values"),
    [
        ("discretization", ["euler", "", None]),
        ("order", [0, -1, 1.5, 13, 12, True, "two", None]),
        ("filter_order", [-1, 0.5, 12, 11, math.nan]),
        ("lipschitz", [0, -1.0, math.inf, math.nan, "big", [1, 2], 10**400]),
        ("tau", [0, -0.01, math.inf, None, 1j]),
        ("gains", [[], [1, 2, 3], [1, 2, 3, 0], [1, 2, 3, math.nan], 5, "levant"]),
        ("initial_state", [[], [0, 0, 0], [0, 0, 0, math.inf], np.zeros((4, 2))]),
    ],
)
def test_a_bad_setting_is_named(name, bad_values):
    for value in bad_values:
        with pytest.raises(ValueError, match=rf"\b{name}\b"):
            Differentiator(**{name: value})


@pytest.mark.parametrize("discretization", DISCRETIZATIONS)
@pytest.mark.parametrize("steps_before", [0, 5])
@pytest.mark.parametrize(
    ("name", "bad_values"),
    [("value", [math.nan, math.inf, -math.inf, None, "x", [1, 2]]), ("dt", [0, -1, math.nan])],
)
def test_a_bad_step_is_named_and_leaves_the_state(discretization, steps_before, name, bad_values):
    differentiator = Differentiator(discretization)
    follow(differentiator, VALUES[:steps_before])
    untouched = copy.deepcopy(differentiator)
    for value in bad_values:
        with pytest.raises(ValueError, match=f"^{name} must"):
            differentiator.step(**{"value": 1.0, name: value})
    assert follow(differentiator) == follow(untouched)


@pytest.mark.parametrize("arguments", [{"value": 1e308}, {"value": 1.0, "dt": 1e200}])
def test_an_overflow_is_refused_and_leaves_the_state(arguments):
    differentiator = Differentiator()
    follow(differentiator)
    untouched = copy.deepcopy(differentiator)
    with pytest.raises(ValueError, match="overflows"):
        differentiator.step(**arguments)
    assert follow(differentiator) == follow(untouched)


POSITIVE = st.floats(min_value=0.0, exclude_min=True, allow_infinity=False)


@pytest.mark.parametrize("discretization", DISCRETIZATIONS)
@given(
    n=st.integers(1, 6),
    n_f=st.integers(0, 6),
    lipschitz=POSITIVE,
    samples=st.lists(st.tuples(st.floats(), POSITIVE), min_size=3, max_size=8),
)
def test_any_input_gives_finite_estimates_or_a_value_error(
    discretization, n, n_f, lipschitz, samples
):
    differentiator = Differentiator(discretization, n, n_f, lipschitz)
    for value, dt in samples:
        try:
            estimates = differentiator.step(value, dt)
        except ValueError as error:
            assert "value" in str(error)
        else:
            assert np.isfinite(estimates).all()


def test_stepping_imports_nothing_heavier_than_numpy():
    script = "import sys, fter_ros; fter_ros.Differentiator().step(1.0); print(*sys.modules)"
    folder = Path(fter_ros.__file__).parents[1]
    modules = subprocess.check_output([sys.executable, "-c", script], cwd=folder, text=True).split()
    assert "numpy" in modules
    assert not {"rclpy", "scipy", "matplotlib"} & set(modules)
