import numpy as np
import pytest
from stream_driver import EPOCH, MS, SECOND, Driver, Sample, sensor, wave

from fter_ros.settings.declarations import SAMPLINGS

YEAR = 365 * 86400 * SECOND


def shifted(samples, offset):
    return [sample._replace(stamp=sample.stamp + offset) for sample in samples]


@pytest.mark.parametrize("age", [0, 25 * MS, 3 * SECOND])
def test_a_repeated_or_old_stamp_is_dropped_and_counted(age):
    samples = sensor(0, 5)
    samples.insert(401, Sample(samples[400].now, [99.0], samples[400].stamp - age))
    driver = Driver().play(samples)
    assert driver.velocity_error() < 0.01
    assert driver.health.figures()["samples dropped"] == "1"
    assert driver.health.figures()["restarts"] == "0"


def test_a_sensor_that_sends_each_stamp_twice_keeps_its_stamps():
    driver = Driver().play([sample for sample in sensor(0, 4) for _ in range(2)])
    assert driver.velocity_error() < 0.01
    assert driver.counts.out_of_order == 399  # The first might have been a stuck clock.


@pytest.mark.parametrize("constant", [0, EPOCH, 5])
def test_stamps_that_stand_still_give_way_to_the_time_of_receipt(constant):
    driver = Driver().play([sample._replace(stamp=constant) for sample in sensor(0, 4)])
    assert driver.velocity_error(delay=MS) < 0.01
    assert set(driver.problems()) == {"receipt"}


def test_stamps_that_freeze_and_thaw_are_left_and_taken_up_again():
    frozen = [sample._replace(stamp=EPOCH + 2 * SECOND) for sample in sensor(2, 6)]
    driver = Driver().play(sensor(0, 2) + frozen)
    assert driver.velocity_error(4.5, delay=MS) < 0.01
    assert "receipt" in driver.problems()
    assert driver.play(sensor(6, 10)).velocity_error(8.5) < 0.01
    assert "receipt" not in driver.problems()


@pytest.mark.parametrize("offset", [-EPOCH + 5 * SECOND, -YEAR, -SECOND, SECOND, YEAR])
@pytest.mark.parametrize("sampling", ["interpolate", "on_message"])
def test_stamps_on_another_clock_are_not_predicted_across(offset, sampling):
    driver = Driver(sampling=sampling).play(shifted(sensor(0, 4), offset))
    assert driver.velocity_error(delay=MS) < 0.01


def test_a_real_latency_is_predicted_across():
    late = [sample._replace(now=sample.now + 30 * MS) for sample in sensor(0, 4)]
    assert Driver().play(late).velocity_error() < 0.02  # 30 ms of lag would make it 0.12.


@pytest.mark.parametrize("jump", [-3 * SECOND, -YEAR, YEAR])
@pytest.mark.parametrize("sampling", ["interpolate", "on_message"])
def test_a_jump_of_the_stamps_restarts(jump, sampling):
    driver = Driver(sampling=sampling).play(sensor(0, 3) + shifted(sensor(3, 7), jump))
    assert driver.velocity_error(5, delay=MS) < 0.01
    assert abs(driver.between()[1][:, 1]).max() < 5
    assert driver.health.figures()["restarts"] == "1"


@pytest.mark.parametrize("jump", [-3 * SECOND, YEAR])
@pytest.mark.parametrize("sampling", SAMPLINGS)
def test_a_jump_of_the_clock_and_the_stamps_restarts(jump, sampling):
    driver = Driver(sampling=sampling).play(sensor(0, 3))
    driver.rows.clear()
    driver.now += jump
    driver.play([Sample(s.now + jump, [50 + s.values[0]], s.stamp + jump) for s in sensor(3, 7)])
    assert driver.rows[0][1] == pytest.approx([50 + wave(EPOCH + 3 * SECOND), 0, 0])
    assert driver.velocity_error((jump / SECOND) + 5, delay=jump) < 0.05


@pytest.mark.parametrize("clock_step", [25 * MS, 50 * MS, 13 * MS])
@pytest.mark.parametrize("has_header", [True, False])
@pytest.mark.parametrize("sampling", SAMPLINGS)
def test_a_clock_slower_than_the_timer_keeps_the_scale(clock_step, has_header, sampling):
    samples = [s._replace(now=s.stamp - (s.stamp - EPOCH) % clock_step) for s in sensor(0, 12)]
    driver = Driver(has_header, sampling=sampling)
    readings = range(EPOCH, samples[-1].now, clock_step)
    times, estimates = driver.play(samples, ticks=readings, resolution=clock_step).between(5)
    assert len(times) >= 7 * SECOND // clock_step - 2
    assert np.polyfit(wave(times, 1), estimates[:, 1], 1)[0] == pytest.approx(1, abs=0.04)
    assert driver.velocity_error(5) < 0.3
    assert driver.health.figures()["restarts"] == "0"


@pytest.mark.parametrize("burst", [50 * MS, 300 * MS, 700 * MS])
@pytest.mark.parametrize("sampling", ["interpolate", "on_message"])
def test_contiguous_stamps_in_bursts_lose_nothing(burst, sampling):
    samples = [s._replace(now=s.now + -(s.now - EPOCH) % burst) for s in sensor(0, 7)]
    driver = Driver(sampling=sampling).play(samples)
    assert driver.counts.accepted == len(samples)
    assert driver.health.figures()["restarts"] == "0"
    assert driver.velocity_error(3) < 0.25  # Of a prediction across up to 0.2 s.


@pytest.mark.parametrize("sampling", ["interpolate", "hold"])
def test_missed_ticks_keep_the_scale_and_are_counted(sampling):
    driver = Driver(sampling=sampling)
    driver.problems()
    driver.play(sensor(0, 5), ticks=range(EPOCH + 3 * MS, EPOCH + 5 * SECOND, 30 * MS))
    assert driver.velocity_error() < 0.1
    assert driver.stream.ticks_missed == 2 * 166
    assert "ticks" in driver.problems()


@pytest.mark.parametrize("stall", [0.15, 0.5, 3.0])
def test_after_a_stall_the_backlog_is_used_and_no_old_estimate_goes_out(stall):
    wakes = EPOCH + round((3 + stall) * SECOND)
    driver = Driver().play(sensor(0, 3))
    driver.now = wakes - 10 * MS
    backlog = sensor(3, 8)
    driver.play([s._replace(now=max(s.now, wakes + i * MS // 5)) for i, s in enumerate(backlog)])
    assert driver.velocity_error() < 0.25
    assert driver.velocity_error(3.5 + stall) < 0.01
    assert driver.health.figures()["restarts"] == "0"


@pytest.mark.parametrize(("timeout", "expected"), [(0, 0.2), (0.05, 0.05), (1.0, 1.0)])
def test_silence_stops_the_output_and_the_return_starts_clean(timeout, expected):
    driver = Driver(timeout=timeout).play(sensor(0, 3), until=5)
    assert (driver.rows[-1][0] - EPOCH) / SECOND - 2.99 == pytest.approx(expected, abs=0.011)
    assert "/encoder" in driver.problems()["stale"]
    driver.play(sensor(5, 6, signal=lambda time: 100.0))
    estimates = driver.between(5)[1]
    assert len(estimates) >= 95 and (estimates == [100, 0, 0]).all()  # It needs a few samples.
    assert set(driver.problems()) == {"gaps"}


def test_a_sample_that_needs_too_many_steps_is_refused_and_reported():
    driver = Driver(tau=1e-5).play(sensor(0, 2, 150 * MS), ticks=[EPOCH + 2 * SECOND])
    assert not driver.rows
    assert "too_many_steps" in driver.problems()
