"""A node in its own process, with a cheap feeder, so that the feeder leaves it a core."""

import itertools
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
from sensor_msgs.msg import JointState
from std_msgs.msg import Float64, Float64MultiArray

from fter_ros.node.isolation import local_environment, spare_domain
from fter_ros.stream.demo_motion import motion, sensor_errors

TAU = 0.001
SETTINGS = {"order": 3, "filter_order": 2, "lipschitz": 98.0, "tau": TAU}
_numbers = itertools.count()


def start_ros() -> None:
    os.environ.update(local_environment(spare_domain()))
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # An installed package has its bytecode.
    rclpy.init(args=[])


def ours(channels: int = 1, **changes: Any) -> list[str]:
    settings = SETTINGS | changes
    if channels > 1:
        settings["fields"] = [f"position[joint_{i}]" for i in range(channels)]
    flags = [word for name, value in settings.items() for word in ("-p", f"{name}:={value}")]
    return [sys.executable, "-m", "fter_ros.node.main", "--ros-args", *flags]


def bare(channels: int = 1, mode: str = "timer") -> list[str]:
    script = Path(__file__).with_name("bare_node.py")
    return [sys.executable, str(script), mode, str(channels), "--ros-args"]


class LiveNode:
    def __init__(self, command: list[str], channels: int) -> None:
        namespace = f"/bench_{os.getpid()}_{next(_numbers)}"
        self.peer = rclpy.create_node("feeder", namespace=namespace)
        self._message: Any = Float64()
        if channels > 1:
            self._message = JointState(name=[f"joint_{i}" for i in range(channels)])
        self._publisher = self.peer.create_publisher(type(self._message), "input", 100)
        self._output = self.peer.create_subscription(Float64MultiArray, "derivatives", id, 2000)
        self._errors = sensor_errors()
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
        now = time.time_ns()
        value = motion(now / 1e9 - self._started)
        if isinstance(self._message, Float64):
            self._message.data = value + next(self._errors)
        else:
            self._message.position = [value + next(self._errors) for _ in self._message.name]
            stamp = self._message.header.stamp
            stamp.sec, stamp.nanosec = divmod(now, 10**9)
        self.sent += 1
        now = time.time_ns()
        self._publisher.publish(self._message)
        return now

    def outputs(self) -> list[int]:
        """Return when each new output was sent. An executor would cost as much as the node."""
        times = []
        with self._output.handle:
            while taken := self._output.handle.take_message(Float64MultiArray, True):
                times.append(taken[1]["source_timestamp"])
        return times

    def feed(self, seconds: float) -> int:
        """Send at 1 kHz, and return the number of outputs."""
        start, count = time.monotonic(), 0
        self.outputs()
        for k in range(1, round(seconds / TAU) + 1):
            self.send()
            if k % 20 == 0:
                count += len(self.outputs())
            time.sleep(max(0.0, start + k * TAU - time.monotonic()))
        return count + len(self.outputs())

    def cpu_seconds(self) -> float:
        return float(sum(self.process.cpu_times()[:2]))

    def megabytes(self) -> float:
        return float(self.process.memory_info().rss) / 1e6


@contextmanager
def running(command: list[str], channels: int = 1) -> Iterator[LiveNode]:
    node = LiveNode(command, channels)
    try:
        yield node
    finally:
        node.process.terminate()
        for stuck in psutil.wait_procs([node.process], timeout=5)[1]:
            stuck.kill()  # rclpy's own signal handling, which the bare node has, can hang.
        node.peer.destroy_node()
