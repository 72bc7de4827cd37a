"""The peer: a plain rclpy node with our timer, subscription and publisher, and no mathematics.

python benchmarks/bare_node.py timer|relay CHANNELS [--ros-args ...]
"""

import sys
from array import array
from contextlib import suppress
from typing import Any

import rclpy
from rclpy.executors import ExternalShutdownException
from std_msgs.msg import Float64, Float64MultiArray, MultiArrayDimension

TAU = 0.001
WIDTH = 4


def main(mode: str, channels: int) -> None:
    input_type: Any = Float64
    if channels > 1:
        from sensor_msgs.msg import JointState as input_type
    rclpy.init()
    node = rclpy.create_node("bare")
    publisher = node.create_publisher(Float64MultiArray, "derivatives", 100)
    output = Float64MultiArray()
    output.layout.dim = [
        MultiArrayDimension(label="channel", size=channels, stride=channels * WIDTH),
        MultiArrayDimension(label="derivative", size=WIDTH, stride=WIDTH),
    ]
    latest: list[float] = []

    def publish() -> None:
        if latest:
            output.data = array("d", latest * WIDTH)
            publisher.publish(output)

    def receive(message: Any) -> None:
        latest[:] = message.position if channels > 1 else [message.data]
        if mode == "relay":
            publish()

    node.create_subscription(input_type, "input", receive, 2000)
    if mode == "timer":
        node.create_timer(TAU, publish)
    with suppress(KeyboardInterrupt, ExternalShutdownException):
        rclpy.spin(node)


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]))
