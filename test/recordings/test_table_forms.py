"""One small table, saved in many ways, gives the same samples."""

import logging

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fter_ros.core.errors import FterError
from fter_ros.recordings import TableOptions, open_recording

TIMES = [i * 250_000_000 for i in range(8)]
VALUES = [0.5, -1.25, 1234.5, 2.0, -0.125, 3.75, 4.0, 5.5]


def rows(form="{t},{x},7", comma=False):
    lines = [
        form.format(t=t / 1e9, ms=t // 10**6, x=x, i=i)
        for i, (t, x) in enumerate(zip(TIMES, VALUES, strict=True))
    ]
    text = "\n".join(lines) + "\n"
    return text.replace(".", ",") if comma else text


CLEAN = "time,x,y\n" + rows()
FORMS = {
    "clean": CLEAN,
    "no last newline": CLEAN.rstrip(),
    "windows lines": CLEAN.replace("\n", "\r\n"),
    "old mac lines": CLEAN.replace("\n", "\r"),
    "blank rows": CLEAN.replace("\n", "\n\n,,\n"),
    "spaces": CLEAN.replace(",", " , "),
    "tabs": CLEAN.replace(",", "\t"),
    "one space": CLEAN.replace(",", " "),
    "quoted": '"time","x","y"\n' + rows('"{t}","{x}","a, b"'),
    "line break in a cell": "time,note,x\n" + rows('{t},"a\nb",{x}'),
    "inch mark": "time,note,x\n" + rows('{t},5" wheel,{x}'),
    "trailing separator": "time,x,y\n" + rows("{t},{x},7,"),
    "decimal commas": "time;x;y\n" + rows("{t};{x};7", comma=True),
    "decimal commas and tabs": "time\tx\n" + rows("{t}\t{x}", comma=True),
    "decimal commas aligned": "time  x\n" + rows("{t:<6}{x}", comma=True),
    "decimal commas quoted": "time,x\n" + rows('"{t}";"{x}"', comma=True).replace(";", ","),
    "thousands": "time,x\n" + rows('{t},"{x:,}"'),
    "thousands and commas": "time;x\n" + rows("{t};{x:_}", comma=True).replace("_", "."),
    "true minus": CLEAN.replace("-", "−"),
    "negatives in brackets": CLEAN.replace("-1.25", "(1.25)").replace("-0.125", "0.125-"),
    "fortran": "time x\n" + rows("{t:.4E} {x:.6E}").replace("E", "D"),
    "excel's sep line": "sep=;\n" + CLEAN.replace(",", ";"),
    "titles": "Run 3, 2024-01-02\nRate,100\nGain,2.5,3\n\n" + CLEAN,
    "padded title": "Run 3,,\n,,\n" + CLEAN,
    "title of two columns": "Rate,100\ntime,x\n" + rows("{t},{x}"),
    "comments": "# a, b, c\ntime,x,y\n# d, e, f\n" + rows() + "# 8 rows\n",
    "numpy's header": "# time x y\n" + rows("{t} {x} 7"),
    "rules": "=====\ntime  x\n----  ---\n" + rows("{t:<6}{x}") + "=====\n",
    "markdown": "| time | x |\n|---|--:|\n" + rows("| {t} | {x} |"),
    "unit row": "time,x,y\nms,m,-\n" + rows("{ms},{x},7"),
    "unit row with a one": "time,x,y\nms,m,1\n" + rows("{ms},{x},7"),
    "unit row in brackets": "t  x\n[ms]  [furlong]\n" + rows("{ms}  {x}"),
    "units in names": "Time (ms),X (m)\n" + rows("{ms},{x}"),
    "aligned names with spaces": "Elapsed time (ms)   x (m)\n" + rows("{ms:<20}{x}"),
    "aligned with holes": "time  y    x\n"
    + rows("{t:<6}7    {x}").replace("0.5   7", "0.5    ").replace("1.0   7", "1.0    "),
    "microseconds": "t [µs],x\n" + rows("{ms}000,{x}"),
    "nanoseconds": "time_ns,x\n" + rows("{ms}000000,{x}"),
    "arduino": "millis,x\n" + rows("{ms},{x}"),
    "pandas' index": ",time,x\n" + rows("{i},{t},{x}"),
    "time last": "x,Zeit\n" + rows("{x},{t}"),
    "stopwatch": "time,x\n" + rows("00:{t:06.3f},{x}"),
    "time of day": "time,x\n" + rows("00:00:{t:06.3f},{x}"),
    "header again": CLEAN.replace("1.0,", "time,x,y\n1.0,"),
    "newest first": "time,x,y\n" + "\n".join(rows().splitlines()[::-1]),
}


@pytest.fixture
def read(tmp_path):
    def read(text, name="x", encoding="utf-8", **options):
        path = tmp_path / "table.csv"
        path.write_bytes(text.encode(encoding))
        return open_recording(path, TableOptions(**options)).read([name])[0]

    return read


def assert_clean(signal, start=0):
    assert signal.values.tolist() == VALUES
    assert signal.stamps.tolist() == [start + time for time in TIMES]


@pytest.mark.parametrize("form", FORMS)
def test_each_form_reads_like_the_clean_table_with_no_warning(read, caplog, form):
    assert_clean(read(FORMS[form]))
    assert not [record for record in caplog.records if record.levelno > logging.INFO]


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(read, encoding):
    assert_clean(read("t (µs),écart\n" + rows("{ms}000,{x}"), "écart", encoding))


@pytest.mark.parametrize(
    "form",
    [
        "2024-03-14T10:20:{t:06.3f}Z,{x}",
        "2024-03-14 12:20:{t:012.9f}+02:00,{x}",
        "14.03.2024 10:20:{t:06.3f},{x}",
        "3/14/2024 10:20:{t:06.3f} AM,{x}",
        "14-Mar-2024 10:20:{t:06.3f},{x}",
        "2024-03-14 10:20:{t:06.3f}   {x}",
    ],
)
def test_dates(read, form):
    header = "when,x\n" if "," in form else "when   x\n"
    assert_clean(read(header + rows(form)), start=1710411600 * 10**9)


def test_date_and_time_in_two_columns(read):
    text = "Date;Time;x\n" + rows("14/03/2024;10:20:{t:06.3f};{x}", comma=True)
    assert_clean(read(text), start=1710411600 * 10**9)


def test_time_of_day_runs_on_past_midnight(read):
    signal = read("time,x\n23:59:58,1\n23:59:59,2\n00:00:00,3\n00:00:01,4\n")
    assert np.diff(signal.stamps).tolist() == [10**9] * 3


@pytest.mark.parametrize("digits", [3, 6, 9])
def test_the_unit_of_epoch_times_follows_from_their_size(read, caplog, digits):
    caplog.set_level(logging.INFO)
    start = 1_700_000_000 * 10**9
    lines = [f"{(start + t) // 10 ** (9 - digits)},{x}" for t, x in zip(TIMES, VALUES, strict=True)]
    assert_clean(read("stamp,x\n" + "\n".join(lines)), start)
    assert f"time is column 'stamp', in {' mun'[digits // 3]}s" in caplog.text


@pytest.mark.parametrize("header", ["", "header.stamp.sec,header.stamp.nanosec,frame,x\n"])
def test_seconds_and_nanoseconds_as_ros2_topic_echo_writes_them(read, header):
    lines = [f"{5 + t // 10**9},{t % 10**9},odom,{x}" for t, x in zip(TIMES, VALUES, strict=True)]
    assert_clean(read(header + "\n".join(lines), "4"), start=5 * 10**9)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        (rows("{x}"), "1"),
        ("x\n" + rows("{x}"), "x"),
        ("x\n" + rows("{x}", comma=True), "x"),
        (rows("{x}\n---"), "1"),  # ros2 topic echo --field data
        ("n,x\n" + rows("{i},{x}"), "x"),
        ("0,1\n" + rows("{x},0.5"), "0"),
    ],
)
def test_rows_with_no_time_are_tau_apart(read, text, name):
    assert_clean(read(text, name, tau=0.25))


@pytest.mark.parametrize(
    ("text", "name", "given", "flag", "settled"),
    [
        ("time,x\n" + rows("{ms},{x}"), "x", {}, "--time-unit", {"time_unit": "ms"}),
        ("a,x\n" + rows("{t},{x}"), "x", {}, "--time COLUMN", {"time": "a"}),
        (rows("{t},{x}"), "2", {"tau": 0.01}, "--time 1", {"time": "1"}),
        ("t,x\n" + rows("0,{x}"), "x", {"tau": 0.25}, "--time none", {"time": "none"}),
        (rows("{x}", comma=True), "1", {"tau": 0.25}, "--decimal", {"decimal": "comma"}),
    ],
)
def test_an_ambiguous_table_names_the_flag_that_settles_it(read, text, name, given, flag, settled):
    with pytest.raises(FterError, match=flag):
        read(text, name, **given)
    assert_clean(read(text, name, **given, **settled))


def test_a_comma_before_three_digits_is_not_guessed(read):
    text = "t_ms;x\n0;1,234\n10;2,500\n"
    with pytest.raises(FterError, match=r"1,234 .*--decimal"):
        read(text)
    assert read(text, decimal="comma").values.tolist() == [1.234, 2.5]
    assert read(text, decimal="point").values.tolist() == [1234, 2500]


def test_day_and_month_are_not_guessed(read):
    text = "time,x\n01/02/2024 00:00:00,1\n01/02/2024 00:00:01,2\n"
    with pytest.raises(FterError, match="--date-order"):
        read(text)
    february, january = (read(text, date_order=order).stamps[0] for order in ("dmy", "mdy"))
    assert february - january == 30 * 86400 * 10**9


def test_a_spreadsheets_day_numbers_are_not_taken_for_seconds(read):
    text = "time,x\n45355.50000000,1\n45355.50069444,2\n45355.50138889,3\n"
    with pytest.raises(FterError, match="--time-unit"):
        read(text)
    assert read(text, time_unit="d").interval == pytest.approx(60, rel=1e-4)


def test_an_empty_cell_is_no_sample_and_nan_is_one(read):
    signal = read("time,x,y\n0.1,1,\n0.2,,5\n0.3,nan,\n0.4,n/a,\n0.5,2,\n")
    assert signal.stamps.tolist() == [100_000_000, 300_000_000, 500_000_000]
    np.testing.assert_array_equal(signal.values, [1, np.nan, 2])


@pytest.mark.parametrize(
    ("before", "after", "lost", "line"),
    [
        ("2.0,7", "ERR,7", 3, 5),
        ("0.0,0.5", "about 0,0.5", 0, 2),
        ("2.0,7", "2,0,7", 3, 5),
        ("5.5,7\n", "5.", 7, 9),
    ],
)
def test_what_is_left_out_is_reported_with_its_line(read, caplog, before, after, lost, line):
    assert read(CLEAN.replace(before, after)).values.tolist() == VALUES[:lost] + VALUES[lost + 1 :]
    assert f"the first in line {line}:" in caplog.text


@pytest.mark.parametrize(
    ("text", "name", "message"),
    [
        ("", "x", "no rows of numbers"),
        ("time,x\n", "x", "no rows of numbers"),
        ("PK\x03\x04....", "x", "save the table as CSV"),
        ("\x01\x02\x03" * 50, "x", "neither a bag nor a table"),
        ("time,speed\n" + rows("{t},{x}"), "sped", "did you mean 'speed'"),
        ("time,x,x\n" + rows(), "x", "give the number, 2 or 3"),
        ("time,x\n" + rows("{t},on"), "x", "no numbers, but text such as 'on'"),
        (rows(), "x", "a number from 1 to 3"),
        ("time,x\n" + rows("{t:.2f},{x:.3f}", comma=True), "x", "2 names"),
    ],
)
def test_a_refusal_names_the_file_and_the_cause(read, text, name, message):
    with pytest.raises(FterError, match=f"table.csv: .*{message}"):
        read(text, name)


def test_a_table_longer_than_a_block_with_a_column_that_starts_late(read):
    lines = [f"{i / 1000},{i},{i if i >= 70_000 else ''}\n" for i in range(80_000)]
    signal = read("time,y,x\n" + "".join(lines))
    assert signal.values.tolist() == list(range(70_000, 80_000))
    assert signal.stamps.tolist() == [i * 10**6 for i in range(70_000, 80_000)]


@given(
    start=st.integers(0, 4 * 10**18),
    samples=st.lists(
        st.tuples(st.integers(1, 10**8), st.floats(allow_nan=False)), min_size=2, max_size=20
    ),
    separator=st.sampled_from([",", ";", "\t", "   ", "|"]),
)
def test_no_digit_of_a_time_or_a_value_is_lost(tmp_path_factory, start, samples, separator):
    times = (start + np.cumsum([step for step, _ in samples])).tolist()
    values = [value for _, value in samples]
    lines = [
        f"{t // 10**9}.{t % 10**9:09}{separator}{x!r}" for t, x in zip(times, values, strict=True)
    ]
    path = tmp_path_factory.getbasetemp() / "digits.csv"
    path.write_text(f"t_s{separator}x\n" + "\n".join(lines))
    [signal] = open_recording(path).read(["x"])
    assert (signal.stamps.tolist(), signal.values.tolist()) == (times, values)


@given(st.text(alphabet='0123456789.,;:-e/ \t\n"tx#|', max_size=80))
def test_any_text_is_read_or_refused_in_words(tmp_path_factory, text):
    path = tmp_path_factory.getbasetemp() / "any.csv"
    path.write_text(text)
    try:
        [signal] = open_recording(path, TableOptions(tau=0.1)).read(["2"])
    except FterError as error:
        assert "any.csv" in str(error)
    else:
        assert len(signal.values) == len(signal.stamps) > 0
