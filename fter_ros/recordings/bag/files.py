"""Find the files that make up a bag."""

import logging
import re
from pathlib import Path

import yaml

from fter_ros.core.errors import FterError

_log = logging.getLogger(__name__)
MCAP, SQLITE, ROS1, ZSTD = b"\x89MCAP0\r\n", b"SQLite format 3\0", b"#ROSBAG V", b"\x28\xb5\x2f\xfd"
_PART = re.compile(r"(.*?)(?:_(\d+))?\.(?:mcap|db3|bag)(?:\.zstd|\.zst|\.active)?")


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


def _in_folder(folder: Path) -> list[Path]:
    parts: dict[tuple[str, int], Path] = {}
    # Playing a compressed bag leaves the unpacked file beside it. That one sorts first.
    for path in sorted(folder.iterdir()):
        if (part := _part(path.name)) and path.is_file() and not path.name.startswith("."):
            parts.setdefault(part, path)
    listed = {part: name for name in _listed(folder) if (part := _part(name))}
    stems = {stem for stem, _ in listed.keys() & parts.keys()}
    if stems:
        for part in sorted(listed.keys() - parts.keys()):
            _log.warning("%s is missing from %s: reading the rest", listed[part], folder)
    stems = stems or {stem for stem, _ in parts}
    files = [parts[part] for part in sorted(parts) if part[0] in stems]
    if not files:
        raise FterError(f"{folder} is a folder with no .mcap, .db3 or .bag file: name a recording")
    # ROS 1 puts the time into the name of each part of a split bag.
    if not listed and len({re.sub(r"_?\d{4}(-\d\d){5}$", "", stem) for stem in stems}) > 1:
        raise FterError(f"{folder} holds several recordings: name one, such as {files[0]}")
    return files


def _part(name: str) -> tuple[str, int] | None:
    match = _PART.fullmatch(name)
    return (match[1], int(match[2] or -1)) if match else None


def _listed(folder: Path) -> list[str]:
    """Return the files that metadata.yaml names. They themselves tell all else that it does."""
    try:
        loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
        metadata = yaml.load((folder / "metadata.yaml").read_bytes(), loader)
        return [
            Path(p).name for p in metadata["rosbag2_bagfile_information"]["relative_file_paths"]
        ]
    except (OSError, yaml.YAMLError, KeyError, TypeError):
        return []
