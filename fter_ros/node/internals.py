"""All that rclpy does not promise: names that moved, and private members, each with a fallback."""

import inspect
import sys
import time
from collections.abc import Callable, Iterable
from typing import Any

from rcl_interfaces.msg import ParameterDescriptor
from rclpy.node import Node
from rclpy.parameter import Parameter
from rclpy.subscription import Subscription

from fter_ros.settings.declarations import DECLARATIONS

try:
    from rclpy.clock_type import ClockType
except ImportError:  # Humble
    from rclpy.clock import ClockType  # type: ignore[no-redef, attr-defined]

try:
    from rclpy.event_handler import PublisherEventCallbacks, SubscriptionEventCallbacks
except ImportError:  # Humble
    from rclpy.qos_event import (  # type: ignore[no-redef]
        PublisherEventCallbacks,
        SubscriptionEventCallbacks,
    )

try:
    from rclpy.impl.implementation_singleton import rclpy_implementation

    CAN_TAKE = hasattr(rclpy_implementation.Subscription, "take_message")
    CAN_WAIT = hasattr(rclpy_implementation, "WaitSet") and hasattr(
        rclpy_implementation.Timer, "call_timer"
    )
except (ImportError, AttributeError):
    CAN_TAKE = CAN_WAIT = False

_NEGLECT = 20_000_000  # ns
CALLBACKS_GET_INFO = hasattr(Subscription, "CallbackType")  # Not on Humble.

__all__ = ["ClockType", "PublisherEventCallbacks", "SubscriptionEventCallbacks"]


def take_each(subscription: Any, deliver: Callable[[Any, Any], bool]) -> None:
    """Hand over each waiting message with its timestamps, for as long as `deliver` returns True.

    This needs CAN_TAKE. It saves a pass of the executor for each message, which costs more than the
    mathematics does, and on Humble it is the only way to the timestamps.
    """
    handle, message_type = subscription.handle, subscription.msg_type
    with handle:
        while (taken := handle.take_message(message_type, False)) and deliver(*taken):
            pass


def serve(node: Any, timer: Any, inbox: Any) -> bool:
    """Run the timer and empty the inbox, until another of the node's timers has run.

    Returns True as soon as a service or another subscription needs an executor. This needs
    CAN_WAIT, and a node that no other thread touches.
    """
    subscription = inbox and inbox.subscription
    timers = [each for each in node.timers if each is not timer]
    subscriptions = [each for each in node.subscriptions if each is not subscription]
    services = list(node.services)
    sizes = len(subscriptions) + 1, 0, len(timers) + 1, 0, len(services), 0
    wait_set = rclpy_implementation.WaitSet(*sizes, node.context.handle)
    rest = [(wait_set.add_timer, each.handle) for each in timers]
    rest += [(wait_set.add_subscription, each.handle) for each in subscriptions]
    rest += [(wait_set.add_service, each.handle) for each in services]
    others = {each.handle.pointer for each in subscriptions}
    handle, rest_due = timer.handle, 0
    while True:
        wait_set.clear_entities()
        wait_set.add_timer(handle)
        if is_open := inbox and inbox.is_open:
            wait_set.add_subscription(subscription.handle)
        # Each entity makes a wait dearer, so while work comes fast the rest is seldom looked at.
        left = rest_due - time.monotonic_ns()
        for add, each in rest if left <= 0 else ():
            add(each)
        wait_set.wait(left if left > 0 else -1)
        if not _run_if_due(timer) and is_open:
            inbox.empty()
        if left <= 0:
            rest_due, ready = time.monotonic_ns() + _NEGLECT, wait_set.get_ready_entities
            if ready("service") or others.intersection(ready("subscription")):
                return True
            if any(map(_run_if_due, timers)):
                return False


def _run_if_due(timer: Any) -> bool:
    if is_due := bool(timer.handle.is_timer_ready()):  # A wait may report a cancelled one.
        timer.handle.call_timer()
        timer.callback()
    return is_due


def hasten_first_log() -> None:
    """rclpy asks `inspect` who logs, which would resolve every module's path, in some 30 ms."""
    known = getattr(inspect, "modulesbyfile", {})
    for name, module in list(sys.modules.items()):
        if name.startswith(("rclpy.", "fter_ros.")) and getattr(module, "__file__", None):
            known.setdefault(module.__file__, name)


def overrides(node: Node, names: Iterable[str] = DECLARATIONS) -> dict[str, Any]:
    """Return what files, flags and the constructor gave to this node.

    rclpy has no public way to list that. The fallback finds only `names`, and so no misspelt one.
    """
    given = getattr(node, "_parameter_overrides", None)
    if given is None:
        return probed_overrides(node, names)
    return {name: plain_value(parameter) for name, parameter in given.items()}


def probed_overrides(node: Node, names: Iterable[str]) -> dict[str, Any]:
    """Declare each name for a moment, which reveals its override."""
    found = {}
    for name in names:
        if node.has_parameter(name):
            found[name] = plain_value(node.get_parameter(name))
        else:
            descriptor = ParameterDescriptor(dynamic_typing=True)
            found[name] = plain_value(node.declare_parameter(name, None, descriptor))
            node.undeclare_parameter(name)
    return {name: value for name, value in found.items() if value is not None}


def plain_value(parameter: Parameter) -> Any:
    return list(parameter.value) if parameter.type_.name.endswith("ARRAY") else parameter.value
