"""The input: find the topic's type, and turn each message into a value for each channel."""

from collections.abc import Callable
from typing import Any

from rclpy.node import Node

from fter_ros.core.errors import FterError
from fter_ros.node.inbox import Inbox
from fter_ros.node.message_types import describe, message_class
from fter_ros.stream.fields import NAME_LISTS, Field, bind, has_header
from fter_ros.stream.stream import Stream

_USUAL_TYPE = "std_msgs/msg/Float64"

Receiver = Callable[[list[float | None], int, int], None]  # Values, stamp and time of sending.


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
        self._checked: Any = None
        self._names: set[str] = set()
        self.refusal = ""  # Why the publishers' new type cannot be used.

        settings = stream.settings
        if settings.input_type:
            self._subscribe(settings.input_type)
        elif settings.fields == ("data",) and settings.time_source != "header":
            self._subscribe(_USUAL_TYPE)  # Ready for the very first message, if the guess holds.

    def follow_publishers(self) -> None:
        """While no message comes, look whether the publishers have another type."""
        silent, self._checked = self._latest is self._checked, self._latest
        if not silent:
            self.refusal = ""
            for names in NAME_LISTS:
                listed = getattr(self._latest, names, None)
                if isinstance(listed, list) and len(self._names) < 100:
                    self._names.update(name for name in listed if isinstance(name, str))
            return
        types = self._published_types()
        if not types or self._type in types or self._stream.settings.input_type:
            return
        try:
            self._subscribe(types[0])
        except FterError as error:
            if self._latest is None:
                raise
            self.refusal = str(error)  # The settings did work, so the right publisher may return.

    def why_waiting(self) -> str:
        types = self._published_types()
        if not types:
            return "it has no publisher"
        if self._type and self._type not in types:
            return f"its type is {types[0]}, but input_type is {self._type}"
        if self._latest is None:
            return "its publisher is silent, or does not fit the QoS overrides"
        if self._names:
            return f"the names in its messages are {', '.join(sorted(self._names))}"
        return "its messages lack that element, or it is not a finite number"

    def _published_types(self) -> list[str]:
        publishers = self._node.get_publishers_info_by_topic(self.name)
        return sorted({publisher.topic_type for publisher in publishers})

    def _subscribe(self, type_name: str) -> None:
        settings = self._stream.settings
        message_type = message_class(type_name)
        try:
            fields = [bind(path, type_name, describe) for path in settings.fields]
        except FterError as error:
            raise FterError(f"fields: {error}") from None
        stamped = has_header(type_name, describe)
        if settings.time_source == "header" and not stamped:
            raise FterError(f"time_source is header, but {type_name} has no header")

        if self.inbox is not None:
            self.inbox.close()
        self._type, self._fields, self._has_header = type_name, fields, stamped
        self._stream.set_input([field.is_angle for field in fields], stamped)
        self.inbox = Inbox(self._node, message_type, self._on_message)

    def _on_message(self, message: Any, sent: int) -> None:
        self._latest = message
        stamp = 0
        if self._has_header:
            time = message.header.stamp
            stamp = time.sec * 1_000_000_000 + time.nanosec
        self._receiver([field.read(message) for field in self._fields], stamp, sent)
