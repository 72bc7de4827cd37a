import pytest


def row_of(output, name):
    return next(line.split()[1:] for line in output.splitlines() if line.startswith(name + " "))


def test_count_rate_jitter_gaps_and_repeats(fter, tmp_path):
    times = [0, 9, 20, 29, 40, 40, 540, 549, 560]
    path = tmp_path / "log.csv"
    path.write_text("time_ms,x,mode\n" + "".join(f"{time},1.5,idle\n" for time in times))
    status, output, errors = fter("list", path)
    assert status == 0
    assert row_of(output, "x") == ["9", "100.0", "1.000", "1", "500.0", "1"]
    assert "mode: no numbers" in output
    assert "time is column 'time_ms', in ms" in errors


def test_a_table_whose_time_is_unclear_still_shows_its_columns(fter, tmp_path):
    path = tmp_path / "log.csv"
    path.write_text("time,x\n0,1.5\n10,2.5\n20,3.5\n")
    status, output, errors = fter("list", path)
    assert (status, row_of(output, "x")[:2]) == (0, ["3", "-"])
    assert "--time-unit" in errors
    assert row_of(fter("list", path, "--time-unit", "ms")[1], "x")[:2] == ["3", "100.0"]


@pytest.mark.parametrize(("name", "message"), [("nothing", "does not exist"), (".", "is a folder")])
def test_what_is_no_recording_gives_one_line(fter, tmp_path, name, message):
    status, _, errors = fter("list", tmp_path / name)
    assert (status, errors.count("\n")) == (2, 1)
    assert message in errors


def test_stamps_that_are_sent_twice_show(fter, recordings):
    pytest.importorskip("rosbags")
    row = row_of(fter("list", recordings / "xsens_bursty")[1], "/velocity:twist.linear.x")
    assert (row[0], row[1], row[-2:]) == ("712", "20.0", ["356", "header"])


def test_a_bag_of_strings_says_that_it_holds_no_number(fter, recordings):
    pytest.importorskip("rosbags")
    status, output, _ = fter("list", recordings / "mcap_split")
    assert status == 0
    assert "mcap_split holds no numeric field" in output
