"""A node in its own process, with a cheap feeder, so that the feeder leaves it a core."""

import itertools
import math
import os
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import psutil
import rclpy
from geometry_msgs.msg import PoseStamped, TransformStamped
from nav_msgs.msg import Odometry
from sensor_msgs.msg import JointState
from std_msgs.msg import Float64, Float64MultiArray

from fter_ros.node.isolation import local_environment, spare_domain
from fter_ros.stream.demo_motion import motion, sensor_errors

# Of the input and of the timer.
PERIODS = {"scalar": 0.001, "12 joints": 0.001, "30 joints": 0.001, "pose": 0.005, "chain": 0.01}
LINKS = 7
SCHEME_SETTINGS = {"order": 3, "filter_order": 2, "lipschitz": 98.0}
UNDER_EXECUTOR = """
import rclpy, fter_ros.node
rclpy.init()
rclpy.spin(fter_ros.node.FterNode())
"""
_numbers = itertools.count()


def start_ros() -> None:
    os.environ.update(local_environment(spare_domain()))
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # An installed package has its bytecode.
    rclpy.init(args=[])


def ours(name: str, signal: str = "scalar", **changes: Any) -> list[str]:
    """`name` is a discretization, or "executor" for auto in a FterNode under rclpy.spin."""
    settings = {"tau": PERIODS[signal]} | changes
    if name.startswith("fter"):
        settings |= {"discretization": name} | SCHEME_SETTINGS
    if signal == "chain":
        settings |= {"parent_frame": "link_0", "child_frame": f"link_{LINKS}"}
    flags = [word for name, value in settings.items() for word in ("-p", f"{name}:={value}")]
    program = ["-c", UNDER_EXECUTOR] if name == "executor" else ["-m", "fter_ros.node.main"]
    return [sys.executable, *program, "--ros-args", *flags]


def bare(signal: str = "scalar", mode: str = "timer") -> list[str]:
    script = Path(__file__).with_name("bare_node.py")
    return [sys.executable, str(script), mode, signal, str(PERIODS[signal]), "--ros-args"]


def _input_message(signal: str) -> Any:
    if signal.endswith("joints"):
        return JointState(name=[f"joint_{i}" for i in range(int(signal.split()[0]))])
    if signal != "chain":
        return PoseStamped() if signal == "pose" else Float64()
    from tf2_msgs.msg import TFMessage

    links = [TransformStamped(child_frame_id=f"link_{i + 1}") for i in range(LINKS)]
    for i, link in enumerate(links):
        link.header.frame_id, link.transform.translation.x = f"link_{i}", 0.2
    return TFMessage(transforms=links)


class LiveNode:
    def __init__(self, command: list[str], signal: str) -> None:
        namespace = f"/bench_{os.getpid()}_{next(_numbers)}"
        self.peer = rclpy.create_node("feeder", namespace=namespace)
        self.period = PERIODS[signal]
        self._message = _input_message(signal)
        self._publisher = self.peer.create_publisher(type(self._message), "input", 100)
        output = (
            (Odometry, "derivatives/odom")
            if signal in ("pose", "chain")
            else (Float64MultiArray, "derivatives")
        )
        self._output = self.peer.create_subscription(*output, id, 2000)
        # Drawn beforehand: 30 a millisecond would keep the feeder from its rate.
        self._errors = itertools.cycle(list(itertools.islice(sensor_errors(), 100_003)))
        self.sent = 0
        self._started = time.time()
        self.process = psutil.Popen(
            [*command, "-r", f"__ns:={namespace}"], stderr=subprocess.DEVNULL
        )
        while not self.outputs():
            if self.process.poll() is not None:
                raise RuntimeError(f"the node ended: {command}")
            self.send()
            time.sleep(0.005)
        self.start_up = time.time() - self._started

    def send(self) -> int:
        """Publish a noisy sample, and return the time in ns just before it went out."""
        message, errors, now = self._message, self._errors, time.time_ns()
        value = motion(now / 1e9 - self._started)
        if isinstance(message, Float64):
            message.data = value + next(errors)
        for part in getattr(message, "transforms", [message] * hasattr(message, "header")):
            part.header.stamp.sec, part.header.stamp.nanosec = divmod(now, 10**9)
        for link in getattr(message, "transforms", ()):
            half, q = (value + next(errors)) / 20, link.transform.rotation
            q.y, q.z, q.w = 0.6 * math.sin(half), 0.8 * math.sin(half), math.cos(half)
        if isinstance(message, JointState):
            message.position = [value + next(errors) for _ in message.name]
        elif isinstance(message, PoseStamped):
            p, q = message.pose.position, message.pose.orientation
            p.x, p.y, p.z = (value + next(errors) for _ in "xyz")
            q.x, q.y, q.z = (share * math.sin(value / 2) + next(errors) for share in (0.6, 0, 0.8))
            q.w = math.cos(value / 2)
        self.sent += 1
        now = time.time_ns()
        self._publisher.publish(message)
        return now

    def outputs(self) -> list[int]:
        """Return when each new output was sent. An executor would cost as much as the node."""
        times = []
        with self._output.handle:
            while taken := self._output.handle.take_message(self._output.msg_type, True):
                times.append(taken[1]["source_timestamp"])
        return times

    def feed(self, seconds: float) -> int:
        """Send at the signal's rate, and return the number of outputs."""
        start, count = time.monotonic(), 0
        self.outputs()
        for k in range(1, round(seconds / self.period) + 1):
            self.send()
            if k % 20 == 0:
                count += len(self.outputs())
            time.sleep(max(0.0, start + k * self.period - time.monotonic()))
        return count + len(self.outputs())

    def cpu_seconds(self) -> float:
        """Of all threads. Linux's scheduler counts in ns, where psutil has steps of 10 ms."""
        files = Path(f"/proc/{self.process.pid}/task").glob("*/schedstat")
        exact = sum(int(file.read_text().split()[0]) for file in files) / 1e9
        return exact or float(sum(self.process.cpu_times()[:2]))

    def megabytes(self) -> float:
        return float(self.process.memory_info().rss) / 1e6


@contextmanager
def running(command: list[str], signal: str = "scalar") -> Iterator[LiveNode]:
    node = LiveNode(command, signal)
    try:
        yield node
    finally:
        node.process.terminate()
        for stuck in psutil.wait_procs([node.process], timeout=2)[1]:
            stuck.kill()  # rclpy's own signal handling, which the bare node has, can hang.
        node.peer.destroy_node()
