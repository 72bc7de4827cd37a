import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fter_ros.core.root import Polynomial
from fter_ros.core.schemes import build_scheme

TARGETS = [*np.logspace(-300, 300, 61).tolist(), *np.logspace(-6, 14, 81).tolist()]


def coefficients(discretization, m):
    return build_scheme(discretization, m, 0).feedback[0]


def residual(c, target, iterations=40):
    """Relative to the target, and in exact arithmetic."""
    s = Fraction(Polynomial(c, iterations).positive_root(target))
    value = Fraction(1)
    for coefficient in c[:-1]:
        value = value * s + Fraction(coefficient)
    return abs(float(value * s / Fraction(target) - 1))


@pytest.mark.parametrize("discretization", ["fter_i", "fter_p"])
@pytest.mark.parametrize("m", range(1, 13))
def test_a_few_iterations_leave_a_tiny_residual_at_every_size(discretization, m):
    c = coefficients(discretization, m)
    assert max(residual(c, target, iterations=7) for target in TARGETS) < 1e-12


@given(
    decades=st.lists(st.floats(-12, 12), min_size=2, max_size=13),
    exponent=st.floats(-290, 300) | st.floats(-10, 20),
)
def test_the_residual_is_tiny_for_any_gains(decades, exponent):
    assert residual([10.0**decade for decade in decades], 10.0**exponent) < 1e-12


def test_a_root_that_underflows_is_zero():
    assert Polynomial([1e30, 1.0]).positive_root(1e-300) == 0.0


@pytest.mark.parametrize("target", [math.inf, math.nan])
def test_a_target_that_is_not_finite_ends_the_search_and_shows_in_the_result(target):
    assert not math.isfinite(Polynomial(coefficients("fter_p", 5)).positive_root(target))
