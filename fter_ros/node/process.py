"""Run a node as a program: a mistake gives one line, and a signal gives a clean exit."""

import signal
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from fter_ros.core.errors import FterError, require

_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM)


def run_node(name: str, build: Callable[[], Any]) -> int:
    """Spin the node that `build` makes. It needs a timer, so that a signal is noticed."""
    stops: list[int] = []
    for number in _STOP_SIGNALS:  # Ahead of the slow imports, which a signal must not break.
        signal.signal(number, lambda number, frame: stops.append(number))
    try:
        _spin(name, build, stops)
    except FterError as error:
        print(f"{name}: error: {error}", file=sys.stderr)
        return 2
    finally:
        for number in _STOP_SIGNALS:  # Python would restore the deadly default as it exits.
            signal.signal(number, signal.SIG_IGN)
    return 0


def _spin(name: str, build: Callable[[], Any], stops: list[int]) -> None:
    rclpy = require("rclpy", extra="ros")
    from rclpy.exceptions import ParameterException
    from rclpy.executors import SingleThreadedExecutor
    from rclpy.signals import SignalHandlerOptions

    from fter_ros.node.arguments import parameter_warnings, prepare_arguments
    from fter_ros.node.internals import overrides

    with tempfile.TemporaryDirectory(prefix="fter-") as scratch:
        arguments, files = prepare_arguments(sys.argv, Path(scratch))
        try:
            rclpy.init(args=arguments, signal_handler_options=SignalHandlerOptions.NO)
        except RuntimeError as error:
            raise FterError(f"ROS does not start: {str(error).splitlines()[0]}") from error
    executor = SingleThreadedExecutor()
    try:
        node = build()
        for warning in parameter_warnings(files, overrides(node), node.get_fully_qualified_name()):
            node.get_logger().warning(warning)
        executor.add_node(node)
        serve_samples = getattr(node, "serve_samples", lambda: True)
        while not stops:
            if serve_samples():
                executor.spin_once()
        node.destroy_node()
    except ParameterException as error:
        raise FterError(str(error)) from error
    finally:
        executor.shutdown()  # Left to the garbage collector, it may print a traceback.
        rclpy.try_shutdown()
