import csv
import math
import sys

import numpy as np
import pytest

from fter_ros import differentiate
from fter_ros.recordings.output import write_csv

START = 1_700_000_000_123_456_789
TIMES = [START + i * 10**7 for i in range(300)]
SINE = [math.sin(i / 100) for i in range(300)]


def seconds(time):
    return f"{time // 10**9}.{time % 10**9:09}"


def save(path, values=SINE, times=TIMES):
    lines = [f"{seconds(t)},{x},{2 * x}\n" for t, x in zip(times, values, strict=True)]
    path.write_text("time,x,y\n" + "".join(lines))
    return path


def load(path):
    header, *rows = csv.reader(path.read_text().splitlines())
    return header, [row[0] for row in rows], np.array([row[1:] for row in rows], float)


@pytest.fixture
def log(tmp_path):
    return save(tmp_path / "log.csv")


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out.csv"


def test_csv_has_the_exact_times_and_each_signals_derivatives(fter, log, out):
    flags = ["--signal=x", "--signal=y", "--discretization=fter_p"]
    status, _, errors = fter("run", log, *flags, "-o", out)
    header, times, numbers = load(out)
    assert status == 0
    assert "warning" not in errors
    assert header == ["time", "x/d0", "x/d1", "x/d2", "y/d0", "y/d1", "y/d2"]
    assert times == [seconds(time) for time in TIMES]
    expected = differentiate(np.outer(SINE, [1, 2]), tau=0.01)
    np.testing.assert_allclose(numbers[100:], expected.reshape(300, 6)[100:], atol=1e-9)  # Settled.


def test_a_row_uses_no_later_sample(fter, tmp_path, log, out):
    changed = save(tmp_path / "changed.csv", SINE[:200] + [x + 1e-5 for x in SINE[200:]])
    results = []
    for path in (log, changed):
        fter("run", path, "--signal", "x", "--tau", 0.004, "-o", out)
        _, times, numbers = load(out)
        results.append(numbers)
    assert times[np.flatnonzero((results[0] != results[1]).any(axis=1))[0]] == seconds(TIMES[200])


def test_a_flag_wins_over_the_parameter_file(fter, tmp_path, log, out):
    params = tmp_path / "params.yaml"
    params.write_text("/**:\n  ros__parameters: {order: 3, tau: 0.02, fields: [position.x]}\n")
    assert "--signal '/TOPIC:position.x'" in fter("run", log, "--params", params, "-o", out)[2]
    fter("run", log, "--signal", "x", "--params", params, "--order", 1, "-o", out)
    header, times, _ = load(out)
    assert (header[1:], times[-3:]) == (["x/d0", "x/d1"], [seconds(t) for t in TIMES[-6::2]])


def test_drops_and_restarts_are_reported(fter, tmp_path, out):
    times = TIMES[:150] + [time + 10**10 for time in TIMES[150:]]
    times[50] = times[49]
    path = save(tmp_path / "faulty.csv", [*SINE[:20], math.nan, *SINE[21:]], times)
    status, _, errors = fter("run", path, "--signal", "x", "-o", out)
    assert status == 0
    for text in ("not finite: 1", "out of order: 1", "x: restarts after a gap"):
        assert text in errors
    assert "\nfter: warning: x: " in errors
    assert np.isfinite(load(out)[2]).all()


def test_loss_of_tracking_is_reported(fter, tmp_path, out):
    times = [i * 10**7 for i in range(2000)]
    log = save(tmp_path / "fast.csv", [math.sin(time / 1e9) for time in times], times)
    assert (
        "loss of tracking" in fter("run", log, "--signal", "x", "--lipschitz", 0.01, "-o", out)[2]
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("-o out.csv", "--signal is required"),
        ("--signal x -o log.csv", "would overwrite the input"),
        ("--signal x -o out.db3", ".csv or .mcap"),
        ("--signal x -o v.png", "--plot v.png"),
        *((f"--signal x -o v.{end}", ".csv or .mcap") for end in ("JPG", "yaml", "csv.xz", "html")),
        ("--signal x -o nowhere/out.csv", "cannot write"),
        ("--signal x --signal x -o out.csv", "twice"),
        ("--signal z -o out.csv", "no column 'z'"),
        ("--signal x -o out.csv --time-unit d", "--time-unit"),
    ],
)
def test_a_mistake_gives_status_2_and_writes_nothing(fter, log, monkeypatch, arguments, message):
    monkeypatch.chdir(log.parent)
    before = log.read_bytes()
    status, _, errors = fter("run", log, *arguments.split())
    assert status == 2
    assert message in errors.splitlines()[-1]
    assert list(log.parent.iterdir()) == [log]
    assert log.read_bytes() == before


def test_an_interrupted_write_leaves_the_old_file(out):
    def interrupt(fraction):
        raise KeyboardInterrupt

    out.write_text("old")
    with pytest.raises(KeyboardInterrupt):
        write_csv(out, np.arange(3), [("x", np.zeros(3))], interrupt)
    assert [path.read_text() for path in out.parent.iterdir()] == ["old"]


@pytest.mark.parametrize("has_orjson", [True, False])
def test_numbers_and_negative_times_read_back_exactly(out, monkeypatch, has_orjson):
    if has_orjson:
        pytest.importorskip("orjson")
    else:
        monkeypatch.setitem(sys.modules, "orjson", None)
    numbers = np.array([[5e-324, 1 / 3], [-1.7976931348623157e308, 1e22], [0.1 + 0.2, -1e-7]])
    write_csv(out, np.array([-1_500_000_000, -1, 2]), list(zip("xy", numbers.T, strict=True)))
    assert load(out)[1] == ["-1.500000000", "-0.000000001", "0.000000002"]
    assert load(out)[2].tolist() == numbers.tolist()


@pytest.mark.parametrize("name", ["=1+1", "+x", "-x", "@x", " =x", "\t=x", "a;=1+1"])
def test_a_name_never_becomes_a_formula(out, name):
    write_csv(out, np.arange(1), [(name, np.zeros(1))])
    for separator in ",;\t":
        header = next(csv.reader(out.read_text().splitlines(), delimiter=separator))
        assert not any(cell.strip().startswith(tuple("=+-@")) for cell in header)


@pytest.mark.parametrize("order", [1, 3])
def test_a_bag_holds_the_nodes_topics_with_the_numbers_of_the_csv(fter, log, out, order):
    highlevel = pytest.importorskip("rosbags.highlevel")
    bag = out.with_suffix(".mcap")
    for path in (out, bag):
        fter("run", log, "--signal", "x", "--signal", "y", "--order", order, "-o", path)
    assert sorted(log.parent.iterdir()) == [log, out, bag]
    topics = {"/derivatives": [], "/derivatives/stamped": [], "/derivatives/stddev": []}
    with highlevel.AnyReader([bag]) as reader:  # It is given no types, so the bag defines them.
        for connection, time, data in reader.messages():
            topics[connection.topic].append((time, reader.deserialize(data, connection.msgtype)))
    width = order + 1
    for time, row, (received, array), (_, stamped), (_, bars) in zip(
        *load(out)[1:], *topics.values(), strict=True
    ):
        stamp, [point] = stamped.header.stamp, stamped.points
        assert seconds(received) == seconds(stamp.sec * 10**9 + stamp.nanosec) == time
        assert array.data.tolist() == row.tolist()
        assert len(bars.data) == len(row)
        assert point.positions.tolist() == row[0::width].tolist()
        assert point.velocities.tolist() == row[1::width].tolist()
        assert point.accelerations.tolist() == (row[2::width].tolist() if order > 1 else [])
    assert stamped.joint_names == ["x", "y"]
    assert [(d.label, d.size, d.stride) for d in array.layout.dim] == [
        ("channel", 2, 2 * width),
        ("derivative", width, width),
    ]


def test_a_bag_as_input_gives_what_its_table_gives(fter, tmp_path, log, out):
    pytest.importorskip("rosbags")
    bag = tmp_path / "first.mcap"
    fter("run", log, "--signal", "x", "-o", out)
    fter("run", log, "--signal", "x", "-o", bag)
    results = []
    for path, name in ((out, "x/d0"), (bag, "/derivatives/stamped:points[0].positions[0]")):
        assert fter("run", path, "--signal", name, "-o", tmp_path / "second.csv")[0] == 0
        results.append(load(tmp_path / "second.csv"))
    assert results[0][1] == results[1][1]
    assert results[0][2].tolist() == results[1][2].tolist()


def test_the_plot_has_a_panel_for_each_derivative(fter, log, out):
    pytest.importorskip("matplotlib")
    plot = out.with_suffix(".svg")
    assert fter("run", log, "--signal", "x", "--signal", "y", "-o", out, "--plot", plot)[0] == 0
    assert plot.read_text().count('<g id="axes_') == 6


def test_estimates_that_stay_off_a_move_with_corners_get_a_warning(fter, tmp_path, write_log):
    t = np.arange(4000) / 200
    acceleration = 4.0 * np.array([0, 1, 0, 0, -1, 0, -1, 0, 0, 1])[(2 * t).astype(int) % 10]
    x = np.cumsum(np.cumsum(acceleration)) / 200**2 + np.random.default_rng(0).normal(0, 1e-3, 4000)
    file = write_log(time=t, x=x)
    for bound, warns in ((6, True), (60, False)):
        status, _, err = fter("run", file, "--signal=x", "-o", tmp_path / "o", "--lipschitz", bound)
        assert (status, "--lipschitz" in err) == (0, warns)
