"""A made-up recording of a robot that drives in a circle and waves its arm."""

import heapq
import math
import random
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from fter_ros.recordings.bag_output import LIBRARY, write_bag

_START, _SECONDS = 1_700_000_000 * 10**9, 10
_SPEED, _TURN_RATE = 1.0, 0.5
_COUNT = 2 * math.pi / 4096  # Of an encoder, in radians.
_DELAY = 10**6  # From a sample's stamp to its receipt, in ns.
_METRES_NORTH, _METRES_EAST = 111_135, 78_849  # In a degree, at 45° north and 200 m up.
_new = LIBRARY.new


def write_sample(path: Path) -> None:
    noise, gnss_noise = random.Random(0).gauss, random.Random(1).gauss

    def number(t: float, _: int) -> Any:
        return _new("std_msgs/Float64", data=math.sin(2 * t) + noise(0, 1e-3))

    def speed(t: float, _: int) -> Any:
        return _new("std_msgs/Float64", data=2 * math.cos(2 * t))

    def joints(t: float, stamp: int) -> Any:
        angles = np.array([0.5 * math.sin(t), 1 + 0.8 * math.sin(2 * t), 3 * t])
        return _new(
            "sensor_msgs/JointState",
            header=_header(stamp, ""),
            name=["shoulder", "elbow", "wheel"],
            position=np.round(angles / _COUNT) * _COUNT,
            velocity=np.empty(0),
            effort=np.empty(0),
        )

    def place(t: float, kind: str) -> tuple[Any, Any]:
        x, y = _on_the_circle(t)
        half = noise(_TURN_RATE * t, 1e-3) / 2
        return (
            _new(f"geometry_msgs/{kind}", x=noise(x, 5e-4), y=noise(y, 5e-4), z=noise(0, 5e-4)),
            _new("geometry_msgs/Quaternion", x=0.0, y=0.0, z=math.sin(half), w=math.cos(half)),
        )

    def pose(t: float, stamp: int) -> Any:
        position, attitude = place(t, "Point")
        inner = _new("geometry_msgs/Pose", position=position, orientation=attitude)
        return _new("geometry_msgs/PoseStamped", header=_header(stamp, "world"), pose=inner)

    def transform(t: float, stamp: int, parent: str = "odom", child: str = "base_link") -> Any:
        return _transforms(stamp, parent, child, *place(t, "Vector3"))

    def arm(t: float, stamp: int) -> Any:
        return _transforms(stamp, "base_link", "arm", *_along_x(0.2, yaw=0.5 * math.sin(t)))

    def fix(t: float, stamp: int) -> Any:
        east, north = (gnss_noise(metres, 0.01) for metres in _on_the_circle(t))
        return _new(
            "sensor_msgs/NavSatFix",
            header=_header(stamp, "gps"),
            status=_new("sensor_msgs/NavSatStatus", status=2, service=1),
            latitude=45 + north / _METRES_NORTH,
            longitude=7 + east / _METRES_EAST,
            altitude=gnss_noise(200.0, 0.02),
            position_covariance=np.diag([1e-4, 1e-4, 4e-4]).ravel(),
            position_covariance_type=2,
        )

    publishers: list[tuple[str, float, Callable[[float, int], Any]]] = [
        ("/encoder", 100, number),
        ("/tachometer", 100, speed),
        ("/joint_states", 100, joints),
        ("/mocap/pose", 100, pose),
        ("/tf", 50, transform),
        ("/tf", 10, lambda _, stamp: transform(0.0, stamp, "map", "odom")),
        ("/tf", 50, arm),
        ("/tf_static", 1 / _SECONDS, lambda _, at: _transforms(at, "arm", "tool", *_along_x(0.5))),
        ("/fix", 10, fix),
    ]
    types = {topic: make(0.0, _START).__msgtype__ for topic, _, make in publishers}
    write_bag(path, types, heapq.merge(*(_sent(*p) for p in publishers), key=lambda m: m[1]))


def _sent(
    topic: str, rate: float, make: Callable[[float, int], Any]
) -> Iterator[tuple[str, int, Any]]:
    for time in range(0, _SECONDS * 10**9, round(1e9 / rate)):
        yield topic, _START + time + _DELAY, make(time / 1e9, _START + time)


def _on_the_circle(t: float) -> tuple[float, float]:
    radius, yaw = _SPEED / _TURN_RATE, _TURN_RATE * t
    return radius * math.sin(yaw), radius * (1 - math.cos(yaw))


def _along_x(x: float, yaw: float = 0.0) -> tuple[Any, Any]:
    turn = _new("geometry_msgs/Quaternion", x=0.0, y=0.0, z=math.sin(yaw / 2), w=math.cos(yaw / 2))
    return _new("geometry_msgs/Vector3", x=x, y=0.0, z=0.0), turn


def _transforms(stamp: int, parent: str, child: str, position: Any, attitude: Any) -> Any:
    stamped = _new(
        "geometry_msgs/TransformStamped",
        header=_header(stamp, parent),
        child_frame_id=child,
        transform=_new("geometry_msgs/Transform", translation=position, rotation=attitude),
    )
    return _new("tf2_msgs/TFMessage", transforms=[stamped])


def _header(time: int, frame: str) -> Any:
    header = LIBRARY.header()
    header.frame_id, (header.stamp.sec, header.stamp.nanosec) = frame, divmod(time, 10**9)
    return header
