"""Tables that could be misread. In each, x rises at 2 a second and y falls at 3."""

import csv
import datetime
import gzip
import logging
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest

from fter_ros.core.errors import FterError
from fter_ros.recordings import TableOptions, open_recording

COUNT = 40


def rows(form, count=COUNT, but=None):
    """`but` gives another form for some rows, by their index."""
    lines = []
    for i in range(count):
        t = i / 100
        cells = {"t": f"{t:.2f}", "x": f"{9.6 + 2 * t:.2f}", "y": f"{5 - 3 * t:.2f}"}
        lines.append((but or {}).get(i, form).format(**cells, ms=10 * i, i=i, n=i + 1))
    return "\n".join(lines) + "\n"


@pytest.fixture
def table(tmp_path):
    def table(content, **options):
        path = tmp_path / "table.txt"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return open_recording(path, TableOptions(**options))

    return table


def warnings(caplog):
    return [record.getMessage() for record in caplog.records if record.levelno > logging.INFO]


def assert_rates(table, x="x", y="y", counts=(COUNT, COUNT)):
    for signal, rate, count in zip(table.read([x, y]), (2, -3), counts, strict=True):
        assert len(signal.values) == count
        np.testing.assert_allclose(np.diff(signal.values) / np.diff(signal.stamps) * 1e9, rate)


CSV, TSV = rows("{t},{x},{y}"), rows("{t}\t{x}\t{y}")
BOOT = (
    "\x00�x\n3,4.55\nets Jun  8 2016 00:22:57\nrst:0x1 (POWERON),boot:0x13\nload:0x3f,len:4\nok\n"
)
CLEAR = {
    "doubled tabs in the header": "time\t\tx\t\ty\n" + TSV,
    "one doubled tab": "time\tx\t\ty\n" + TSV,
    "doubled tabs in a comment": "#time\t\tx\t\t\ty\t\n" + TSV,
    "doubled tabs and names with spaces": "Time (s)\t\tx (m)\t\ty (m)\n" + TSV,
    "doubled tabs and units": "time\t\tx\t\ty\nms\t\tm\t\tm\n" + rows("{ms}\t{x}\t{y}"),
    "doubled tabs in the rows": "time\tx\ty\n" + rows("{t}\t\t{x}\t\t{y}"),
    "doubled tabs in other places": "time\t\tx\ty\n" + rows("{t}\t{x}\t\t{y}"),
    "doubled tabs and one at the end": "time\t\tx\ty\n" + rows("{t}\t{x}\t{y}\t"),
    "tabs by the length of a value": "time\tx\t\ty\n"
    + rows("{t}\t{x}\t\t{y}", but=dict.fromkeys(range(10, 30), "{t}\t\t{x}\t{y}")),
    "indented header": "\ttime\tx\ty\n" + TSV,
    "indented rows": "time\tx\ty\n" + rows("\t{t}\t{x}\t{y}"),
    "tabs and spaces": "# time   x \ty\n" + rows("{t} \t {x}  \t{y} "),
    "pandas' index and an empty column": "\ttime\tx\ty\tz\n" + rows("{i}\t{t}\t{x}\t{y}\t"),
    "commas over spaces": "# time, x, y\n" + rows("{t} {x} {y}"),
    "commas over tabs": "time, x, y\n" + TSV,
    "tight commas over tabs": "time,x,y\n" + TSV,
    "spaces over commas": "time x y\n" + CSV,
    "commas over semicolons": "time,x,y\n" + rows("{t};{x};{y}"),
    "R": '"time","x","y"\n' + rows('"{n}",{t},{x},{y}'),
    "R with spaces and named rows": '"time" "x" "y"\n' + rows('"r{n}" {t} {x} {y}'),
    "pandas' print": "    time      x     y\n" + rows("{i:<2}  {t}  {x:>5}  {y}"),
    "a remark in some rows": "time,x,y,what\n" + rows("{t},{x},{y}", but={7: "{t},{x},{y},hit"}),
    "a remark in no row": "time,x,y,comment\n" + CSV,
    "T before time": "T,time,x,y\n" + rows("20.{i:02},{t},{x},{y}"),
    "t before time": "t,time_ms,x,y\n" + rows("20.{i:02},{ms},{x},{y}"),
    "T before t": "T,t,x,y\n" + rows("20.{i:02},{t},{x},{y}"),
    "T alone": "T,x,y\n" + CSV,
    "boot lines": BOOT + "millis,x,y\nCalibrating...\nIMU is ready\n" + rows("{ms},{x},{y}"),
    "the IDE's stamps": "14:10:11.000 -> millis,x,y\n" + rows("14:10:11.000 -> {ms},{x},{y}"),
    "the IDE's stamps and tabs": "14:10:11.000 -> t\tx\ty\n"
    + rows("14:10:11.{ms:03} -> {t}\t{x}\t{y}"),
    "the IDE's stamps as the time": "14:10:11.000 -> x,y\n" + rows("14:10:11.{ms:03} -> {x},{y}"),
    "a terminal's stamps": "[2024-03-05 14:10:11.000] x y\n"
    + rows("[2024-03-05 14:10:11.{ms:03}] {x} {y}"),
    "labels": BOOT + rows("time:{t},x:{x},y:{y}"),
    "labels and units": rows("Time (ms): {ms}  x: {x} mm  y: {y} m/s"),
    "labels and spaces": rows("t = {ms} ms x = {x} y = {y}"),
    "labels in any order": rows("t={t} x={x} y={y}", but={3: "y={y} t={t} x={x}"}),
    "a label in one line only": rows("t={t} x={x} y={y}", but={3: "t={t} x={x} y={y} hit=1"}),
    "colours": rows("\x1b[0;32mt={t} x={x} y={y}\x1b[0m"),
    "labels on their own lines": rows(">t:{t}\n>x:{x}\n>y:{y}"),
    "labels and stamps": rows("14:10:11.{ms:03} -> x:{x}\ty:{y}"),
    "JSON": rows('{{"t": {t}, "mode": "run", "x": {x}, "y": {y}}}'),
    "lists": "['time', 'x', 'y']\n" + rows("[{t}, {x}, {y}]"),
    "tuples": "time, x, y\n" + rows("({t}, {x}, {y})"),
    "numpy's print": "time x y\n" + rows("[ {t} {x} {y} ]"),
    "bytes": "b'time,x,y\\r\\n'\n" + rows("b'{t},{x},{y}\\r\\n'"),
    "whole rows in quotes": '"time,x,y"\n' + rows('"{t},{x},{y}"'),
    "units in cells": "time,x,y\n" + rows("{ms} ms,{x}°C,{y} m/s²"),
    "units in aligned cells": "time x y\n" + rows("{ms} ms {x} mm {y} rad/s"),
    "units and decimal commas": "time;x;y\n" + rows("{t} s;{x} V;{y}%").replace(".", ","),
    "date and time": "date time x y\n" + rows("2024-03-05 14:10:11.{ms:03} {x} {y}"),
    "date and time after noon": "Date  Time  x  y\n"
    + rows("3/15/2024  2:10:11.{ms:03} PM  {x}  {y}"),
    "pandas' durations": "time,x,y\n" + rows("0 days 00:00:00.{ms:03},{x},{y}"),
    "Python's durations": "time,x,y\n" + rows('"1 day, 0:00:00.{ms:03}",{x},{y}'),
    "date and time as one": "stamp x y\n" + rows("2024-03-05 14:10:11.{ms:03} {x} {y}"),
    "a mode": "time,mode,x,y\n"
    + rows("{t},idle,{x},{y}", but=dict.fromkeys([*range(5, 20), 22, 25], "{t},run,{x},{y}")),
    "a padded title over a repeated name": "Run,left,,,\ntime,x,y,z,z\n" + rows("{t},{x},{y},0,0"),
    "a title that speaks of time": "Start time,noon,\nx,y,t\n" + rows("{x},{y},{t}"),
    "OpenSim's motion": "gait\nversion=1\nnRows=40\nendheader\ntime\tx\ty\n" + TSV,
}


@pytest.mark.parametrize("kind", CLEAR)
@pytest.mark.parametrize("end", ["\n", "\r\n"])
def test_a_table_with_one_reading_needs_no_flag(table, caplog, kind, end):
    assert_rates(table(CLEAR[kind].replace("\n", end)))
    assert not warnings(caplog)


def test_tabs_may_change_long_after_the_first_rows(table):
    late = dict.fromkeys(range(1500, 2000), "{t}\t\t{x}\t{y}")
    text = "time\tx\t\ty\n" + rows("{t}\t{x}\t\t{y}", 2000, late)
    assert_rates(table(text), counts=(2000, 2000))
    assert_rates(table(text), "2", "4", counts=(2000, 2000))


@pytest.mark.parametrize(
    ("header", "usual", "hole"),
    [
        ("time\t\tx\t\ty", "{t}\t{x}\t{y}", "{t}\t\t{y}"),
        ("time x y", "{t} {x} {y}", "{t}  {y}"),
        ("time      x     y", "{t}  {x:>5}  {y}", "{t}         {y}"),
        ("", "t:{t} x:{x} y:{y}", "t:{t} y:{y}"),
        ("x,time,y", "{x},{t},{y}", "#N/A,{t},{y}"),
    ],
)
def test_a_hole_whose_place_shows_is_no_sample(table, caplog, header, usual, hole):
    text = f"{header}\n" + rows(usual, but={0: hole, 30: hole})
    assert_rates(table(text), counts=(COUNT - 2, COUNT))
    assert not warnings(caplog)


@pytest.mark.parametrize(
    ("header", "usual", "short"),
    [
        ("time,x,y", "{t},{x},{y}", "{t},{y}"),
        ("time,x,y", "{t},{x},{y},", "{t},{y},"),
        ("time,x,y,", "{t},{x},{y},", "{t},{y},"),
        ("time,x,y,note", "{t},{x},{y},ok", "{t},{y},ok"),
        ("time\tx\ty", "{t}\t{x}\t{y}", "{t}\t{y}"),
        ("time\tx\ty", "{t}\t\t{x}\t\t{y}", "{t}\t\t{y}"),
        ("time x y", "{t} {x} {y}", "{t} {y}"),
        ("time      x     y", "{t}  {x:>5}  {y}", "{t}  {y:>5}"),
    ],
)
def test_a_short_row_is_left_out_with_a_warning(table, caplog, header, usual, short):
    text = f"{header}\n" + rows(usual, but={0: short, 30: short})
    assert_rates(table(text), counts=(COUNT - 2, COUNT - 2))
    assert ": 2, the first in line 2" in warnings(caplog)[0]
    assert "--ragged" in warnings(caplog)[0]


@pytest.mark.parametrize("separator", [",", "\t", " ", "    "])
def test_a_short_row_that_plainly_lacks_its_end_is_read(table, caplog, separator):
    text = "time,x,y\n" + rows("{t},{x}", but=dict.fromkeys(range(3, COUNT, 10), "{t},{x},{y}"))
    assert_rates(table(text.replace(",", separator)), counts=(COUNT, 4))
    assert not warnings(caplog)


def test_ragged_settles_short_rows_that_could_be_either(table):
    text = "time,x,y\n0.0,1,1\n0.1,1\n0.2,1\n"
    with pytest.raises(FterError, match=r"line 3 does not fit .*--ragged"):
        table(text)
    assert [len(s.values) for s in table(text, ragged=True).read(["x", "y"])] == [3, 1]


@pytest.mark.parametrize("separator", [",", ";", "\t", " "])
@pytest.mark.parametrize("header", ["time,mode,x,y", "time,y", "# time,mode,x,y"])
def test_a_header_that_disagrees_gives_no_names(table, caplog, separator, header):
    text = f"{header}\n{CSV}".replace(",", separator)
    with pytest.raises(FterError, match=r"line 1 has [24] names, but the rows have 3 .*--ragged"):
        table(text).read(["y"])
    assert_rates(table(text), "2", "3")
    assert "names, but the rows" in warnings(caplog)[0]


@pytest.mark.parametrize("text", ["time,x,y,z\n" + CSV, "time,x,y\n" + rows("{t},{x},{y},7")])
def test_ragged_gives_the_names_to_the_first_columns(table, text):
    assert_rates(table(text, ragged=True))


def test_row_numbers_without_quotes_are_a_guess_that_is_told(table, caplog):
    assert_rates(table("time\tx\ty\n" + rows("{n}\t{t}\t{x}\t{y}")))
    assert "R's row numbers" in warnings(caplog)[0]


@pytest.mark.parametrize("error", ["#DIV/0!", "#REF!", "#NAME?", "#WERT!", "#ДЕЛ/0!", "#####"])
def test_a_spreadsheets_error_is_no_comment(table, caplog, error):
    broken = dict.fromkeys([0, 20], error + ",{t},{y}")
    text = "x,time,y\n" + rows("{x},{t},{y}", but=broken) + "#9.9,9.9,9.9\n"
    assert_rates(table(text), counts=(COUNT - 2, COUNT))
    assert f"2, the first in line 2: '{error}'" in warnings(caplog)[0]


def test_a_cell_in_another_unit_is_left_out(table, caplog):
    text = "time,x,y\n" + rows("{t},{x}\N{NO-BREAK SPACE}mm,{y}", but={0: "{t},0.01 m,{y}"})
    assert_rates(table(text), counts=(COUNT - 1, COUNT))
    assert "'0.01 m'" in warnings(caplog)[0]


def test_rows_under_another_header_are_left_out(table, caplog):
    assert_rates(table("time,x,y\n" + CSV + "time,y,x\n" + rows("9{t},{y},{x}")))
    assert "rows under another header: 40" in warnings(caplog)[0]


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("time,x,y", "Time,Y,X"),
        ("time,x,y", "time,u,v"),
        ("# time,x,y", "# time,y,x"),
        ("# time x y", "# time y x"),
    ],
)
def test_another_header_is_seen_in_any_case_and_in_a_comment(table, caplog, first, second):
    text = f"{first}\n{CSV}{second}\n" + rows("9{t},{y},{x}")
    assert_rates(table(text if "," in first else text.replace(",", " ")))
    assert "rows under another header: 40" in warnings(caplog)[0]


@pytest.mark.parametrize("line", ["TIME X Y", "# time x y", "time was set", "# x y are in m"])
def test_the_same_header_or_a_message_between_rows_does_no_harm(table, caplog, line):
    assert_rates(table("time x y\n" + rows("{t} {x} {y}", but={9: line + "\n{t} {x} {y}"})))
    assert not warnings(caplog)


@pytest.mark.parametrize("first", ["T:{t},X:{x},Y:{y}", "t:{t},X:{x},y:{y}"])
def test_a_first_line_with_labels_in_another_case_is_no_boot_message(table, caplog, first):
    text = rows("t:{t},x:{x},y:{y}", but={0: first})
    assert_rates(table(text), counts=(COUNT - 1, COUNT - 1))
    assert ": 1, the first in line 1" in warnings(caplog)[0]


@pytest.mark.parametrize("separator", [",", ";", "\t"])
@pytest.mark.parametrize("title", ["", "Run 3 left\n"])
def test_a_blank_first_column_keeps_its_number(table, caplog, separator, title):
    assert_rates(table(title + rows(",{t},{x},{y}").replace(",", separator)), "3", "4")
    assert not warnings(caplog)


def test_a_title_of_two_words_does_not_cut_a_decimal_comma(table):
    [signal] = table("Run 3\n" + rows("{x}").replace(".", ","), tau=0.01).read(["1"])
    assert signal.values[:2].tolist() == [9.6, 9.62]


def test_a_header_may_follow_the_rows_of_an_earlier_run(table):
    [signal] = table(rows("9{t},{x},{y}", 9) + "ready\ntime,x,y\n" + CSV).read(["y"])
    assert signal.values[[0, 9, -1]].tolist() == [5, 5, 3.83]


def test_a_label_of_two_kinds_of_line_is_two_columns(table):
    text = rows("Accel X: 0, Y: {x}\nGyro X: 0, Y: {y}")
    with pytest.raises(FterError, match="several columns are called 'Y'"):
        table(text, tau=0.01).read(["Y"])
    assert_rates(table(text, tau=0.01), "2", "4")


def test_values_that_stand_apart_from_their_labels_keep_their_numbers(table):
    assert_rates(table(rows("t = {t} x = {x} y = {y}"), time="3"), "6", "9")


def test_the_date_column_as_the_time_takes_its_clock_along(table):
    assert_rates(table("day,at,x,y\n" + rows("2024-03-05,14:10:11.{ms:03},{x},{y}"), time="day"))


LONG = {
    "in turn": ("time,joint,q\n" + rows("{t},a,{x}\n{t}1,b,{y}"), "a", "b"),
    "any title": ("time,what,q\n" + rows("{t},a,{x}\n{t}1,b,{y}"), "a", "b"),
    "seven at one time": (
        "time,name,q\n" + rows("{t},a,{x}\n{t},b,{y}" + "".join(f"\n{{t}},{c},0" for c in "cdefg")),
        "a",
        "b",
    ),
    "one after the other": ("time,s,q\n" + rows("{t},a,{x}") + rows("{t},b,{y}"), "a", "b"),
    "numbers": ("time,q,frame\n" + rows("{t},{x},0.0\n{t}3,{y},1.0"), "0", "1"),
    "numbers with any title": ("time,j,q\n" + rows("{t},4,{x}\n{t},5,{y}"), "4", "5"),
    "labels": (rows("t:{t},joint:a,q:{x}\nt:{t},joint:b,q:{y}"), "a", "b"),
    "two columns": (
        "time,robot,joint,q\n" + rows("{t},r,a,{x}\n{t},r,b,0\n{t},s,a,{y}\n{t},s,b,1"),
        "r,a",
        "s,a",
    ),
}


@pytest.mark.parametrize("kind", LONG)
def test_a_long_table_is_selected_by_name_and_never_mixed_in_silence(table, caplog, kind):
    text, a, b = LONG[kind]
    assert_rates(table(text), f"q[{a}]", f"q[{b}]")
    listed = table(text).contents().signals
    assert listed[f"q[{a}]"].count == listed[f"q[{b}]"].count == COUNT and "q" not in listed
    assert not warnings(caplog)
    table(text).read(["q"])
    assert "mixes" in warnings(caplog)[0] and f"q[{a}]" in warnings(caplog)[0]
    with pytest.raises(FterError, match="no row is named 'z'"):
        table(text).read(["q[z]"])


def test_a_name_may_first_appear_late(table, caplog):
    text = "time,joint,q\n" + rows("{t},a,{x}", 1500) + rows("{t},b,{y}")
    assert_rates(table(text), "q[a]", "q[b]", counts=(1500, COUNT))
    table(text).read(["q"])
    assert "q[a], q[b]" in warnings(caplog)[0]


def test_with_no_time_the_rows_of_each_name_are_tau_apart(table):
    assert_rates(table("joint,q\n" + rows("a,{x}\nb,{y}"), tau=0.01), "q[a]", "q[b]")


@pytest.mark.parametrize("title", ["state_name", "Flight phase name", "mode_id"])
def test_the_name_of_a_state_does_not_split_a_signal(table, caplog, title):
    later = dict.fromkeys(range(15, 30), "{t},4,coast,{x},{y}")
    text = f"time,state,{title},x,y\n" + rows("{t},3,boost,{x},{y}", but=later)
    assert list(table(text).contents().signals) == ["state", "x", "y"]
    assert_rates(table(text))
    assert not warnings(caplog)


GROUPED = {
    "the time's unit below": "Time;Hand;;Foot;\nms;X;Y;X;Y\n" + rows("{ms};{x};0;0;{y}"),
    "nothing below the time": "Time (s);Hand;;Foot;;\n;X;Y;X;Y;\n" + rows("{t};{x};0;0;{y}"),
    "the time below": ",Hand,Hand,Foot,Foot\ntime,X,Y,X,Y\n" + rows("{t},{x},0,0,{y}"),
    "a third row": "t\tHand\t\tFoot\t\n\tX\tY\tX\tY\nms\tm\tm\tm\tm\n"
    + rows("{ms}\t{x}\t0\t0\t{y}"),
    "no name twice": "Run 3\nTime,Hand,Foot\ns,X,Y\n" + rows("{t},{x},{y}"),
}


@pytest.mark.parametrize("kind", GROUPED)
def test_a_header_of_two_rows_joins_its_names(table, caplog, kind):
    assert_rates(table(GROUPED[kind]), "Hand.X", "Foot.Y")
    assert {"Hand.X", "Foot.Y"} <= table(GROUPED[kind]).contents().signals.keys()
    assert not warnings(caplog)


def test_groups_over_their_middle_columns_are_not_guessed(table):
    text = ",,Hand,,,Foot,\ntime,X,Y,Z,X,Y,Z\n" + rows("{t},{x},0,0,{y},0,0")
    assert list(table(text).contents().signals) == list("234567")


@pytest.mark.parametrize("header", [",0,1,2", "a,0,1,a"])
def test_a_listed_number_is_never_the_title_of_another_column(table, header):
    recording = table(f"{header}\n" + rows("{i},{t},{x},{y}"), time="0")
    signals = recording.read(list(recording.contents().signals))
    assert [signal.name for signal in signals[:2]] == ["column1", "1"]
    assert [signal.values[1] for signal in signals] == [1, 9.62, 4.97]
    with pytest.raises(FterError, match="column1 or column4" if header[0] == "a" else "no column"):
        recording.read(["a"])


@pytest.mark.parametrize("sampling", ["interpolate", "on_message"])
@pytest.mark.parametrize("step", [1e-6, 4e-9])
def test_an_oscilloscopes_rows_may_be_nanoseconds_apart(fter, tmp_path, sampling, step):
    path, out = tmp_path / "scope.csv", tmp_path / "out.csv"
    lines = [f"{i * step:.3E},{i / 1000:.4E},{i / 200:.4E}\n" for i in range(-50, 150)]
    path.write_text("x-axis,1,2\nsecond,Volt,Volt\n" + "".join(lines))
    assert fter("run", path, "--signal", "1", "--sampling", sampling, "-o", out)[0] == 0
    [slope] = open_recording(out).read(["1/d1"])
    assert len(slope.values) > 180
    np.testing.assert_allclose(slope.values, 1e-3 / step, rtol=1e-3)


def test_a_title_with_brackets_is_no_selection(table):
    assert_rates(table("time,q[0],q[1]\n" + CSV), "q[0]", "q[1]")


VICON = "Trajectories\n100\n,,S:A,,,S:B,,,\nFrame,Sub Frame,X,Y,Z,X,Y,Z\n,,mm,mm,mm,mm,mm,mm\n"
DEVICES = "Devices\n100\n,,Plate - Force,,\nFrame,Sub Frame,Fx,Fy\n,,N,N\n" + "".join(
    f"{7 + i // 4},{i % 4},{i / 50},{-3 * i / 100}\n" for i in range(COUNT)
)
QUALISYS = (
    "NO_OF_FRAMES\t40\nFREQUENCY\t100\nTIME_STAMP\t2021-03-05, 14:10:11\t12.6\n"
    "DATA_INCLUDED\t3D\nEVENT\thit\t3\t0.02\nMARKER_NAMES\ta\tb\n"
)
TRC = (
    "PathFileType\t4\t(X/Y/Z)\ta.trc\nDataRate\tCameraRate\tNumFrames\tNumMarkers\tUnits\n"
    "{0}\t{0}\t40\t2\tmm\nFrame#\tTime\ta\t\t\tb\n\t\tX1\tY1\tZ1\tX2\tY2\tZ2\n\n"
)
EXPORTS = {
    "Vicon": (VICON + rows("1{i:02},0,{x},0,0,0,{y},0"), "S:A.X", "b.y"),
    "Vicon with no last cells": (VICON + rows("{n},0,{x},0,0,0,{y}"), "S:A.X", "S:B.Y"),
    "Vicon's sub frames": (DEVICES, "Plate - Force.Fx", "Fy"),
    "Vicon's sections": (DEVICES + "\n" + VICON + rows("{n},,0,0,0,0,{y},0"), "Fx", "S:B.Y"),
    "Qualisys": (QUALISYS + rows("{x}\t0\t0\t0\t{y}\t0"), "a X", "b.Y"),
    "Qualisys with times": (QUALISYS + rows("{n}\t{t}\t{x}\t0\t0\t0\t{y}\t0"), "a X", "b Y"),
    "Qualisys with a header": (
        QUALISYS + "a X\ta Y\ta Z\tb X\tb Y\tb Z\t\n" + rows("{x}\t0\t0\t0\t{y}\t0"),
        "a X",
        "b Y",
    ),
    "OpenSim": (TRC.format(100) + rows("{n}\t{t}\t{x}\t0\t0\t0\t{y}\t0\t"), "a.X", "Y2"),
    "OptiTrack": (
        "Format Version,1.25,Capture Frame Rate,200,Export Frame Rate,100\n\n"
        ",Type,Rigid Body,Rigid Body,Rigid Body Marker,Marker\n,Name,d,d,d:M1,d:M1\n,ID,1,1,1,2\n"
        ",Parent,,,,\n,,Rotation,Position,Position,Position\nFrame,Time (Seconds),X,X,X,X\n"
        + rows("{i},{t},0,{x},,{y}"),
        "d.Position.X",
        "Marker.d:M1.Position.X",
    ),
}


@pytest.mark.parametrize("kind", EXPORTS)
def test_an_export_has_its_names_and_its_rate(table, caplog, kind):
    text, x, y = EXPORTS[kind]
    assert_rates(table(text), x, y)
    assert {round(timing.rate) for timing in table(text).contents().signals.values()} == {100}
    assert not warnings(caplog)


def test_the_stated_rate_mends_rounded_times(table):
    lines = [f"{i + 1}\t{i / 120:.3f}\t{i / 60}\t0\t0\t0\t{-i / 40}\t0\n" for i in range(COUNT)]
    [signal] = table(TRC.format(120) + "".join(lines)).read(["a.X"])
    np.testing.assert_allclose(np.diff(signal.stamps), 1e9 / 120, atol=1)


def test_time_none_overrides_the_stated_rate(table):
    assert table(DEVICES, time="none", tau=0.5).read(["Fx"])[0].interval == 0.5


def test_gzip(table, caplog):
    packed = gzip.compress(("time,x,y\n" + rows("{t},{x},{y}", 5000)).encode("utf-16"))
    assert_rates(table(packed), counts=(5000, 5000))
    packed = gzip.compress(("time,x,y\n" + rows("{t},{x},{y}", 5000)).encode())
    count = len(table(packed[: len(packed) // 2]).read(["x"])[0].values)
    assert 2000 < count < 3000 and "cut short" in warnings(caplog)[0]
    assert_rates(table(packed[: len(packed) // 2]), counts=(count, count))


def test_a_workbook(tmp_path, caplog):
    book = pytest.importorskip("openpyxl").Workbook()
    book.active.append(["Read me"])
    start = datetime.datetime(2024, 3, 5)
    for title, sign in (("first", 1), ("second", -1)):
        sheet = book.create_sheet(title)
        for row in (["Run 3"], [], ["x", "when", "y", "a;\nb"]):
            sheet.append(row)
        for i in range(COUNT):
            x = "#DIV/0!" if i == 5 else sign * (1.234 + i / 50)
            y = [-0.03 * i] if i != 7 else []
            sheet.append([x, start + datetime.timedelta(seconds=i / 100), *y])
    book.save(path := tmp_path / "book.xlsx")
    assert_rates(open_recording(path), counts=(COUNT - 1, COUNT - 1))
    assert "first, second: choose with --sheet" in warnings(caplog)[0]
    assert "line 9: '#DIV/0!'" in warnings(caplog)[1]
    assert open_recording(path, TableOptions(sheet="second")).read(["x"])[0].values[0] == -1.234
    with pytest.raises(FterError, match=r"no sheet 'third'\. Sheets: Sheet, first, second"):
        open_recording(path, TableOptions(sheet="third"))


T = np.arange(3000) / 500


@pytest.mark.parametrize("broken", [np.floor(T) + T % 1 / 1000, T % (2**32 / 1e9)])
def test_a_broken_clock_beside_a_sound_one_gets_advice_that_cures_it(write_log, caplog, broken):
    path = write_log(time=broken, x=2 * T, y=-3 * T, received=T)
    open_recording(path).read(["x"])
    assert warnings(caplog)[0].endswith("pass --time received")
    assert_rates(open_recording(path, TableOptions(time="received")), counts=(3000, 3000))
    assert len(warnings(caplog)) == 1


def test_a_pause_in_both_clocks_is_no_broken_clock(write_log, caplog):
    t = T + 5 * (T > 3)
    open_recording(write_log(time=t, x=2 * t, received=t + 0.1)).read(["x"])
    assert not warnings(caplog)


def test_time_field_means_time(fter, write_log, tmp_path):
    path, out = write_log(time=2 * T, x=2 * T, own=T), tmp_path / "out.csv"
    assert fter("run", path, "--signal", "x", "--time-field", "own", "-o", out)[0] == 0
    assert open_recording(out).read(["x/d1"])[0].values[-1] == pytest.approx(2, abs=0.01)


def test_the_csv_of_the_first_release_opens_whole():
    path = Path(__file__).parents[1] / "fixtures" / "v1" / "run.csv"
    names, *stored = csv.reader(path.read_text().splitlines())
    recording = open_recording(path)
    assert list(recording.contents().signals) == names[1:]
    for i, signal in enumerate(recording.read(names[1:]), 1):
        assert signal.values.tolist() == [float(row[i]) for row in stored]
        assert signal.stamps.tolist() == [Decimal(row[0]) * 10**9 for row in stored]
