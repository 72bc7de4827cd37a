import signal
import subprocess
import sys

import numpy as np
import pytest

pytest.importorskip("rclpy")

from std_msgs.msg import Float64
from std_srvs.srv import Trigger


@pytest.mark.parametrize("sampling", ["interpolate", "hold", "on_message"])
def test_a_ramp_gives_its_slope_in_a_labelled_array(rig, sampling):
    rig.embed(sampling=sampling, order=1, lipschitz=2, timeout=30)
    publisher = rig.publisher(Float64)
    assert not rig.arrays, "nothing is published before the first sample"
    start = rig.now()

    def send():
        publisher.publish(Float64(data=0.5 * (rig.now() - start) / 1e9))

    def settled():
        return len(rig.arrays) > 200 and abs(np.median(rig.estimates[-100:, 1]) - 0.5) < 0.02

    rig.until(settled, send)
    dimensions = [(d.label, d.size, d.stride) for d in rig.arrays[-1].layout.dim]
    assert dimensions == [("channel", 1, 2), ("derivative", 2, 2)]


def test_reset_starts_again_from_the_next_sample(rig):
    rig.embed(sampling="on_message", timeout=100, lipschitz=100)
    publisher = rig.publisher(Float64)
    rig.until(lambda: len(rig.arrays) > 5, lambda: publisher.publish(Float64(data=1.0)))
    rig.health()
    assert rig.call(Trigger, "reset").success
    publisher.publish(Float64(data=500.0))
    rig.until(lambda: list(rig.arrays[-1].data) == [500, 0, 0])


def test_it_runs_without_the_private_way_to_wait(rig):
    code = "from fter_ros.node import internals, main; internals.CAN_WAIT = False; main.main()"
    remaps = ["-r", f"__ns:={rig.namespace}", "-r", "/diagnostics:=diagnostics"]
    rig.run([sys.executable, "-c", code, "--ros-args", *remaps])
    rig.listen()
    publisher = rig.publisher(Float64)
    rig.until(lambda: len(rig.arrays) > 20, lambda: publisher.publish(Float64(data=4.0)))
    assert rig.estimates[-1].tolist() == [4, 0, 0]


@pytest.mark.parametrize(
    "signals",
    [[signal.SIGINT], [signal.SIGINT] * 2, [signal.SIGTERM]],
    ids=["int", "twice", "term"],
)
def test_a_signal_ends_it_cleanly(rig, signals):
    rig.start(use_sim_time=True).health()
    for number in signals:
        rig.process.send_signal(number)
    assert rig.ended() == 0
    assert "Traceback" not in rig.log


@pytest.mark.parametrize(
    ("parameters", "named"),
    [
        ({"order": 0}, "order"),
        ({"tau": "soon"}, "tau"),
        ({"use_sim_time": 1}, "use_sim_time"),
        ({"gains": [1, 2.5]}, "gains"),
        ({"lipschitz": [1, 2], "input_type": "std_msgs/Float64"}, "lipschitz"),
        ({"input_type": "no_such/msg/Thing"}, "input_type"),
        ({"input_type": "std_msgs/Float64", "time_source": "header"}, "time_source"),
        ({"input_type": "sensor_msgs/Imu"}, "Valid paths: orientation.x"),
    ],
)
def test_a_bad_setting_stops_it_with_one_line(rig, parameters, named):
    assert rig.start(**parameters).ended() == 2
    assert len(rig.log.splitlines()) == 1
    assert named in rig.log


def test_a_setting_outside_ros_args_is_refused(rig):
    rig.run([sys.executable, "-m", "fter_ros.node.main", "order:=3"])
    assert rig.ended() == 2
    assert "--ros-args -p" in rig.log


def test_the_node_imports_no_heavy_library():
    code = "import sys, fter_ros.node.fter_node, fter_ros.node.arguments; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "rclpy" in loaded
    assert not {"scipy", "matplotlib", "numba"} & set(loaded)
