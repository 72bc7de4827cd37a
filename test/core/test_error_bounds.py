"""How close the estimates come on signals whose derivatives are known."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.polynomial import Polynomial

from fter_ros import Differentiator
from fter_ros.core.checks import DISCRETIZATIONS
from fter_ros.core.schemes import output_coefficients


def sine(t, order):
    """sin t and its derivatives, all of which are bounded by 1."""
    return np.sin(np.add.outer(t, np.pi / 2 * np.arange(order + 1)))


def follow(differentiator, values):
    return np.array([differentiator.step(value) for value in values])


@pytest.mark.parametrize("n", range(1, 7))
@pytest.mark.parametrize("n_f", range(7))
def test_fter_p_meets_its_error_bound_tightly(n, n_f):
    tau = 0.1
    truth = sine(tau * np.arange(1200), n)
    estimates = follow(Differentiator("fter_p", n, n_f, 1.5, tau), truth[:, 0])
    largest = np.abs(estimates - truth)[-100:].max(axis=0)
    c = output_coefficients(n + 2)
    bound = np.array([c[i][n + 1] * tau ** (n + 1 - i) for i in range(1, n + 1)])
    assert largest[0] < 1e-12
    assert (largest[1:] <= bound).all()
    assert (largest[1:] >= 0.98 * bound).all()


@given(n=st.integers(1, 4), n_f=st.integers(0, 3), seed=st.integers(0, 2**32))
def test_fter_p_becomes_exact_on_polynomials_under_irregular_steps(n, n_f, seed):
    rng = np.random.default_rng(seed)
    intervals = rng.uniform(0.02, 0.1, 300)
    t = np.cumsum(intervals)
    curve = Polynomial(rng.uniform(-1, 1, n + 1), domain=[0, t[-1]])
    truth = np.column_stack([curve.deriv(i)(t) for i in range(n + 1)])
    differentiator = Differentiator("fter_p", n, n_f, lipschitz=100.0)
    estimates = [
        differentiator.step(*sample) for sample in zip(truth[:, 0], intervals, strict=True)
    ]
    rounding = 1e-11 / 0.02 ** np.arange(n + 1)
    assert (np.abs(estimates - truth)[-50:] < rounding).all()


@pytest.mark.parametrize("discretization", DISCRETIZATIONS)
@pytest.mark.parametrize(("n", "n_f"), [(1, 0), (2, 0), (1, 1), (2, 1), (3, 2)])
def test_the_error_of_derivative_i_is_of_order_n_plus_1_minus_i_in_tau(discretization, n, n_f):
    taus, largest = [0.02, 0.002], []
    for tau in taus:
        truth = sine(np.arange(0, 8, tau), n)
        # Near the truth, to skip the transient, but not on it, where FTER-I can stay by luck.
        start = [0.0] * n_f + (truth[0] + 0.3 * tau ** np.arange(n + 1, 0, -1)).tolist()
        differentiator = Differentiator(discretization, n, n_f, 2.0, tau, initial_state=start)
        errors = np.abs(follow(differentiator, truth[:, 0]) - truth)
        largest.append(errors[len(errors) // 5 :].max(axis=0))
    coarse, fine = largest
    # Where the new sample is used at once, z_0 equals it and has no error to measure.
    first = int(discretization == "fter_p" or (discretization == "fter_i" and n_f == 0))
    orders = np.log10(coarse[first:] / fine[first:])
    np.testing.assert_allclose(orders, np.arange(n + 1 - first, 0, -1), atol=0.3)


@pytest.mark.parametrize("discretization", DISCRETIZATIONS)
def test_the_filter_rejects_a_hum_as_large_as_the_signal(discretization):
    t = np.arange(0, 8, 0.001)
    truth = sine(t, 2)
    values = truth[:, 0] + np.cos(2 * np.pi * 50 * t)

    def velocity_error(filter_order):
        estimates = follow(Differentiator(discretization, 2, filter_order, 3.0, 0.001), values)
        return np.abs(estimates - truth)[len(t) // 2 :, 1].max()

    assert velocity_error(3) < 0.25 * velocity_error(0)


@given(
    discretization=st.sampled_from(DISCRETIZATIONS),
    n=st.integers(1, 6),
    n_f=st.integers(0, 6),
    exponent=st.integers(-300, 300),
    sign=st.sampled_from([-1, 1]),
)
def test_scaling_signal_and_lipschitz_together_scales_the_estimates(
    discretization, n, n_f, exponent, sign
):
    scale = 2.0**exponent  # Rounds alike, so even the chaotic schemes must agree to the bit.
    values = np.random.default_rng(0).normal(size=60)
    unscaled = follow(Differentiator(discretization, n, n_f, 5.0), values)
    scaled = follow(Differentiator(discretization, n, n_f, 5.0 * scale), sign * scale * values)
    np.testing.assert_array_equal(scaled, sign * scale * unscaled)


@pytest.mark.parametrize("discretization", DISCRETIZATIONS)
def test_the_units_of_value_and_time_do_not_matter(discretization):
    values = np.random.default_rng(0).normal(size=30)
    metres_seconds = follow(Differentiator(discretization, 2, 1, 50.0, 0.01), values)
    per_millisecond = 39.37 / 1000.0 ** np.arange(4)  # Inches, and their derivatives.
    other = Differentiator(discretization, 2, 1, 50.0 * per_millisecond[3], 10.0)
    np.testing.assert_allclose(
        follow(other, 39.37 * values) / per_millisecond[:3], metres_seconds, rtol=1e-9, atol=1e-10
    )
