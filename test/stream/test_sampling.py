import numpy as np
import pytest
from stream_driver import EPOCH, MS, SECOND, Driver, Sample, sensor, wave

from fter_ros import differentiate
from fter_ros.settings.declarations import SAMPLINGS


def jittery(period, jitter):
    times = EPOCH + period * np.arange(1, 6 * SECOND // period)
    times += np.random.default_rng(0).integers(-jitter, jitter, len(times))
    return [Sample(time + MS, [wave(time)], time) for time in times.tolist()]


@pytest.mark.parametrize("sampling", SAMPLINGS)
def test_nothing_is_published_before_the_first_sample(sampling):
    assert not Driver(sampling=sampling).play([], until=1).rows


@pytest.mark.parametrize("period", [3 * MS, 10 * MS, 33 * MS])
def test_interpolation_beats_holding_under_jitter(period):
    errors = {
        sampling: Driver(sampling=sampling).play(jittery(period, MS)).velocity_error()
        for sampling in SAMPLINGS
    }
    assert max(errors["interpolate"], errors["on_message"]) < min(0.05, errors["hold"] / 3)


def test_interpolate_publishes_at_every_tick():
    times, _ = Driver().play(jittery(33 * MS, MS)).between()
    assert set(np.diff(times)) == {10 * MS}


def test_a_sample_a_microsecond_early_still_makes_its_step():
    early = sensor(0, 0.01) + [s._replace(stamp=s.stamp - 1000) for s in sensor(0.01, 1)]
    on_time, nearly = (Driver().play(each).between()[1] for each in (sensor(0, 1), early))
    np.testing.assert_allclose(nearly[:, :2], on_time[:, :2], atol=5e-4)


def test_on_message_is_the_differentiator_with_the_real_steps():
    samples = jittery(10 * MS, 3 * MS)
    times, estimates = Driver(sampling="on_message", screening=False).play(samples).between()
    assert times.tolist() == [sample.stamp for sample in samples]
    expected = differentiate(wave(times), times=(times - EPOCH) / 1e9, lipschitz=20)
    np.testing.assert_allclose(estimates, expected, atol=1e-6)


def test_hold_steps_on_the_latest_value_and_never_goes_stale():
    driver = Driver(sampling="hold").play([Sample(EPOCH, [1.0]), Sample(EPOCH + SECOND, [2.0])], 30)
    np.testing.assert_allclose(driver.between(29)[1], [[2, 0, 0]] * 100, atol=1e-9)
    assert "stale" not in driver.problems()


def test_hold_goes_stale_when_a_timeout_is_set():
    driver = Driver(sampling="hold", timeout=0.5).play(sensor(0, 1), until=3)
    assert 1.45 < (driver.rows[-1][0] - EPOCH) / SECOND < 1.5


def test_an_input_slower_than_the_first_timeout_is_learnt():
    driver = Driver(tau=0.5).play(sensor(0, 60, 2 * SECOND, lambda t: (t - EPOCH) / SECOND))
    assert driver.between(30)[1][:, 1] == pytest.approx(np.ones(56))


@pytest.mark.parametrize("sampling", SAMPLINGS)
def test_two_publishers_may_each_send_half_of_the_channels(sampling):
    first = [s._replace(values=[s.values[0], None]) for s in sensor(0, 4)]
    second = [s._replace(values=[None, -s.values[0]]) for s in sensor(0.505, 4)]
    driver = Driver(fields=["a", "b"], sampling=sampling).play(sorted(first + second))
    assert driver.rows[0][0] >= second[0].stamp
    times, estimates = driver.between(3)
    np.testing.assert_allclose(estimates[:, 1], wave(times, 1), atol=0.05)
    np.testing.assert_allclose(estimates[:, 4], -wave(times, 1), atol=0.05)


@pytest.mark.parametrize("sampling", SAMPLINGS)
@pytest.mark.parametrize("period", [3 * MS, 10 * MS, 33 * MS])
def test_auto_is_right_from_its_first_estimate_in_every_mode(sampling, period):
    samples = jittery(period, MS)
    driver = Driver(sampling=sampling, discretization="auto").play(samples)
    assert driver.rows[0][0] < samples[12].now
    assert driver.velocity_error(0) < 0.05


@pytest.mark.parametrize("discretization", ["auto", "fter_p"])
def test_hold_follows_each_step_of_a_setpoint_and_comes_to_rest(discretization):
    steps = [(0, 1.0), (4, 2.13), (30, -3.7), (33, 7.05)]
    driver = Driver(sampling="hold", discretization=discretization, lipschitz=1e4)
    driver.play(
        [Sample(EPOCH + at * SECOND, [value], EPOCH + at * SECOND) for at, value in steps], 36
    )
    for at, value in steps:
        estimates = driver.between(at + 2, at + 2.5)[1]
        np.testing.assert_allclose(estimates[:, :2], [[value, 0]] * 50, atol=0.02)
