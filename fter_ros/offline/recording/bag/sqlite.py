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

from fter_ros.core.errors import FterError
from fter_ros.offline.progress import Progress
from fter_ros.offline.recording.bag.scratch import scratch_file
from fter_ros.offline.recording.bag.storage import Batch, Topic, batched

_log = logging.getLogger(__name__)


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
        last = 0
        with closing(self._connect()) as database:
            with suppress(sqlite3.DatabaseError):
                last = database.execute("SELECT max(id) FROM messages").fetchone()[0] or 0
            yield from batched(self.topics, self._messages(database, wanted, last, progress))

    def _messages(
        self, database: sqlite3.Connection, wanted: Collection[int], last: int, progress: Progress
    ) -> Iterator[tuple[int, int, bytes]]:
        query = (
            "SELECT topic_id, timestamp, data FROM messages WHERE id BETWEEN ? AND ? "
            "AND typeof(data) = 'blob' AND typeof(timestamp) = 'integer' "
            f"AND topic_id IN ({', '.join(map(str, wanted))})"
        )
        step = last // 200 + 1
        # A file that is cut short cannot tell its last row, and is read until it fails.
        spans = [(at, at + step - 1) for at in range(0, last + 1, step)] if last else [(0, 2**62)]
        failure = None
        for done, span in enumerate(spans):
            try:
                yield from database.execute(query, span)
            except sqlite3.DatabaseError as error:
                failure = error
            progress(done / len(spans))
        if failure:
            _log.warning(
                "%s is cut short or damaged (%s): read what there is. To get more, %s",
                *(self._label, failure, self._repair()),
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
