import math

import numpy as np
import pytest
from fault_rig import Run, Sensor, both_estimators, each_sensor
from stream_driver import Driver, sensor

from fter_ros.settings.declarations import SAMPLINGS


@both_estimators
@each_sensor
@pytest.mark.parametrize("size", [-40.0, 0.6])
def test_z_0_follows_a_jump_and_the_velocity_carries_on(is_auto, sensor, size):
    t = sensor.times
    values = sensor.values + (t >= 6) * size * sensor.unit
    run = Run(t, values, **sensor.settings(is_auto))
    assert abs(run.errors(sensor.velocity)).max() < sensor.allowed(is_auto)
    after = run.between(6.2)
    measured = np.interp(run.times[after], t, values)
    np.testing.assert_allclose(run.z[after, 0], measured, atol=0.03 * sensor.unit)
    assert run.between(5, 7).sum() == 2 * sensor.rate
    (warning,) = run.warnings
    assert "jumps" in warning and "1, the first at 6.000 s" in warning


@both_estimators
@pytest.mark.parametrize("zeros", [1, 2, 3, 4, 25])
@pytest.mark.parametrize("speed", [0.0, 0.5])
def test_zeros_before_the_first_reading_give_no_velocity(is_auto, zeros, speed):
    t = np.arange(300) / 50
    values = np.where(np.arange(300) < zeros, 0, 120 + speed * t)
    run = Run(t, values, **({} if is_auto else {"lipschitz": 1}))
    assert abs(run.z[:, 1]).max() <= 1.05 * speed
    assert run.z[-1, :2] == pytest.approx([values[-1], speed], abs=1e-3)
    assert run.counts.jumps == 1


@both_estimators
@pytest.mark.parametrize("period", [math.tau, 4096.0])
def test_jumps_of_one_size_suggest_the_wrap_that_cures_them(is_auto, period):
    spindle = Sensor(unit=period / 6, drift=4.0)
    t, values, settings = spindle.times, spindle.values % period, spindle.settings(is_auto)
    run = Run(t, values, **settings)
    assert abs(run.errors(spindle.velocity)).max() < spindle.allowed(is_auto)
    assert run.warnings[0].endswith(f"set wrap to {period!r}")
    assert not Run(t, values, wrap=period, **settings).warnings


@both_estimators
@each_sensor
@pytest.mark.parametrize("offsets", [[30], [16, 16], [-20, 45, 9]], ids=str)
def test_glitches_are_bridged(is_auto, sensor, offsets):
    values, first = sensor.values, round(6 * sensor.rate)
    values[first : first + len(offsets)] += sensor.unit * np.array(offsets)
    run = Run(sensor.times, values, **sensor.settings(is_auto))
    assert abs(run.errors(sensor.velocity)).max() < sensor.allowed(is_auto)
    assert abs(run.z[:, 0]).max() < 1.01 * sensor.values.max()
    assert (run.counts.outliers, run.counts.jumps) == (len(offsets), 0)
    assert np.flatnonzero(~run.result.logs[0]["passed"])[0] == first


@both_estimators
@each_sensor
@pytest.mark.parametrize("fault", ["zeros", "frozen", "garbage", "out of range"])
def test_a_long_fault_is_bridged_with_wider_error_bars_and_then_stale(is_auto, sensor, fault):
    t, values = sensor.times, sensor.values
    during = (t >= 7) & (t < 7.6)
    values[during] = {
        "frozen": values[t < 7][-1],
        "garbage": np.random.default_rng(1).normal(0, 500 * sensor.unit, during.sum()),
    }.get(fault, 0)
    limits = {"valid_range": [sensor.unit, 99 * sensor.unit]} if fault == "out of range" else {}
    run = Run(t, values, **sensor.settings(is_auto), **limits)
    assert abs(run.errors(sensor.velocity)).max() < sensor.allowed(is_auto)
    bars = run.result.stddev[run.between(7, 7.6), 0, 1]
    assert len(bars) >= 3 and bars[-1] > run.result.stddev[run.between(6.5, 7), 0, 1][-1]
    assert not run.between(7.35, 7.6).any()
    assert run.between(8.5).sum() == 3.5 * sensor.rate
    assert any("the first at 7.000 s" in warning for warning in run.warnings)


@both_estimators
@pytest.mark.parametrize("first", [[1, 2.2, 3.1, 4.5], [1, 1.6, 1.5, 1]], ids=["rise", "arc"])
def test_wild_readings_that_begin_like_a_motion_are_left_out(is_auto, first):
    sensor = Sensor(500)
    values = sensor.values
    values[3500:3508] += 50 * np.array([*first, -3, 2, -1, 5])
    run = Run(sensor.times, values, **sensor.settings(is_auto))
    assert abs(run.errors(sensor.velocity)).max() < sensor.allowed(is_auto)


@both_estimators
def test_a_wild_reading_that_fits_by_chance_does_not_end_their_run(is_auto):
    sensor = Sensor(500)
    values, wild = sensor.values, np.random.default_rng(1).normal(0, 500, 40)
    wild[25] = values[3525] + 0.05
    values[3500:3540] = wild
    run = Run(sensor.times, values, **sensor.settings(is_auto))
    assert abs(run.errors(sensor.velocity)).max() < sensor.allowed(is_auto)
    assert run.counts.outliers == 39  # The one that fits is taken.


@pytest.mark.parametrize("seed", range(4))
def test_long_garbage_within_the_signals_range_is_not_taken_for_noise(seed):
    sensor = Sensor(1000, noise=3e-3, drift=8.0)
    values = sensor.values
    values[7000:7300] = np.random.default_rng(seed).normal(0, 100, 300)
    assert abs(Run(sensor.times, values).errors(sensor.velocity)).max() < 1


@pytest.mark.parametrize("length", [3, 4])
def test_several_flips_in_a_row_of_an_exact_sensor_are_not_followed(length):
    sensor = Sensor(1000, noise=0.0, drift=3.0)
    flipped = np.random.default_rng(0).random(len(sensor.times)) < 0.08
    flipped[6000 : 6000 + length] = True
    run = Run(sensor.times, np.where(flipped, -1, 1) * sensor.values)
    assert abs(run.errors(sensor.velocity)).max() < 0.1


@both_estimators
@each_sensor
def test_a_reading_that_often_flips_is_never_followed(is_auto, sensor):
    flipped = np.random.default_rng(2).random(len(sensor.times)) < 0.08
    run = Run(sensor.times, np.where(flipped, -1, 1) * sensor.values, **sensor.settings(is_auto))
    assert abs(run.errors(sensor.velocity)).max() < sensor.allowed(is_auto)


@both_estimators
def test_a_second_publishers_zeros_are_left_out(is_auto):
    joint, other = Sensor(50), np.arange(0.003, 12, 1 / 11)
    order = np.argsort(times := np.append(joint.times, other))
    run = Run(times[order], np.append(joint.values, 0 * other)[order], **joint.settings(is_auto))
    assert abs(run.errors(joint.velocity)).max() < joint.allowed(is_auto)
    assert run.counts.outliers == pytest.approx(len(other), abs=3)


def test_a_second_publishers_zeros_do_not_hide_an_encoders_counts():
    sensor = Sensor(1000, noise=0, omega=1.0)
    t = np.sort(np.r_[sensor.times, np.arange(0.0103, 12, 0.00443)])
    counts = 2e-4 * np.floor((4 + np.sin(sensor.omega * t)) / 2e-4)
    run = Run(t, np.where(np.isin(t, sensor.times), counts, 0))
    assert abs(run.errors(sensor.velocity)).max() < sensor.allowed(True)


def test_without_screening_a_step_is_differentiated():
    t = Sensor().times
    on, off = (Run(t, Sensor().values + (t >= 6), screening=s) for s in (True, False))
    assert off.z[:, 1].max() > 5 * on.z[:, 1].max()
    assert not off.warnings


@pytest.mark.parametrize("sampling", SAMPLINGS)
@pytest.mark.parametrize("discretization", ["auto", "fter_p"])
def test_the_node_counts_a_jump_and_an_outlier(sampling, discretization):
    samples = [
        s._replace(values=[s.values[0] + 9 * (k >= 300)]) for k, s in enumerate(sensor(0, 5))
    ]
    samples[400] = samples[400]._replace(values=[-70.0])
    driver = Driver(sampling=sampling, discretization=discretization).play(samples)
    assert driver.velocity_error() < 0.1
    assert {"jumps", "outliers"} <= set(driver.problems())
    figures = driver.health.figures()
    assert (figures["jumps"], figures["outliers"]) == ("1", "1")
