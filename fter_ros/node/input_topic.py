"""The input: find the topic's type, and turn each message into a value for each channel."""

from collections.abc import Callable
from typing import Any

from rclpy.node import Node

from fter_ros.core.errors import FterError
from fter_ros.messages.fields import NAME_LISTS, Field, bind, has_header
from fter_ros.node.inbox import Inbox
from fter_ros.node.message_types import describe, message_class
from fter_ros.node.qos import all_reliable
from fter_ros.stream.stream import Stream

_USUAL_TYPE = "std_msgs/msg/Float64"

# The values, the stamp, and the wall clock's times of sending and of arrival.
Receiver = Callable[[list[float | None], int, int, int], None]


class InputTopic:
    def __init__(self, node: Node, stream: Stream, receiver: Receiver) -> None:
        self.name: str = node.resolve_topic_name("input")
        self._node = node
        self._stream = stream
        self._receiver = receiver
        self.inbox: Inbox | None = None
        self._type = ""
        self._fields: list[Field] = []
        self._has_header = False
        self._latest: Any = None
        self._names: set[str] = set()
        self.refusal = ""  # Why the publishers' new type cannot be used.

        settings = stream.settings
        is_usual = settings.fields == ("data",) and settings.time_source != "header"
        if settings.input_type or is_usual:  # Ready for the very first message, if the guess holds.
            self._bind(settings.input_type or _USUAL_TYPE)
            self._subscribe(reliable=True)

    def follow_publishers(self) -> None:
        """Subscribe, or subscribe anew, to suit the publishers' type and reliability."""
        self._collect_names()
        publishers = self._node.get_publishers_info_by_topic(self.name)
        types = sorted({publisher.topic_type for publisher in publishers})
        self.refusal = ""
        if types and self._type not in types and not self._stream.settings.input_type:
            try:
                self._bind(types[0])
            except FterError as error:
                if self._latest is None:
                    raise
                self.refusal = str(error)  # The settings did work, so their publisher may return.
            else:
                self._subscribe(all_reliable(publishers))
        elif self.inbox and self.inbox.reliable and not all_reliable(publishers):
            self.inbox.empty()
            self._subscribe(reliable=False)

    def why_waiting(self) -> str:
        types = [p.topic_type for p in self._node.get_publishers_info_by_topic(self.name)]
        if not types:
            return "it has no publisher"
        if self._type and self._type not in types:
            return f"its type is {types[0]}, but input_type is {self._type}"
        if self._latest is None:
            return "its publisher is silent, or does not fit the QoS overrides"
        if self._names:
            return f"the names in its messages are {', '.join(sorted(self._names))}"
        return "its messages lack that element, or it is not a finite number"

    def _collect_names(self) -> None:
        """Remember some of the joints' names, to show beside one that never comes."""
        for member in NAME_LISTS:
            names = getattr(self._latest, member, None)
            if isinstance(names, list) and len(self._names) < 100:
                self._names.update(name for name in names if isinstance(name, str))

    def _bind(self, type_name: str) -> None:
        settings = self._stream.settings
        message_class(type_name)  # A missing type is no fault of the fields.
        try:
            fields = [bind(path, type_name, describe) for path in settings.fields]
        except FterError as error:
            raise FterError(f"fields: {error}") from None
        stamped = has_header(type_name, describe)
        if settings.time_source == "header" and not stamped:
            raise FterError(f"time_source is header, but {type_name} has no header")
        self._type, self._fields, self._has_header = type_name, fields, stamped
        self._stream.set_input([field.is_angle for field in fields], stamped)

    def _subscribe(self, reliable: bool) -> None:
        if self.inbox is not None:
            self.inbox.close()
        self.inbox = Inbox(self._node, message_class(self._type), reliable, self._on_message)

    def _on_message(self, message: Any, sent: int, arrived: int) -> None:
        self._latest = message
        stamp = 0
        if self._has_header:
            time = message.header.stamp
            stamp = time.sec * 1_000_000_000 + time.nanosec
        self._receiver([field.read(message) for field in self._fields], stamp, sent, arrived)
