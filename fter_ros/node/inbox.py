"""A subscription whose queue can be emptied at one go.

The executor takes one message for each of its passes, and a pass costs more than the mathematics of
ten channels. It also runs a due timer ahead of a waiting message.
"""

import time
from collections.abc import Callable
from typing import Any

from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.node import Node
from rclpy.subscription import Subscription

from fter_ros.node.qos import input_options

_LONGEST_TURN = 100_000_000  # ns. Then the timer, the services and the signals get theirs.
_TELLS_TIMES = hasattr(Subscription, "CallbackType")  # Humble's callbacks do not.


class _Bell(ReentrantCallbackGroup):
    """The executor waits only for entities that their group lets it execute."""

    rings = True

    def can_execute(self, entity: Any) -> Any:
        return self.rings


class Inbox:
    def __init__(
        self,
        node: Node,
        message_type: Any,
        reliable: bool,
        on_message: Callable[[Any, int, int], None],
    ) -> None:
        """`on_message` gets each message, the time of its sending (or 0) and of its arrival."""
        self.reliable = reliable
        self._node = node
        self._on_message = on_message
        self._bell = _Bell()
        self._sent = 0
        self._arrival = 0
        self._wait = 0
        callback: Any = self._wake if _TELLS_TIMES else lambda m: self._wake(m, {})
        self._subscription = node.create_subscription(
            message_type,
            "input",
            callback,
            callback_group=self._bell,
            **input_options(node, reliable),
        )

    def close(self) -> None:
        self._node.destroy_subscription(self._subscription)

    def leave_to_timer(self, allowed: bool) -> None:
        """Stop waking for each message, provided that a message's time survives the wait."""
        self._bell.rings = not (allowed and self._sent)

    def take_wait(self) -> int:
        """Return how long the latest message stood in the queue, in ns: 0 if none came since."""
        wait, self._wait = self._wait, 0
        return wait

    def empty(self) -> None:
        handle, message_type = self._subscription.handle, self._subscription.msg_type
        deadline = time.monotonic_ns() + _LONGEST_TURN
        with handle:
            while time.monotonic_ns() < deadline and (
                taken := handle.take_message(message_type, False)
            ):
                self._deliver(*taken)

    def _wake(self, message: Any, info: Any) -> None:
        self._deliver(message, info)
        self.empty()

    def _deliver(self, message: Any, info: Any) -> None:
        now = received = time.time_ns()
        if _TELLS_TIMES:
            self._sent, received = info["source_timestamp"], info["received_timestamp"] or now
        # Two publishers' messages may be handed over in another order than they arrived in.
        self._arrival = min(max(received, self._arrival), now)
        self._wait = now - self._arrival
        self._on_message(message, self._sent, self._arrival)
