"""The two topics that carry the estimates."""

from array import array

from rclpy.node import Node
from std_msgs.msg import Float64MultiArray, MultiArrayDimension
from trajectory_msgs.msg import JointTrajectory, JointTrajectoryPoint

from fter_ros.node.qos import create_publisher
from fter_ros.settings.declarations import Settings


class OutputTopics:
    def __init__(self, node: Node, settings: Settings) -> None:
        self._plain = create_publisher(node, Float64MultiArray, "derivatives")
        self._stamped = create_publisher(node, JointTrajectory, "derivatives/stamped")
        self.configure(settings)

    def configure(self, settings: Settings) -> None:
        channels, width = len(settings.fields), settings.order + 1
        self._width = width
        self._array = Float64MultiArray()
        self._array.layout.dim = [
            MultiArrayDimension(label="channel", size=channels, stride=channels * width),
            MultiArrayDimension(label="derivative", size=width, stride=width),
        ]
        self._trajectory = JointTrajectory(
            joint_names=list(settings.fields), points=[JointTrajectoryPoint()]
        )

    def publish(self, time: int, estimates: list[float]) -> None:
        data = self._array.data = array("d", estimates)
        self._plain.publish(self._array)
        if self._stamped.get_subscription_count():
            stamp, point = self._trajectory.header.stamp, self._trajectory.points[0]
            stamp.sec, stamp.nanosec = divmod(time, 1_000_000_000)
            point.positions, point.velocities = data[0 :: self._width], data[1 :: self._width]
            if self._width > 2:
                point.accelerations = data[2 :: self._width]
            self._stamped.publish(self._trajectory)
