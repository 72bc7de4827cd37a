"""Health on /diagnostics, and in the log without flooding it."""

import time

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue
from rclpy.node import Node

from fter_ros.node.internals import PublisherEventCallbacks
from fter_ros.stream.health import ERROR, OK, WARN, Problem

LOG_PERIOD = 10.0  # Seconds between two log lines about one problem.


class Diagnostics:
    def __init__(self, node: Node) -> None:
        self._node = node
        self._publisher = node.create_publisher(
            DiagnosticArray,
            "/diagnostics",
            10,
            event_callbacks=PublisherEventCallbacks(use_default_callbacks=False),
        )
        self._logged: dict[str, float] = {}
        self._announced: list[Problem] = []

    def announce(self, problem: Problem) -> None:
        """Log an event at once, and put it in the next report."""
        self._logged.pop(problem.kind, None)
        self._log(problem)
        self._announced.append(problem)

    def report(self, problems: list[Problem], figures: dict[str, str]) -> None:
        problems = sorted([*problems, *self._announced], key=lambda problem: -problem.level)
        self._announced.clear()
        level = max((problem.level for problem in problems), default=OK)
        texts = ["OK"] * (level == OK) + [problem.text for problem in problems]
        name = self._node.get_fully_qualified_name()
        status = DiagnosticStatus(
            level=bytes([level]),
            name=f"{name.lstrip('/')}: differentiator",
            message="; ".join(texts),
            hardware_id=name,
            values=[KeyValue(key=key, value=value) for key, value in figures.items()],
        )
        message = DiagnosticArray(status=[status])
        message.header.stamp = self._node.get_clock().now().to_msg()
        self._publisher.publish(message)
        for problem in problems:
            self._log(problem)

    def _log(self, problem: Problem) -> None:
        now, last = time.monotonic(), self._logged.get(problem.kind)
        if last is not None and (problem.log_once or now - last < LOG_PERIOD):
            return
        self._logged[problem.kind] = now
        logger = self._node.get_logger()
        # rclpy ties a severity to each line of code that logs.
        if problem.level == ERROR:
            logger.error(problem.text)
        elif problem.level == WARN:
            logger.warning(problem.text)
        else:
            logger.info(problem.text)
