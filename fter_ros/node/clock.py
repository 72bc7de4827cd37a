"""The node's clock, which may be simulated, coarse, absent or set back."""

import time
from collections.abc import Callable, Iterator
from typing import Any

from rclpy.clock import JumpThreshold
from rclpy.duration import Duration
from rclpy.node import Node

from fter_ros.stream.health import WARN, Problem


class NodeClock:
    def __init__(self, node: Node, on_restart: Callable[[], None]) -> None:
        """`on_restart` is called when time goes back, or switches to or from simulated time."""
        clock: Any = node.get_clock()
        self._clock = clock
        self._on_restart = on_restart
        self.simulated: bool = clock.ros_time_is_active
        self.step = 0  # The latest jump of a simulated clock, in ns.
        every_jump = JumpThreshold(
            min_forward=Duration(nanoseconds=1),
            min_backward=Duration(nanoseconds=-1),
            on_clock_change=True,
        )
        self._handle = self._clock.create_jump_callback(every_jump, post_callback=self._on_jump)

    def now(self) -> int:
        # Unless simulated, ROS time is the system's, which is much cheaper to read directly.
        return int(self._clock.now().nanoseconds) if self.simulated else time.time_ns()

    def problems(self) -> Iterator[Problem]:
        if self.simulated and self.now() == 0:
            text = "use_sim_time is true, but nothing is published on /clock"
            yield Problem("clock", WARN, f"{text}: play the bag with --clock")

    def close(self) -> None:
        self._handle.unregister()

    def _on_jump(self, jump: Any) -> None:
        was_simulated, self.simulated = self.simulated, self._clock.ros_time_is_active
        delta = jump.delta.nanoseconds
        if delta < 0 or self.simulated != was_simulated:
            self.step = 0
            self._on_restart()
        elif self.simulated and delta < self.now():  # The first reading is no step.
            self.step = delta
