"""All that rclpy does not promise: names that moved, and private members, each with a fallback."""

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


def wait_for_work(node: Any) -> list[Any]:
    """Block until some of the node's timers, subscriptions or services are ready, and return those.

    This needs CAN_WAIT, and a node that no other thread touches. It takes nothing, so an executor
    can still serve whatever the caller leaves.
    """
    timers, services = list(node.timers), list(node.services)
    subscriptions = [each for each in node.subscriptions if each.callback_group.can_execute(each)]
    wait_set = rclpy_implementation.WaitSet(
        len(subscriptions), 0, len(timers), 0, len(services), 0, node.context.handle
    )
    entities = {}
    for add, group in (
        (wait_set.add_timer, timers),
        (wait_set.add_subscription, subscriptions),
        (wait_set.add_service, services),
    ):
        for entity in group:
            add(entity.handle)
            entities[entity.handle.pointer] = entity
    wait_set.wait(-1)
    kinds = ("timer", "subscription", "service")
    return [entities[pointer] for kind in kinds for pointer in wait_set.get_ready_entities(kind)]


def run_if_due(timer: Any) -> None:
    """This needs CAN_WAIT."""
    if timer.handle.is_timer_ready():  # A wait may report one that was cancelled.
        timer.handle.call_timer()
        timer.callback()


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
