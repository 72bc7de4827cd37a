"""What the first release of `fter run` wrote opens whole."""

from pathlib import Path

import pytest

from fter_ros.recordings import open_recording

FIXTURES = Path(__file__).parents[1] / "fixtures" / "v1"


def test_the_mcap_holds_every_number_of_the_csv(caplog):
    pytest.importorskip("rosbags")
    pytest.importorskip("mcap")
    header, *rows = (line.split(",") for line in (FIXTURES / "run_output.csv").read_text().split())
    bag = open_recording(FIXTURES / "run_output.mcap")
    plain = [f"/derivatives:data[{i}]" for i in range(6)]
    stamped = [
        f"/derivatives/stamped:points[0].{member}[{i}]"
        for i in range(2)
        for member in ("positions", "velocities", "accelerations")
    ]
    table = open_recording(FIXTURES / "run_output.csv").read(header[1:])
    for signals in (bag.read(plain), bag.read(stamped), table):
        for column, signal in enumerate(signals, 1):
            assert signal.values.tolist() == [float(row[column]) for row in rows]
            assert signal.times.tolist() == [10**11 + i * 10**7 for i in range(20)]
    assert {timing.count for timing in bag.contents().signals.values()} == {20}
    assert not [record for record in caplog.records if record.levelname == "WARNING"]
