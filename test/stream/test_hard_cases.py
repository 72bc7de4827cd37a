"""Healthy robots and plain faults that are easily taken for something else."""

import math

import numpy as np
import pytest
from fault_rig import Run, both_estimators, nanoseconds

from fter_ros.recordings.signal import Signal


def clock(seconds, rate):
    return np.arange(round(seconds * rate)) / rate


def noise(t, size, seed=3):
    return np.random.default_rng(seed).normal(0, size, len(t))


def wrapped(angle, period):
    return (angle + period / 2) % period - period / 2


def missing(run, t):
    """Return how many ticks after the first estimate have none."""
    return round((t[-1] - run.times[0]) / run.settings.tau) + 1 - len(run.times)


@pytest.mark.parametrize(("rate", "fixes", "speed"), [(20, 1, 1.0), (50, 5, 0.4)])
def test_a_position_that_is_renewed_more_slowly_than_the_heading(rate, fixes, speed):
    t = clock(14, rate)
    x, half_yaw = speed * np.floor(t * fixes + 1e-9) / fixes, 0.008 * np.sin(0.9 * t)
    run = Run(t, np.column_stack([x, *[0 * t] * 4, np.sin(half_yaw), np.cos(half_yaw)]))
    assert run.z[run.between(7), 1] == pytest.approx(speed, rel=0.2)
    assert run.between(7).sum() == 7 * rate
    assert not run.counts.jumps


def test_an_encoder_that_flickers_slips_and_sets_off():
    flicker = [0, 1, 1, 2, 0, 1, 1, 0, 0, 1, 0, 1, 1, 0, -6, -5, -5]
    steps = np.minimum(5 * np.arange(1, 180), 240)
    counts = np.r_[flicker, -5 - np.cumsum(steps)]
    t = np.arange(len(counts)) / 100
    run = Run(t, counts + 0.01 * np.sign(counts) * (abs(counts) < 7))  # As float32 rounds them.
    assert missing(run, t) <= 2
    assert run.z[run.between(0.8), 1] == pytest.approx(-24_000, rel=0.02)
    assert not run.warnings


@pytest.mark.parametrize("seed", range(3))
def test_a_slow_gps_in_a_jittery_log_drives_creeps_and_drives_on(seed):
    t = clock(26, 50)
    t[1:] += np.random.default_rng(seed).uniform(-0.005, 0.005, len(t) - 1)
    fine = clock(27, 100)
    speed = np.interp(fine, [0, 4, 9, 14, 14.01, 20, 21], [3, 11, 10, 0, 0.1, 0.1, 4])
    fixes = np.interp(np.floor(t * 9) / 9, fine, np.cumsum(speed) / 100)
    run = Run(t, np.round(fixes / 0.11) * 0.11)
    assert abs(run.errors(lambda t: np.interp(t, fine, speed))).max() < 4
    assert run.rms(lambda t: np.interp(t, fine, speed)) < 0.8


@pytest.mark.parametrize("rise", [[0.1, 0.6], [0.5], [0.2, 0.5, 0.9]], ids=str)
def test_a_move_within_a_few_samples_is_in_the_velocity_or_is_reported(rise):
    x = np.r_[np.zeros(120), rise, np.ones(60)]
    t = np.arange(len(x)) / 100
    run = Run(t, x + noise(t, 1e-4))
    assert run.counts.jumps or run.z[:, 1].sum() / 100 == pytest.approx(1, abs=0.2)
    assert run.z[run.between(1.4), 0] == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize("seed", range(4))
def test_an_accelerometer_that_sends_each_reading_twice_is_followed_through_an_impact(seed):
    rng, k = np.random.default_rng(seed), np.arange(40)
    walk, rest = rng.normal(13, 4, 10), 9.3 + np.convolve(rng.normal(0, 0.08, 57), [1, 1], "valid")
    impact = 10 + 16 * np.exp(-k / 5) * np.sin(0.7 * k + 0.1) + 5 * np.exp(-((k - 18) ** 2) / 9)
    x = np.repeat(np.round(np.r_[walk, rest, impact], 2), 2)
    t = np.arange(len(x)) / 400
    run = Run(t, x)
    assert x.min() - 5 < run.z[:, 0].min() and run.z[:, 0].max() < x.max() + 5
    assert abs(run.z[-20:, 0] - x[-20:]).max() < 1
    assert missing(run, t) <= 2


@pytest.mark.parametrize(("first", "pace"), [(3, 2), (1, 1), (5, 4)])
def test_a_wheel_that_leaves_rest_and_waits_a_sample(first, pace):
    x = np.r_[np.zeros(25), first, first + pace * np.arange(25)]
    t = np.arange(len(x)) / 50
    run = Run(t, x)
    assert run.between(0.4).sum() == len(x) - 20
    assert run.z[-10:, 1] == pytest.approx(50 * pace, rel=0.1)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("counts", [0.4, 1.0, 3.0])
def test_chance_repeats_of_a_sensor_at_rest_are_not_blamed_on_its_driver(seed, counts):
    t = clock(2, 100)
    assert not Run(t, 0.0123 * np.round(noise(t, counts, seed))).warnings


def test_a_foot_that_lifts_off_is_not_frozen():
    t = clock(1, 100)
    force = np.interp(t, [0.45, 0.6], [650, 0])
    run = Run(t, force + (force > 0) * noise(t, 2))
    assert not missing(run, t)
    assert run.z[:, 0].min() > -50  # One sample's fall.
    assert abs(run.z[run.between(0.75), :2]).max() < 5
    assert not run.warnings


def test_a_force_that_is_clamped_at_zero_is_not_frozen():
    t = clock(10, 100)
    run = Run(t, np.maximum(8 * np.sin(1.1 * t) + noise(t, 0.05), 0))
    assert not missing(run, t)
    assert abs(run.z[run.between(3.3, 5.5), :2]).max() < 0.05
    assert not run.warnings


@pytest.mark.parametrize("holds", [[120, 600, 120, 300, 120], [120] * 5], ids=["uneven", "even"])
def test_a_command_that_goes_on_and_off_is_followed_and_neither_wraps_nor_repeats(holds):
    x = np.repeat([0.0, 55, 0, 55, 0], holds)
    t = np.arange(len(x)) / 60
    run = Run(t, x)
    is_settled = np.interp(run.times - 0.25, t, x) == (command := np.interp(run.times, t, x))
    np.testing.assert_allclose(run.z[is_settled, 0], command[is_settled], atol=0.5)
    assert missing(run, t) <= 8
    assert not any("wrap" in each or "repeat" in each for each in run.warnings)


def test_one_backlog_of_late_messages_gives_no_spike():
    t = clock(3, 40)
    x = np.round(800 * t + noise(t, 2))
    t[70:] += 0.066
    for k in (95, 96, 97):
        t[k:] -= 0.022
    run = Run(t, x)
    assert run.z[run.between(1), 1] == pytest.approx(800, rel=0.25)


@both_estimators
def test_lost_messages_long_after_a_reversal_are_no_stop(is_auto):
    t = clock(9, 100)
    t = t[(t < 6.5) | (t > 6.575)]
    run = Run(t, np.round(abs(t - 2) / 1.5e-3) * 1.5e-3, **({} if is_auto else {"lipschitz": 50}))
    assert run.between(6.5, 6.575).sum() >= 7
    assert run.z[run.between(5), 1] == pytest.approx(1, abs=0.1)
    assert not run.warnings


@both_estimators
@pytest.mark.parametrize("turns", [0.5, -0.5, 0.499, 0.45])
def test_a_glitch_of_half_a_turn_does_not_slip_the_wrap(is_auto, turns):
    t = clock(8, 100)
    angle = 0.6 * t + noise(t, 1e-3) + turns * math.tau * (t == 4)
    run = Run(t, wrapped(angle, math.tau), wrap=math.tau, **({} if is_auto else {"lipschitz": 1}))
    assert run.z[run.between(2), 1] == pytest.approx(0.6, abs=0.05)
    assert (run.counts.outliers, run.counts.jumps) == (1, 0)


def test_two_resets_at_rest_are_both_reported_and_lose_no_row():
    t = clock(6, 100)
    run = Run(t, 6.0 * (t >= 2) + 3.5 * (t >= 2.5))
    assert run.counts.jumps == 2
    assert not missing(run, t)
    assert abs(run.z[:, 1]).max() < 0.1
    assert run.z[-1, 0] == pytest.approx(9.5)


@pytest.mark.parametrize("sampling", ["interpolate", "on_message"])
def test_a_marker_that_is_seen_in_bursts_is_published_in_each(sampling):
    t = clock(24, 30)
    frame = np.arange(len(t)) % 17
    is_seen = (t < 8) | (frame < 7)
    run = Run(t[is_seen], (np.sin(t) + noise(t, 3e-4))[is_seen], sampling=sampling)
    wanted = t[(t > 9) & (frame >= 3) & (frame < 7)]
    assert np.isin(np.round(wanted * 30), np.round(run.times * 30)).all()
    assert abs(run.errors(np.cos, 9)).max() < 0.15


@both_estimators
@pytest.mark.parametrize(
    ("turns", "rate", "top"), [(1, 20, 40.0), (1, 20, -60.0), (2, 60, 20.0), (2, 20, 60.0)]
)
def test_a_joint_that_wraps_needs_no_wrap_up_to_half_a_turn_a_sample(is_auto, turns, rate, top):
    t, count = clock(18, rate), math.tau / 4096
    angle = top * np.where(t < 9, t**2 / 18, t - 4.5)
    values = wrapped(np.round(angle / count) * count, turns * math.tau)
    joint = Signal("wheel", values, nanoseconds(t), joint="wheel")
    run = Run(t, None, joint, **({} if is_auto else {"lipschitz": 30}))
    assert abs(run.errors(lambda t: top * np.minimum(t / 9, 1))).max() < 0.02 * abs(top)
    assert missing(run, t) <= 1
    assert not run.warnings


AT_THE_SIXTH = pytest.mark.xfail(
    reason="the members disagree for five samples after this long step"
)


@pytest.mark.parametrize("sampling", ["interpolate", "on_message"])
@pytest.mark.parametrize("gap", [0.3, pytest.param(1.0, marks=AT_THE_SIXTH), 1.9, 10.0])
def test_after_a_gap_auto_publishes_again_after_three_samples(sampling, gap):
    t = clock(8 + gap, 100)
    t = t[(t < 5) | (t > 5 + gap - 1e-6)]
    run = Run(t, np.sin(1.5 * t) + noise(t, 2e-4), sampling=sampling)
    after = run.between(5 + gap - 1e-6)
    assert run.times[after][0] < 5 + gap + 0.035
    errors = abs(run.errors(lambda t: 1.5 * np.cos(1.5 * t), 5 + gap - 1e-6))
    assert errors.max() < 0.15
    assert (errors < 4 * run.result.stddev[after, 0, 1]).all()


@both_estimators
@pytest.mark.parametrize("rate", [20, 100, 500])
@pytest.mark.parametrize("sensor", ["exact", "counts", "noisy"])
@pytest.mark.parametrize("sampling", ["interpolate", "hold", "on_message"])
def test_within_a_second_of_a_hard_stop_the_value_is_the_reading_at_rest(
    is_auto, rate, sensor, sampling
):
    t = clock(5, rate)
    x = np.minimum(t, 3.013) + 0.1 * np.sin(2 * np.minimum(t, 3.013))
    x = {"exact": x, "counts": np.round(x / 7e-4) * 7e-4, "noisy": x + noise(t, 1e-4)}[sensor]
    run = Run(t, x, sampling=sampling, **({} if is_auto else {"lipschitz": 30}))
    late = run.between(4.02)
    assert late.sum() >= 0.95 * rate
    assert run.z[late, 0] == pytest.approx(x[-1], abs=1e-3)
    assert abs(run.z[late, 1]).max() < (0.03 if sensor == "noisy" or not is_auto else 1e-3)
    assert not run.warnings
