import sys

import numpy as np
import pytest
from stream_driver import EPOCH, MS, Driver, sensor, wave

from fter_ros.core.checks import DISCRETIZATIONS

NOISES = {
    "none": lambda rng, value: value,
    "gaussian": lambda rng, value: value + 0.01 * rng.normal(),
    "cauchy": lambda rng, value: value + 0.001 * rng.standard_cauchy(),
    "spikes": lambda rng, value: value + rng.normal() * (1 if rng.random() < 0.003 else 0.001),
    "quantised": lambda rng, value: round(value, 2),
}


def seconds_with_loss(noise, seconds, period=10 * MS, **settings):
    rng = np.random.default_rng(1)
    driver = Driver(tau=period / 1e9, **settings)
    lost = []
    for second in range(seconds):
        driver.play(sensor(second, second + 1, period, lambda t: NOISES[noise](rng, wave(t))))
        lost += [second + 1] * ("tracking" in driver.problems())
    return lost


@pytest.mark.parametrize("noise", NOISES)
@pytest.mark.parametrize("discretization", DISCRETIZATIONS)
def test_a_tenth_of_the_needed_bound_is_reported_within_seconds(noise, discretization):
    assert seconds_with_loss(noise, 8, lipschitz=0.8, discretization=discretization)[0] <= 4


@pytest.mark.parametrize("noise", NOISES)
@pytest.mark.parametrize("discretization", DISCRETIZATIONS)
def test_a_well_tuned_noisy_signal_is_never_reported(noise, discretization):
    assert not seconds_with_loss(noise, 30, lipschitz=12, discretization=discretization)


@pytest.mark.parametrize("sampling", ["interpolate", "hold", "on_message"])
@pytest.mark.parametrize(("order", "filter_order"), [(1, 0), (1, 2), (2, 0), (3, 2), (4, 1)])
@pytest.mark.parametrize("period", [2 * MS, 30 * MS])
def test_loss_of_tracking_is_told_at_any_order_and_rate(sampling, order, filter_order, period):
    needed = 2.0 ** (order + 1)
    settings = {"sampling": sampling, "order": order, "filter_order": filter_order}
    assert seconds_with_loss("gaussian", 6, period, lipschitz=needed / 10, **settings)
    assert not seconds_with_loss("gaussian", 9, period, lipschitz=2 * needed, **settings)


def test_a_bound_that_is_far_too_small_is_told_as_soon():
    assert seconds_with_loss("gaussian", 6, lipschitz=0.001)[0] <= 4


def test_a_slow_start_is_a_warning_and_no_loss_of_tracking():
    driver = Driver(lipschitz=0.05, screening=False)  # So that it starts from zero.
    kinds = set()
    for second in range(60):
        samples = sensor(second, second + 1, signal=lambda t: np.sin(0.3 * (t - EPOCH) / 1e9))
        kinds.update(latest := driver.play(samples).problems())
    assert kinds == {"unsettled"}
    assert not latest


def test_waiting_names_the_topic_and_the_channels_without_data():
    driver = Driver(fields=["position[a]", "position[b]"])
    driver.play([sample._replace(values=[1.0, None]) for sample in sensor(0, 1)])
    assert driver.problems() == {"waiting": "waiting for data on /encoder (position[b]): no reason"}


def test_a_sound_input_has_no_problem_and_its_rate_and_jitter_are_measured():
    samples = [s._replace(stamp=s.stamp - i % 2 * MS) for i, s in enumerate(sensor(0, 3))]
    samples = [s._replace(values=[wave(s.stamp)]) for s in samples]
    driver = Driver().play(samples)
    assert not driver.problems()
    figures = driver.health.figures()
    assert float(figures["input rate (Hz)"]) == pytest.approx(100, rel=0.01)
    assert float(figures["input jitter (ms)"]) == pytest.approx(1, rel=0.05)


@pytest.mark.parametrize(("period", "kind"), [(MS, "fast"), (100 * MS, "slow")])
def test_an_input_far_from_tau_is_reported(period, kind):
    assert f"set tau near {period / 1e9}" in Driver().play(sensor(0, 2, period)).problems()[kind]


def test_memory_stays_flat():
    stream = Driver(order=1, filter_order=0, tau=0.1).stream

    def feed(first, last):
        for k in range(first, last):
            now = EPOCH + k * 10 * MS
            stream.receive([k % 7 * 0.001], now, now)
            if k % 10 == 0:
                stream.tick(now)

    feed(0, 1000)
    before = sys.getallocatedblocks()
    feed(1000, 200_000)
    assert sys.getallocatedblocks() - before < 1000
    assert stream.tracks[0].counts.accepted == 200_000
