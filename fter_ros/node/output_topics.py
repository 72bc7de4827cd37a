"""The topics that carry the estimates: their names, their publishers, and who else is on them."""

import time
from array import array
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any

from rclpy.node import Node

from fter_ros.core.errors import FterError
from fter_ros.messages import outputs
from fter_ros.messages.outputs import JOINTS, MAIN, STAMPED, TYPES, Library, Outputs, Row
from fter_ros.messages.reader import Reader
from fter_ros.node.message_types import message_class
from fter_ros.node.qos import advertise
from fter_ros.stream.health import WARN, Problem
from fter_ros.stream.sources import channel_names
from fter_ros.stream.stream import Estimate, Stream

OUTPUT = "derivatives"
_RCLPY = Library(message_class, partial(array, "d"))
_COUNT_PERIOD = 0.02  # Seconds for which a count of subscribers stands.


class OutputTopics:
    def __init__(self, node: Node, stream: Stream, announce: Callable[[Problem], None]) -> None:
        self._node, self._stream, self._announce = node, stream, announce
        self._channels: list[str] = []
        self._published_channels: list[str] | None = None
        self._reader: Reader | None = None
        self._outputs: Outputs
        self._publishers: dict[str, Any] = {}
        self._wanted: dict[str, list[Any]] = {}  # The publishers that have a subscriber.
        self._count_due = 0.0
        self._advertise(outputs.topics_for(has_joints=False, has_pose=False))
        # Subscribers of release 0.1 expect this one to stay where it is unless it is remapped.
        old = OUTPUT + STAMPED
        taken = node.resolve_topic_name(self._name(STAMPED)), node.resolve_topic_name("input")
        is_free = node.resolve_topic_name(old) not in taken
        self._old_stamped = advertise(node, message_class(TYPES[STAMPED]), old) if is_free else None

    def advertise_for(self, reader: Reader) -> None:
        """Offer the topics that suit this input, and only those."""
        topics = outputs.topics_for(reader.has_joints, reader.has_pose, reader.has_velocity)
        self._advertise(topics)
        for topic in set(self._publishers).difference(topics):
            self._node.destroy_publisher(self._publishers.pop(topic))
        self._count_due = 0.0

    def lay_out(self, reader: Reader | None = None) -> None:
        """Prepare the messages for the stream's present sources and order."""
        self._reader = reader = reader or self._reader
        if reader:
            sources, order = self._stream.sources, self._stream.settings.order
            joints = {i: name for i, name in reader.joints.items() if i < len(sources)}
            self._outputs = Outputs(_RCLPY, sources, order, joints)
            self._channels = channel_names(sources)

    def publish(self, estimate: Estimate) -> None:
        if time.monotonic() >= self._count_due:
            self._count_subscribers()
        if estimate.complete and self._channels is not self._published_channels:
            self._tell_layout()
        for topic, message in self._outputs.messages(self._row(estimate), self._wanted):
            for publisher in self._wanted[topic]:
                publisher.publish(message)

    def yield_old_name(self) -> None:
        """Leave `derivatives/stamped` to any other node that publishes there."""
        if self._old_stamped and self._node.count_publishers(OUTPUT + STAMPED) > 1:
            self._node.destroy_publisher(self._old_stamped)
            self._old_stamped, self._count_due = None, 0.0

    def problems(self) -> Iterator[Problem]:
        for topic, publisher in self._publishers.items():
            # Several publishers are usual on a topic of joint states.
            if topic != JOINTS and self._node.count_publishers(publisher.topic_name) > 1:
                names = node_names(self._node.get_publishers_info_by_topic(self._name(topic)))
                text = f"another node publishes on {publisher.topic_name}: remap the output of"
                yield Problem("output", WARN, f"{text} one of {', '.join(names)}")
                return

    def _name(self, topic: str) -> str:
        """Return the name to ask ROS for. A topic goes with `derivatives` unless it is remapped."""
        resolve, own = self._node.resolve_topic_name, OUTPUT + topic
        is_remapped = resolve(own) != resolve(own, only_expand=True)
        return own if is_remapped or topic == MAIN else str(resolve(OUTPUT) + topic)

    def _advertise(self, topics: Iterable[str]) -> None:
        for topic in topics:
            if topic not in self._publishers:
                name = self._name(topic)
                resolved = self._node.resolve_topic_name(name)
                if resolved == self._node.resolve_topic_name("input"):
                    raise FterError(
                        f"the output {resolved} is also the input: choose another, as with "
                        f"output:=second at launch, or -r {OUTPUT}:=second"
                    )
                self._publishers[topic] = advertise(self._node, message_class(TYPES[topic]), name)

    def _count_subscribers(self) -> None:
        self._count_due = time.monotonic() + _COUNT_PERIOD
        self._wanted = {
            topic: [publisher]
            for topic, publisher in self._publishers.items()
            if topic == MAIN or publisher.get_subscription_count()
        }
        if self._old_stamped and self._old_stamped.get_subscription_count():
            self._wanted.setdefault(STAMPED, []).append(self._old_stamped)

    def _row(self, estimate: Estimate) -> Row:
        """Gather what the wanted topics need, and no more."""
        stream, reader, wanted, at = self._stream, self._reader, self._wanted, estimate.time
        if len(wanted) == 1 or reader is None:
            return Row(at, estimate.values, estimate.ready)
        stddev = () if outputs.NEED_ERROR_BARS.isdisjoint(wanted) else stream.error_bars(at)
        source, pose = self._outputs.pose_source, []
        if source is not None and estimate.ready[source]:
            pose = stream.pose(source)
        measured = reader.frames(), reader.positions, reader.efforts
        return Row(at, estimate.values, estimate.ready, stddev, pose, *measured)

    def _tell_layout(self) -> None:
        before, self._published_channels = self._published_channels, self._channels
        topic, channels = self._publishers[MAIN].topic_name, ", ".join(self._channels)
        if before is not None and before != self._channels:
            text = f"the layout of {topic} has changed from {len(before)} to {len(self._channels)}"
            self._announce(Problem("layout", WARN, f"{text} channels: {channels}"))
        elif before is None and self._channels != list(self._stream.settings.fields or ["data"]):
            self._node.get_logger().info(f"the channels of {topic} are {channels}")


def node_names(endpoints: Iterable[Any]) -> list[str]:
    return sorted(f"{e.node_namespace.rstrip('/')}/{e.node_name}" for e in endpoints)
