"""Find the definition of a topic's type: in the bag, in a sourced workspace, or in rosbags."""

import math
import os
import re
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import Any

from rosbags.interfaces import Nodetype
from rosbags.typesys import Stores, get_types_from_idl, get_types_from_msg, get_typestore

from fter_ros.core.errors import FterError
from fter_ros.messages.schema import Member
from fter_ros.recordings.bag.storage import Topic

Definitions = dict[str, Any]  # rosbags' (constants, fields) by the name of the type.

# Bags without definitions are from before Iron, and a few standard types changed on the way.
_DISTRIBUTIONS = (Stores.ROS2_HUMBLE, Stores.LATEST, Stores.ROS2_FOXY, Stores.ROS2_DASHING)
_MAX_TYPES, _MAX_VALUES = 200, 10**8  # In one message. Far more than any real one has.


class MessageType:
    """A type, with all the types that it uses."""

    def __init__(self, topic: Topic, definitions: Definitions) -> None:
        self.name, self.is_cdr = topic.type, topic.encoding == "cdr"
        self._definitions: Definitions = {}
        self._members: dict[str, dict[str, Member]] = {}
        self._sizes: dict[str, int] = {}
        self._add(self.name, definitions)

    def describe(self, name: str) -> dict[str, Member]:
        return self._members[name]

    def decode(self, data: bytes) -> Any:
        """Return a message as rosbags decodes it, or None if it is none of this type."""
        try:
            decode = self._store.deserialize_cdr if self.is_cdr else self._store.deserialize_ros1
            return decode(data, self.name)
        except Exception:  # What rosbags raises for a bad message depends on its version.
            return None

    def _add(self, name: str, definitions: Definitions) -> int:
        """Take in a type and those that it uses, and return how many values it must hold."""
        if name not in self._members:
            fields = [(field, self._plain(node)) for field, node in definitions[name][1]]
            self._definitions[name] = [], fields
            self._members[name] = members = {field: _member(node) for field, node in fields}
            self._sizes[name] = 1 + sum(
                (m.length or 1) * (self._add(m.type, definitions) if "/" in m.type else 1)
                for m in members.values()
            )
        # A type that holds itself has no size yet.
        if self._sizes.get(name, math.inf) > _MAX_VALUES or len(self._members) > _MAX_TYPES:
            raise FterError(f"the definition of {self.name} is damaged: it has no end")
        return self._sizes[name]

    @cached_property
    def _store(self) -> Any:
        store = get_typestore(Stores.EMPTY)
        store.register(self._definitions)
        return store

    def _plain(self, node: Any) -> Any:
        """Replace byte and char, whose signs depend on the version of ROS."""
        kind, detail = node
        if kind == Nodetype.BASE and detail[0] in ("byte", "octet", "char"):
            return kind, ("uint8" if self.is_cdr or detail[0] == "char" else "int8", 0)
        if kind in (Nodetype.ARRAY, Nodetype.SEQUENCE):
            return kind, (self._plain(detail[0]), detail[1])
        return node


def candidate_types(topic: Topic) -> Iterator[MessageType]:
    """Yield what the topic's type may be, the likeliest first, or say why there is nothing."""
    if topic.encoding not in ("cdr", "ros1"):
        raise FterError(f"its messages are {topic.encoding or 'raw bytes'}, not ROS messages")
    try:
        own = _parse(topic.definition, topic.type) if topic.definition.strip() else {}
        own = own or _installed(topic.type, {})
    except Exception as error:  # rosbags' parsers fail in many ways.
        raise FterError(f"the definition of {topic.type} cannot be parsed") from error
    missing = None
    for distribution in (Stores.EMPTY, *_DISTRIBUTIONS):
        try:
            yield MessageType(topic, get_typestore(distribution).fielddefs | own)
            missing = ""
        except KeyError as error:
            missing = error.args[0] if missing != "" else ""
    if missing:
        raise FterError(f"the bag does not define {missing}: source the workspace that does")


def _member(node: Any) -> Member:
    kind, detail = node
    if kind in (Nodetype.ARRAY, Nodetype.SEQUENCE):
        return Member(_member(detail[0]).type, True, detail[1] if kind == Nodetype.ARRAY else None)
    return Member(detail if kind == Nodetype.NAME else detail[0])


def _parse(text: str, name: str) -> Definitions:
    if not re.search(r"^\s*module\s+\w+\s*\{", text, re.MULTILINE):
        return dict(get_types_from_msg(text, name))
    definitions: Definitions = {}
    for part in re.split(r"^={80}\nIDL: .*\n", text, flags=re.MULTILINE):
        if part.strip():
            definitions |= get_types_from_idl(re.sub(r"(?m)^\s*#include.*$", "", part))
    return definitions


def _installed(name: str, found: Definitions) -> Definitions:
    """Add a type and those that it uses from the .msg files of the sourced workspaces."""
    prefixes = filter(None, os.environ.get("AMENT_PREFIX_PATH", "").split(os.pathsep))
    files = (Path(prefix, "share", name + ".msg") for prefix in prefixes)
    if re.fullmatch(r"\w+/msg/\w+", name) and (file := next(filter(Path.is_file, files), None)):
        found |= _parse(file.read_text("utf-8", errors="replace"), name)
        for _, node in found[name][1]:
            if _member(node).type not in found:
                _installed(_member(node).type, found)
    return found
