import os
import signal
import sys

import pytest

pytest.importorskip("rclpy")
pytest.importorskip("launch_ros")
pytest.importorskip("ros2launch")

from ament_index_python import get_packages_with_prefixes
from std_msgs.msg import Float64

if "fter_ros" not in get_packages_with_prefixes():
    pytest.skip("fter_ros is not in a sourced workspace", allow_module_level=True)

ROS2 = [sys.executable, "-c", "from ros2cli.cli import main; raise SystemExit(main())"]


def test_the_launch_arguments_reach_the_node(rig, tmp_path):
    file = tmp_path / "my settings.yaml"
    file.write_text("/**:\n  ros__parameters:\n    order: 3\n    sampling: hold\n")
    arguments = ["input:=encoder", "output:=speed", f"namespace:={rig.namespace}", "name:=wheel"]
    rig.run([*ROS2, "launch", "fter_ros", "fter.launch.py", f"params_file:={file}", *arguments])
    rig.listen("speed")
    publisher = rig.peer.create_publisher(Float64, "encoder", 10)
    rig.until(lambda: rig.arrays and rig.stamped, lambda: publisher.publish(Float64(data=3.0)))
    assert list(rig.arrays[0].data) == [3, 0, 0, 0]
    rig.until(lambda: ("wheel", rig.namespace) in rig.peer.get_node_names_and_namespaces())


def test_a_missing_parameter_file_stops_the_node(rig):
    rig.run([*ROS2, "launch", "fter_ros", "fter.launch.py", "params_file:=absent.yaml"])
    rig.ended()
    assert "cannot read absent.yaml" in rig.log


def test_the_demo_publishes_derivatives_and_ends_cleanly(rig):
    rig.run([*ROS2, "launch", "fter_ros", "demo.launch.py"])
    rig.listen("/derivatives")
    rig.until(lambda: len(rig.arrays) > 400 and 2 < rig.estimates[-400:, 1].max() < 7)
    os.killpg(rig.process.pid, signal.SIGINT)
    rig.ended()
    assert rig.log.count("process has finished cleanly") == 2
