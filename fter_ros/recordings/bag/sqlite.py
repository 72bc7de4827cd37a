"""Read a .db3 file.

rosbags counts every message first, and ignores the write-ahead log that holds the last messages of
a recorder that was killed.
"""

import logging
import os
import shutil
import sqlite3
from collections.abc import Collection, Iterator
from contextlib import closing, suppress
from pathlib import Path

import numpy as np

from fter_ros.core.errors import FterError
from fter_ros.recordings.bag.scratch import scratch_file
from fter_ros.recordings.bag.storage import Batch, Topic, batched
from fter_ros.recordings.progress import Progress

Span = tuple[int, int]  # The ids of a first and a last row.

_log = logging.getLogger(__name__)
_SPAN_ROWS = 10_000
_SMALL = 200  # Bytes of a message.


class SqliteFile:
    def __init__(self, path: Path, label: Path) -> None:
        self._path, self._label = self._in_whole_pages(path), label
        definitions: dict[str, str] = {}
        try:
            with closing(self._connect()) as database:
                with suppress(sqlite3.OperationalError):  # Bags have this table since Iron.
                    query = "SELECT topic_type, encoded_message_definition FROM message_definitions"
                    definitions.update(database.execute(query))
                rows = database.execute("SELECT id, name, type, serialization_format FROM topics")
                self.topics = {
                    key: Topic(
                        *map(str, (name, type_name, encoding, definitions.get(type_name, "")))
                    )
                    for key, name, type_name, encoding in rows
                }
        except sqlite3.Error as error:
            raise FterError(f"cannot read {label} as a bag ({error}): {self._repair()}") from error

    def batches(self, wanted: Collection[int], progress: Progress) -> Iterator[Batch]:
        keys = ", ".join(map(str, wanted))
        rows = (
            f"FROM messages WHERE id BETWEEN ? AND ? AND topic_id IN ({keys}) "
            "AND typeof(data) = 'blob' AND typeof(timestamp) = 'integer'"
        )
        failures: list[sqlite3.Error] = []
        are_small = True
        with closing(self._connect()) as database:
            spans = _spans(database)
            for done, span in enumerate(spans):
                progress(done / len(spans))
                joined = self._joined(database, rows, span) if are_small else None
                if joined is not None:
                    yield from joined
                    continue
                are_small = False
                yield from batched(self.topics, _one_by_one(database, rows, span, failures))
        if failures:
            _log.warning(
                "%s is cut short or damaged (%s): read what there is. To get more, %s",
                *(self._label, failures[0], self._repair()),
            )

    def _joined(self, database: sqlite3.Connection, rows: str, span: Span) -> list[Batch] | None:
        """Fetch small messages as one row, which halves the cost. None: that cannot be done."""
        query = (
            "SELECT group_concat(topic_id), group_concat(timestamp), group_concat(length(data)), "
            f"group_concat(CASE WHEN length(data) <= {_SMALL} THEN hex(data) END, '') {rows}"
        )
        try:
            *columns, digits = database.execute(query, span).fetchone()
        except sqlite3.DatabaseError:
            return None
        keys, times, sizes = (np.fromstring(text or "", np.int64, sep=",") for text in columns)
        if (sizes > _SMALL).any():
            return None
        data, starts = bytes.fromhex(digits or ""), np.cumsum(sizes) - sizes
        masks = ((topic, keys == key) for key, topic in self.topics.items())
        return [Batch(topic, times[m], data, starts[m], sizes[m]) for topic, m in masks if m.any()]

    def _in_whole_pages(self, path: Path) -> Path:
        """SQLite would fill up a page that is cut short with zeros, and so make up values."""
        with path.open("rb") as file:
            page = int.from_bytes(file.read(18)[16:], "big")
        size = path.stat().st_size
        spare = size % (page if page > 1 else 65536)
        if spare:
            path = shutil.copyfile(path, scratch_file(self))
            os.truncate(path, size - spare)
        return path

    def _connect(self) -> sqlite3.Connection:
        path = self._path.resolve()
        log = path.with_name(path.name + "-wal")
        mode = "mode=ro" if log.exists() and log.stat().st_size else "immutable=1"
        database = sqlite3.connect(f"{path.as_uri()}?{mode}", uri=True)
        # Without this, SQLite refuses all of a file that is shorter than its header says.
        database.execute("PRAGMA writable_schema = ON")
        return database

    def _repair(self) -> str:
        return f"try sqlite3 {self._label} .recover | sqlite3 repaired.db3"


def _one_by_one(
    database: sqlite3.Connection, rows: str, span: Span, failures: list[sqlite3.Error]
) -> Iterator[tuple[int, int, bytes]]:
    try:
        yield from database.execute(f"SELECT topic_id, timestamp, data {rows}", span)
    except sqlite3.DatabaseError as error:
        failures.append(error)


def _spans(database: sqlite3.Connection) -> list[Span]:
    try:
        last = database.execute("SELECT max(id) FROM messages").fetchone()[0] or 0
    except sqlite3.DatabaseError:  # The file is cut short, and is read until it fails.
        return [(0, 2**62)]
    step = max(_SPAN_ROWS, last // 10_000)
    return [(first, first + step - 1) for first in range(0, last + 1, step)]
