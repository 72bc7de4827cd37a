"""The peer: a plain rclpy node with our timer, subscription and publishers, and no mathematics.

python benchmarks/bare_node.py timer|relay SIGNAL PERIOD [--ros-args ...]
"""

import sys
from array import array
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import rclpy
from rclpy.executors import ExternalShutdownException
from std_msgs.msg import Float64, Float64MultiArray, MultiArrayDimension

CHANNELS = {"scalar": 1, "12 joints": 12, "30 joints": 30, "pose": 6, "chain": 6}
WIDTH = 3


def main(mode: str, signal: str, period: float) -> None:
    input_type: Any = Float64
    has_joints, has_pose = signal.endswith("joints"), signal in ("pose", "chain")
    if has_joints:
        from sensor_msgs.msg import JointState as input_type
    elif signal == "pose":
        from geometry_msgs.msg import PoseStamped as input_type
    elif signal == "chain":
        from tf2_msgs.msg import TFMessage as input_type
    rclpy.init()
    node = rclpy.create_node("bare")
    publisher = node.create_publisher(Float64MultiArray, "derivatives", 100)
    publish_odometry = odometry_publisher(node) if has_pose else None
    output = Float64MultiArray()
    output.layout.dim = [
        MultiArrayDimension(
            label="channel", size=CHANNELS[signal], stride=CHANNELS[signal] * WIDTH
        ),
        MultiArrayDimension(label="derivative", size=WIDTH, stride=WIDTH),
    ]
    latest: list[float] = []

    def publish() -> None:
        if latest:
            output.data = array("d", latest[: CHANNELS[signal]] * WIDTH)
            publisher.publish(output)
            if publish_odometry:
                publish_odometry(latest)

    def receive(message: Any) -> None:
        if signal == "pose":
            p, q = message.pose.position, message.pose.orientation
            latest[:] = p.x, p.y, p.z, q.x, q.y, q.z, q.w
        elif signal == "chain":
            p, q = (last := message.transforms[-1].transform).translation, last.rotation
            latest[:] = p.x, p.y, p.z, q.x, q.y, q.z, q.w
        else:
            latest[:] = message.position if has_joints else [message.data]
        if mode == "relay":
            publish()

    node.create_subscription(input_type, "input", receive, 2000)
    if mode == "timer":
        node.create_timer(period, publish)
    with suppress(KeyboardInterrupt, ExternalShutdownException):
        rclpy.spin(node)
    node.destroy_node()
    rclpy.try_shutdown()


def odometry_publisher(node: Any) -> Callable[[list[float]], None]:
    from nav_msgs.msg import Odometry

    publisher = node.create_publisher(Odometry, "derivatives/odom", 100)
    message = Odometry(child_frame_id="base_link")
    message.header.frame_id = "odom"
    p, q = message.pose.pose.position, message.pose.pose.orientation
    v, w = message.twist.twist.linear, message.twist.twist.angular

    def publish(pose: list[float]) -> None:
        message.header.stamp = node.get_clock().now().to_msg()
        p.x, p.y, p.z, q.x, q.y, q.z, q.w = pose
        v.x, v.y, v.z, w.x, w.y, w.z = pose[:6]
        publisher.publish(message)

    return publish


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2], float(sys.argv[3]))
