"""The input: follow the topic's publishers, and turn each message into readings for the stream."""

from collections.abc import Iterator
from contextlib import AbstractContextManager
from typing import Any

from rclpy.node import Node

from fter_ros.core.errors import FterError
from fter_ros.messages.reader import Reader
from fter_ros.messages.readers import reader_for
from fter_ros.messages.tf_chain import static_topic
from fter_ros.messages.tf_reader import TfReader
from fter_ros.node.clock import NodeClock
from fter_ros.node.inbox import Inbox
from fter_ros.node.message_types import describe, message_class
from fter_ros.node.output_topics import OutputTopics, node_names
from fter_ros.node.qos import all_reliable, subscribe_latched
from fter_ros.node.rivals import Rivals
from fter_ros.stream.health import ERROR, Problem
from fter_ros.stream.stream import Stream


class InputTopic:
    def __init__(
        self,
        node: Node,
        stream: Stream,
        output: OutputTopics,
        clock: NodeClock,
        turn: AbstractContextManager[Any],
    ) -> None:
        self.name: str = node.resolve_topic_name("input")
        self.inbox: Inbox | None = None
        self.has_worked = False  # Some message was read, so the settings fit a publisher.
        self._node, self._stream, self._output = node, stream, output
        self._clock, self._turn = clock, turn
        self._static: Any = None  # The subscription to /tf_static.
        self._type = ""
        self._reader: Reader
        self._is_heard = False
        self._publishers: list[Any] = []
        self._rivals: Rivals | None = None  # Only while there are several publishers.
        self._type_refusal = self._message_refusal = ""

        if input_type := stream.settings.input_type:
            try:
                message_class(input_type)
            except FterError as error:
                raise FterError(f"input_type: {error}") from None
            self._bind(input_type, reliable=True)

    @property
    def refusal(self) -> str:
        """Why the publishers' type, or their latest message, cannot be used."""
        return self._type_refusal or self._message_refusal

    def follow_publishers(self, thoroughly: bool = False) -> None:
        """Subscribe, or subscribe anew, to suit the publishers' type and reliability.

        A subscription announces its type, so a guess would mislead `ros2 topic echo` and rosbag2.
        """
        # A count costs little. Only asking for all tells that one has taken another's place.
        if not thoroughly and self._node.count_publishers(self.name) == len(self._publishers):
            return
        # By the name before remapping, since rclpy applies the remappings here too.
        publishers = self._node.get_publishers_info_by_topic("input")
        if len(publishers) != len(self._publishers):
            self._rivals = Rivals(len(publishers)) if len(publishers) > 1 else None
        self._publishers = publishers
        types = self._types()
        self._type_refusal = ""
        reliable = all_reliable(publishers)
        if types and self._type not in types and not self._stream.settings.input_type:
            try:
                self._bind(types[0], reliable)
            except FterError as error:
                self._type_refusal = str(error)
        elif types and self.inbox and self.inbox.reliable != reliable:
            self.inbox.empty()
            self._subscribe(self._type, reliable)

    def review(self) -> None:
        if self._rivals:
            self._rivals.review()
        if self._type:
            self._reader.note_names()

    def reset(self) -> None:
        """Forget the joints and elements seen so far, and start again from the next message."""
        if self.inbox:
            self.inbox.empty()  # What was sent before the request is not the next message.
            self._read_with(reader_for(self._type, describe, self._stream.settings))

    def problems(self, is_stale: bool) -> Iterator[Problem]:
        if self.refusal:
            yield Problem("type", ERROR, self.refusal)
        if self._rivals and (sources := self._rivals.contradicted()):
            text = f"two publishers on {self.name} contradict each other ({', '.join(sources)})"
            names = ", ".join(node_names(self._publishers))
            yield Problem("rivals", ERROR, f"{text}: stop or remap one of {names}")
        if self._type:
            yield from self._reader.problems(self._clock.now(), is_stale)

    def why_waiting(self) -> str:
        types = self._types()
        if not types:
            return "it has no publisher"
        if self.refusal:
            return "the settings do not fit it"
        if self._type not in types:
            return f"its type is {types[0]}, but input_type is {self._type}"
        if not self._is_heard:
            return "its publisher is silent, or does not fit the QoS overrides"
        return self._reader.why_empty()

    def _types(self) -> list[str]:
        return sorted({publisher.topic_type for publisher in self._publishers})

    def _bind(self, type_name: str, reliable: bool) -> None:
        reader = reader_for(type_name, describe, self._stream.settings)
        self.close()
        self._type = ""  # Until all has worked, so that the next chore tries again.
        self._output.advertise_for(reader)
        self._stream.set_input(reader.sources, reader.has_stamps)
        self._read_with(reader)
        self._subscribe(type_name, reliable)
        self._type = type_name

    def _read_with(self, reader: Reader) -> None:
        if reader.sources == self._stream.sources:
            self._stream.reset()
        else:
            self._stream.set_input(reader.sources, reader.has_stamps)
        self._reader, self._is_heard, self._message_refusal = reader, False, ""
        self._rivals = self._rivals and Rivals(len(self._publishers))
        self._output.lay_out(reader)
        if self._static:  # A new one is sent the static transforms again.
            self._node.destroy_subscription(self._static)
            self._static = None
        if isinstance(reader, TfReader):
            kind, topic = message_class(reader.type_name), static_topic(self.name)
            self._static = subscribe_latched(self._node, kind, topic, self._on_static)

    def _subscribe(self, type_name: str, reliable: bool) -> None:
        self.close()
        message_type = message_class(type_name)
        self.inbox = Inbox(self._node, message_type, reliable, self._on_message, self._turn)

    def close(self) -> None:
        if self.inbox:
            self.inbox.close()
            self.inbox = None

    def _on_static(self, message: Any) -> None:
        with self._turn:
            if isinstance(self._reader, TfReader):
                self._reader.read_static(message, self._clock.now())

    def _on_message(self, message: Any, number: int | None, sent: int, arrived: int) -> None:
        clock = self._clock
        if clock.simulated:
            sent, arrived = 0, clock.now()
        self._is_heard, self._message_refusal = True, ""
        samples = []
        try:
            samples = self._reader.read(message, arrived)
            if len(self._reader.fields) > len(self._stream.sources):
                self._add_sources()
            self.has_worked = True
        except FterError as error:  # The sources that were accepted before carry on.
            self._message_refusal = str(error)
            count = len(self._stream.sources)
            samples = [(stamp, readings[:count]) for stamp, readings in samples]
        if self._rivals:
            self._rivals.add(number, self._reader.as_sent(samples))
        for stamp, readings in samples:
            if estimate := self._stream.receive(readings, arrived, stamp, sent, clock.step):
                self._output.publish(estimate)

    def _add_sources(self) -> None:
        sources = self._reader.sources
        if not self._stream.sources:  # All at once, to fit a list of bounds.
            self._stream.set_input(sources, self._reader.has_stamps)
            self._output.lay_out()
        for source in sources[len(self._stream.sources) :]:
            self._stream.add_source(source)
            self._output.lay_out()
