"""Whatever a file holds, reading it as a table ends in a result or in one short line."""

import gzip
import io
import random
import zipfile

import pytest
from test_table_forms import FORMS
from test_table_kinds import CLEAR, EXPORTS, LONG

from fter_ros.core.errors import FterError
from fter_ros.recordings import TableOptions, open_recording
from fter_ros.recordings.table.source import MAX_COLUMNS, MAX_LINE

ROWS = b"time,x\n" + b"".join(b"%d.5,1\n" % i for i in range(2000))


def workbook(rows):
    """Return an .xlsx file, with this XML after its rows."""
    book, saved, changed = pytest.importorskip("openpyxl").Workbook(), io.BytesIO(), io.BytesIO()
    for row in (["time", "x"], [0.1, 1], [0.2, 2]):
        book.active.append(row)
    book.save(saved)
    with zipfile.ZipFile(saved) as old, zipfile.ZipFile(changed, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b"</sheetData>", rows + b"</sheetData>"))
    return changed.getvalue()


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: b"1," * MAX_LINE, "line 1 is longer than 1,000,000"),
        (lambda: ROWS + b"1" * (MAX_LINE + 1) + b"\n1,1\n", "line 2002 is longer"),
        (lambda: b"1.5," * MAX_COLUMNS + b"1\n", "more than 20,000 columns"),
        (lambda: b"1 " * (MAX_COLUMNS + 1), "more than 20,000 columns"),
        (lambda: gzip.compress(b"1" * 2 * MAX_LINE), "line 1 is longer"),
        (lambda: gzip.compress(b"1,1\n" * 3_000_000), "more than 200 times its size"),
        (lambda: gzip.compress(ROWS)[:20] + ROWS, "damaged gzip"),
        (lambda: workbook(b"<row/>" * 2_000_000), "more than 200 times its size"),
        (lambda: workbook(b"<row>" + b"<c/>" * 1_500_000 + b"</row>"), "a row of it is longer"),
        (lambda: workbook(b'<row r="999999999"><c/></row>'), "more than 1,048,576 rows"),
        (lambda: workbook(b"<row>"), "no readable .xlsx"),
    ],
)
def test_past_a_limit_one_short_line_refuses(tmp_path, make, message):
    (path := tmp_path / "big").write_bytes(make())
    with pytest.raises(FterError, match=message) as caught:
        open_recording(path).read(["x"])
    assert len(str(caught.value)) < len(str(path)) + 150


def test_the_widest_table_is_read(tmp_path):
    lines = [["time", *(f"c{i}" for i in range(1, MAX_COLUMNS))]]
    lines += [[f"0.{i}", *[str(i)] * (MAX_COLUMNS - 1)] for i in range(2)]
    (path := tmp_path / "wide").write_text("".join(",".join(line) + "\n" for line in lines))
    table = open_recording(path)
    assert table.read(["c19999"])[0].values.tolist() == [0, 1]
    with pytest.raises(FterError, match=r"c29 and 19970 more$"):
        table.read(["speed"])


SEEDS = [
    *FORMS.values(),
    *CLEAR.values(),
    *(case[0] for case in [*EXPORTS.values(), *LONG.values()]),
]
PIECES = [*"\t\n ,;|\"'#:=[](){}-.e0²٣\0", "1e999", "1e300", "nan", "9" * 30, "time", "12:30", ""]


def damaged(rng):
    lines = rng.choice(SEEDS).splitlines(keepends=True)[: rng.choice([1, 2, 3, 8, 14])]
    for _ in range(rng.randrange(5)):
        i = rng.randrange(len(lines))
        at = rng.randrange(len(lines[i]) + 1)
        lines[i] = rng.choice(
            [
                lines[i][:at] + rng.choice(PIECES) + lines[i][at + rng.randrange(3) :],
                rng.choice(rng.choice(SEEDS).splitlines(keepends=True)[:6]),
                lines[i][:at],
            ]
        )
    text = "".join(lines)
    if rng.random() < 0.3:
        text = text.replace(rng.choice(text or "x"), rng.choice(PIECES))
    return text.encode()


def read_or_refuse(path, rng):
    options = TableOptions(tau=rng.choice([None, 0.1]), ragged=rng.random() < 0.2)
    try:
        table = open_recording(path, options)
        listed = table.contents().signals
        for name in [*list(listed)[:2], rng.choice(["x", "2", "q[a]"])]:
            [signal] = table.read([name])
            assert len(signal.values) == len(signal.stamps) > 0
    except FterError as error:
        assert "\n" not in str(error)


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_damaged_text_gives_a_result_or_one_line(tmp_path):
    rng = random.Random(1)
    for _ in range(600):
        (path := tmp_path / "any").write_bytes(damaged(rng))
        read_or_refuse(path, rng)


@pytest.mark.parametrize(
    "make", [lambda: gzip.compress(ROWS[:200], mtime=0), lambda: workbook(b"")]
)
def test_a_damaged_archive_gives_a_result_or_one_line(tmp_path, make):
    rng, whole = random.Random(2), make()
    for _ in range(40):
        at = rng.randrange(4, len(whole))
        rest = whole[at + 1 :] * rng.randrange(2)
        (path := tmp_path / "any").write_bytes(whole[:at] + rng.randbytes(1) + rest)
        read_or_refuse(path, rng)
