import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from stream_driver import EPOCH, MS, SECOND, Driver, Sample, sensor, wave

from fter_ros.core.checks import DISCRETIZATIONS
from fter_ros.settings.declarations import SAMPLINGS


@pytest.mark.parametrize("bad", [math.nan, math.inf, -math.inf])
def test_a_non_finite_sample_is_dropped_and_counted(bad):
    samples = sensor(0, 4)
    samples[300] = samples[300]._replace(values=[bad])
    driver = Driver().play(samples)
    assert driver.velocity_error() < 0.01
    assert driver.counts.non_finite == 1
    assert "non_finite" in driver.problems()


@pytest.mark.parametrize("sampling", SAMPLINGS)
@pytest.mark.parametrize("discretization", DISCRETIZATIONS)
@pytest.mark.parametrize("huge", [1e308, -1e200, 1e30, 1e12])
@pytest.mark.parametrize("screening", [False, True])
def test_a_huge_value_is_soon_forgotten(sampling, discretization, huge, screening):
    samples = sensor(0, 8)
    samples[300] = samples[300]._replace(values=[huge])
    driver = Driver(sampling=sampling, discretization=discretization, screening=screening)
    assert np.isfinite(driver.play(samples).between()[1]).all()
    assert driver.velocity_error(6) < 0.2
    assert driver.counts.outliers == 1 if screening else driver.counts.overflows


@pytest.mark.parametrize("sampling", SAMPLINGS)
@pytest.mark.parametrize("period", [math.tau, 65536.0])
@pytest.mark.parametrize("direction", [1, -1])
def test_a_wrap_leaves_no_spike(sampling, period, direction):
    speed = direction * period
    samples = sensor(0, 6, signal=lambda t: speed * (t - EPOCH) / SECOND % period)
    driver = Driver(sampling=sampling, wrap=period, lipschitz=100 * period).play(samples)
    assert driver.between(2)[1][:, 1] == pytest.approx(speed, rel=1e-6)


def test_a_signal_far_from_zero_settles_as_fast_as_one_near_it():
    near = Driver().play(sensor(0, 3)).between()[1]
    far = Driver().play(sensor(0, 3, signal=lambda t: 1e6 + wave(t))).between()[1]
    np.testing.assert_allclose(far[:, 1:], near[:, 1:], atol=1e-4)


_VALUES = st.floats() | st.floats(-10, 10)
_STEPS = st.integers(-20 * MS, 40 * MS) | st.sampled_from([0, -(10**12), 10**17, SECOND])


@settings(max_examples=300)
@given(
    st.lists(st.tuples(_VALUES, st.integers(0, 50 * MS), _STEPS), min_size=1, max_size=60),
    st.sampled_from(SAMPLINGS),
    st.sampled_from([*DISCRETIZATIONS, "auto", "auto"]),
    st.sampled_from([0.0, 1.0]),
)
def test_whatever_comes_in_only_finite_numbers_go_out(events, sampling, discretization, wrap):
    now = stamp = EPOCH
    samples = []
    for value, wait, step in events:
        now, stamp = now + wait, stamp + step
        samples.append(Sample(now, [value], stamp))
    driver = Driver(sampling=sampling, discretization=discretization, wrap=wrap).play(samples)
    assert np.isfinite(driver.between(-1e9)[1]).all()
    assert driver.counts.non_finite == sum(not math.isfinite(value) for value, _, _ in events)
