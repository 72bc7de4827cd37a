"""YAML as ROS sees it: every document and every repeated key, with no type guessed and no tag run.

PyYAML's loaders differ from ROS on each of these, so only its parser is used. That is libyaml,
as it is in ROS.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import yaml

from fter_ros.core.errors import FterError

MAX_SIZE = 4_000_000
MAX_ENTRIES = 100_000  # Keys, values, lists and mappings. An alias counts as all that it repeats.
MAX_DEPTH = 64

_PARSER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_ARRAY_TAG = "tag:yaml.org,2002:python/object/apply:array.array"  # rqt's lists of numbers.


@dataclass(slots=True)
class Scalar:
    text: str
    quoted: bool
    line: int


@dataclass(slots=True)
class Mapping:
    pairs: list[tuple[Scalar, "Tree"]]


Tree = Scalar | Mapping | list[Any]


def documents(text: str) -> list[Tree]:
    try:
        events = iter(_events(text))
    except yaml.MarkedYAMLError as error:
        raise FterError(_explained(error, text)) from error
    except (yaml.YAMLError, UnicodeError) as error:
        raise FterError(f"it is not YAML: {str(error).splitlines()[0]}") from error
    return [_tree(event, events) for event in events]


def _events(text: str) -> list[Any]:
    """Return the events of the scalars and collections, with each alias spelt out."""
    events: list[Any] = []
    anchors: dict[str, slice] = {}
    opened: list[int] = []
    size = 0
    for parsed in yaml.parse(text, _PARSER):
        if not isinstance(parsed, yaml.NodeEvent | yaml.CollectionEndEvent):
            continue
        alias = parsed.anchor if isinstance(parsed, yaml.AliasEvent) else None
        if alias and alias not in anchors:
            raise FterError(f"line {_line(parsed)}: *{alias} has no anchor (quote a text)")
        for event in events[anchors[alias]] if alias else [parsed]:
            start = len(events)
            events.append(event)
            if isinstance(event, yaml.CollectionStartEvent):
                opened.append(start)
                if len(opened) > MAX_DEPTH:
                    raise FterError(f"line {_line(parsed)}: nested over {MAX_DEPTH} levels deep")
                continue
            if isinstance(event, yaml.ScalarEvent):
                size += len(event.value)
            else:
                start = opened.pop()
            if events[start].anchor and not alias:
                anchors[events[start].anchor] = slice(start, len(events))
        if len(events) > MAX_ENTRIES:
            raise FterError(f"it holds over {MAX_ENTRIES:,} keys and values")
        if size > MAX_SIZE:
            raise FterError(f"with its aliases it is over {MAX_SIZE // 10**6} MB")
    return events


def _tree(event: Any, events: Iterator[Any]) -> Tree:
    if isinstance(event, yaml.ScalarEvent):
        quoted = event.style in ("'", '"') or event.tag == "tag:yaml.org,2002:str"
        return Scalar(event.value, quoted, _line(event))
    members = []
    while not isinstance(member := next(events), yaml.CollectionEndEvent):
        members.append(_tree(member, events))
    if isinstance(event, yaml.MappingStartEvent):
        pairs = zip(members[::2], members[1::2], strict=True)
        return _merged([(key, value) for key, value in pairs if isinstance(key, Scalar)])
    if event.tag == _ARRAY_TAG:  # A type code, and then the numbers if there are any.
        return members[1] if len(members) > 1 else []
    return members


def _merged(pairs: list[tuple[Scalar, Tree]]) -> Mapping:
    """Follow `<<: *defaults`, which adds the keys that a mapping does not have itself."""
    own = [pair for pair in pairs if pair[0].text != "<<"]
    known = {key.text for key, _ in own}
    added = []
    for value in [value for key, value in pairs if key.text == "<<"]:
        for source in value if isinstance(value, list) else [value]:
            if isinstance(source, Mapping):
                added += [pair for pair in source.pairs if pair[0].text not in known]
                known.update(key.text for key, _ in source.pairs)
    return Mapping(added + own)


def _line(event: Any) -> int:
    return int(event.start_mark.line) + 1


def _explained(error: yaml.MarkedYAMLError, text: str) -> str:
    number = error.problem_mark.line if error.problem_mark else 0
    line = "".join(text.split("\n")[number : number + 1])
    hint = ""
    if re.match(r" *\t", line):
        hint = " (indent with spaces, not tabs)"
    elif line.lstrip().startswith("`"):
        hint = " (remove the ``` lines)"
    elif "flow sequence" in str(error.context) and re.search(r"\w\[", line):
        hint = ' (inside [ ], quote a path: ["position[elbow]"])'
    return f"line {number + 1}: {error.problem}{hint}"
