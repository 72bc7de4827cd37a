"""A table's file as numbered lines, whether it is plain text, gzip or a workbook."""

import gzip
import io
import itertools
import logging
import re
import tempfile
import warnings
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from fter_ros.core.errors import FterError, require
from fter_ros.recordings.interface import Progress, unwatched
from fter_ros.recordings.table import cells, logs
from fter_ros.recordings.table.cells import Line
from fter_ros.settings.text import guess_encoding

_log = logging.getLogger(__name__)
_GZIP, _ZIP, _OLD_WORKBOOK = b"\x1f\x8b", b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
MAX_LINE = 1_000_000  # Characters.
MAX_COLUMNS = 20_000
MAX_RATIO = 200  # Of the unpacked size to the file's. Logs of numbers reach 3 to 30.
_ALWAYS_ALLOWED = 8_000_000  # Bytes.
_LONGEST_ROW = 2_000_000  # Bytes of XML.
_MAX_ROWS = 2**20  # As in Excel.
_TOO_LARGE = f"it unpacks to more than {MAX_RATIO} times its size: save it as plain CSV"
_START = 1 << 16  # Bytes that show the format and the encoding.
_CELL_LINES = 20  # A quote that stays open for longer is an inch mark or a mistake.
_COLOUR = re.compile(r"\x1b\[[\d;]{0,20}m")  # As a terminal logs it.
_HEAD_LINES = 1000
_HEAD_LINES_IF_WIDE = 16  # Once they hold _HEAD_CHARACTERS.
_HEAD_CHARACTERS = 2_000_000


class Source:
    def __init__(self, path: Path, sheet: str | None) -> None:
        self.path = self._plain = path
        with path.open("rb") as file:
            start = file.read(_START)
        self.is_workbook = start.startswith(_ZIP)
        if sheet and not self.is_workbook:
            raise FterError("--sheet is for .xlsx files")
        if start.startswith((_ZIP, _GZIP)):
            start = self._unpack(sheet)
        if start.startswith(_OLD_WORKBOOK):
            raise FterError("it is an old or locked workbook: save the table as CSV or .xlsx")
        self._encoding = guess_encoding(start)
        text = start.decode(self._encoding, errors="replace").rstrip("\0")
        if len(re.findall("[\0-\x08\x0e-\x19]", text)) > len(text) / 100:
            raise FterError("it is neither a bag nor a table in plain text")
        self._rewrite = logs.rewriter(head(self._raw_lines(unwatched)))

    def lines(
        self, start: int = 0, end: int | None = None, progress: Progress = unwatched
    ) -> Iterator[Line]:
        lines = self._rewrite(self._raw_lines(progress))
        lines = itertools.dropwhile(lambda line: line[0] < start, lines)
        return itertools.takewhile(lambda line: line[0] < end, lines) if end else lines

    def _unpack(self, sheet: str | None) -> bytes:
        limit = max(_ALWAYS_ALLOWED, MAX_RATIO * self.path.stat().st_size)
        self._unpacked = tempfile.NamedTemporaryFile()  # noqa: SIM115 - It goes with self.
        self._plain, file = Path(self._unpacked.name), self._unpacked.file
        for part in _workbook(self.path, sheet, limit) if self.is_workbook else _gzip(self.path):
            file.write(part)
            if file.tell() > limit:
                raise FterError(_TOO_LARGE)
        file.seek(0)
        return file.read(_START)

    def _raw_lines(self, progress: Progress) -> Iterator[Line]:
        size, count = self._plain.stat().st_size, 0
        with io.TextIOWrapper(self._plain.open("rb"), self._encoding, errors="replace") as file:
            while block := file.read(1 << 18):
                rest, quotes = [file.readline(MAX_LINE + 1)], block.count('"')
                while (quotes := quotes + rest[-1].count('"')) % 2 and len(rest) <= _CELL_LINES:
                    rest.append(file.readline(MAX_LINE + 1))  # So that no cell is cut in two.
                # A logger may have filled the rest of its file with zeros.
                block = (block + "".join(rest)).rstrip("\0")
                texts = io.StringIO(_COLOUR.sub("", block)).readlines()
                if texts and len((longest := max(texts, key=len)).rstrip("\n")) > MAX_LINE:
                    number = count + texts.index(longest) + 1
                    raise FterError(f"line {number} is longer than {MAX_LINE:,} characters")
                lines = enumerate(texts, count + 1)
                yield from _joined(lines) if quotes else lines
                count += len(texts)
                progress(file.buffer.tell() / size)


def _joined(lines: Iterator[Line]) -> Iterator[Line]:
    """Join the lines that a line break inside quotes has parted."""
    for number, text in lines:
        held = []
        if text.count('"') % 2 and re.search(r'(^|[,;\t|])"[^"]*$', text):
            for line in itertools.islice(lines, _CELL_LINES):
                held.append(line)
                if line[1].count('"') % 2:
                    text, held = text + "".join(more for _, more in held), []
                    break
        yield number, text
        yield from held


def head(lines: Iterable[Line]) -> list[Line]:
    """Return the first lines that are not blank or rules."""
    found, size = [], 0
    for number, text in lines:
        if cells.RULE.fullmatch(text):
            continue
        gaps = len(text.replace('""', " _ ").split()) - 1
        if max(gaps, *map(text.count, ",;\t|│")) >= MAX_COLUMNS:
            raise FterError(f"line {number} has more than {MAX_COLUMNS:,} columns")
        found.append((number, text))
        size += len(text)
        if len(found) >= (_HEAD_LINES if size < _HEAD_CHARACTERS else _HEAD_LINES_IF_WIDE):
            break
    return found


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
                yield _line(row).encode()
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
    return ";".join(map(_cell, row)) + ";\n"


def _cell(value: object) -> str:
    if isinstance(value, str):
        return '"' + " ".join(value.replace('"', '""').split()) + '"'
    return "" if value is None else str(value).removesuffix(" 00:00:00")
