import numpy as np
import pytest
from fault_rig import Run, Sensor, both_estimators, each_sensor
from stream_driver import EPOCH, SECOND, Driver, Sample, sensor, wave

from fter_ros.recordings import open_recording


def braking(rate, count_size):
    """Return a wheel's counts: up to 4 rad/s, and down to rest in 0.2 s from t = 3."""
    t = np.arange(6 * rate) / rate
    fine = np.arange(0, 6, 1e-4)
    x = np.cumsum(np.interp(fine, [0.5, 1.5, 3, 3.2], [0, 4, 4, 0])) * 1e-4
    return t, np.round(np.interp(t, fine, x) / count_size) * count_size


@both_estimators
@each_sensor
@pytest.mark.parametrize("ratio", [2, 7])
def test_only_fresh_readings_count(is_auto, sensor, ratio):
    settings = {**sensor.settings(is_auto), "tau": 1 / sensor.rate}
    times = np.arange(ratio * len(sensor.times)) / (ratio * sensor.rate)
    run = Run(times, np.repeat(sensor.values, ratio), **settings)
    fresh = Run(sensor.times, sensor.values, **settings)
    assert run.rms(sensor.velocity, 4) < 1.3 * fresh.rms(sensor.velocity, 4)
    (warning,) = run.warnings
    assert "published faster than it is measured" in warning


@both_estimators
@pytest.mark.parametrize(("rate", "count_size"), [(100, 1.5e-3), (30, 0.02), (500, 1e-9)])
def test_a_real_stop_reads_zero_promptly(is_auto, rate, count_size):
    run = Run(*braking(rate, count_size), **({} if is_auto else {"lipschitz": 2000}))
    assert abs(run.z[run.between(3.5), 1]).max() < 0.05
    assert len(run.times) > 6 * rate - 15
    assert not run.counts.frozen


@both_estimators
def test_an_exact_signal_that_stops_dead_reads_zero(is_auto):
    t = np.arange(600) / 100
    run = Run(t, np.minimum(t, 3), **({} if is_auto else {"lipschitz": 5000}))
    assert abs(run.z[run.between(3.3), 1]).max() < 0.02
    assert run.between(2, 6).sum() == 400


@pytest.mark.parametrize(("rate", "counts_a_second", "count_size"), [(50, 6, 0.02), (200, 9, 1.0)])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_slow_encoder_has_the_right_mean_speed_and_sign(rate, counts_a_second, count_size, sign):
    t = np.arange(15 * rate) / rate
    run = Run(t, sign * count_size * np.floor(counts_a_second * 1.013 * t))
    speed = run.z[run.between(2), 1] / (sign * count_size * counts_a_second * 1.013)
    assert speed.mean() == pytest.approx(1, abs=0.02)
    assert speed.min() > 0
    assert not run.warnings


@both_estimators
def test_a_republished_encoder_near_a_steady_speed_has_no_outliers(is_auto):
    t = np.arange(6000) / 1000
    counts = np.floor(1200 * t[::10] + 20 * np.maximum(t[::10] - 2, 0) ** 2)
    run = Run(t, np.repeat(counts, 10), **{} if is_auto else {"lipschitz": 2000})
    assert run.counts.outliers == run.counts.jumps == 0
    assert run.z[run.between(5.5), 1] == pytest.approx(1350, rel=0.05)


def test_a_republished_encoder_keeps_its_speed_down_to_two_counts_a_reading():
    t = np.arange(40000) / 10000
    counts = np.floor(8000 * t[::10] - 800 * t[::10] ** 2)
    run = Run(t, np.repeat(counts, 10), sampling="on_message")
    assert abs(run.errors(lambda t: 8000 - 1600 * t, 1.0)).max() < 100


@both_estimators
def test_a_stop_soon_after_the_start_is_no_frozen_sensor(is_auto):
    t = np.arange(100) / 50
    run = Run(t, np.maximum(0.57 - 5 * t, 0), **{} if is_auto else {"lipschitz": 1e4})
    assert run.between(1).sum() == 50
    assert abs(run.z[run.between(1), 1]).max() < 0.05


def test_noise_that_ends_with_the_motion_is_no_frozen_sensor():
    t = np.arange(500) / 10
    speed = np.interp(t, [30, 32, 35, 35.1], [1, 0.04, 0.01, 0])
    run = Run(t, np.cumsum(speed * np.random.default_rng(0).uniform(0.08, 0.12, len(t))))
    assert not run.warnings
    assert abs(run.z[run.between(38), 1]).max() < 0.005


@pytest.mark.parametrize("field", ["position.x", "orientation.yaw"])
def test_a_real_odometry_never_goes_stale_at_a_stop(recordings, field):
    pytest.importorskip("rosbags")
    bag = open_recording(recordings / "husky/test1.bag")
    [signal] = bag.read([f"/husky_velocity_controller/odom:pose.pose.{field}"])
    run = Run(signal.times / 1e9, signal.values, signal, sampling="on_message")
    assert len(run.times) >= len(signal.values) - 20
    assert run.counts.outliers == run.counts.jumps == 0


def test_coarse_floats_give_the_right_speed():
    t = np.arange(600) / 10
    run = Run(t, np.float32(5_200_000 + 1.2 * t))
    assert run.z[run.between(5), 1] == pytest.approx(1.2, rel=0.2)


def on_change(rate, count_size):
    t, values = braking(rate, count_size)
    changed = np.diff(values, prepend=0) != 0
    times = (EPOCH + np.round(t[changed] * SECOND).astype(int)).tolist()
    return [Sample(time, [x], time) for time, x in zip(times, values[changed], strict=True)]


@pytest.mark.parametrize("settings", [{"discretization": "auto"}, {"lipschitz": 2000}], ids=str)
@pytest.mark.parametrize(("rate", "count_size"), [(400, 0.01), (100, 0.02)])
def test_a_topic_that_has_shown_that_it_is_published_on_change_stops(settings, rate, count_size):
    samples = on_change(rate, count_size)
    driver = Driver(**settings).play(samples, until=5)
    assert driver.rows[-1][1] == [*samples[-1].values, 0, 0]
    problems = driver.problems()
    assert "sampling: hold" in problems["silent_stops cure"] and "steadied" not in problems


@pytest.mark.parametrize("settings", [{"discretization": "auto"}, {"lipschitz": 2000}], ids=str)
@pytest.mark.parametrize(("rate", "count_size"), [(100, 1.5e-3), (25, 1e-4), (400, 0.01)])
def test_any_such_topic_is_told_of_hold_which_leaves_no_speed_standing(settings, rate, count_size):
    samples = on_change(rate, count_size)
    assert "sampling: hold" in Driver(**settings).play(samples, until=5).problems()["stale"]
    driver = Driver(sampling="hold", **settings).play(samples, until=5)
    assert driver.between(3.4)[1].tolist() == [[*samples[-1].values, 0, 0]] * 160
    assert not driver.problems()


@pytest.mark.parametrize("discretization", ["auto", "fter_p"])
def test_a_frozen_sensor_is_reported_as_stale_until_it_thaws(discretization):
    rng = np.random.default_rng(0)
    noisy = sensor(0, 9, signal=lambda time: wave(time) + rng.normal(0, 1e-3))
    frozen = [sample._replace(values=noisy[299].values) for sample in noisy[300:600]]
    driver = Driver(discretization=discretization).play(noisy[:300] + frozen)
    assert (driver.rows[-1][0] - EPOCH) / SECOND < 3.15
    assert "frozen or wild" in driver.problems()["stale"]
    assert 295 < int(driver.health.figures()["frozen readings"]) <= 300  # A few are in doubt.
    assert driver.play(noisy[600:]).velocity_error(6) < 0.2
    assert "stale" not in driver.problems()


def test_a_noisy_sensor_that_freezes_at_rest_is_not_taken_for_still():
    resting = Sensor(omega=0.0)
    values = resting.values
    values[600:] = values[599]
    run = Run(resting.times, values)
    assert run.counts.frozen == 600
    assert run.times[-1] < 6.2
