import math
import signal

import numpy as np
import pytest

pytest.importorskip("rclpy")

from geometry_msgs.msg import PointStamped
from node_rig import MS, point, time_of
from std_msgs.msg import Float64

from fter_ros.analysis.replay import replay
from fter_ros.recordings.signal import Signal
from fter_ros.settings.declarations import Settings

START = 1000_000 * MS


def test_a_burst_full_of_faults_gives_what_a_replay_gives(rig):
    settings = {"sampling": "on_message", "wrap": 1.5, "timeout": 100, "lipschitz": 500}
    rig.embed(fields="point.x", **settings)
    publisher = rig.publisher(PointStamped)
    stamps = START + 10 * MS * np.arange(400)
    values = np.sin(stamps / 1e9) * 3 % 1.5
    values[[50, 60]] = math.nan, math.inf
    stamps[[100, 110]] -= [10 * MS, 35 * MS]
    stamps[200:] -= 5000 * MS
    stamps[300:] += 10**17
    for value, nanoseconds in zip(values.tolist(), stamps.tolist(), strict=True):
        publisher.publish(point(value, nanoseconds))

    recorded = Signal("x", values, rig.now() + np.arange(400), stamps)
    expected = replay([recorded], Settings(**settings)).estimates[:, 0]
    rig.until(lambda: len(rig.arrays) == len(expected))
    np.testing.assert_allclose(rig.estimates, expected, atol=1e-6)
    rig.accepted(395)
    assert (rig.figure("samples dropped"), rig.figure("restarts")) == (5, 2)


def test_the_timer_under_simulated_time_gives_what_a_replay_gives(rig):
    rig.embed(fields="point.x", use_sim_time=True)
    publisher = rig.publisher(PointStamped)
    assert "/clock" in rig.health("use_sim_time").message
    stamps = START + 10 * MS * np.arange(60)
    values = np.sin(stamps / 1e9)
    values[1:] += np.random.default_rng(0).normal(0, 1e-4, 59)
    expected = replay([Signal("x", values, stamps, stamps)], Settings())
    # A sample sent ahead of its clock reading is sure to be there at that tick.
    rig.clock_reaches(START - 10 * MS)
    for value, nanoseconds in zip(values.tolist(), stamps.tolist(), strict=True):
        publisher.publish(point(value, nanoseconds))
        rig.drain()
        if nanoseconds in expected.times:
            rig.tick(nanoseconds)
        else:  # There is no estimate yet.
            rig.clock_reaches(nanoseconds)
    points = {time_of(message): message.points[0] for message in rig.stamped}
    for time, estimate in zip(expected.times, expected.estimates[:, 0], strict=True):
        assert points[time].velocities[0] == pytest.approx(estimate[1], abs=1e-9)


@pytest.mark.parametrize("sampling", ["interpolate", "hold"])
def test_a_slow_clock_keeps_the_scale_of_unstamped_input_and_a_loop_restarts(rig, sampling):
    rig.embed(use_sim_time=True, sampling=sampling, order=1, lipschitz=5)
    publisher = rig.publisher(Float64)
    rig.clock_reaches(START)
    for k in range(1, 121):  # 80 Hz samples, a 40 Hz clock and a 100 Hz timer.
        publisher.publish(Float64(data=k * 0.025))
        publisher.publish(Float64(data=k * 0.025 + 0.0125))
        rig.drain()
        rig.tick(START + k * 25 * MS)
    assert np.mean([m.points[0].velocities for m in rig.stamped[-40:]]) == pytest.approx(
        1, abs=0.05
    )

    rig.clock_reaches(START)
    publisher.publish(Float64(data=-9.0))
    rig.drain()
    assert list(rig.tick(START + 25 * MS).points[0].positions) == [-9]
    rig.until(lambda: rig.figure("restarts") == 1)


def test_zero_stamps_give_one_warning_and_silence_stops_the_output(rig):
    publisher = rig.start(fields="point.x", timeout=0.5, lipschitz=100).publisher(PointStamped)
    for _ in range(2):
        rig.health("zero or constant", lambda: publisher.publish(point(1.0, 0)))
    assert rig.arrays
    assert rig.health("stale").level == b"\x02"
    rig.health("stale")
    rig.arrays.clear()
    rig.health("stale")
    assert not rig.arrays
    rig.until(lambda: rig.arrays, lambda: publisher.publish(point(80.0, 0)))
    assert rig.estimates[0].tolist() == [80, 0, 0]
    assert rig.log.count("zero or constant") == 1


def test_a_stall_misses_ticks_but_keeps_the_scale(rig):
    rig.start(fields="point.x", order=1, lipschitz=100, timeout=30)
    publisher = rig.publisher(PointStamped)
    start = rig.now()

    def send():
        now = rig.now()
        publisher.publish(point(2 * (now - start) / 1e9, now))

    rig.until(lambda: rig.arrays and abs(rig.arrays[-1].data[1] - 2) < 1e-6, send)
    rig.process.send_signal(signal.SIGSTOP)
    wakes = rig.now() + 600 * MS
    rig.until(lambda: rig.now() > wakes, send)
    rig.arrays.clear()
    rig.process.send_signal(signal.SIGCONT)
    rig.until(lambda: len(rig.arrays) > 50 and rig.figure("ticks missed") >= 50, send)
    assert rig.estimates[:, 1] == pytest.approx(2, abs=0.01)
    assert rig.figure("restarts") == 0


def test_an_overloaded_node_says_so_and_still_answers(rig):
    publisher = rig.start(fields="point.x", tau=1e-5, order=8).publisher(PointStamped)
    for k in range(1500):  # Each takes 9,000 steps.
        publisher.publish(point(0.0, START + k * 90 * MS))
    assert rig.health("overloaded").level == b"\x02"
    assert rig.set(tau=0.09)[0].successful
    rig.accepted(1500)


def test_loss_of_tracking_is_an_error_until_lipschitz_is_raised(rig):
    publisher = rig.start(fields="point.x", lipschitz=0.8, timeout=100).publisher(PointStamped)
    noise = np.random.default_rng(0).normal(0, 0.001, 800)

    def send(numbers):
        for k in numbers:
            publisher.publish(point(math.sin(0.02 * k) + noise[k], START + k * 10 * MS))
        rig.accepted(numbers.stop)
        return rig.health()

    status = send(range(400))
    assert (status.level, "lipschitz is too small" in status.message) == (b"\x02", True)
    assert rig.figure("input rate (Hz)") == 100
    assert "[ERROR]" in rig.log
    rig.set(lipschitz=20)
    assert "lipschitz" not in send(range(400, 800)).message
