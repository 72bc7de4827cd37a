"""CSV, and any output that appears whole or not at all, and never in place of an input."""

import csv
import importlib
import importlib.util
import io
import mimetypes
import os
import re
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from fter_ros.core.arrays import Array, Times
from fter_ros.core.errors import FterError
from fter_ros.recordings.bag.files import whole_recording
from fter_ros.recordings.interface import Progress, unwatched

_TEXT = (None, "text/plain", "text/csv", "text/tab-separated-values")
# Formats that Python's own table of types lacks, in all versions or in some.
_OTHER_FORMATS = re.compile(
    r"\.(db3?|sqlite3?|bag|ulg|zstd?|lz4|7z|rar|xls[xmb]|od[st]|docx|pptx|parquet|feather|arrow"
    r"|np[yz]|mat|pkl|pickle|h5|hdf5?|ya?ml|toml|jsonl|md|webp|avif|heic|pgf|mkv|pcd|ply)"
)

_BLOCK_NUMBERS = 50_000


def check_table_name(path: Path) -> None:
    """Refuse a name under which a CSV would only mislead."""
    suffix = path.suffix.lower()
    kind, packing = mimetypes.MimeTypes().guess_type("name" + suffix, strict=False)
    if kind not in _TEXT or packing or _OTHER_FORMATS.fullmatch(suffix):
        hint = f", and use --plot {path} for a picture" * (suffix in (".png", ".svg", ".pdf"))
        raise FterError(f"cannot write {suffix} files: end the name in .csv or .mcap{hint}")


def check_outputs(outputs: list[Path | None], inputs: list[Path | None]) -> None:
    """Refuse, before any work is done, outputs that cannot or must not be written."""
    paths = [path for path in outputs if path is not None]
    if len({path.resolve() for path in paths}) < len(paths):
        raise FterError("two outputs have the same name")
    sources = [whole_recording(path) for path in inputs if path and path.exists()]
    for path in paths:
        folder = path.resolve().parent
        for source in sources:
            if (path.exists() and path.samefile(source)) or source.resolve() in (
                path.resolve().parents
            ):
                raise FterError(f"{path} would overwrite the input {source}: choose another name")
        if path.is_dir():
            raise FterError(f"cannot write {path}: it is a folder")
        if not folder.is_dir() or not os.access(folder, os.W_OK):
            raise FterError(f"cannot write {path}: {folder} is not a folder that can be written")


@contextmanager
def whole_file(path: Path) -> Iterator[Path]:
    """Yield a scratch path, in a folder of its own, that replaces `path` when the block ends."""
    if path.exists() and not path.is_file():  # A device or a pipe, which must not be replaced.
        yield path
        return
    target = path.resolve()
    with tempfile.TemporaryDirectory(prefix=".fter-", dir=target.parent) as folder:
        scratch = Path(folder, path.name)
        yield scratch
        scratch.replace(target)


def write_csv(
    path: Path, times: Times, columns: Sequence[tuple[str, Array]], progress: Progress = unwatched
) -> None:
    """Write `time` in seconds with all nine decimals, then the columns. NaN is left empty."""
    header = io.StringIO()
    csv.writer(header, lineterminator="\n").writerow(["time", *(_inert(t) for t, _ in columns)])
    size = _BLOCK_NUMBERS // len(columns) + 1
    with whole_file(path) as scratch, scratch.open("wb") as file:
        file.write(header.getvalue().encode(errors="replace"))
        for start in range(0, len(times), size):
            rows = np.column_stack([values[start : start + size] for _, values in columns])
            lines = _lines(times[start : start + size], rows)
            file.write(re.sub(b"nan|null", b"", lines) if np.isnan(rows).any() else lines)
            progress(start / len(times))


def _inert(name: str) -> str:
    """Keep a spreadsheet from taking a name for a formula, whichever separator it splits at."""
    return re.sub(r"(^|[;,\t\r\n])(?=[\s\"]*[-=+@])", r"\1'", name)


def _lines(times: Times, rows: Array) -> bytes:
    seconds, nanoseconds = np.divmod(np.abs(times), 10**9)
    cells: list[object] = [None] * (3 * len(times))
    cells[0::3], cells[1::3], cells[2::3] = seconds.tolist(), nanoseconds.tolist(), _numbers(rows)
    line = b"%d.%09d,%b\n"
    if times.min() >= 0:
        return line * len(times) % tuple(cells)
    return b"".join(b"-" * (time < 0) + line for time in times.tolist()) % tuple(cells)


def _numbers(rows: Array) -> list[bytes]:
    """Return each row as the shortest numbers that read back the same, with commas between."""
    if importlib.util.find_spec("orjson") is None:
        return [",".join(map(repr, row)).encode() for row in rows.tolist()]
    orjson = importlib.import_module("orjson")  # Many times faster than repr.
    text: bytes = orjson.dumps(rows, option=orjson.OPT_SERIALIZE_NUMPY)
    return text[2:-2].split(b"],[")
