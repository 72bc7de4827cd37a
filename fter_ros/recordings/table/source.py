"""A table's file as rows of cells, a block at a time."""

import io
import itertools
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple, TextIO

from fter_ros.core.errors import FterError
from fter_ros.recordings.progress import Progress
from fter_ros.recordings.table import cells
from fter_ros.recordings.table.shape import Line, Shape
from fter_ros.settings.text import guess_encoding

_HEAD_LINES = 1000
_BLOCK_CHARACTERS = 1 << 20
_SPREADSHEETS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


class Block(NamedTuple):
    lines: list[int]  # The number of each row's line.
    rows: list[list[str]]
    misfits: list[Line]  # Lines with numbers that do not fit the columns.


class Source:
    def __init__(self, path: Path) -> None:
        self._path = path
        with path.open("rb") as file:
            start = file.read(1 << 16)
        self._encoding = guess_encoding(start)
        if start.startswith(_SPREADSHEETS):
            raise FterError("it is a spreadsheet or an archive: save the table as CSV")
        text = start.decode(self._encoding, errors="replace").rstrip("\0")
        if len(re.findall("[\0-\x08\x0e-\x19]", text)) > len(text) / 100:
            raise FterError("it is neither a bag nor a table in plain text")

    def head(self) -> list[Line]:
        """Return the first lines that are not blank or rules."""
        with self._open() as file:
            lines = (line for line in _lines(file, 1) if not cells.is_rule(line[1]))
            return list(itertools.islice(lines, _HEAD_LINES))

    def blocks(self, shape: Shape, progress: Progress) -> Iterator[Block]:
        size, number = self._path.stat().st_size, 1
        with self._open() as file:
            while texts := file.readlines(_BLOCK_CHARACTERS):
                while sum(text.count('"') for text in texts) % 2 and (more := file.readline()):
                    texts.append(more)  # So that no quoted cell is cut in two.
                    if len(texts) % 100 == 0:
                        break
                lines = [
                    line for line in _lines(iter(texts), number) if line[0] >= shape.first_line
                ]
                number += len(texts)
                yield rows_of(lines, shape)
                progress(file.buffer.tell() / size)

    @contextmanager
    def _open(self) -> Iterator[TextIO]:
        with io.TextIOWrapper(self._path.open("rb"), self._encoding, errors="replace") as file:
            yield file


def rows_of(lines: Sequence[Line], shape: Shape) -> Block:
    block = Block([], [], [])
    for number, text in lines:
        if not text[:1].isdigit() and (cells.is_rule(text) or cells.is_comment(text)):
            continue
        row = shape.cells(text)
        # A logger that was killed leaves its last line, and perhaps its last number, unfinished.
        is_cut = text[-1] != "\n" and len(cells.split(text, shape.separator)) < len(shape.names)
        if row is not None and not is_cut:
            block.lines.append(number)
            block.rows.append(row)
        elif re.search(r"\d", text):
            block.misfits.append((number, text))
    return block


def _lines(texts: Iterator[str], first: int) -> Iterator[Line]:
    """Number the lines, and join those that a line break inside quotes has parted."""
    numbered = enumerate(texts, first)
    for number, text in numbered:
        if '"' in text and re.search(r'(^|[,;\t|])"[^"]*$', text) and text.count('"') % 2:
            held = []
            for line in itertools.islice(numbered, 20):
                held.append(line)
                if line[1].count('"') % 2:
                    text, held = text + "".join(more for _, more in held), []
                    break
            yield from [(number, text), *held]
        else:
            yield number, text
