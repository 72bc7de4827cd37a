"""The node: it joins the input, the timer, the parameters and the outputs to a `Stream`."""

import threading
import time
from contextlib import ExitStack
from typing import Any

from rclpy.clock import Clock
from rclpy.node import Node
from rclpy.parameter import Parameter
from std_srvs.srv import Trigger

from fter_ros.core.errors import FterError
from fter_ros.node import internals
from fter_ros.node.clock import NodeClock
from fter_ros.node.diagnostics import Diagnostics
from fter_ros.node.input_topic import InputTopic
from fter_ros.node.output_topics import OUTPUT, OutputTopics
from fter_ros.node.parameters import Parameters
from fter_ros.settings.declarations import DECLARATIONS, Settings
from fter_ros.stream.health import Health
from fter_ros.stream.stream import Stream

CHORE_PERIOD = 0.1  # s
LONGEST_WAIT = 20_000_000  # ns. A timer at least this fast collects the samples itself.


class FterNode(Node):
    """Publishes the derivatives of the topic `input` on `derivatives`, under any executor.

    It takes the keyword arguments of `Node`, and raises FterError for a bad setting. What it finds
    later, such as a field that the publisher's type lacks, it logs and puts on /diagnostics.
    """

    def __init__(self, node_name: str = "fter", **options: Any) -> None:
        # The callbacks take turns anyway. This is for calls from the host's own threads.
        self._turn = threading.RLock()
        self._is_destroyed = False
        self._parts = ExitStack()  # Those that must be closed.
        self._settable: Parameters | None = None
        super().__init__(node_name, **options)
        try:
            self._start()
        except BaseException:
            self.destroy_node()
            raise

    def set_parameters(self, parameter_list: list[Parameter]) -> list[Any]:
        if self._settable is None:
            return super().set_parameters(parameter_list)
        with self._turn:
            return self._settable.set_each(parameter_list)

    def set_parameters_atomically(self, parameter_list: list[Parameter]) -> Any:
        if self._settable is None:
            return super().set_parameters_atomically(parameter_list)
        with self._turn:
            return self._settable.set(parameter_list)

    def destroy_node(self) -> None:
        with self._turn:
            if not self._is_destroyed:
                self._is_destroyed = True
                self._parts.close()
                super().destroy_node()

    def _start(self) -> None:
        internals.hasten_first_log()
        for name in filter(self.has_parameter, DECLARATIONS):  # Declared from the overrides.
            self.undeclare_parameter(name)
        self._settable = Parameters(self, self._reconfigure)
        settings = self._settable.settings
        self._stream = Stream(settings)
        self._time = NodeClock(self, self._restart)
        self._parts.callback(self._time.close)
        self._diagnostics = Diagnostics(self)
        self._output = OutputTopics(self, self._stream, self._diagnostics.announce)
        self._input = InputTopic(self, self._stream, self._output, self._time, self._turn)
        self._parts.callback(self._input.close)
        self._input.follow_publishers()
        self._health = Health(self._stream, self._input.name, self.resolve_topic_name(OUTPUT))
        self.get_logger().info(f"differentiating {self._input.name}: {settings.summary()}")
        self._timer = self.create_timer(settings.tau, self._on_tick)
        self._start_timer(settings)
        self.create_service(Trigger, "~/reset", self._on_reset)
        # On the steady clock, so that it runs while /clock is absent or paused.
        self._report_due = time.monotonic() + 1.0 - CHORE_PERIOD / 2
        steady = Clock(clock_type=internals.ClockType.STEADY_TIME)
        self.create_timer(CHORE_PERIOD, self._do_chores, clock=steady)

    def _on_tick(self) -> None:
        with self._turn:
            if self._is_destroyed:
                return
            if inbox := self._input.inbox:
                inbox.empty()
                inbox.leave_to_timer(self._stream.tau <= LONGEST_WAIT and not self._time.simulated)
            else:
                self._input.follow_publishers()  # Sooner than the chores would.
            if estimate := self._stream.tick(self._time.now()):
                self._output.publish(estimate)

    def _on_reset(self, request: Any, response: Any) -> Any:
        with self._turn:
            self._input.reset()
        response.success, response.message = True, "starting again from the next sample"
        return response

    def _reconfigure(self, settings: Settings) -> None:
        with self._turn:
            old = self._stream.settings
            if (old.tau, old.sampling) == (settings.tau, settings.sampling):
                self._stream.reconfigure(settings, self._stream.phase)
            else:
                self._start_timer(settings)
            if old.order != settings.order:
                self._output.lay_out()

    def _restart(self) -> None:
        with self._turn:
            self._stream.time_jumped()
            self._start_timer(self._stream.settings)

    def _start_timer(self, settings: Settings) -> None:
        self._stream.reconfigure(settings, self._time.now())
        self._timer.timer_period_ns = self._stream.tau
        self._timer.reset()
        if self._input.inbox:
            self._input.inbox.leave_to_timer(False)
        if settings.sampling == "on_message":
            self._timer.cancel()

    def _do_chores(self) -> None:
        with self._turn:
            if self._is_destroyed:
                return
            is_due = time.monotonic() >= self._report_due
            self._input.follow_publishers(thoroughly=is_due)
            if is_due:
                self._report_due = max(self._report_due + 1.0, time.monotonic() + 0.5)
                self._report()
            self._input.review()
            self._output.yield_old_name()

    def _report(self) -> None:
        inbox, clock = self._input.inbox, self._time
        wait = inbox.take_wait() if inbox else 0
        found = self._health.review(clock.now(), self._input.why_waiting, clock.step, wait)
        causes = list(self._input.problems(any(problem.kind == "stale" for problem in found)))
        explained = {problem.kind for problem in causes}
        problems = [
            *causes,
            *clock.problems(),
            *(self._settable.problems() if self._settable else []),
            *(problem for problem in found if problem.kind not in explained),
            *self._output.problems(),
        ]
        self._diagnostics.report(problems, self._health.figures())


class StandaloneNode(FterNode):
    """The node in a process of its own, which ends if the settings turn out not to fit."""

    def serve_samples(self) -> bool:
        """Take samples and ticks without an executor, and return whether there is work for one.

        A pass of the executor costs as much as the mathematics of several channels.
        """
        can_serve = internals.CAN_WAIT and internals.CAN_TAKE
        return not can_serve or internals.serve(self, self._timer, self._input.inbox)

    def _do_chores(self) -> None:
        # Settings that did work once may work again, when their publisher returns.
        if self._input.refusal and not self._input.has_worked:
            raise FterError(self._input.refusal)
        super()._do_chores()
