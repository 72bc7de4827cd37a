"""Rewrite what programs print, such as `t:0.1,x:5` or `[0.1, 5]`, as the lines of a table."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import partial

from fter_ros.recordings.table import cells
from fter_ros.recordings.table.cells import Line
from fter_ros.recordings.table.units import UNIT
from fter_ros.recordings.table.values import DATE, is_value

RECEIVED = "received"  # The name of the stamp that a serial monitor puts before each line.
_Key = tuple[str, str, int]  # The kind of line, the label, and which of its repeats in the line.

_MOMENT = rf"(?:{DATE}[ T])?\d\d?:\d\d:\d\d[.\d]*"
_STAMPED = re.compile(rf"(?:({_MOMENT}) -> (?=.*[,;])|\[({_MOMENT})\] )(.*)")
_WRAPPED = re.compile(
    r"\s*(?:[|│](.*?)[|│]?|b'(.*?)(?:\\r)?(?:\\n)?'|[\[{<]{1,2}([^\]}>]*)[\]}>]{1,2}[,;]?"
    r"|\((?=.*, )([^)]*)\),?|\"([^\",]*(?:,[^\",]*){2,})\")"
)
_LEADING = re.compile(rf"\[?({_MOMENT}|[\d.]+)[\],;\s]")
_PAIR = re.compile(
    r"(?<![^\W\d])([^\W\d][\w./ ()\[\]°-]{0,40}?)[\"']? {0,9}[:=]\s*[\"']?"
    rf"({_MOMENT}|[-+]?[\d.]+(?:e[-+]?\d+)?(?: ?(?:{UNIT})(?![^\s,;|'\"}}]| ?[:=]))?|[-\w/]+)",
    re.IGNORECASE,
)


def rewriter(head: Sequence[Line]) -> Callable[[Iterator[Line]], Iterator[Line]]:
    typical = cells.typical(head)
    labelled = [pairs for text in typical if (pairs := _pairs(text))]
    # Indented labels are YAML, where one label stands for several things.
    if 2 * len(labelled) > len(typical) and not any(re.match(r" +\w+: \S+$", t) for t in typical):
        usual = Counter(frozenset(dict(pairs)) for pairs in labelled).most_common(1)[0][0]
        keyed = [_keyed(text, usual) for _, text in head]
        known = {key for row in keyed[len(keyed) // 2 :] for key in row}
        known |= {key for text in typical for key in _keyed(text, usual)}
        keys = list(dict.fromkeys(key for row in keyed for key in row if key in known))
        # Values that stand apart keep the numbers that they have as words of the line.
        words = cells.split(typical[0], cells.ALIGNED)
        places = [i for i, word in enumerate(words) if is_value(word)]
        places = places if len(places) == len(keys) else list(range(len(keys)))
        return partial(_by_label, dict(zip(keys, places, strict=True)), usual)
    # A bar at the start of only some rows is an empty cell, and no frame.
    share = 0.99 if any(text.lstrip()[0] in "|│" for text in typical) else 0.5
    if sum(_bare(text) != text for text in typical) > share * len(typical):
        return lambda lines: ((number, _bare(text)) for number, text in lines)
    return iter


def _bare(line: str) -> str:
    """Take off what encloses a whole row. A stamp goes last, so the columns keep their numbers."""
    if match := _STAMPED.match(line):
        separator = next((s for s in "\t;," if s in match[3]), " ")
        return f"{_bare(match[3]).rstrip(separator + chr(10))}{separator}{match[1] or match[2]}\n"
    match = _WRAPPED.fullmatch(line.rstrip())
    return match[match.lastindex or 0].replace("'", '"') + "\n" if match else line


def _pairs(line: str) -> list[tuple[str, str]]:
    """Return a line's labels and values, or nothing unless they account for all of its digits."""
    leading = _LEADING.match(line)
    parts = _PAIR.split(line[leading.end() if leading else 0 :])
    if re.search(r"\d", "".join(parts[::3])) or not any(map(is_value, parts[2::3])):
        return []
    pairs = list(zip(parts[1::3], parts[2::3], strict=True))
    return [(RECEIVED * (":" in leading[1]), leading[1]), *pairs] if leading else pairs


def _keyed(line: str, usual: frozenset[str]) -> dict[_Key, str]:
    """The Y of `Accel X: 1, Y: 2` is not that of `Gyro X: 3, Y: 4`, but their times are one."""
    pairs, seen = [] if cells.COMMENT.match(line) else _pairs(line), Counter[str]()
    labels = [label for label, _ in pairs if label not in ("", RECEIVED)]
    kind = "" if usual.issuperset(labels) or usual <= dict(pairs).keys() else labels[0]
    keyed = {}
    for label, value in pairs:
        is_shared = label in ("", RECEIVED) or (label == kind and label in usual)
        keyed["" if is_shared else kind, label, seen[label]] = value
        seen[label] += 1
    return keyed


def _by_label(
    places: dict[_Key, int], usual: frozenset[str], lines: Iterator[Line]
) -> Iterator[Line]:
    """A row may take several lines. It ends where the labels start again."""

    def joined(row: dict[int, str]) -> str:
        return ";".join(row.get(i, "") for i in range(max(places.values()) + 1)) + ";\n"

    yield 0, joined({place: label for (_, label, _), place in places.items()})
    labels = {label.casefold() for _, label, _ in places} - {"", RECEIVED}
    first, row = 0, dict[int, str]()
    for number, text in lines:
        keyed = _keyed(text, usual)
        found = {places[key]: value for key, value in keyed.items() if key in places}
        is_garbled = any((key[2] or key[1] in usual) and key not in places for key in keyed)
        if not found or is_garbled or (text[-1] != "\n" and len(found) < len(row)):
            # The reader reports it, unless it is a boot message, which has other labels.
            if first or any(label.casefold() in labels for _, label, _ in keyed):
                yield number, text.replace(";", ",")
            continue
        if row and min(found) <= max(row):
            yield first, joined(row)
            row = {}
        first, row = first if row else number, row | found
    yield first, joined(row)
