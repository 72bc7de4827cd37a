import numpy as np
import pytest
from fault_rig import Run, Sensor, both_estimators, nanoseconds

from fter_ros.recordings.signal import Signal

MOCAP = Sensor(200, noise=2e-4)
START = 1_700_000_000


def in_clumps(times, apart, spacing):
    flushes = np.cumsum(np.random.default_rng(0).uniform(0.3, 1.7, len(times)) * apart)
    steps = spacing * np.arange(len(times))
    return np.maximum.accumulate(flushes[np.searchsorted(flushes, times)] - steps) + steps


@both_estimators
@pytest.mark.parametrize(("apart", "spacing"), [(0.015, 1e-4), (0.04, 2e-5), (0.02, 0.0)])
def test_stamps_in_clumps_are_nearly_as_good_as_even_ones(is_auto, apart, spacing):
    settings = MOCAP.settings(is_auto)
    run = Run(in_clumps(MOCAP.times, apart, spacing), MOCAP.values, **settings)
    even = Run(MOCAP.times, MOCAP.values, **settings)
    assert run.settings.tau == pytest.approx(1 / 200, rel=0.03)
    assert run.rms(MOCAP.velocity, 4) < 3 * even.rms(MOCAP.velocity, 4)
    assert any("stamps steadied" in warning for warning in run.warnings)


def test_clumps_that_drain_slowly_stay_steadied():
    sensor = Sensor(400, noise=2e-4, drift=3.0)
    run = Run(in_clumps(sensor.times, 0.06, 4e-4), sensor.values)
    assert abs(run.errors(sensor.velocity)).max() < sensor.allowed(True)


@both_estimators
def test_a_long_first_clump_does_not_spoil_the_period(is_auto):
    times = in_clumps(MOCAP.times, 0.08, 1e-4)
    assert (times < times[0] + 0.005).sum() > 12
    run = Run(times, MOCAP.values, **MOCAP.settings(is_auto))
    assert run.rms(MOCAP.velocity) < 0.02 * MOCAP.omega


@both_estimators
@pytest.mark.parametrize("kind", ["jitter", "random", "losses"])
def test_stamps_that_really_are_irregular_are_kept(is_auto, kind):
    rng = np.random.default_rng(1)
    steps = {
        "jitter": rng.uniform(0.5, 1.5, 2000),
        "random": rng.exponential(1, 2000) + 1e-3,
        "losses": rng.geometric(0.85, 2000),
    }
    t = np.cumsum(steps[kind]) / 200
    values = np.sin(MOCAP.omega * t) + rng.normal(0, 2e-4, len(t))
    on, off = (Run(t, values, screening=s, **MOCAP.settings(is_auto)) for s in (True, False))
    assert not on.counts.steadied
    assert on.rms(MOCAP.velocity) < 1.02 * off.rms(MOCAP.velocity)


@both_estimators
@pytest.mark.parametrize("fault", ["dropout", "zeros"])
def test_even_stamps_are_kept_after_one_long_gap(is_auto, fault):
    sensor = Sensor(1000, noise=0)
    t, values = sensor.times, sensor.values
    during = (t >= 6) & (t < (6.19 if fault == "dropout" else 7))
    values[during] = 0
    kept = ~during if fault == "dropout" else slice(None)
    run = Run(t[kept], values[kept], **sensor.settings(is_auto))
    assert not any("stamps steadied" in warning for warning in run.warnings)


def test_an_encoder_that_reports_each_count_keeps_its_stamps():
    fine = np.arange(0, 12, 1e-3)
    counts = np.floor(100 * (2.2 * fine + np.sin(1.7 * fine)))
    changed = np.diff(counts, prepend=0) != 0
    run = Run(fine[changed], counts[changed])
    assert run.rms(lambda t: 220 + 170 * np.cos(1.7 * t)) < 10


BROKEN = {
    "microseconds in nanosec": lambda t: np.floor(t) + t % 1 / 1e3,
    "milliseconds in nanosec": lambda t: np.floor(t) + t % 1 / 1e6,
    "32 bits of nanoseconds": lambda t: (t + 0.5) % (2**32 / 1e9),
    "16 bits of 50 microseconds": lambda t: (t + 0.5) % (2**16 * 50e-6),
}


@both_estimators
@pytest.mark.parametrize("fault", BROKEN)
def test_broken_stamps_give_way_to_the_arrivals(is_auto, fault):
    sensor = Sensor()
    t = sensor.times
    stamps = nanoseconds(BROKEN[fault](t)) + START * 10**9
    signal = Signal("x", sensor.values, nanoseconds(t) + START * 10**9, stamps)
    run = Run(t, None, signal, **sensor.settings(is_auto))
    settled = 3.5 if "16 bits" in fault else 0.5  # One leap back may be a bag that loops.
    assert run.settings.tau == pytest.approx(0.01)
    assert abs(run.errors(sensor.velocity, settled)).max() < sensor.allowed(is_auto)
    assert abs(run.z[:, 1]).max() < 1.2 * sensor.velocity(0)
    assert run.between(settled).sum() == (12 - settled) * 100
    assert any("the stamps are broken" in warning for warning in run.warnings)


def test_a_slow_simulation_keeps_its_stamps_through_resets():
    sensor = Sensor()
    stamps = nanoseconds(1 + sensor.times % 3)
    run = Run(sensor.times, None, Signal("x", sensor.values, nanoseconds(4 * sensor.times), stamps))
    assert run.counts.time_jumps == 3
    assert np.percentile(abs(run.z[:, 1]), 99) == pytest.approx(sensor.omega, rel=0.05)
