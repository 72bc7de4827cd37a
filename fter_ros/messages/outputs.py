"""Every message that is published or written to a bag, each named by what follows `derivatives`."""

import math
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from itertools import accumulate
from typing import Any, NamedTuple

from fter_ros.messages.body import LEAST_VARIANCE, PoseScatter, in_body_frame, twist_covariance
from fter_ros.messages.rotation import body_axes
from fter_ros.messages.schema import ENU
from fter_ros.stream.sources import POSE, Source, channel_names

MAIN, STAMPED, STDDEV, JOINTS = "", "/stamped", "/stddev", "/joint_states"
ODOM, TWIST_WITH_COVARIANCE, TWIST, ACCEL = "/odom", "/twist_with_covariance", "/twist", "/accel"
TYPES = {
    MAIN: "std_msgs/msg/Float64MultiArray",
    STAMPED: "trajectory_msgs/msg/JointTrajectory",
    STDDEV: "std_msgs/msg/Float64MultiArray",
    JOINTS: "sensor_msgs/msg/JointState",
    ODOM: "nav_msgs/msg/Odometry",
    TWIST_WITH_COVARIANCE: "geometry_msgs/msg/TwistWithCovarianceStamped",
    TWIST: "geometry_msgs/msg/TwistStamped",
    ACCEL: "geometry_msgs/msg/AccelStamped",
}
POSE_TOPICS = frozenset({ODOM, TWIST_WITH_COVARIANCE, TWIST, ACCEL})
NEED_ERROR_BARS = frozenset({STDDEV, ODOM, TWIST_WITH_COVARIANCE})
USUAL_FRAMES = "odom", "base_link"  # For a pose that names none.
UNKNOWN_VARIANCE = 1e6  # Of what is not measured. A filter gives it no weight.
_ZERO = dict.fromkeys("xyz", 0.0)
_LONGEST_OVERLAP = 200_000_000  # ns. A stamp further back than this is a jump in time.


def topics_for(has_joints: bool, has_pose: bool, has_velocity: bool = False) -> list[str]:
    suits = {JOINTS: has_joints, **dict.fromkeys(POSE_TOPICS, has_pose)}
    suits |= dict.fromkeys((TWIST, TWIST_WITH_COVARIANCE), has_pose or has_velocity)
    return [topic for topic in TYPES if suits.get(topic, True)]


class Row(NamedTuple):
    """One instant's estimates, as Python's own numbers. What no wanted topic needs may be empty."""

    time: int
    values: Sequence[float]  # z_0 to z_n of each channel in turn.
    ready: Sequence[bool]  # For each source.
    stddev: Sequence[float] = ()  # Like `values`.
    pose: Sequence[float] = ()  # The measured position and attitude, and the estimated attitude.
    frames: tuple[str, str] = "", ""  # The parent's and the child's.
    positions: Mapping[str, float] = {}  # As measured, by joint.
    efforts: Mapping[str, float] = {}


class Library(NamedTuple):
    """All that differs between the messages of rclpy and of rosbags."""

    message_class: Callable[[str], Any]
    floats: Callable[[Sequence[float]], Any]  # Makes an array of float64 of any length.

    def new(self, type_name: str, **members: Any) -> Any:
        return self.message_class(type_name.replace("/", "/msg/"))(**members)

    def header(self) -> Any:
        stamp = self.new("builtin_interfaces/Time", sec=0, nanosec=0)
        return self.new("std_msgs/Header", stamp=stamp, frame_id="")


class Outputs:
    """Builds the messages for one set of sources. Each is used again for the next row."""

    def __init__(
        self, library: Library, sources: Sequence[Source], order: int, joints: Mapping[int, str]
    ) -> None:
        """`joints` has the name of each source that is a joint's position, by its index."""
        width = order + 1
        starts = [0, *accumulate(len(source.channels) * width for source in sources)]
        poses = [index for index, source in enumerate(sources) if source.kind == POSE]
        self.pose_source = poses[0] if len(poses) == 1 else None
        axes = {ENU.index(s.name): (i, starts[i]) for i, s in enumerate(sources) if s.name in ENU}
        has_velocity = {0, 1} <= set(axes) and not poses
        self.topics = topics_for(bool(joints), self.pose_source is not None, has_velocity)
        channels = channel_names(sources)
        self._parts: list[_Arrays | _Joints | _Twists] = [_Arrays(library, channels, width)]
        if joints:
            self._parts.append(_Joints(library, [(n, i, starts[i]) for i, n in joints.items()]))
        if self.pose_source is not None:
            self._parts.append(_Pose(library, self.pose_source, starts[self.pose_source], width))
        if has_velocity:
            self._parts.append(_Velocity(library, axes))

    def messages(self, row: Row, wanted: Collection[str]) -> Iterator[tuple[str, Any]]:
        """Yield each wanted topic that has something to say for this row, with its message."""
        for part in self._parts:
            yield from part.messages(row, wanted)


class _Arrays:
    def __init__(self, library: Library, channels: list[str], width: int) -> None:
        new, self._floats, self._width = library.new, library.floats, width
        sizes = ("channel", len(channels), len(channels) * width), ("derivative", width, width)
        dimensions = [
            new("std_msgs/MultiArrayDimension", label=label, size=size, stride=stride)
            for label, size, stride in sizes
        ]
        layout = new("std_msgs/MultiArrayLayout", dim=dimensions, data_offset=0)
        self._values, self._stddev = (
            new("std_msgs/Float64MultiArray", layout=layout, data=self._floats([])) for _ in "ab"
        )
        arrays = ("positions", "velocities", "accelerations", "effort")
        point = new(
            "trajectory_msgs/JointTrajectoryPoint",
            time_from_start=new("builtin_interfaces/Duration", sec=0, nanosec=0),
            **{name: self._floats([]) for name in arrays},
        )
        self._stamped = new(
            "trajectory_msgs/JointTrajectory",
            header=library.header(),
            joint_names=channels,
            points=[point],
        )

    def messages(self, row: Row, wanted: Collection[str]) -> Iterator[tuple[str, Any]]:
        if not all(row.ready):
            return
        floats, values, width = self._floats, row.values, self._width
        if MAIN in wanted:
            self._values.data = floats(values)
            yield MAIN, self._values
        if STAMPED in wanted:
            _fill_header(self._stamped.header, row.time, row.frames[0])
            point = self._stamped.points[0]
            point.positions, point.velocities = floats(values[::width]), floats(values[1::width])
            if width > 2:
                point.accelerations = floats(values[2::width])
            yield STAMPED, self._stamped
        if STDDEV in wanted:
            self._stddev.data = floats(row.stddev)
            yield STDDEV, self._stddev


class _Joints:
    def __init__(self, library: Library, joints: list[tuple[str, int, int]]) -> None:
        """Each joint is its name, its source, and where its z_0 is in a row."""
        self._joints, self._floats, self._time = joints, library.floats, 0
        arrays = {name: self._floats([]) for name in ("position", "velocity", "effort")}
        self._message = library.new(
            "sensor_msgs/JointState", header=library.header(), name=[], **arrays
        )

    def messages(self, row: Row, wanted: Collection[str]) -> Iterator[tuple[str, Any]]:
        if JOINTS not in wanted:
            return
        message, values = self._message, row.values
        starts = {name: start for name, source, start in self._joints if row.ready[source]}
        if not starts:
            return
        # Two publishers' stamps may repeat or cross, but a consumer needs them to advance.
        self._time = self._time + 1 if 0 <= self._time - row.time < _LONGEST_OVERLAP else row.time
        _fill_header(message.header, self._time, row.frames[0])
        positions = [row.positions.get(name, math.nan) for name in starts]
        if not math.isfinite(sum(positions)):
            pairs = zip(positions, starts.values(), strict=True)
            positions = [p if math.isfinite(p) else values[start] for p, start in pairs]
        efforts = [row.efforts.get(name, math.nan) for name in starts]
        message.name = list(starts)
        message.position = self._floats(positions)
        message.velocity = self._floats([values[start + 1] for start in starts.values()])
        message.effort = self._floats(efforts if math.isfinite(sum(efforts)) else [])
        yield JOINTS, message


class _Twists:
    """The messages share their parts, so each part is filled once."""

    def __init__(self, library: Library) -> None:
        new, twist = library.new, _motion(library, "Twist")
        self._header = header = library.header()
        self._covered = new("geometry_msgs/TwistWithCovariance", twist=twist, covariance=_zeros())
        self._twist = new("geometry_msgs/TwistStamped", header=header, twist=twist)
        self._with_covariance = new(
            "geometry_msgs/TwistWithCovarianceStamped", header=header, twist=self._covered
        )

    def messages(self, row: Row, wanted: Collection[str]) -> Iterator[tuple[str, Any]]:
        if TWIST_WITH_COVARIANCE in wanted:
            yield TWIST_WITH_COVARIANCE, self._with_covariance
        if TWIST in wanted:
            yield TWIST, self._twist


class _Velocity(_Twists):
    def __init__(self, library: Library, axes: dict[int, tuple[int, int]]) -> None:
        """East, north and up are 0, 1 and 2. Each has its source, and where its z_0 is in a row."""
        super().__init__(library)
        self._axes = axes

    def messages(self, row: Row, wanted: Collection[str]) -> Iterator[tuple[str, Any]]:
        rates = {axis: at + 1 for axis, (source, at) in self._axes.items() if row.ready[source]}
        if not {0, 1} <= set(rates):
            return
        _fill_header(self._header, row.time, row.frames[0] or "enu")
        twist = [row.values[rates[axis]] if axis in rates else 0.0 for axis in range(6)]
        _fill_motion(self._twist.twist, twist)
        if TWIST_WITH_COVARIANCE in wanted:
            known = {axis: row.stddev[at] ** 2 + LEAST_VARIANCE for axis, at in rates.items()}
            self._covered.covariance[::7] = [known.get(k, UNKNOWN_VARIANCE) for k in range(6)]
        yield from super().messages(row, wanted)


class _Pose(_Twists):
    def __init__(self, library: Library, source: int, start: int, width: int) -> None:
        super().__init__(library)
        self._source, self._width = source, width
        self._orders = [slice(start + i, start + 6 * width, width) for i in range(width)]
        self._scatter = PoseScatter()
        new, accel = library.new, _motion(library, "Accel")
        pose = new(
            "geometry_msgs/Pose",
            position=new("geometry_msgs/Point", **_ZERO),
            orientation=new("geometry_msgs/Quaternion", **_ZERO, w=1.0),
        )
        self._accel = new("geometry_msgs/AccelStamped", header=self._header, accel=accel)
        self._odom = new(
            "nav_msgs/Odometry",
            header=library.header(),
            child_frame_id="",
            pose=new("geometry_msgs/PoseWithCovariance", pose=pose, covariance=_zeros()),
            twist=self._covered,
        )

    def messages(self, row: Row, wanted: Collection[str]) -> Iterator[tuple[str, Any]]:
        if POSE_TOPICS.isdisjoint(wanted) or not row.ready[self._source]:
            return
        values, stddev, pose, z = row.values, row.stddev, row.pose, self._orders
        parent, child = row.frames[0] or USUAL_FRAMES[0], row.frames[1] or USUAL_FRAMES[1]
        axes = body_axes(pose[7:])
        twist = in_body_frame(axes, values[z[1]])
        _fill_motion(self._twist.twist, twist)
        if ODOM in wanted or TWIST_WITH_COVARIANCE in wanted:
            self._covered.covariance[:] = twist_covariance(axes, twist, stddev[z[0]], stddev[z[1]])
        if ODOM in wanted:
            odom = self._odom
            _fill_header(odom.header, row.time, parent)
            odom.child_frame_id = child
            p, q = odom.pose.pose.position, odom.pose.pose.orientation
            p.x, p.y, p.z, q.x, q.y, q.z, q.w = pose[:7]
            odom.pose.covariance[:] = self._scatter.covariance(
                axes, pose, values[z[0]], stddev[z[0]]
            )
            yield ODOM, odom
        _fill_header(self._header, row.time, child)
        yield from super().messages(row, wanted)
        if ACCEL in wanted and self._width > 2:
            _fill_motion(self._accel.accel, in_body_frame(axes, values[z[2]]))
            yield ACCEL, self._accel


def _motion(library: Library, name: str) -> Any:
    linear, angular = (library.new("geometry_msgs/Vector3", **_ZERO) for _ in "ab")
    return library.new(f"geometry_msgs/{name}", linear=linear, angular=angular)


def _zeros() -> Any:
    import numpy as np  # Here, since the messages of joints and numbers do without it.

    return np.zeros(36)


def _fill_header(header: Any, time: int, frame: str) -> None:
    stamp = header.stamp
    stamp.sec, stamp.nanosec = divmod(time, 1_000_000_000)
    header.frame_id = frame


def _fill_motion(motion: Any, values: Sequence[float]) -> None:
    linear, angular = motion.linear, motion.angular
    linear.x, linear.y, linear.z, angular.x, angular.y, angular.z = values
