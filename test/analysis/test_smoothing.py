"""The smoother finds the derivative with no lag, without being told the noise."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.signal import lfilter

from fter_ros import differentiate
from fter_ros.analysis.smoothing.ladder import smooth_run
from fter_ros.analysis.smoothing.spline import low_pass

TICKS = np.arange(2000.0)
T = TICKS / 200
SINE, SPEED = np.sin(3 * T), 3 * np.cos(3 * T)
NOISE = np.random.default_rng(0).normal(size=len(T))


def rms(errors):
    return np.sqrt(np.mean(errors**2))


def error(values, truth=SPEED, times=T, **options):
    found = differentiate(values, times=times, **{"smooth": True, **options})
    return rms((found[:, 1] - truth)[50:-50])


@pytest.mark.parametrize("order", [4, 5])
def test_a_rung_has_the_gain_one_half_at_its_bandwidth_and_no_phase(order):
    wave = np.sin(2 * np.pi * 4 * T)
    assert low_pass(TICKS, wave, 4 / 200, order)(TICKS[500:-500]) == pytest.approx(
        wave[500:-500] / 2, abs=0.03
    )


@pytest.mark.parametrize(
    "noise",
    [0.01 * NOISE, lfilter([0.004], [1, -0.8], NOISE), 0.1 * np.round(SINE / 0.1) - SINE],
    ids=["white", "coloured", "counts"],
)
def test_it_is_near_the_best_low_pass_and_far_better_than_auto(noise):
    values = SINE + noise
    tuned = [
        200 * low_pass(TICKS, values, hertz / 200, 4)(TICKS, 1) for hertz in (0.7, 1, 1.4, 2, 3)
    ]
    assert error(values, screening=False) < 2 * min(rms((speed - SPEED)[50:-50]) for speed in tuned)
    assert error(values) < 0.5 * error(values, smooth=False, discretization="auto")


def test_the_bandwidth_follows_the_motion():
    burst = np.exp(-((T - 5) ** 2) * 20) * np.sin(60 * T)
    found = smooth_run(T, SINE + burst + 0.01 * NOISE, 1, 0.0).bandwidth
    assert found[1000] > 2 * found[200]


@pytest.mark.parametrize(("noise", "drift"), [(0.3, 0), (0.03, 10)])
def test_a_long_steady_oscillation_is_not_taken_for_noise(noise, drift):
    t = np.arange(30_000.0)
    values = np.sin(t / 8) + drift * np.sin(t / 2000)
    values += np.random.default_rng(1).normal(0, noise, len(t))
    speed = np.cos(t / 8) / 8 + drift * np.cos(t / 2000) / 2000
    assert rms(smooth_run(t, values, 1, 0.0).estimates[1] - speed) < 0.2 * rms(speed)


@pytest.mark.parametrize("count", [300, 2000])
@pytest.mark.parametrize("memory", [0.0, 0.6])
def test_noise_about_a_rest_is_not_taken_for_motion(count, memory):
    noise = lfilter([1], [1, -memory], NOISE[:count])
    assert error(noise, 0.0, TICKS[:count]) < 10 / count


def test_the_error_bars_cover_each_derivative_and_are_not_idle():
    found, bars = differentiate(SINE + 0.01 * NOISE, times=T, order=3, smooth=True, stddev=True)
    errors = np.abs(found - np.column_stack([SINE, SPEED, -9 * SINE, -9 * SPEED]))
    assert (np.mean(errors < 2 * bars, axis=0) > 0.93).all()
    assert (np.median(bars, axis=0) < 10 * np.sqrt(np.mean(errors**2, axis=0))).all()


@pytest.mark.parametrize("size", [0.1, 10.0, 1e30])
@pytest.mark.parametrize(("length", "every"), [(1, 170), (2, 170), (4, 700)])
def test_glitches_do_not_drag_it(size, length, every):
    """A longer glitch is two jumps to screening, which takes frequent jumps for motion."""
    clean = SINE + 0.001 * NOISE
    glitches = size * (np.arange(len(T)) % every < length)
    assert error(clean + np.roll(glitches, 60)) < 2 * error(clean)


def test_a_jump_stays_in_the_value_and_out_of_the_velocity():
    jump = 5.0 * (T > 4)
    found = differentiate(SINE + jump + 0.001 * NOISE, times=T, smooth=True)
    assert found[:, 0] == pytest.approx(SINE + jump, abs=0.005)
    assert found[:, 1] == pytest.approx(SPEED, abs=0.1)


def test_a_frozen_reading_is_bridged_with_wider_bars():
    values = SINE + 0.001 * NOISE
    values[1040:1052] = values[1039]
    found, bars = differentiate(values, times=T, smooth=True, stddev=True)
    assert found[1000:1100, 1] == pytest.approx(SPEED[1000:1100], abs=0.02)
    assert bars[1046, 0] > bars[1000, 0]


def test_a_bandwidth_keeps_hum_out():
    assert error(SINE + 0.2 * np.sin(2 * np.pi * 20 * T), bandwidth=2.0) < 0.03


def test_a_notch_keeps_hum_out():
    values = SINE + 0.2 * np.sin(2 * np.pi * 20 * T) + 0.001 * NOISE
    found = differentiate(values, times=T, smooth=True, notch=[20])
    assert rms((found[:, 1] - SPEED)[400:]) < 0.02 < error(values)


def test_irregular_samples_and_gaps_need_no_resampling():
    times = T + np.random.default_rng(1).uniform(0, 0.0045, len(T)) + 5 * (T > 7)
    assert error(np.sin(3 * times), 3 * np.cos(3 * times), times) < 1e-3


def test_clumped_times_keep_their_scale():
    times = T[TICKS.astype(int) // 4 * 4 + 3] + 1e-9 * TICKS
    assert error(SINE + 0.001 * NOISE, SPEED, times) < 0.1


@pytest.mark.parametrize("count", [0, 1, 2, 11])
def test_too_few_samples_get_the_estimates_of_auto(count):
    found = differentiate(SINE[:count], smooth=True, stddev=True)
    assert np.array_equal(found, differentiate(SINE[:count], discretization="auto", stddev=True))


def test_channels_are_smoothed_apart():
    both = differentiate(np.column_stack([SINE, 0 * T + 7]), 0.005, order=1, smooth=True)
    assert both[:, 0, 1] == pytest.approx(SPEED, abs=1e-3)
    assert (both[:, 1] == [7, 0]).all()


@settings(max_examples=5)
@given(unit=st.floats(-100, 100), rate=st.floats(-9, 9))
def test_units_and_rate_play_no_part(unit, rate):
    values = SINE + 0.01 * NOISE
    plain = differentiate(values, 1.0, smooth=True)[:, 1]
    scaled = differentiate(10**unit * (values + 1000), 10**-rate, smooth=True)[:, 1]
    assert scaled / 10 ** (unit + rate) == pytest.approx(plain, abs=1e-3 * plain.max())


@settings(max_examples=30)
@given(
    samples=st.lists(
        st.tuples(st.floats(1e-6, 1e3), st.floats(-1e300, 1e300)), min_size=12, max_size=60
    ),
    screening=st.booleans(),
)
@pytest.mark.filterwarnings("error")
def test_any_samples_give_finite_estimates(samples, screening):
    steps, values = np.transpose(samples)
    options = {"times": np.cumsum(steps), "screening": screening}
    found, bars = differentiate(values, smooth=True, stddev=True, **options)
    assert np.isfinite(found).all()
    assert (bars >= 0).all()
