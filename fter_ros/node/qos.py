"""Quality of service: what the user may override, and what the input asks for otherwise."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from rclpy.exceptions import ParameterException
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSPolicyKind, QoSProfile, ReliabilityPolicy
from rclpy.qos_overriding_options import QoSOverridingOptions

from fter_ros.core.errors import FterError
from fter_ros.node.internals import PublisherEventCallbacks, SubscriptionEventCallbacks, overrides

_INPUT_DEPTH = 2000  # Enough for a long burst, and for all of /tf.
_OUTPUT_DEPTH = 100  # `on_message` answers a burst with a burst.
_POLICIES = (QoSPolicyKind.HISTORY, QoSPolicyKind.DEPTH, QoSPolicyKind.DURABILITY)


def all_reliable(publishers: Sequence[Any]) -> bool:
    return all(p.qos_profile.reliability == ReliabilityPolicy.RELIABLE for p in publishers)


def subscribe(node: Node, message_type: Any, callback: Any, group: Any, reliable: bool) -> Any:
    """Reliable loses nothing in a burst, but only best effort connects to every publisher."""
    reliability = ReliabilityPolicy.RELIABLE if reliable else ReliabilityPolicy.BEST_EFFORT
    # Declared only where the user set it, or a parameter dump would freeze today's choice.
    name = f"qos_overrides.{node.resolve_topic_name('input')}.subscription.reliability"
    chosen = [QoSPolicyKind.RELIABILITY] if name in overrides(node, [name]) else []
    with _plain_errors():
        return node.create_subscription(
            message_type,
            "input",
            callback,
            QoSProfile(depth=_INPUT_DEPTH, reliability=reliability),
            callback_group=group,
            qos_overriding_options=QoSOverridingOptions([*_POLICIES, *chosen]),
            event_callbacks=SubscriptionEventCallbacks(use_default_callbacks=False),
        )


def subscribe_latched(node: Node, message_type: Any, topic: str, callback: Any) -> Any:
    """As tf2 reads /tf_static: what was published before the node started comes too."""
    latched = QoSProfile(depth=100, durability=DurabilityPolicy.TRANSIENT_LOCAL)
    events = SubscriptionEventCallbacks(use_default_callbacks=False)
    with _plain_errors():
        return node.create_subscription(
            message_type, topic, callback, latched, event_callbacks=events
        )


def advertise(node: Node, message_type: Any, topic: str) -> Any:
    with _plain_errors():
        return node.create_publisher(
            message_type,
            topic,
            _OUTPUT_DEPTH,
            qos_overriding_options=QoSOverridingOptions([*_POLICIES, QoSPolicyKind.RELIABILITY]),
            # Each event handler would add to every pass of the executor.
            event_callbacks=PublisherEventCallbacks(use_default_callbacks=False),
        )


@contextmanager
def _plain_errors() -> Iterator[None]:
    """Such as a bad override, or a topic that this process already has with another type."""
    try:
        yield
    except (ParameterException, RuntimeError) as error:
        raise FterError(str(error).splitlines()[0]) from error
