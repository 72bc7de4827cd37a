import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fter_ros.core.notch import Notch

NOISE = 1e-3
TIMES = np.arange(0, 12, 1 / 250)


def cleaned(notch, times, values):
    steps = np.diff(times, prepend=times[0])
    return np.array([notch.clean(*pair) for pair in zip(values.tolist(), steps, strict=True)])


def motion(times):
    noise = np.random.default_rng(0).normal(0, NOISE, len(times))
    return np.sin(2 * times) + 0.5 * np.cos(3.3 * times) + noise


def tone(cycles, amplitude=0.05):
    return amplitude * np.sin(2 * np.pi * cycles + 1)


def left_over(frequencies, times, wanted, tones, after=3.0, wrap=0.0):
    """The most that the notch leaves or adds, in units of the noise."""
    miss = cleaned(Notch(frequencies, wrap), times, wanted + tones) - wanted
    return np.abs(miss[times > after]).max() / NOISE


@pytest.mark.parametrize(
    ("rate", "hertz"), [(1000, 50), (250, 12), (60, 20), (100, 60), (100, 50.03), (30, 50)]
)
def test_a_tone_is_removed_below_at_and_above_nyquist(rate, hertz):
    times = np.arange(0, 8, 1 / rate)
    assert left_over([round(hertz)], times, motion(times), tone(hertz * times)) < 2


@pytest.mark.parametrize(
    "cycles",
    [21.5 * TIMES, 20 * TIMES + 0.1 * TIMES**2, 20 * TIMES + 0.5 * np.sin(TIMES / 2)],
    ids=["misjudged", "rising", "wandering"],
)
def test_a_drifting_tone_is_followed(cycles):
    assert left_over([20], TIMES, motion(TIMES), tone(cycles)) < 3


def test_a_tone_that_sets_in_late_is_removed():
    tones = tone(20.3 * TIMES) * (TIMES > 6)
    assert left_over([20], TIMES, motion(TIMES), tones, after=8) < 2


def test_eight_tones_are_removed_and_nine_are_refused():
    frequencies = [11, 22, 33, 44, 50, 52, 77, 100]
    tones = sum(tone(hertz * TIMES) for hertz in frequencies)
    assert left_over(frequencies, TIMES, motion(TIMES), tones) < 4
    with pytest.raises(ValueError, match="1 to 8 frequencies, not 9"):
        Notch([*frequencies, 5])


def test_uneven_samples_and_gaps_keep_the_phase():
    rng = np.random.default_rng(1)
    times = TIMES + rng.uniform(-0.0015, 0.0015, len(TIMES))
    times = times[(rng.random(len(times)) > 0.2) & (times % 4 < 3.8)]
    assert left_over([20], times, motion(times), tone(20 * times)) < 4


@pytest.mark.parametrize(
    ("offset", "speed", "acceleration"), [(1e7, 0, 0), (0, 1e5, 0), (0, 0, 1e3)]
)
def test_a_parabola_passes_with_no_lag(offset, speed, acceleration):
    wanted = motion(TIMES) + offset + speed * TIMES + acceleration * TIMES**2 / 2
    assert left_over([20], TIMES, wanted, tone(20 * TIMES)) < 2


@pytest.mark.parametrize(
    "fault",
    [
        5.0 * (np.arange(len(TIMES)) % 97 == 50),
        1e30 * (np.arange(len(TIMES)) == 1000),
        40.0 * (np.arange(len(TIMES)) % 500 > 496),
        1e9 * (np.arange(len(TIMES)) % 3 == 1) * (TIMES < 0.04),
        3.0 * (TIMES // 0.7),
        20.0 * np.abs(TIMES - 6.001),
    ],
    ids=["spikes", "huge", "bursts", "at the start", "jumps", "corner"],
)
def test_a_fault_passes_and_does_not_ring(fault):
    assert left_over([20], TIMES, motion(TIMES) + fault, tone(20 * TIMES)) < 2


@pytest.mark.parametrize(("speed", "wrap"), [(60, 0.0), (400, 2 * np.pi)])
def test_a_wheel_loses_its_ripple_across_wraps(speed, wrap):
    hertz = speed / (2 * np.pi)
    ripple = tone(hertz * TIMES)
    readings = (speed * TIMES + motion(TIMES) / 10 + ripple) % (2 * np.pi)
    assert left_over([hertz], TIMES, readings - ripple, ripple, wrap=wrap) < 2


@pytest.mark.parametrize("hertz", [10, 50, 124.9, 125, 249, 250, 251, 1e4])
def test_an_absent_tone_changes_next_to_nothing(hertz):
    wanted = motion(TIMES)
    change = (cleaned(Notch([hertz]), TIMES, wanted) - wanted)[TIMES > 1]
    assert np.sqrt(np.mean(change**2)) < 0.2 * NOISE


def test_motion_beyond_the_reach_of_the_drift_is_kept():
    wanted = motion(TIMES) + tone(12 * TIMES)
    assert left_over([20], TIMES, wanted, 0.0) < 5


def test_a_frozen_reading_stays_exactly_frozen():
    values = motion(TIMES) + tone(20 * TIMES)
    values[1000:1100] = values[1000]
    assert np.ptp(cleaned(Notch([20]), TIMES, values)[1000:1100]) == 0


def test_a_restart_forgets_everything():
    notch, values = Notch([20]), motion(TIMES[:500]) + tone(21 * TIMES[:500])
    first = cleaned(notch, TIMES[:500], values)
    notch.restart()
    assert np.array_equal(cleaned(notch, TIMES[:500], values), first)


@given(st.integers(-40, 40))
def test_the_unit_plays_no_part(exponent):
    times, scale = TIMES[:100], 2.0**exponent
    values = motion(times) + tone(20 * times)
    scaled = cleaned(Notch([20]), times, scale * values) / scale
    assert scaled == pytest.approx(cleaned(Notch([20]), times, values), abs=1e-9)


@given(
    st.lists(st.floats(1e-6, 1e9), min_size=1, max_size=3),
    st.lists(st.tuples(st.floats(), st.floats(0, 1e10)), max_size=60),
)
def test_a_finite_reading_stays_finite(frequencies, samples):
    notch = Notch(frequencies)
    for value, dt in samples:
        assert math.isfinite(notch.clean(value, dt)) == math.isfinite(value)
