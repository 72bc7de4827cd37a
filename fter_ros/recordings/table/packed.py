"""Unpack a gzip file or a workbook's sheet into a table of plain text."""

import gzip
import itertools
import logging
import warnings
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

from fter_ros.core.errors import FterError, require

_log = logging.getLogger(__name__)
GZIP, ZIP = b"\x1f\x8b", b"PK\x03\x04"
MAX_RATIO = 200  # Of the unpacked size to the file's. Logs of numbers reach 3 to 30.
_ALWAYS_ALLOWED = 8_000_000  # Bytes.
_LONGEST_ROW = 2_000_000  # Bytes of XML.
_MAX_ROWS = 2**20  # As in Excel.
_TOO_LARGE = f"it unpacks to more than {MAX_RATIO} times its size: save it as plain CSV"


def unpack(path: Path, into: IO[bytes], is_workbook: bool, sheet: str | None) -> None:
    limit = max(_ALWAYS_ALLOWED, MAX_RATIO * path.stat().st_size)
    for part in _workbook(path, sheet, limit) if is_workbook else _gzip(path):
        into.write(part)
        if into.tell() > limit:
            raise FterError(_TOO_LARGE)
    into.flush()


def _gzip(path: Path) -> Iterator[bytes]:
    rest = b""
    try:
        with gzip.open(path) as file:
            while part := file.read1(1 << 20):
                whole, end, rest = (rest + part).rpartition(b"\n")
                if not end:
                    whole, rest = rest, b""
                yield whole + end
        yield rest
    except EOFError:
        _log.warning("%s is cut short: reading its whole lines", path)
    except (gzip.BadGzipFile, zlib.error) as error:
        raise FterError(f"it is a damaged gzip file ({error})") from None


def _workbook(path: Path, name: str | None, limit: int) -> Iterator[bytes]:
    try:
        with path.open("rb") as file, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # They are about styles, which we do not read.
            _check_size(zipfile.ZipFile(file), limit)
            book = require("openpyxl").load_workbook(file, read_only=True, data_only=True)
            for count, row in enumerate(_sheet(path, book.worksheets, name).values):
                if count == _MAX_ROWS:
                    raise FterError(f"its sheet has more than {_MAX_ROWS:,} rows")
                yield (_line(row)).encode()
    except FterError:
        raise
    except Exception:  # openpyxl passes on whatever its parsers raise.
        raise FterError("it is no readable .xlsx workbook: save the table as CSV") from None


def _check_size(archive: zipfile.ZipFile, limit: int) -> None:
    """openpyxl holds a whole row in memory, so look before it does."""
    if sum(member.file_size for member in archive.infolist()) > limit:
        raise FterError(_TOO_LARGE)
    for name in (name for name in archive.namelist() if "worksheets/" in name):
        with archive.open(name) as member:
            while len(part := member.read(_LONGEST_ROW)) == _LONGEST_ROW:
                if b"row" not in part:
                    raise FterError(f"a row of it is longer than {_LONGEST_ROW:,} bytes")


def _sheet(path: Path, sheets: list[Any], name: str | None) -> Any:
    def has_numbers(sheet: Any) -> bool:
        rows = map(_line, itertools.islice(sheet.values, 100))
        return sum(any(map(str.isdigit, row)) for row in rows) > 1

    for sheet in sheets:
        sheet.reset_dimensions()  # Some programs state a wrong size, which would hide rows.
    found = [s for s in sheets if (s.title == name if name else has_numbers(s))]
    titles = ", ".join(sheet.title for sheet in (found or sheets)[:20])
    if not found:
        raise FterError(f"it has no sheet {repr(name) if name else 'of numbers'}. Sheets: {titles}")
    if len(found) > 1:
        _log.warning("%s: reading the first of the sheets %s: choose with --sheet", path, titles)
    return found[0]


def _line(row: tuple[object, ...]) -> str:
    return ";".join(["" if value is None else _cell(value) for value in row]) + ";\n"


def _cell(value: object) -> str:
    if isinstance(value, str):
        return '"' + " ".join(value.replace('"', '""').split()) + '"'
    return str(value).removesuffix(" 00:00:00")
