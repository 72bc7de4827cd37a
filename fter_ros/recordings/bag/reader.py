"""Signals from a bag of one or more files."""

import dataclasses
import logging
import shutil
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from fter_ros.core.errors import FterError, did_you_mean
from fter_ros.messages.fields import locate
from fter_ros.messages.schema import is_bulk, is_transform_list, valid_paths
from fter_ros.recordings.bag import files
from fter_ros.recordings.bag.chain_selection import ChainSelection
from fter_ros.recordings.bag.decoder import Decoder
from fter_ros.recordings.bag.mcap import McapFile
from fter_ros.recordings.bag.ros1 import Ros1File
from fter_ros.recordings.bag.selection import Selection, in_flags
from fter_ros.recordings.bag.sqlite import SqliteFile
from fter_ros.recordings.bag.storage import Batch, Storage, Topic, scratch_file, zstd
from fter_ros.recordings.bag.survey import Survey
from fter_ros.recordings.bag.types import MessageType
from fter_ros.recordings.interface import Contents, Progress, Timing, unwatched
from fter_ros.recordings.signal import Signal, topic_of
from fter_ros.settings.declarations import Settings

_log = logging.getLogger(__name__)
_STORAGES: dict[bytes | None, Callable[[Path, Path], Storage]] = {
    files.MCAP: McapFile,
    files.SQLITE: SqliteFile,
    files.ROS1: Ros1File,
}


class Bag:
    def __init__(self, path: Path, parts: Sequence[Path], settings: Settings) -> None:
        self._path, self._settings = path, settings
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
        topics = [self._known(str(topic_of("/" + name.removeprefix("/")))) for name in names]
        decoders, faults = self._decoders([t for t in self._topics if t.name in topics])
        timed = {topics[0], *self._with_time_field(decoders)}  # A reference may lack that field.
        kinds = {topic.name: decoder.kind for topic, decoder in decoders.items()}
        selections = [
            _selection(name, kinds.get(topic), self._settings if topic in timed else self._untimed)
            for name, topic in zip(names, topics, strict=True)
        ]
        wanted = {topic for selection in selections for topic in selection.topics}
        statics = [t for t in self._topics if t.name in wanted and t not in decoders]
        decoders |= self._decoders([t for t in statics if is_transform_list(t.type)])[0]
        users = {t.name: [s for s in selections if t.name in s.topics] for t in decoders}
        faults = faults or self._feed(decoders, users, progress)
        for topic, fault in faults.items():
            raise FterError(f"{topic}: {fault}")
        return [signal for selection in selections for signal in selection.signals()]

    def contents(self, progress: Progress = unwatched) -> Contents:
        decoders, others = self._decoders(self._topics)
        for topic, decoder in list(decoders.items()):
            if is_bulk(topic.type, decoder.kind.describe):
                others[topic.name] = f"{topic.type} is bulk data"
            elif next(valid_paths(topic.type, decoder.kind.describe), None) is None:
                others[topic.name] = f"{topic.type} holds no numeric field"
            else:
                continue
            del decoders[topic]
        timed = self._with_time_field(decoders)
        if self._settings.time_field and not timed:
            raise FterError(f"no topic has the --time-field {self._settings.time_field}")
        surveys = {
            t.name: Survey(self._settings if t.name in timed else self._untimed) for t in decoders
        }
        others |= self._feed(decoders, {name: [s] for name, s in surveys.items()}, progress)
        signals: dict[str, Timing] = {}
        summaries = {}
        for name, survey in surveys.items():
            if timings := survey.timings():
                signals |= {f"{name}:{path}": timing for path, timing in timings.items()}
                summaries[name] = survey.summary
            else:
                others.setdefault(name, "no message with a number")
        return Contents(signals, dict(sorted(others.items())), summaries)

    def _open(self, path: Path, label: Path) -> Storage:
        magic = files.magic_of(path)
        if magic == files.ZSTD and path == label:
            with zstd.open(path) as packed, (copy := scratch_file(self)).open("wb") as plain:
                try:
                    shutil.copyfileobj(packed, plain)
                except (EOFError, zstd.ZstdError):
                    _log.warning("%s is cut short or damaged: unpacked what there is", label)
            return self._open(copy, label)
        if magic not in _STORAGES:
            fault = "does not begin as a bag does" if path.stat().st_size else "is empty"
            raise FterError(f"{label} {fault}")
        storage = _STORAGES[magic](path, label)
        for key, topic in storage.topics.items():  # A recorder keeps a relative name as it was.
            storage.topics[key] = topic._replace(name="/" + topic.name.lstrip("/"))
        return storage

    def _known(self, wanted: str) -> str:
        known = list(dict.fromkeys(topic.name for topic in self._topics))
        if wanted in known:
            return wanted
        hint = did_you_mean(wanted, known) or "."
        if any(wanted.startswith((topic + "/", topic + ".")) for topic in known):
            hint = ": write a signal as /topic:field."
        raise FterError(
            f"{self._path} has no topic {wanted}{hint} Topics: {', '.join(known) or 'none'}"
        )

    def _decoders(self, topics: Sequence[Topic]) -> tuple[dict[Topic, Decoder], dict[str, str]]:
        """Return a decoder for each topic, and the reason for each that can have none."""
        decoders, faults = {}, {}
        for topic in topics:
            try:
                decoders[topic] = Decoder(topic)
            except FterError as error:
                faults[topic.name] = str(error)
        return decoders, faults

    @property
    def _untimed(self) -> Settings:
        return dataclasses.replace(self._settings, time_field="")

    def _with_time_field(self, decoders: dict[Topic, Decoder]) -> set[str]:
        path = self._settings.time_field
        return {t.name for t, d in decoders.items() if locate(path, t.type, d.kind.describe)}

    def _feed(
        self,
        decoders: dict[Topic, Decoder],
        users: Mapping[str, Sequence[Selection | Survey]],
        progress: Progress,
    ) -> dict[str, str]:
        """Give each topic's messages to its users, and return why any topic had to be given up."""
        faults: dict[str, str] = {}
        for done, storage in enumerate(self._storages):

            def report(fraction: float, done: int = done) -> None:
                progress((done + fraction) / len(self._storages))

            wanted = {key for key, topic in storage.topics.items() if topic in decoders}
            for batch in storage.batches(wanted, report) if wanted else ():
                name = batch.topic.name
                if name not in faults and (
                    fault := _give(batch, decoders[batch.topic], users[name])
                ):
                    faults[name] = fault
                if len(faults) == len(users):
                    return faults
        for topic, decoder in decoders.items():
            if decoder.failures:
                _log.warning(
                    "%s: left out %d messages that are not valid as %s",
                    *(topic.name, decoder.failures, topic.type),
                )
        return faults


def _selection(name: str, kind: MessageType | None, settings: Settings) -> Selection:
    plain = Selection(name, settings)
    is_chain = kind and is_transform_list(kind.name) and not plain.fields(kind)
    return ChainSelection(name, settings) if is_chain and not settings.time_field else plain


def _give(batch: Batch, decoder: Decoder, users: Sequence[Selection | Survey]) -> str:
    """Hand a batch's messages over, and return what stood in the way, if anything did."""
    try:
        batch = decoder.prepare(batch)
        by_layout = [user.start(decoder.kind) for user in users]
        for group in decoder.groups(batch, all(by_layout)):
            for user in users:
                user.add(decoder.kind, group)
    except FterError as error:
        return in_flags(str(error))
    except (AttributeError, TypeError, OverflowError) as error:  # Such as a header with no stamp.
        return f"the definition of {batch.topic.type} is damaged, or not ROS's own ({error})"
    return ""
