"""Write estimates as CSV."""

import csv
import importlib
import importlib.util
import io
import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from fter_ros.core.arrays import Array, Times
from fter_ros.recordings.output import whole_file
from fter_ros.recordings.progress import Progress, unwatched

_BLOCK_NUMBERS = 50_000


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
