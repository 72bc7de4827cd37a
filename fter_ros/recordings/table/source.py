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
        """Number the lines, and join those that a line break inside quotes has parted."""
        numbered = enumerate(itertools.chain.from_iterable(self._blocks(progress)), 1)
        for number, text in numbered:
            if '"' in text and text.count('"') % 2 and re.search(r'(^|[,;\t|])"[^"]*$', text):
                held = []
                for line in itertools.islice(numbered, 20):
                    held.append(line)
                    if line[1].count('"') % 2:
                        text, held = text + "".join(more for _, more in held), []
                        break
                yield from [(number, text), *held]
            else:
                yield number, text

    def _blocks(self, progress: Progress) -> Iterator[list[str]]:
        size, count = self._path.stat().st_size, 0
        with io.TextIOWrapper(self._path.open("rb"), self._encoding, errors="replace") as file:
            while block := file.read(1 << 18):
                # A logger may have filled the rest of its file with zeros.
                *texts, last = (block + file.readline(MAX_LINE + 1)).rstrip("\0").split("\n")
                if len(texts[-1] if texts and not last else last) > MAX_LINE:
                    number = count + len(texts) + bool(last)
                    raise FterError(f"line {number} is longer than {MAX_LINE:,} characters")
                count += len(texts)
                yield [text + "\n" for text in texts] + [last] * bool(last)
                progress(file.buffer.tell() / size)


def head(lines: Iterable[Line]) -> list[Line]:
    """Return the first lines that are not blank or rules."""
    found, size = [], 0
    for number, text in lines:
        if cells.is_rule(text):
            continue
        if max(len(text.split()) - 1, *map(text.count, ",;\t|│")) >= MAX_COLUMNS:
            raise FterError(f"line {number} has more than {MAX_COLUMNS:,} columns")
        found.append((number, text))
        size += len(text)
        if len(found) >= _HEAD_LINES[size < _HEAD_CHARACTERS]:
            break
    return found


def _start(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(1 << 16)
