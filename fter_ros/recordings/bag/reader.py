"""Signals from a bag of one or more files."""

import logging
import shutil
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from fter_ros.core.errors import FterError, did_you_mean
from fter_ros.messages.fields import valid_paths
from fter_ros.recordings.bag import files
from fter_ros.recordings.bag.decoder import Decoder, Group
from fter_ros.recordings.bag.mcap import McapFile
from fter_ros.recordings.bag.paths import is_bulk, paths_in
from fter_ros.recordings.bag.ros1 import Ros1File
from fter_ros.recordings.bag.samples import Samples
from fter_ros.recordings.bag.sqlite import SqliteFile
from fter_ros.recordings.bag.storage import Batch, Storage, Topic, scratch_file, unpack, zstd
from fter_ros.recordings.bag.survey import Survey
from fter_ros.recordings.interface import Contents, Timing
from fter_ros.recordings.names import field_of, topic_of
from fter_ros.recordings.progress import Progress, unwatched
from fter_ros.recordings.signal import Signal

_log = logging.getLogger(__name__)
_STORAGES: dict[bytes, Callable[[Path, Path], Storage]] = {
    files.MCAP: McapFile,
    files.SQLITE: SqliteFile,
    files.ROS1: Ros1File,
}


class Bag:
    def __init__(self, path: Path, parts: Sequence[Path]) -> None:
        self._path = path
        self._storages: list[Storage] = []
        failures = []
        for part in parts:
            try:
                self._storages.append(self._open(part, part))
            except FterError as error:
                failures.append(error)
        if not self._storages:
            raise failures[0]
        for failure in failures:
            _log.warning("%s. Reading the bag's other files", failure)
        self._topics = sorted({t for storage in self._storages for t in storage.topics.values()})

    def read(self, names: Sequence[str], progress: Progress = unwatched) -> list[Signal]:
        names = [name if name.startswith("/") else "/" + name for name in names]
        decoders: dict[Topic, Decoder] = {}
        is_angle = {name: self._prepare(name, decoders) for name in names}
        samples = {name: Samples() for name in names}
        seen: dict[str, dict[str, None]] = defaultdict(dict)  # For a signal not found, what is.
        for topic, decoder, groups in self._groups(decoders, progress):
            for name in samples:
                if topic_of(name) == topic.name:
                    found = [(g, decoder.values(g, str(field_of(name)))) for g in groups]
                    samples[name].add(decoder, [(g, v) for g, v in found if v is not None])
                    for group in groups if not samples[name] and len(seen[name]) < 100 else ():
                        seen[name] |= dict.fromkeys(
                            paths_in(group.example, decoder.kind, topic.type)
                        )
        for name in names:
            if not samples[name] and seen[name]:
                hint = did_you_mean(str(field_of(name)), seen[name]) or "."
                raise FterError(f"no message has {name}{hint} They have {', '.join(seen[name])}")
            if not samples[name]:
                raise FterError(f"{name} has no samples in {self._path}")
        return [samples[name].signal(name, is_angle[name]) for name in names]

    def contents(self, progress: Progress = unwatched) -> Contents:
        decoders, others = {}, {}
        for topic in self._topics:
            try:
                decoder = Decoder(topic)
            except FterError as error:
                others[topic.name] = str(error)
                continue
            if is_bulk(decoder.kind):
                others[topic.name] = f"{topic.type} is bulk data"
            elif next(valid_paths(topic.type, decoder.kind.describe), None) is None:
                others[topic.name] = f"{topic.type} holds no numeric field"
            else:
                decoders[topic] = decoder
        surveys = {topic.name: Survey() for topic in decoders}
        for topic, decoder, groups in self._groups(decoders, progress):
            surveys[topic.name].add(decoder, groups)
        signals: dict[str, Timing] = {}
        for name, survey in surveys.items():
            timings = survey.timings()
            signals |= {f"{name}:{path}": timing for path, timing in timings.items()}
            if not timings:
                others[name] = "no message with a number"
        return Contents(signals, dict(sorted(others.items())))

    def _open(self, path: Path, label: Path) -> Storage:
        magic = files.magic_of(path)
        if magic == files.ZSTD and path == label:
            _unpack_file(path, unpacked := scratch_file(self))
            return self._open(unpacked, label)
        if magic is None or magic not in _STORAGES:
            fault = "does not begin as a bag does" if path.stat().st_size else "is empty"
            raise FterError(f"{label} {fault}")
        storage = _STORAGES[magic](path, label)
        for key, topic in storage.topics.items():  # A recorder keeps a relative name as it was.
            storage.topics[key] = topic._replace(name="/" + topic.name.lstrip("/"))
        return storage

    def _prepare(self, name: str, decoders: dict[Topic, Decoder]) -> bool:
        """Check a signal's name, add its topic's decoders, and tell whether it is an angle."""
        wanted = str(topic_of(name))
        topics = [topic for topic in self._topics if topic.name == wanted]
        if not topics:
            known = list(dict.fromkeys(topic.name for topic in self._topics))
            hint = did_you_mean(wanted, known) or "."
            if any(wanted.startswith((topic + "/", topic + ".")) for topic in known):
                hint = ": write a signal as /topic:field."
            raise FterError(
                f"{self._path} has no topic {wanted}{hint} Topics: {', '.join(known) or 'none'}"
            )
        try:
            decoders |= {topic: Decoder(topic) for topic in topics if topic not in decoders}
            fields = [decoders[topic].field(str(field_of(name))) for topic in topics]
        except FterError as error:
            raise FterError(f"{wanted}: {error}") from None
        return fields[0].is_angle

    def _groups(
        self, decoders: dict[Topic, Decoder], progress: Progress
    ) -> Iterator[tuple[Topic, Decoder, list[Group]]]:
        for done, storage in enumerate(self._storages):

            def report(fraction: float, done: int = done) -> None:
                progress((done + fraction) / len(self._storages))

            wanted = {key for key, topic in storage.topics.items() if topic in decoders}
            for batch in storage.batches(wanted, report) if wanted else ():
                decoder = decoders[batch.topic]
                yield batch.topic, decoder, list(decoder.groups(_unpack_messages(batch)))
        for topic, decoder in decoders.items():
            if decoder.failures:
                _log.warning(
                    "%s: left out %d messages that are not valid as %s",
                    *(topic.name, decoder.failures, topic.type),
                )


def _unpack_file(source: Path, target: Path) -> None:
    with zstd.open(source) as packed, target.open("wb") as plain:
        try:
            shutil.copyfileobj(packed, plain)
        except (EOFError, zstd.ZstdError):
            _log.warning("%s is cut short or damaged: unpacked what there is", source)


def _unpack_messages(batch: Batch) -> Batch:
    """Undo the compression of single messages. No CDR message begins with zstd's mark."""
    if batch.topic.encoding != "cdr" or not batch.message(0).startswith(files.ZSTD):
        return batch
    messages = [unpack(batch.message(row), "zstd") for row in range(len(batch.starts))]
    return Batch.of(batch.topic, batch.received.tolist(), messages)
