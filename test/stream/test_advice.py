"""Each piece of advice is read from its message and followed, and the result must be better."""

import math
import re

import numpy as np
import pytest
from fault_rig import Run, Sensor, both_estimators, nanoseconds
from stream_driver import EPOCH, MS, SECOND, Driver, Sample, sensor, wave

from fter_ros.analysis.replay import replay
from fter_ros.analysis.run_report import problems
from fter_ros.recordings.signal import Signal
from fter_ros.settings.declarations import SAMPLINGS, Settings
from fter_ros.stream.health import ERROR, OK, Health
from fter_ros.stream.sources import Source

HOLD = "use sampling: hold"


def advised(pattern, texts):
    """Return the number that the one matching message names."""
    [number] = [match[1] for text in texts if (match := re.search(pattern + r" ([\d.e+-]+)", text))]
    return float(number)


def held_error(run, t, velocity):
    """Return the RMS error of the last estimate, which is what a subscriber has, at these times."""
    latest = np.maximum(np.searchsorted(run.times, t, "right") - 1, 0)
    return np.sqrt(np.mean((run.z[latest, 1] - velocity) ** 2))


def as_samples(times, values):
    stamps = (EPOCH + nanoseconds(times)).tolist()
    return [Sample(at, [float(x)], at) for at, x in zip(stamps, values, strict=True)]


def noisy(size):
    rng = np.random.default_rng(0)
    return lambda time: wave(time) + rng.normal(0, size)


@both_estimators
@pytest.mark.parametrize("period", [math.tau, 2 * math.tau, 360.0, 65536.0, 3600.0, 7.3456])
@pytest.mark.parametrize("direction", [1, -1])
def test_the_wrap_that_is_named_is_exact_enough_to_cure_the_jumps(is_auto, period, direction):
    spindle = Sensor(60, direction * period / 12, drift=8.0)
    t, values = spindle.times, spindle.values % period
    settings = {} if is_auto else {"lipschitz": period}
    before = Run(t, values, **settings)
    wrap = advised("set wrap to", before.warnings)
    assert wrap == (pytest.approx(period, rel=3e-4) if period in (3600, 7.3456) else period)
    after = Run(t, values, wrap=wrap, **settings)
    assert after.rms(spindle.velocity) < before.rms(spindle.velocity) * 1.05
    assert not after.warnings
    assert np.ptp(after.z[:, 0]) > 7 * period > np.ptp(before.z[:, 0])


def test_the_wrap_is_news_for_the_log_and_stands_until_it_is_followed():
    samples = sensor(0, 9, signal=lambda time: 5 * (time - EPOCH) / SECOND % math.tau)
    driver = Driver(discretization="auto")
    first, second = driver.play(samples[:200]).problems(), driver.play(samples[200:300]).problems()
    assert len(first) == len(second) == 1 and set(first) != set(second)
    wrap = advised("set wrap to", driver.play(samples[300:310]).problems().values())
    driver.stream.reconfigure(driver.stream.settings.updated({"wrap": wrap}), driver.stream.phase)
    assert not driver.play(samples[310:]).problems()


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("noise", [0.0, 0.01])
def test_a_set_point_is_never_told_to_wrap(seed, noise):
    rng = np.random.default_rng(seed)
    command = np.repeat([0.0, 50.0] * 5, rng.integers(150, 300, 10))
    samples = as_samples(np.arange(len(command)) / 100, rng.normal(command, noise))
    driver = Driver(discretization="auto")
    for first in range(0, len(samples), 100):
        assert "wrap" not in str(driver.play(samples[first : first + 100]).problems())


def test_what_is_left_of_a_wrong_wrap_is_not_named_as_the_wrap():
    spindle = Sensor(noise=1e-5, drift=8.0)
    run = Run(spindle.times, spindle.values % (2 * math.tau), wrap=12.4)
    assert "set wrap" not in str(run.warnings)


def test_without_screening_real_steps_are_in_the_velocity():
    t = Sensor().times
    values = Sensor().values + 3 * (t >= 6)
    on, off = Run(t, values), Run(t, values, screening=False)
    assert "screening: false keeps them in" in on.warnings[0]
    lost = [abs(run.z[:, 1].sum() / 100 - (values[-1] - values[8])) for run in (on, off)]
    assert lost[1] < lost[0] / 2


def test_without_screening_readings_that_really_stand_still_are_published():
    samples = sensor(0, 5, signal=noisy(1e-3))
    samples[300:] = [sample._replace(values=samples[299].values) for sample in samples[300:]]
    driver = Driver(discretization="auto").play(samples[:400])
    assert "set screening to false" in driver.problems()["stale"]
    settings = driver.stream.settings.updated({"screening": False})
    driver.stream.reconfigure(settings, driver.stream.phase)
    driver.play(samples[400:])
    assert not len(driver.between(3.3, 3.9)[0])
    assert abs(driver.between(4.5)[1][:, 1]).max() < 0.01
    assert "stale" not in driver.problems()


@pytest.mark.parametrize(("period", "tau"), [(MS, 0.02), (100 * MS, 0.005)], ids=["fast", "slow"])
def test_the_tau_that_is_named_makes_a_scheme_more_accurate(period, tau):
    samples = sensor(0, 12, period, noisy(1e-3))
    before = Driver(tau=tau).play(samples)
    after = Driver(tau=advised("set tau near", before.problems().values())).play(samples)
    assert after.velocity_error(4) < 0.8 * before.velocity_error(4)
    assert not after.problems()


@pytest.mark.parametrize("period", [MS, 100 * MS])
def test_auto_takes_every_sample_whatever_tau_is_and_names_none(period):
    assert not Driver(discretization="auto").play(sensor(0, 3, period)).problems()


@pytest.mark.parametrize("discretization", ["auto", "fter_p"])
def test_an_arm_is_not_told_to_slow_down_for_its_gripper(discretization):
    arm = [s._replace(values=[s.values[0], None]) for s in sensor(0, 4)]
    gripper = [s._replace(values=[None, s.values[0]]) for s in sensor(0.003, 4, 200 * MS)]
    driver = Driver(fields=["arm", "gripper"], discretization=discretization)
    assert not driver.play(sorted(arm + gripper, key=lambda sample: sample.now)).problems()


def slow_computer(tau, period):
    """Return the problems of a node that needs 3 ms for a tick or a sample, and its age of data."""
    driver = Driver(discretization="auto", tau=tau)
    stream, now, due = driver.stream, EPOCH, EPOCH
    driver.problems()
    for sample in sensor(0, 3, period):
        while due <= max(now, sample.now):
            now = max(now, due) + 3 * MS
            stream.tick(now)
            due += ((now - due) // stream.tau + 1) * stream.tau
            if now > sample.now:
                break
        now = max(now, sample.now) + 3 * MS
        stream.receive(sample.values, sample.now, sample.stamp)
    found = driver.health.review(now, str, 0, now - sample.now)
    return {problem.kind: problem.text for problem in found}, now - sample.now


@pytest.mark.parametrize(("tau", "period"), [(0.05, 4 * MS), (0.005, 20 * MS)])
def test_a_longer_tau_or_a_slower_input_ends_an_overload(tau, period):
    found, wait = slow_computer(0.005, 4 * MS)
    assert "lengthen tau, or slow the input" in found["overloaded"]
    found, shorter_wait = slow_computer(tau, period)
    assert "overloaded" not in found and shorter_wait < wait / 10


def test_a_longer_tau_misses_no_ticks():
    assert "tau is too short" in slow_computer(0.001, 20 * MS)[0]["ticks"]
    assert not slow_computer(0.01, 20 * MS)[0]


@pytest.mark.parametrize("change", [{"lipschitz": 30}, {"discretization": "auto"}], ids=str)
def test_a_larger_bound_or_auto_ends_a_loss_of_tracking(change):
    sensor = Sensor()
    before = Run(sensor.times, sensor.values, discretization="fter_p", lipschitz=0.5)
    assert "raise --lipschitz, or use --discretization auto" in before.warnings[0]
    after = Run(sensor.times, sensor.values, **{"lipschitz": 0.5, **change})
    assert after.rms(sensor.velocity) < before.rms(sensor.velocity) / 10
    assert not after.warnings


@pytest.mark.parametrize("change", [{"lipschitz": 1}, {"discretization": "auto"}], ids=str)
def test_a_larger_bound_or_auto_settles_sooner(change):
    t, settings = np.arange(1500) / 100, {"lipschitz": 0.05, "screening": False}
    before, after = (Run(t, np.sin(0.3 * t), **{**settings, **each}) for each in ({}, change))
    assert "try a larger --lipschitz, or --discretization auto" in before.warnings[0]
    errors = [run.rms(lambda t: 0.3 * np.cos(0.3 * t)) for run in (before, after)]
    assert errors[1] < errors[0] / 10
    assert not after.warnings


def test_another_time_column_ends_the_restarts(fter, write_log, tmp_path):
    t = np.arange(1000) / 100
    log, out = write_log(time=t % 2, uptime=t, x=np.sin(t)), tmp_path / "out.csv"
    assert "name another with --time" in fter("run", log, "--signal", "x", "-o", out)[2]
    assert "restarts" not in fter("run", log, "--signal", "x", "--time", "uptime", "-o", out)[2]
    rows = np.loadtxt(out, delimiter=",", skiprows=1)
    assert len(rows) > 990 and abs(rows[:, 2] - np.cos(rows[:, 0]))[100:].max() < 0.01


def on_motion():
    """Return a localiser's poses, sent after each 0.25 m, and the true speed at 10 Hz."""
    t, rng = np.arange(800) / 10, np.random.default_rng(1)
    speed = np.select([t < 18, t < 30, t < 65], [0.5, 0, 0.08], 0.5)
    x, sent = np.cumsum(speed) / 10, [0]
    for k in range(len(t)):
        sent += [k] * bool(x[k] - x[sent[-1]] > 0.26)
    poses = np.zeros((len(sent), 7))
    poses[:, 0], poses[:, 6] = x[sent], 1
    poses[:, [0, 1, 5]] += rng.normal(0, [0.01, 0.01, 0.002], (len(sent), 3))
    return t[sent], poses, t, speed


@pytest.mark.parametrize("tau", [0.6, 0.05])
@pytest.mark.parametrize("is_pose", [True, False], ids=["pose", "number"])
def test_hold_helps_a_pose_that_is_sent_only_after_a_move(tau, is_pose):
    times, poses, t, speed = on_motion()
    values = poses if is_pose else poses[:, 0]
    before, after = (Run(times, values, tau=tau, sampling=s) for s in ("interpolate", "hold"))
    assert HOLD in str(before.warnings) and HOLD not in str(after.warnings)
    errors = [held_error(run, t[t > 6], speed[t > 6]) for run in (before, after)]
    assert errors[1] < 0.7 * errors[0]
    assert abs(after.z[after.between(23, 30), 1]).max() < 0.01
    assert after.between(6).sum() > before.between(6).sum()


def test_the_node_names_hold_at_the_first_silence_of_such_a_topic():
    times, poses, _, _ = on_motion()
    samples = as_samples(times[times < 20], poses[times < 20, 0])
    assert HOLD in Driver(discretization="auto").play(samples, until=25).problems()["stale"]
    driver = Driver(discretization="auto", sampling="hold").play(samples, until=25)
    assert "stale" not in driver.problems()
    assert driver.rows[-1][1][:2] == pytest.approx([samples[-1].values[0], 0], abs=0.02)


def test_hold_helps_a_set_point_that_is_sent_when_it_changes():
    times, values = [0, 2, 3, 11, 12.5, 30, 31, 50, 58], [1, 4, -2, 7, 6.5, 0, 3, 9, 2.2]
    before, after = (Run(times, values, tau=0.1, sampling=s) for s in ("interpolate", "hold"))
    assert HOLD in str(before.warnings)
    assert after.z[after.between(20, 29), :2] == pytest.approx(np.tile([6.5, 0], (90, 1)), abs=0.02)
    assert len(after.times) > 2 * len(before.times)


def test_a_sensor_that_drops_out_is_not_told_to_hold():
    t, values = Sensor().times, Sensor().values
    kept = (t % 4 < 3.5) | (t > 11)
    (warning,) = Run(t[kept], values[kept]).warnings
    assert "gap" in warning and HOLD not in warning


@pytest.mark.parametrize("sampling", SAMPLINGS)
@pytest.mark.parametrize("discretization", ["auto", "fter_p"])
def test_a_sample_every_five_seconds_is_no_fault_and_no_silence_is_ok(sampling, discretization):
    t = 5.0 * np.arange(16)
    samples = as_samples(t, 24 - 0.01 * t + np.random.default_rng(0).normal(0, 0.002, len(t)))
    driver = Driver(discretization=discretization, sampling=sampling, tau=0.5, lipschitz=1e-4)
    for second in range(int(t[-1]) + 1):
        rows, is_due = len(driver.rows), sampling != "on_message" or second % 5 == 0
        driver.play(samples[second // 5 :][:1] * (second % 5 == 0), until=second + 0.9)
        level = max((p.level for p in driver.health.review(driver.now, str, 0, 0)), default=OK)
        assert level < ERROR and (level > OK or len(driver.rows) > rows or not is_due)
    assert driver.health.figures()["restarts"] == "0"
    if sampling != "hold":
        assert driver.rows[-1][1][1] == pytest.approx(-0.01, rel=0.2)


def test_a_replay_tells_of_a_long_start_and_of_a_signal_that_ends_early():
    t = np.arange(40.0)
    signals = [
        Signal.from_times(name, nanoseconds(t[:n]), t[:n]) for name, n in [("a", 40), ("b", 20)]
    ]
    start, end = problems(signals, replay(signals, Settings(tau=1.0)))
    assert re.match(r"nothing is published for the first \d s", start)
    assert end.startswith("b: the last usable sample is at 19.000 s")


def test_a_replay_tells_of_samples_that_come_late():
    sensor = Sensor()
    t, stamps = sensor.times, EPOCH + nanoseconds(sensor.times)
    received = EPOCH + nanoseconds(np.where((t > 5) & (t < 6), 5.5 + (t - 5) / 2, t))
    run = Run(t, None, Signal("x", sensor.values, received, stamps))
    assert not run.between(5.3, 5.7).any()
    assert "nothing is published while the samples arrive late" in str(run.warnings)


@pytest.mark.parametrize("last_word", [None, math.nan])
@pytest.mark.parametrize(
    ("fields", "cure"), [((), "call ~/reset"), (("arm", "finger"), "take it out of fields")]
)
def test_a_joint_that_vanishes_names_the_output_and_its_cure(last_word, fields, cure):
    driver = Driver(fields=["arm", "finger"])
    driver.stream.reconfigure(driver.stream.settings.updated({"fields": fields}), EPOCH)
    driver.health = Health(driver.stream, "/joint_states", "/robot/speeds")
    driver.play([s._replace(values=s.values * 2) for s in sensor(0, 1)])
    driver.play([s._replace(values=[*s.values, last_word]) for s in sensor(1, 2)])
    text = driver.problems()["stale"]
    assert "/joint_states (finger)" in text and "published on /robot/speeds;" in text
    assert text.endswith(cure) and not len(driver.between(1.3)[0])
    before = driver.health.figures()
    driver.stream.set_input([Source("arm")], has_stamps=True)  # As the node does for either cure.
    assert driver.play(sensor(2, 4)).velocity_error(3) < 0.05
    assert not driver.problems()
    assert driver.health.figures()["samples dropped"] == before["samples dropped"]


@pytest.mark.parametrize(("every", "is_told"), [(2, True), (7, False)])
def test_repeated_readings_are_mentioned_only_as_a_habit(every, is_told):
    samples = sensor(0, 6, signal=noisy(1e-4))
    for k in range(1, len(samples), every):
        samples[k] = samples[k]._replace(values=samples[k - 1].values)
    driver = Driver(discretization="auto").play(samples)
    assert int(driver.health.figures()["repeated readings"]) > 0
    assert ("republished" in driver.problems()) == is_told
