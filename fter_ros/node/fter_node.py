"""The node: it joins the input, the timer, the parameters and the outputs to a `Stream`."""

import time
from typing import Any

from rclpy.clock import Clock
from rclpy.node import Node
from std_srvs.srv import Trigger

from fter_ros.node.clock import NodeClock
from fter_ros.node.diagnostics import Diagnostics
from fter_ros.node.input_topic import InputTopic
from fter_ros.node.internals import ClockType
from fter_ros.node.output_topics import OutputTopics
from fter_ros.node.parameters import Parameters
from fter_ros.settings.declarations import Settings
from fter_ros.stream.health import ERROR, WARN, Health, Problem
from fter_ros.stream.stream import Stream

CHORE_PERIOD = 0.1  # s
LONGEST_WAIT = 20_000_000  # ns. A timer at least this fast collects the samples itself.


class FterNode:
    def __init__(self, node: Node) -> None:
        self._node = node
        settings = Parameters(node, self._reconfigure).settings
        self._stream = Stream(settings)
        self._clock = NodeClock(node, self._restart)
        self._output = OutputTopics(node, settings)
        self._input = InputTopic(node, self._stream, self._on_sample)
        self._health = Health(self._stream, self._input.name)
        self._diagnostics = Diagnostics(node)
        # rclpy's first log line takes some 20 ms, which would otherwise cost ticks later.
        node.get_logger().info(f"differentiating {self._input.name}: {settings.summary()}")
        self._timer = node.create_timer(settings.tau, self._on_tick)
        self._start_timer(settings)
        node.create_service(Trigger, "~/reset", self._on_reset)
        # On the steady clock, so that it runs while /clock is absent or paused.
        self._report_due = time.monotonic() + 1.0 - CHORE_PERIOD / 2
        steady = Clock(clock_type=ClockType.STEADY_TIME)
        node.create_timer(CHORE_PERIOD, self._do_chores, clock=steady)

    def _on_sample(self, values: list[float | None], stamp: int, sent: int, arrived: int) -> None:
        if self._clock.simulated:
            sent, arrived = 0, self._clock.now()
        if estimate := self._stream.receive(values, arrived, stamp, sent, self._clock.step):
            self._output.publish(*estimate)

    def _on_tick(self) -> None:
        if inbox := self._input.inbox:
            inbox.empty()
            inbox.leave_to_timer(
                self._stream.rules.tau <= LONGEST_WAIT and not self._clock.simulated
            )
        if estimate := self._stream.tick(self._clock.now()):
            self._output.publish(*estimate)

    def _on_reset(self, request: Any, response: Any) -> Any:
        if self._input.inbox:  # What was sent before the request is not "the next sample".
            self._input.inbox.empty()
        self._stream.reset()
        response.success, response.message = True, "starting again from the next sample"
        return response

    def _reconfigure(self, settings: Settings) -> None:
        old = self._stream.settings
        self._output.configure(settings)
        if (old.tau, old.sampling) == (settings.tau, settings.sampling):
            self._stream.reconfigure(settings, self._stream.rules.phase)
        else:
            self._start_timer(settings)

    def _restart(self) -> None:
        self._stream.time_jumped()
        self._start_timer(self._stream.settings)

    def _start_timer(self, settings: Settings) -> None:
        self._stream.reconfigure(settings, phase=self._clock.now())
        self._timer.timer_period_ns = self._stream.rules.tau
        self._timer.reset()
        if self._input.inbox:
            self._input.inbox.leave_to_timer(False)
        if settings.sampling == "on_message":
            self._timer.cancel()

    def _do_chores(self) -> None:
        self._input.follow_publishers()
        if time.monotonic() < self._report_due:
            return
        self._report_due = max(self._report_due + 1.0, time.monotonic() + 0.5)
        inbox, clock = self._input.inbox, self._clock
        wait = inbox.take_wait() if inbox else 0
        problems = self._health.review(clock.now(), self._input.why_waiting, clock.step, wait)
        if clock.is_absent():
            text = "use_sim_time is true, but nothing is published on /clock"
            problems.insert(0, Problem("clock", WARN, f"{text}: play the bag with --clock"))
        if self._input.refusal:
            problems.insert(0, Problem("type", ERROR, self._input.refusal))
        self._diagnostics.report(problems, self._health.figures())
