"""The zero-phase smoother finds the derivative without being told the noise."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fter_ros.analysis.evaluation.series import Series
from fter_ros.analysis.evaluation.smoother import smooth
from fter_ros.analysis.evaluation.spline import SplineFit
from fter_ros.core.errors import FterError

T = np.arange(3000) / 200
SINE = np.sin(3 * T)
NOISE = np.random.default_rng(0).normal(size=len(T))


def series(values, times=T):
    return Series(times, values, np.arange(len(times)) == 0)


def error(values, times=T, **options):
    inner = times[(times > 1) & (times < times[-1] - 1)]
    found = smooth(series(values, times), 1, **options)(inner)
    return np.sqrt(np.mean((found - 3 * np.cos(3 * inner)) ** 2))


@pytest.mark.parametrize("order", [4, 6])
def test_the_gain_is_one_half_at_the_bandwidth_and_the_phase_is_zero(order):
    wave = np.sin(2 * np.pi * 4 * T)
    spline, _ = SplineFit(T, 4.0, order).solve(wave, np.ones(len(T)))
    assert spline(T)[500:-500] == pytest.approx(wave[500:-500] / 2, abs=0.03)


def test_cross_validation_is_near_the_best_bandwidth():
    values = SINE + 0.01 * NOISE
    assert error(values) < 1.5 * min(error(values, bandwidth=hz) for hz in (0.7, 1, 1.4, 2, 3))


@pytest.mark.parametrize("size", [0.1, 10.0, 1e30])
@pytest.mark.parametrize("length", [1, 4])
def test_glitches_do_not_drag_it(size, length):
    clean = SINE + 0.001 * NOISE
    glitches = size * (np.arange(len(T)) % 170 < length)
    assert error(clean + np.roll(glitches, 60)) < 2 * error(clean)


def test_the_stairs_of_a_coarse_encoder_are_not_signal():
    assert error(0.1 * np.round(SINE / 0.1)) < 0.1  # Each stair is a jump at 20 per second.


def test_a_bandwidth_keeps_hum_out():
    assert error(SINE + 0.2 * np.sin(2 * np.pi * 20 * T), bandwidth=2.0) < 0.01


def test_irregular_samples_need_no_resampling():
    times = T + np.random.default_rng(1).uniform(0, 0.0045, len(T))
    assert error(np.sin(3 * times), times) < 1e-4


def test_a_long_oversampled_signal_has_no_seams():
    times = np.arange(250_000) / 10_000
    noise = np.random.default_rng(2).normal(0, 0.001, len(times))
    found = smooth(series(np.sin(3 * times) + noise, times), 1, bandwidth=3.0)(times[5000:-5000])
    assert found == pytest.approx(3 * np.cos(3 * times[5000:-5000]), abs=0.002)


@settings(max_examples=5)
@given(unit=st.floats(-9, 9), rate=st.floats(-2, 2))
def test_units_and_rate_play_no_part(unit, rate):
    values = SINE + 0.01 * NOISE
    plain = smooth(series(values), 1)
    scaled = smooth(series(10**unit * (values + 1000), T / 10**rate), 1)
    expected = plain(T[200:-200]) * 10 ** (unit + rate)
    assert scaled(T[200:-200] / 10**rate) == pytest.approx(expected, abs=1e-3 * expected.max())


def test_it_says_nothing_inside_a_gap():
    times = T + 5 * (T > 7)
    found = smooth(series(np.sin(3 * times), times), 1)(np.array([3.0, 9.0, 15.0]))
    assert found == pytest.approx([3 * np.cos(9), np.nan, 3 * np.cos(45)], abs=1e-3, nan_ok=True)


def test_runs_that_are_all_too_short_are_refused():
    with pytest.raises(FterError, match="in a row without a gap"):
        smooth(Series(T, SINE, np.arange(len(T)) % 10 == 0), 1)
