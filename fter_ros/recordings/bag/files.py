"""Find the files that make up a bag."""

import logging
import re
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import yaml

from fter_ros.core.errors import FterError

_log = logging.getLogger(__name__)
MCAP, SQLITE, ROS1, ZSTD = b"\x89MCAP0\r\n", b"SQLite format 3\0", b"#ROSBAG V", b"\x28\xb5\x2f\xfd"
_PART = re.compile(r"(.*?)(?:_(\d+))?\.(?:mcap|db3|bag)(?:\.zstd|\.zst|\.active)?")
# Since Lyrical the number of a part comes first, and the time at which it began last.
_TIMED_PART = re.compile(r"(\d+)_(.*)_(\d{4}_\d\d_\d\d-\d\d_\d\d_\d\d)\.(?:mcap|db3)(?:\.zstd)?")


def magic_of(path: Path) -> bytes | None:
    """Return the mark that a bag's file begins with."""
    with path.open("rb") as file:
        start = file.read(16)
    return next((magic for magic in (MCAP, SQLITE, ROS1, ZSTD) if start.startswith(magic)), None)


def whole_recording(path: Path) -> Path:
    """A bag's metadata.yaml stands for its whole folder."""
    return path.parent if path.name == "metadata.yaml" else path


def bag_files(path: Path) -> list[Path]:
    """Return a bag's files in order, or nothing if the path is some other file."""
    path = whole_recording(path)
    if path.is_dir():
        return _in_folder(path)
    if not path.is_file():
        raise FterError(f"{path} is not a regular file: save the recording to one first")
    return [path] if magic_of(path) or _PART.fullmatch(path.name) else []


class _Part(NamedTuple):
    recording: str
    number: int
    began: str = ""


def _in_folder(folder: Path) -> list[Path]:
    parts: dict[_Part, Path] = {}
    # Playing a compressed bag leaves the unpacked file beside it. That one sorts first.
    for path in sorted(folder.iterdir()):
        if (part := _part(path.name)) and path.is_file() and not path.name.startswith("."):
            parts.setdefault(part, path)
    if not parts:
        raise FterError(f"{folder} is a folder with no .mcap, .db3 or .bag file: name a recording")
    listed = {part: name for name in _listed(folder) if (part := _part(name))}
    if stems := {part.recording for part in listed.keys() & parts.keys()}:
        for part in sorted(listed.keys() - parts.keys()):
            _log.warning("%s is missing from %s: reading the rest", listed[part], folder)
        return [parts[part] for part in sorted(parts) if part.recording in stems]
    files = [parts[part] for part in sorted(parts)]
    # ROS 1 puts the time into the name of each part of a split bag.
    stems = {re.sub(r"_?\d{4}(-\d\d){5}$", "", part.recording) for part in parts}
    if (len(stems) > 1 and not listed) or len({part[:2] for part in parts}) < len(parts):
        raise FterError(f"{folder} holds several recordings: name one, such as {files[0]}")
    for before, after in pairwise(sorted(part.number for part in parts if part.number >= 0)):
        if after > before + 1:
            _log.warning("part %d is missing from %s: reading the rest", before + 1, folder)
    return files


def _part(name: str) -> _Part | None:
    if match := _TIMED_PART.fullmatch(name):
        return _Part(match[2], int(match[1]), match[3])
    match = _PART.fullmatch(name)
    return _Part(match[1], int(match[2] or -1)) if match else None


def _listed(folder: Path) -> list[str]:
    """Return the files that metadata.yaml names. They themselves tell all else that it does."""
    try:
        loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
        metadata = yaml.load((folder / "metadata.yaml").read_bytes(), loader)
        return [
            Path(p).name for p in metadata["rosbag2_bagfile_information"]["relative_file_paths"]
        ]
    except (OSError, yaml.YAMLError, KeyError, TypeError, ValueError):
        return []
