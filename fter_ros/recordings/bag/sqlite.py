"""Read a .db3 file, through the binding of SQLite that rosbags uses.

rosbags' own reader takes three times as long to hand over the messages. It also refuses a file that
is cut short, and ignores the write-ahead log with the last messages of a recorder that was killed.
"""

import logging
import os
import shutil
from collections.abc import Collection, Iterator
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

import apsw

from fter_ros.core.errors import FterError
from fter_ros.recordings.bag.storage import Batch, Topic, batched, scratch_file
from fter_ros.recordings.interface import Progress

_log = logging.getLogger(__name__)
_SPAN_ROWS = 10_000  # Read in one query. Damage costs the rest of its span.
_DAMAGE = (apsw.Error, ValueError, MemoryError)
_READ_ONLY = apsw.SQLITE_OPEN_READONLY | apsw.SQLITE_OPEN_URI


class SqliteFile:
    def __init__(self, path: Path, label: Path) -> None:
        self._path, self._label = self._in_whole_pages(path), label
        definitions: dict[str, str] = {}
        try:
            with closing(self._connect()) as database:
                with suppress(apsw.SQLError, ValueError):  # Bags have this table since Iron.
                    query = "SELECT topic_type, encoded_message_definition FROM message_definitions"
                    definitions.update(database.execute(query))
                rows = database.execute("SELECT id, name, type, serialization_format FROM topics")
                self.topics = {
                    key: Topic(*map(str, (name, kind, encoding, definitions.get(kind, ""))))
                    for key, name, kind, encoding in rows
                    if isinstance(key, int)
                }
        except _DAMAGE as error:
            raise FterError(f"cannot read {label} as a bag ({error}): {self._repair()}") from error

    def batches(self, wanted: Collection[int], progress: Progress) -> Iterator[Batch]:
        query = (
            "SELECT topic_id, timestamp, data FROM messages WHERE id BETWEEN ? AND ? "
            f"AND topic_id IN ({', '.join(map(str, wanted))}) "
            "AND typeof(data) = 'blob' AND typeof(timestamp) = 'integer'"
        )
        failures: list[Exception] = []

        def rows(database: apsw.Connection) -> Iterator[Any]:
            last, step = 2**62, 2**62  # A file that is cut short is read until it fails.
            with suppress(*_DAMAGE):
                last = int(database.execute("SELECT max(id) FROM messages").get or 0)
                step = max(_SPAN_ROWS, last // _SPAN_ROWS)
            for first in range(0, last + 1, step):
                progress(first / (last + 1))
                try:
                    yield from database.execute(query, (first, min(last, first + step - 1)))
                except _DAMAGE as error:
                    failures.append(error)

        with closing(self._connect()) as database:
            yield from batched(self.topics, rows(database))
        if failures:
            _log.warning(
                "%s is cut short or damaged (%s): read what there is. To get more, %s",
                *(self._label, failures[0], self._repair()),
            )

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

    def _connect(self) -> apsw.Connection:
        path = self._path.resolve()
        log = path.with_name(path.name + "-wal")
        mode = "mode=ro" if log.exists() and log.stat().st_size else "immutable=1"
        database = apsw.Connection(f"{path.as_uri()}?{mode}", _READ_ONLY)
        # Without this, SQLite refuses all of a file that is shorter than its header says.
        database.execute("PRAGMA writable_schema = ON")
        return database

    def _repair(self) -> str:
        return f"try sqlite3 {self._label} .recover | sqlite3 repaired.db3"
