import subprocess
import sys
import threading

import pytest

pytest.importorskip("rclpy")

import rclpy
from geometry_msgs.msg import PointStamped, Twist
from node_rig import MS, point
from rclpy.executors import MultiThreadedExecutor
from rclpy.parameter import Parameter
from std_msgs.msg import Float64, Float64MultiArray

from fter_ros.core.errors import FterError
from fter_ros.node import internals

EXACT = {"sampling": "on_message", "lipschitz": 1e3, "timeout": 100, "time_source": "header"}


def test_the_package_is_imported_without_rclpy():
    code = "import sys, fter_ros.node; print('rclpy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False\n"


def test_two_nodes_under_threads_lose_nothing_and_end_cleanly(rig):
    executor = MultiThreadedExecutor(3)
    first = rig.embed(executor=executor, fields="point.x", **EXACT)
    other = {"name": "other", "executor": executor, "fields": "point.x", "lipschitz": 1e3}
    second = rig.embed("derivatives:=timed", timeout=100, **other)
    thread = threading.Thread(target=executor.spin)
    thread.start()
    try:
        timed = rig.collect(Float64MultiArray, "timed")
        publisher = rig.publisher(PointStamped)
        rig.until(lambda: publisher.get_subscription_count() == 2)
        for k in range(1, 301):
            publisher.publish(point(0.02 * k, k * 10 * MS))
        rig.until(lambda: len(rig.arrays) == 300 and timed)
        assert rig.estimates[100:, 1] == pytest.approx(2)
    finally:
        executor.shutdown()
        thread.join()
    for node in (first, second, second):
        node.destroy_node()
    rig.until(lambda: not publisher.get_subscription_count())


@pytest.mark.parametrize("callbacks_get_info", [internals.CALLBACKS_GET_INFO, False])
def test_it_runs_without_the_private_way_to_take_messages(rig, monkeypatch, callbacks_get_info):
    monkeypatch.setattr(internals, "CAN_TAKE", False)
    monkeypatch.setattr(internals, "CALLBACKS_GET_INFO", callbacks_get_info)
    rig.embed(lipschitz=10.0)
    publisher = rig.publisher(Float64)
    rig.until(lambda: len(rig.arrays) > 20, lambda: publisher.publish(Float64(data=4.0)))
    assert rig.estimates[-1].tolist() == [4, 0, 0]


def test_overrides_are_found_without_the_private_list(ros):
    given = [Parameter("order", value=3), Parameter("fields", value=["x", "y"])]
    node = rclpy.create_node("probed", parameter_overrides=given)
    found = internals.probed_overrides(node, ["order", "fields", "tau"])
    assert found == internals.overrides(node) == {"order": 3, "fields": ["x", "y"]}
    assert not node.has_parameter("order")
    node.destroy_node()


def test_a_bad_setting_raises_and_leaves_no_node(rig):
    with pytest.raises(FterError, match="order"):
        rig.embed(order=0)
    rig.until(lambda: ("fter", rig.namespace) not in rig.peer.get_node_names_and_namespaces())


def test_a_misfit_found_later_is_reported_and_the_host_runs_on(rig, capfd):
    rig.embed(fields="point.x")
    rig.peer.create_publisher(Twist, "input", 1)
    assert rig.health("Valid paths: linear.x").level == b"\x02"
    assert "Valid paths: linear.x" in capfd.readouterr().err


def test_the_host_sets_parameters_directly(rig):
    automatic = {"automatically_declare_parameters_from_overrides": True}
    node = rig.embed(options=automatic, lipschitz=10, sampling="hold")
    rig.publisher(Float64).publish(Float64(data=1.0))
    assert node.set_parameters([Parameter("order", value=3)])[0].successful
    assert not node.set_parameters([Parameter("lipschitz", value=[1.0, 2.0])])[0].successful
    rig.until(lambda: rig.arrays and len(rig.arrays[-1].data) == 4)
    assert node.get_parameter("lipschitz").value == 10
