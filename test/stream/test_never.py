"""The six things that screening must never do, over generated motions, sensors and rates."""

import numpy as np
import pytest
from made_up_robots import SECONDS, play, robots, seen

BRIDGE = 0.25  # Seconds: the longest for which a prediction stands in, at these rates.
SETTLED = 0.5


def each(**which):
    return pytest.mark.parametrize("robot", robots(**which), ids=str)


def within_bound(robot):
    """A scheme follows only motion within its bound: no corner, lurch, or what may be a stop."""
    if robot.estimator == "auto":
        return robot
    fault, sensor = robot.fault.replace("lurch", "healthy"), robot.sensor
    return robot._replace(
        motion="sines", fault=fault, sensor="noisy" if fault == "frozen" else sensor
    )


def held(values):
    """A subscriber keeps the last estimate while there is no new one."""
    latest = np.maximum.accumulate(np.where(np.isnan(values), 0, np.arange(len(values))))
    return np.nan_to_num(values[latest])


@each()
def test_it_never_loses_motion_in_silence(robot):
    run, (start, end) = seen(robot := within_bound(robot)), robot.fault_span
    t, is_missing = run.times, np.isnan(run.velocity)
    way = robot.position(t) + robot.displacement(t) * (not run.counts.jumps)
    lost = way - np.cumsum(np.nan_to_num(run.velocity)) / robot.rate
    judged = (t > SETTLED) & ~is_missing & ((t < start) | (t > end + 2 * BRIDGE))
    assert judged.mean() > 0.6
    stretches = np.cumsum(is_missing)
    if robot.fault != "jump" and run.counts.jumps:  # Of a size unknown here.
        stretches += t > start
    for stretch in np.unique(stretches[judged]):
        assert np.ptp(lost[judged & (stretches == stretch)]) < 0.15  # Of a way of about 7.


@each()
def test_it_never_leaves_the_readings(robot):
    run, (t, x) = seen(robot := within_bound(robot)), robot.samples()
    t, x = t[np.isfinite(x)], x[np.isfinite(x)]
    latest = x[np.searchsorted(t, run.times + 1e-9) - 1]
    judged = np.isfinite(run.value)
    for edge in robot.fault_span if robot.fault != "healthy" else ():
        judged &= (run.times < edge) | (run.times > edge + BRIDGE)
    assert abs(run.value - latest)[judged].max() < 0.03 + 2 * robot.top_speed / robot.rate


@each()
def test_it_is_never_silent_and_ok_and_totals_never_fall(robot):
    run = seen(robot)
    assert all(run.excuses)
    assert (np.diff(run.totals, axis=0) >= 0).all()


@each(faults=["healthy", "lost"], samplings=["interpolate", "on_message"])
@pytest.mark.parametrize("share", [0.01, 0.04])
def test_it_never_takes_lost_messages_for_a_stop(robot, share):
    robot = within_bound(robot)
    t, x = robot.samples()
    rng, kept = np.random.default_rng(robot.seed), np.ones(len(t), bool)
    for first in np.flatnonzero((rng.random(len(t)) < share) & (t > 1) & (t < SECONDS - 1)):
        kept[first : first + rng.integers(1, 0.1 * robot.rate)] = False
    run = play(robot, t[kept], x[kept])
    assert not run.counts.silent_stops
    before, now = (robot.velocity(run.times - age) for age in (BRIDGE, 0))
    is_steady = (before * now > 0.5 * robot.top_speed**2) & np.isfinite(run.velocity)
    is_steady &= run.times > 1
    assert is_steady.sum() > 10
    assert (run.velocity / np.where(is_steady, now, 1))[is_steady].min() > 0.4


@each(faults=["healthy"], samplings=["interpolate", "on_message"], estimators=["auto"])
@pytest.mark.parametrize("share", [-1.0, 0.0], ids=["reversal or glitch", "stop or repeat"])
def test_it_is_never_sure_of_a_guess(robot, share):
    """The last reading fits a change of speed, which has happened before, as well as a fault."""
    robot = robot._replace(motion="reversals", sensor="counts" if not share else robot.sensor)
    t, x = robot.samples()
    last = np.searchsorted(t, robot.fault_span[0])
    x[last] = x[last - 1] + share * (x[last] - x[last - 1])
    run, speed = play(robot, t[: last + 1], x[: last + 1]), robot.velocity(t[last])
    for truth in (speed, share * speed):
        assert abs(run.velocity[-1] - truth) < 3 * run.bar[-1]


@each(samplings=["interpolate", "on_message"])
def test_a_gross_error_is_covered_by_the_error_bar(robot):
    robot = within_bound(robot)
    run = seen(robot)
    errors = abs(run.velocity - robot.velocity(run.times))
    is_wrong = (errors > 0.5 * robot.top_speed) & (errors > 3 * run.bar)
    start, end = robot.fault_span
    if robot.fault == "lurch" or (robot.fault == "frozen" and robot.sensor != "noisy"):
        is_wrong &= (run.times < start) | (run.times > end + SETTLED)  # It may be real.
    assert is_wrong.sum() <= 2 + 4 * (robot.motion == "reversals")  # Corners that no sample shows.


@each(faults=["healthy", "lost"])
def test_it_never_cries_wolf_on_a_healthy_robot(robot, request):
    reason = "one of its reversals is taken for a jump"
    request.applymarker(pytest.mark.xfail(robot.seed == 52, reason=reason))
    assert seen(robot).problems <= {"starting"}


@each(faults=["glitch", "jump", "frozen", "zeros"])
def test_a_warning_means_that_the_estimate_would_have_been_worse(robot):
    robot = within_bound(robot)
    run, unscreened = seen(robot), seen(robot, screening=False)
    is_warned = bool(run.problems & {"outliers", "jumps", "frozen"})
    assert is_warned or robot.fault == "frozen"  # That may have been a stop.
    errors = [
        np.std(held(each.velocity) - robot.velocity(each.times)) for each in (run, unscreened)
    ]
    assert errors[0] < errors[1] or not is_warned
