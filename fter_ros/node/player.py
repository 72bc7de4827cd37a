"""Play samples in real time through the real node, in its own process, and collect its output."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import rclpy
from geometry_msgs.msg import PointStamped
from rclpy.executors import SingleThreadedExecutor
from rclpy.signals import SignalHandlerOptions
from std_msgs.msg import Float64MultiArray
from trajectory_msgs.msg import JointTrajectory

from fter_ros.core.errors import FterError
from fter_ros.node.isolation import local_environment, spare_domain
from fter_ros.settings.declarations import Settings
from fter_ros.settings.parameter_file import format_parameters

_PATIENCE = 60.0  # Seconds for the node to start.
_DEPTH = 1000


class Played(NamedTuple):
    times: list[float]  # Seconds since the first sample.
    estimates: list[list[float]]
    sent: list[float]  # When each sample really went out.
    error_bars: list[list[float]]  # Each begins with the time of its arrival.
    warnings: list[str]  # From the node's log.


def play(
    times: Sequence[float],
    values: Sequence[float],
    settings: Settings,
    progress: Callable[[float], None],
) -> Played:
    os.environ.update(local_environment(spare_domain()))
    namespace = f"/fter_demo_{os.getpid()}"
    with tempfile.TemporaryDirectory(prefix="fter-") as folder:
        log = Path(folder, "node.log")
        with _node_process(settings, namespace, log) as process:
            rclpy.init(args=[], signal_handler_options=SignalHandlerOptions.NO)
            peer = _Peer(namespace)
            try:
                if not peer.connect(process):
                    raise FterError(f"the node did not start or connect: {log.read_text()[-300:]}")
                peer.send(times, values, progress)
            finally:
                peer.close()
                rclpy.shutdown()
        lines = log.read_text().splitlines()
    problems = [line for line in lines if line.startswith(("[WARN", "[ERROR"))]
    warnings = [line.partition("]: ")[2] for line in problems if "waiting for data" not in line]
    return Played(*peer.rows(), peer.sent, peer.error_bars, warnings)


@contextmanager
def _node_process(settings: Settings, namespace: str, log: Path) -> Iterator[Any]:
    played = {"fields": "point.x", "input_type": "geometry_msgs/msg/PointStamped", "wrap": 0.0}
    file = log.with_name("parameters.yaml")
    file.write_text(format_parameters(settings.as_parameters() | played))
    arguments = ["--ros-args", "--params-file", str(file), "-r", f"__ns:={namespace}"]
    command = [sys.executable, "-m", "fter_ros.node.main", *arguments]
    with log.open("w") as output, subprocess.Popen(command, stdout=output, stderr=output) as node:
        try:
            yield node
        finally:
            node.terminate()


class _Peer:
    def __init__(self, namespace: str) -> None:
        self._node = node = rclpy.create_node("player", namespace=namespace)
        self._executor = SingleThreadedExecutor()
        self._executor.add_node(node)
        self._arrays: list[Any] = []
        self._stamped: list[Any] = []
        self._start = 0
        self.sent: list[float] = []
        self.error_bars: list[list[float]] = []
        self._publisher = node.create_publisher(PointStamped, "input", _DEPTH)
        node.create_subscription(Float64MultiArray, "derivatives", self._arrays.append, _DEPTH)
        node.create_subscription(
            JointTrajectory, "derivatives/stamped", self._stamped.append, _DEPTH
        )
        node.create_subscription(Float64MultiArray, "derivatives/stddev", self._on_bars, _DEPTH)

    def _on_bars(self, message: Any) -> None:
        self.error_bars.append([(time.time_ns() - self._start) / 1e9, *message.data])

    def close(self) -> None:
        self._executor.shutdown()
        self._node.destroy_node()

    def connect(self, process: Any) -> bool:
        deadline = time.monotonic() + _PATIENCE
        while process.poll() is None and time.monotonic() < deadline:
            self._executor.spin_once(timeout_sec=0.05)
            services = self._node.get_service_names_and_types()
            is_up = any(name == f"{self._node.get_namespace()}/fter/reset" for name, _ in services)
            if is_up and self._publisher.get_subscription_count():
                return True
        return False

    def send(
        self, times: Sequence[float], values: Sequence[float], progress: Callable[[float], None]
    ) -> None:
        self._start = time.time_ns() + 200_000_000  # Time for the node to see this peer, too.
        message = PointStamped()
        for seconds, value in zip(times, values, strict=True):
            due = self._start + round(seconds * 1e9)
            while (early := due - time.time_ns()) > 0:
                self._executor.spin_once(timeout_sec=early / 1e9)
            message.header.stamp.sec, message.header.stamp.nanosec = divmod(due, 10**9)
            message.point.x = float(value)
            self._publisher.publish(message)
            self.sent.append((time.time_ns() - self._start) / 1e9)
            progress(seconds / times[-1])

    def rows(self) -> tuple[list[float], list[list[float]]]:
        """Join the two topics by z_0 and z_1: one has the time, the other every derivative."""
        whole = {tuple(message.data[:2]): list(message.data) for message in self._arrays}
        times, estimates = [], []
        for message in self._stamped:
            point, stamp = message.points[0], message.header.stamp
            if estimate := whole.get((point.positions[0], point.velocities[0])):
                times.append((stamp.sec * 10**9 + stamp.nanosec - self._start) / 1e9)
                estimates.append(estimate)
        return times, estimates
