"""Report what a table's reader left out."""

import logging
from collections.abc import Sequence
from pathlib import Path

from fter_ros.recordings.table.numbers import is_missing

_log = logging.getLogger(__name__)


class Faults:
    """What was left out: how many of each kind, and the first."""

    def __init__(self) -> None:
        self._kinds: dict[str, tuple[int, int, str]] = {}

    def add(self, kind: str, found: Sequence[tuple[int, str]]) -> None:
        if found := [(line, text) for line, text in found if text and not is_missing(text)]:
            count, line, text = self._kinds.get(kind, (0, *found[0]))
            self._kinds[kind] = count + len(found), line, text

    def report(self, path: Path) -> None:
        for kind, (count, line, text) in self._kinds.items():
            _log.warning(
                "%s: left out %s: %d, the first in line %d: %r",
                *(path, kind, count, line, " ".join(text.split())[:60]),
            )
