import copy
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fter_ros import Differentiator, differentiate
from fter_ros.core.checks import DISCRETIZATIONS


def noisy(seed, count=400, glitches=False):
    rng = np.random.default_rng(seed)
    t = np.cumsum(rng.uniform(0.008, 0.012, count))
    values = np.sin(3 * t) + rng.normal(0, 2e-3, count)
    if glitches:
        values[count // 3] += 9
        values[count // 2 :] -= 4
    return t, values


def test_auto_needs_no_setting_and_screens_its_samples():
    t, values = noisy(0, 1000, glitches=True)
    velocity = differentiate(values, times=t, discretization="auto")[:, 1]
    assert abs(velocity - 3 * np.cos(3 * t))[100:].max() < 0.3
    raw = differentiate(values, times=t, discretization="auto", screening=False)[:, 1]
    assert abs(raw).max() > 10


@settings(max_examples=15)
@given(st.integers(0, 99), st.integers(-9, 9), st.integers(-5, 4), st.floats(-1e3, 1e3))
def test_the_units_of_value_and_time_and_an_offset_change_nothing_else(seed, a, b, offset):
    t, values = noisy(seed, glitches=True)
    unit, second = -3.0 * 10.0**a, 7.0 * 10.0**b
    plain, bars = differentiate(values, times=t, discretization="auto", stddev=True)
    scaled, scaled_bars = differentiate(
        unit * (values + offset), times=second * t, discretization="auto", stddev=True
    )
    units = unit / second ** np.arange(3)
    np.testing.assert_allclose((scaled / units - [offset, 0, 0])[10:], plain[10:], atol=1e-4)
    np.testing.assert_allclose((scaled_bars / abs(units))[10:], bars[10:], rtol=1e-3)


@pytest.mark.parametrize("discretization", ["auto", *DISCRETIZATIONS])
def test_steps_give_the_arrays_estimates_and_error_bars(discretization):
    _, values = noisy(1)
    how = {"discretization": discretization, "tau": 0.004, "bandwidth": 20}
    one_by_one = Differentiator(**how)
    stepped = [(one_by_one.step(value), one_by_one.stddev()) for value in values[:60]]
    estimates, bars = differentiate(values[:60], stddev=True, **how)
    np.testing.assert_allclose([z for z, _ in stepped], estimates, rtol=1e-5, atol=1e-6)
    np.testing.assert_allclose([bar for _, bar in stepped][1:], bars[1:], rtol=1e-5)
    assert (bars > 0).all()


@pytest.mark.parametrize("how", [{"discretization": "auto"}, {"lipschitz": 40}], ids=str)
def test_two_error_bars_cover_most_errors_and_are_not_far_too_wide(how):
    t, values = noisy(2, 3000)
    estimates, bars = differentiate(values, times=t, stddev=True, **how)
    errors, bars = abs(estimates[200:, 1] - 3 * np.cos(3 * t[200:])), bars[200:, 1]
    assert np.mean(errors < 2 * bars) > 0.9
    assert np.median(bars) < 4 * np.sqrt(np.mean(errors**2))


@given(st.lists(st.floats(allow_nan=False, allow_infinity=False), max_size=40))
def test_auto_gives_a_finite_row_for_every_sample(values):
    estimates, bars = differentiate(values, discretization="auto", stddev=True)
    assert estimates.shape == bars.shape == (len(values), 3)
    assert np.isfinite(estimates).all() and np.isfinite(bars).all()


def test_channels_and_a_reset_are_as_for_the_schemes():
    _, values = noisy(3, 50)
    both = differentiate(np.column_stack([values, -2 * values]), discretization="auto", order=3)
    assert both.shape == (50, 2, 4)
    np.testing.assert_allclose(both[:, 1], -2 * both[:, 0], atol=1e-6)
    auto = Differentiator("auto")
    first = [auto.step(value).tolist() for value in values]
    auto.reset()
    assert [auto.step(value).tolist() for value in values] == first


@pytest.mark.parametrize(
    ("how", "named"),
    [
        ({"order": 4}, "order"),
        ({"bandwidth": -1}, "bandwidth"),
        ({"bandwidth": 2, "min_bandwidth": 3}, "min_bandwidth"),
        ({"notch": [50, -1]}, "notch"),
        ({"notch": range(1, 10)}, "notch"),
        ({"initial_state": [0]}, "initial"),
    ],
)
def test_what_auto_cannot_take_is_named(how, named):
    with pytest.raises(ValueError, match=named):
        Differentiator("auto", **how)


@pytest.mark.parametrize("discretization", ["auto", "fter_p"])
def test_a_copy_and_a_pickle_go_on_as_the_original_does(discretization):
    _, values = noisy(4, 100, glitches=True)
    original = Differentiator(discretization, notch=17)
    for value in values[:34]:
        original.step(value)
    every = [copy.deepcopy(original), pickle.loads(pickle.dumps(original)), original]
    copied, unpickled, own = ([each.step(v).tolist() for v in values[34:]] for each in every)
    assert copied == unpickled == own


@pytest.mark.parametrize("discretization", ["auto", "fter_p"])
def test_a_notch_takes_a_tone_out_of_arrays_and_of_steps(discretization):
    t = np.arange(1500) / 250
    values = np.random.default_rng(5).normal(
        np.sin(2 * t) + 0.05 * np.sin(12 * 2 * np.pi * t), 1e-4
    )
    how = {"discretization": discretization, "tau": 1 / 250}
    plain, notched = (differentiate(values, notch=notch, **how) for notch in ((), 12))
    before, after = (np.std((z[:, 1] - 2 * np.cos(2 * t))[750:]) for z in (plain, notched))
    assert after < before / 5
    one_by_one = Differentiator(notch=[12], **how)
    np.testing.assert_array_equal([one_by_one.step(value) for value in values], notched)


def test_min_bandwidth_keeps_auto_quick_and_is_refused_for_a_scheme():
    noise = np.random.default_rng(6).normal(size=1500)
    free, quick = (
        differentiate(noise, discretization="auto", min_bandwidth=floor)[500:, 0].std()
        for floor in (0, 10)
    )
    assert quick > 2 * free
    with pytest.raises(ValueError, match='min_bandwidth needs discretization="auto"'):
        differentiate(noise, min_bandwidth=10)
