"""The compressions of ROS 2 bags: of a file, of a chunk and of a message."""

import logging
import shutil
import sys
from pathlib import Path

from fter_ros.core.errors import FterError, require
from fter_ros.recordings.bag.files import ZSTD
from fter_ros.recordings.bag.storage import Batch

_log = logging.getLogger(__name__)
_zstd = require("compression.zstd" if sys.version_info >= (3, 14) else "backports.zstd")


def unpack(data: bytes, compression: str) -> bytes:
    """Return as much as there is of data that was cut short, and nothing of damaged data."""
    if not compression:
        return data
    if compression not in ("zstd", "lz4"):
        raise FterError(f"the compression {compression!r} is unknown: zstd and lz4 can be read")
    try:
        if compression == "lz4":
            return bytes(require("lz4.frame").LZ4FrameDecompressor().decompress(data))
        return bytes(_zstd.ZstdDecompressor().decompress(data))
    except (_zstd.ZstdError, RuntimeError):
        return b""


def unpack_messages(batch: Batch) -> Batch:
    """Undo the compression of single messages. No CDR message begins with zstd's mark."""
    if batch.topic.encoding != "cdr" or not batch.data.startswith(ZSTD, batch.starts[0]):
        return batch
    messages = [unpack(batch.message(row), "zstd") for row in range(len(batch.starts))]
    return Batch.of(batch.topic, batch.received.tolist(), messages)


def unpack_file(source: Path, target: Path) -> None:
    with _zstd.open(source) as packed, target.open("wb") as plain:
        try:
            shutil.copyfileobj(packed, plain)
        except (EOFError, _zstd.ZstdError):
            _log.warning("%s is cut short or damaged: unpacked what there is", source)
