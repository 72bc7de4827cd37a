"""The publisher that demo.launch.py starts."""

from typing import Any

from fter_ros.node.process import run_node
from fter_ros.stream.demo_motion import PERIOD, motion, sensor_errors


def main() -> int:
    return run_node("demo_signal", _build)


def _build() -> Any:
    import rclpy
    from std_msgs.msg import Float64

    node = rclpy.create_node("demo_signal")
    publisher = node.create_publisher(Float64, "input", 10)
    errors = sensor_errors()
    start = node.get_clock().now()

    def publish() -> None:
        time = (node.get_clock().now() - start).nanoseconds / 1e9
        publisher.publish(Float64(data=motion(time) + next(errors)))

    node.create_timer(PERIOD, publish)
    return node
