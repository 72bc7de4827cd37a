"""A subscription whose queue can be emptied at one go.

The executor takes one message for each of its passes, and a pass costs more than the mathematics of
ten channels. It also runs a due timer ahead of a waiting message.
"""

from collections.abc import Callable
from typing import Any

from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.node import Node
from rclpy.qos import QoSProfile, ReliabilityPolicy
from rclpy.subscription import Subscription

from fter_ros.node.compatibility import OVERRIDABLE_QOS, SubscriptionEventCallbacks

DEPTH = 2000  # Messages: enough for a long burst.
_TELLS_SENDING_TIME = hasattr(Subscription, "CallbackType")  # Humble's callbacks do not.


class _Bell(ReentrantCallbackGroup):
    """The executor waits only for entities that their group lets it execute."""

    rings = True

    def can_execute(self, entity: Any) -> Any:
        return self.rings


class Inbox:
    def __init__(self, node: Node, message_type: Any, on_message: Callable[[Any, int], None]):
        """`on_message` gets each message with its time of sending in ns, or with 0."""
        self._node = node
        self._on_message = on_message
        self._bell = _Bell()
        self._sent = 0
        callback: Any = self._wake if _TELLS_SENDING_TIME else lambda m: self._wake(m, {})
        self._subscription = node.create_subscription(
            message_type,
            "input",
            callback,
            # Best effort connects to every publisher, and never holds one up.
            QoSProfile(depth=DEPTH, reliability=ReliabilityPolicy.BEST_EFFORT),
            callback_group=self._bell,
            event_callbacks=SubscriptionEventCallbacks(use_default_callbacks=False),
            qos_overriding_options=OVERRIDABLE_QOS,
        )

    def close(self) -> None:
        self._node.destroy_subscription(self._subscription)

    def leave_to_timer(self, allowed: bool) -> None:
        """Stop waking for each message, provided that a message's time survives the wait."""
        self._bell.rings = not (allowed and self._sent)

    def empty(self) -> None:
        handle, message_type = self._subscription.handle, self._subscription.msg_type
        with handle:
            for _ in range(DEPTH):  # Bounded, or a flood would shut out the timer.
                if not (taken := handle.take_message(message_type, False)):
                    break
                self._deliver(*taken)

    def _wake(self, message: Any, info: Any) -> None:
        self._deliver(message, info)
        self.empty()

    def _deliver(self, message: Any, info: Any) -> None:
        self._sent = info["source_timestamp"] if _TELLS_SENDING_TIME else 0
        self._on_message(message, self._sent)
