"""The step against the equations of docs/mathematics.md, written out with nothing shared."""

from math import factorial

import numpy as np
import pytest
from numpy.polynomial import polynomial
from scipy.optimize import brentq

from fter_ros import Differentiator
from fter_ros.core.checks import DISCRETIZATIONS
from fter_ros.core.gains import levant_gains
from fter_ros.core.schemes import build_scheme, output_coefficients
from fter_ros.core.step import SchemeState

ALL_ORDERS = [(n, n_f) for n in range(1, 13) for n_f in range(13 - n)]


def state_at(x, scheme, lipschitz=1.0):
    state = SchemeState(scheme, lipschitz)
    state.load(x)
    return state


def phi(size, tau):
    return sum(tau**k / factorial(k) * np.eye(size, k=k) for k in range(size))


def paper_matrices(discretization, n, n_f, tau):
    """Return A, h and B of x⁺ = A x − h g − B u."""
    size = n + n_f + 1
    if discretization == "fter_d":
        a, b = np.eye(size) + tau * np.eye(size, k=1), tau * np.eye(size)
        a[n_f:, n_f:] = phi(n + 1, tau)
    else:
        a, b = phi(size, tau), np.triu(phi(size + 1, tau)[:-1, 1:])
        a[:n_f, n_f + 1 :] = 0.0
    return a, np.concatenate([a[:n_f, n_f], np.zeros(n + 1)]), b


def seeber_coefficients(size):
    """Row i is the series of (−ln(1 − ∇))^i, which is (τ d/dt)^i in backward differences ∇."""
    logarithm = [0.0] + [1 / k for k in range(1, size)]
    return np.array(
        [np.pad(polynomial.polypow(logarithm, i), (0, size))[:size] for i in range(size)]
    )


def explicit_injection(k, w_1):
    m = len(k) - 1
    return k * abs(w_1) ** (np.arange(m, -1, -1) / (m + 1)) * np.sign(w_1)


def implicit_injection(k, a, b):
    m = len(k) - 1
    if abs(b) <= a[m]:
        r, xi = 0.0, b / a[m]
    else:
        top = abs(b) ** (1 / (m + 1))
        r, xi = brentq(lambda r: np.polyval([1, *a], r) - abs(b), 0, top, xtol=1e-300), np.sign(b)
    return k * r ** np.arange(m, -1, -1) * xi


def fter_p_step(x, g, n, n_f, k, tau):
    w, z = x[:n_f].copy(), phi(n + 1, tau) @ x[n_f:]
    b = z[0] - g
    for i in reversed(range(n_f)):
        b = w[i] = w[i] + tau * b
    u = implicit_injection(k, k * tau ** np.arange(1, len(k) + 1), b)
    c = np.zeros(len(k) + 1)
    for i in reversed(range(len(k))):
        c[i] = tau * (u[i] + c[i + 1])
    weights = seeber_coefficients(n + 1)
    for i in range(n + 1):
        z[i] -= sum(weights[i, j] * tau ** (j - i) * c[n_f + j] for j in range(i, n + 1))
    return np.concatenate([w - c[:n_f], z])


def reference_step(discretization, n, n_f, gains, lipschitz, tau, x, previous, sample):
    k = np.array(gains[::-1]) * lipschitz ** (np.arange(1, len(x) + 1) / len(x))
    if discretization == "fter_p":
        return fter_p_step(x, sample, n, n_f, k, tau)
    a, h, b = paper_matrices(discretization, n, n_f, tau)
    free = a @ x - h * previous
    if discretization == "fter_i":
        return free - b @ implicit_injection(k, b[0] * k, free[0] if n_f else free[0] - sample)
    return free - b @ explicit_injection(k, x[0] if n_f else x[0] - previous)


@pytest.mark.parametrize("discretization", DISCRETIZATIONS)
@pytest.mark.parametrize("error_size", [1e-12, 1e-2, 1.0, 1e6])  # From the dead zone to far out.
def test_one_step_follows_the_equations_at_every_order(discretization, error_size):
    rng = np.random.default_rng(0)
    for n, n_f in ALL_ORDERS:
        size = n + n_f + 1
        tau, lipschitz = 10 ** rng.uniform(-3, 0), 10 ** rng.uniform(-2, 4)
        gains = tuple((levant_gains(size - 1) * rng.uniform(0.5, 2.0, size)).tolist())
        units = error_size * lipschitz * tau ** np.arange(size, 0, -1)
        x = units * rng.normal(size=size)
        previous, sample = (units[n_f] * rng.normal(size=2)).tolist()

        state = state_at(x.tolist(), build_scheme(discretization, n, n_f, gains), lipschitz)
        state.step(previous, sample, tau)

        expected = reference_step(
            discretization, n, n_f, gains, lipschitz, tau, x, previous, sample
        )
        np.testing.assert_allclose(
            state.x[:size] / units, expected / units, rtol=1e-9, atol=1e-9, err_msg=f"{n=}, {n_f=}"
        )


@pytest.mark.parametrize("discretization", DISCRETIZATIONS)
@pytest.mark.parametrize(("n", "n_f"), [(1, 0), (3, 0), (2, 1), (3, 2)])
def test_each_estimate_is_for_the_instant_of_its_sample(discretization, n, n_f):
    rng = np.random.default_rng(1)
    samples, intervals = rng.normal(size=15), rng.uniform(0.005, 0.05, 15)
    differentiator = Differentiator(discretization, n, n_f, lipschitz=30.0)
    x = np.zeros(n + n_f + 1)
    x[n_f] = samples[0]
    assert differentiator.step(samples[0]).tolist() == x[n_f:].tolist()
    for previous, sample, dt in zip(samples, samples[1:], intervals, strict=False):
        gains = levant_gains(n + n_f)
        x = reference_step(discretization, n, n_f, gains, 30.0, dt, x, previous, sample)
        np.testing.assert_allclose(differentiator.step(sample, dt), x[n_f:], rtol=1e-8, atol=1e-10)


@pytest.mark.parametrize("discretization", ["fter_i", "fter_p"])
def test_an_implicit_step_returns_the_time_scale_of_the_new_w_1(discretization):
    x, dt, lipschitz = [0.3, -0.2, 1.0, 0.5], 0.01, 7.0
    state = state_at(x, build_scheme(discretization, 2, 1), lipschitz)
    s = state.step(0.1, 0.2, dt)
    assert abs(state.x[0]) == pytest.approx(lipschitz * (s * dt) ** 4, rel=1e-11)


def test_taylor_predicts_any_entry():
    x = [3.0, -1.0, 4.0, 1.5, -9.0]
    state = state_at(x, build_scheme("fter_p", 4, 0))
    assert [state.taylor(i, 0.3) for i in range(5)] == pytest.approx(phi(5, 0.3) @ x)


def test_output_coefficients_turn_backward_differences_into_derivatives():
    np.testing.assert_allclose(output_coefficients(14), seeber_coefficients(14), rtol=1e-13)


def test_levants_gains_round_to_the_papers():
    assert np.round(levant_gains(5), 2).tolist() == [1.1, 6.75, 20.26, 32.24, 23.72, 7.0]
