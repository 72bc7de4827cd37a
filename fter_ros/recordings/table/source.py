"""A table's file as numbered lines, whether it is plain text, gzip or a workbook."""

import io
import itertools
import re
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path

from fter_ros.core.errors import FterError
from fter_ros.recordings.progress import Progress, unwatched
from fter_ros.recordings.table import cells, logs, packed
from fter_ros.recordings.table.cells import Line
from fter_ros.settings.text import guess_encoding

MAX_LINE = 1_000_000  # Characters.
MAX_COLUMNS = 20_000
_CELL_LINES = 20  # A quote that stays open for longer is an inch mark or a mistake.
_COLOUR = re.compile(r"\x1b\[[\d;]{0,20}m")  # As a terminal logs it.
_HEAD_LINES = (16, 1000)  # At least, and at most.
_HEAD_CHARACTERS = 2_000_000


class Source:
    def __init__(self, path: Path, sheet: str | None) -> None:
        start = _start(path)
        self.is_workbook = start.startswith(packed.ZIP)
        if sheet and not self.is_workbook:
            raise FterError("--sheet is for .xlsx files")
        if start.startswith((packed.ZIP, packed.GZIP)):
            self._unpacked = tempfile.NamedTemporaryFile()  # noqa: SIM115 - It goes with self.
            packed.unpack(path, self._unpacked.file, self.is_workbook, sheet)
            start = _start(path := Path(self._unpacked.name))
        self._path, self._encoding = path, guess_encoding(start)
        if start.startswith(b"\xd0\xcf\x11\xe0"):
            raise FterError("it is an old or locked workbook: save the table as CSV or .xlsx")
        text = start.decode(self._encoding, errors="replace").rstrip("\0")
        if len(re.findall("[\0-\x08\x0e-\x19]", text)) > len(text) / 100:
            raise FterError("it is neither a bag nor a table in plain text")
        self._rewrite = logs.rewriter(head(self._lines(unwatched)))

    def lines(self, progress: Progress = unwatched) -> Iterator[Line]:
        return self._rewrite(self._lines(progress))

    def _lines(self, progress: Progress) -> Iterator[Line]:
        return itertools.chain.from_iterable(self._blocks(progress))

    def _blocks(self, progress: Progress) -> Iterator[Iterator[Line]]:
        size, count = self._path.stat().st_size, 0
        with io.TextIOWrapper(self._path.open("rb"), self._encoding, errors="replace") as file:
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
                yield _joined(lines) if quotes else lines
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
        if cells.is_rule(text):
            continue
        if (
            max(len(text.replace('""', " _ ").split()) - 1, *map(text.count, ",;\t|│"))
            >= MAX_COLUMNS
        ):
            raise FterError(f"line {number} has more than {MAX_COLUMNS:,} columns")
        found.append((number, text))
        size += len(text)
        if len(found) >= _HEAD_LINES[size < _HEAD_CHARACTERS]:
            break
    return found


def _start(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(1 << 16)
