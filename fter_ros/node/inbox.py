"""A subscription whose queue is emptied at one go, by the timer or as soon as a message comes.

The executor takes one message for each of its passes, and a pass costs more than the mathematics of
ten channels. It also runs a due timer ahead of a waiting message.
"""

import time
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager
from typing import Any

from rclpy.callback_groups import CallbackGroup
from rclpy.node import Node

from fter_ros.node import internals
from fter_ros.node.qos import subscribe

_LONGEST_TURN = 100_000_000  # ns. Then the timer, the services and the signals get theirs.

# The message, its publisher's number for it if known, and the times of sending (or 0) and arrival.
Receiver = Callable[[Any, int | None, int, int], None]


class _Gate(CallbackGroup):
    """Lets the subscription take turns with the node's other callbacks, or shuts it out."""

    def __init__(self, turns: CallbackGroup, empty_queue: Callable[[], None] | None) -> None:
        super().__init__()
        self.is_open = True  # The executor does not wake for an entity that it may not execute.
        self._turns, self._empty_queue = turns, empty_queue

    def add_entity(self, entity: Any) -> None:
        super().add_entity(entity)
        self._turns.add_entity(entity)

    def can_execute(self, entity: Any) -> bool:
        return self.is_open and bool(self._turns.can_execute(entity))

    def beginning_execution(self, entity: Any) -> bool:
        """Take the messages ahead of the executor, which on Humble would drop their timestamps."""
        has_turn = bool(self._turns.beginning_execution(entity))
        if not has_turn or self._empty_queue is None:
            return has_turn
        try:
            self._empty_queue()
        finally:
            self._turns.ending_execution(entity)
        return False

    def ending_execution(self, entity: Any) -> None:
        self._turns.ending_execution(entity)


class Inbox:
    def __init__(
        self,
        node: Node,
        message_type: Any,
        reliable: bool,
        receiver: Receiver,
        turn: AbstractContextManager[Any],
    ) -> None:
        self.reliable = reliable
        self._node, self._receiver, self._turn = node, receiver, turn
        self._can_take = internals.CAN_TAKE
        self._is_closed = False
        self._sent = self._arrival = self._wait = self._deadline = 0
        self._gate = _Gate(node.default_callback_group, self.empty if self._can_take else None)
        needs_info = internals.CALLBACKS_GET_INFO and not self._can_take
        callback = self._on_message if needs_info else lambda m: self._on_message(m, {})
        self.subscription = subscribe(node, message_type, callback, self._gate, reliable)

    @property
    def is_open(self) -> bool:
        return self._gate.is_open

    def close(self) -> None:
        self._is_closed = True
        self._node.destroy_subscription(self.subscription)

    def leave_to_timer(self, allowed: bool) -> None:
        """Stop waking for each message, provided that a message's time survives the wait."""
        self._gate.is_open = not (allowed and self._sent and self._can_take)

    def take_wait(self) -> int:
        """Return how long the latest message stood in the queue, in ns: 0 if none came since."""
        wait, self._wait = self._wait, 0
        return wait

    def empty(self) -> None:
        with self._turn:
            if self._can_take and not self._is_closed:
                self._deadline = time.monotonic_ns() + _LONGEST_TURN
                internals.take_each(self.subscription, self._deliver)

    def _on_message(self, message: Any, info: Mapping[str, Any]) -> None:
        with self._turn:
            if not self._is_closed:
                self._deliver(message, info)

    def _deliver(self, message: Any, info: Mapping[str, Any]) -> bool:
        """Return whether there is time for another message."""
        now = time.time_ns()
        self._sent = info.get("source_timestamp", 0)
        # Two publishers' messages may be handed over in another order than they arrived in.
        self._arrival = min(max(info.get("received_timestamp") or now, self._arrival), now)
        self._wait = now - self._arrival
        self._receiver(message, info.get("publication_sequence_number"), self._sent, self._arrival)
        return time.monotonic_ns() < self._deadline
