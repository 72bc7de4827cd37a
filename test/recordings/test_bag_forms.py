"""Bags in each storage, whole and damaged, against what was written into them."""

import math
import shutil
import sqlite3
import struct
from contextlib import closing

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fter_ros.core.errors import FterError
from fter_ros.recordings import TableOptions, field_of, open_recording, topic_of

rosbag1 = pytest.importorskip("rosbags.rosbag1")
rosbag2 = pytest.importorskip("rosbags.rosbag2")
pytest.importorskip("mcap")
typesys = pytest.importorskip("rosbags.typesys")

START, PERIOD = 1_700_000_000 * 10**9, 10**7
ELBOW = "/joints:position[elbow]"
MIXED = "test_msgs/msg/Mixed"
MIXED_DEFINITION = """
uint8 small
string text
float32[] singles
int16[3] shorts
geometry_msgs/Quaternion[] turns
bool flag
int64 large
"""
STORE = typesys.get_typestore(typesys.Stores.ROS2_JAZZY)
STORE.register(typesys.get_types_from_msg(MIXED_DEFINITION, MIXED))


def new(type_name, *fields):
    return STORE.types[type_name.replace("/", "/msg/")](*fields)


def header(time):
    return new("std_msgs/Header", new("builtin_interfaces/Time", *divmod(time, 10**9)), "base")


def joints(i, names=("wrist", "elbow")):
    positions = np.array([i if name == "elbow" else -i for name in names], float)
    stamp = header(START + i * PERIOD - 7)
    return new("sensor_msgs/JointState", stamp, list(names), positions, np.empty(0), np.empty(0))


def image(size):
    return new("sensor_msgs/Image", header(0), 1, size, "mono8", 0, size, np.ones(size, np.uint8))


def arm(count=50, first=0):
    return [("/joints", i, joints(i)) for i in range(first, first + count)]


def write(path, messages, storage="MCAP", compression="NONE", little_endian=True):
    """Write (topic, number of the period, message). Bytes stand for a broken message."""
    writer = rosbag2.Writer(path, version=9, storage_plugin=rosbag2.StoragePlugin[storage])
    writer.set_compression(rosbag2.CompressionMode[compression], rosbag2.CompressionFormat.ZSTD)
    connections = {}
    with writer:
        for topic, i, message in messages:
            if topic not in connections:
                kind = message.__msgtype__
                connections[topic] = writer.add_connection(topic, kind, typestore=STORE)
            if not isinstance(message, bytes):
                kind = message.__msgtype__
                message = STORE.serialize_cdr(message, kind, little_endian=little_endian)
            writer.write(connections[topic], START + i * PERIOD, message)
    return next(file for file in path.iterdir() if file.name != "metadata.yaml")


def edit(file, statement):
    with closing(sqlite3.connect(file)) as database, database:
        database.execute(statement)


def read(path, name=ELBOW):
    return open_recording(path).read([name])[0]


def assert_arm(signal, numbers=range(50)):
    assert signal.values.tolist() == list(numbers)
    assert signal.received.tolist() == [START + i * PERIOD for i in numbers]
    assert (signal.received - signal.stamps == 7).all()


@pytest.mark.parametrize(
    ("storage", "compression"),
    [
        *((s, c) for s in ("MCAP", "SQLITE3") for c in ("NONE", "FILE", "MESSAGE")),
        ("MCAP", "STORAGE"),
    ],
)
def test_a_bag_opens_as_a_folder_as_a_file_and_without_metadata(
    tmp_path, caplog, storage, compression
):
    folder = tmp_path / "a bag #1"
    file = write(tmp_path / "bag", arm(), storage, compression)
    file.parent.rename(folder)
    for path in (folder, folder / file.name, folder / "metadata.yaml"):
        assert_arm(read(path))
    (folder / "metadata.yaml").unlink()
    assert_arm(read(folder))
    assert not caplog.text


@pytest.mark.parametrize("compression", [None, "BZ2", "LZ4"])
def test_ros1(tmp_path, compression):
    store = typesys.get_typestore(typesys.Stores.ROS1_NOETIC)
    writer = rosbag1.Writer(tmp_path / "old.bag")
    if compression:
        writer.set_compression(writer.CompressionFormat[compression])
    with writer:
        connection = writer.add_connection("joints", "sensor_msgs/msg/JointState", typestore=store)
        for _, i, message in arm():
            message.header = store.types["std_msgs/msg/Header"](i, message.header.stamp, "base")
            data = store.serialize_ros1(message, connection.msgtype)
            writer.write(connection, START + i * PERIOD, data)
    assert_arm(read(writer.path))
    writer.path.write_bytes(writer.path.read_bytes()[:-500])
    with pytest.raises(FterError, match="rosbag reindex"):
        read(writer.path)


def test_a_split_bag_is_read_whole_and_a_missing_part_is_reported(tmp_path, caplog):
    folder = tmp_path / "split"
    folder.mkdir()
    for part in range(12):
        write(tmp_path / str(part), arm(5, 5 * part)).rename(folder / f"split_{part}.mcap")
    assert_arm(read(folder), range(60))
    names = [f"split_{part}.mcap" for part in range(12)]
    text = f"rosbag2_bagfile_information: {{relative_file_paths: {names}}}"
    (folder / "metadata.yaml").write_text(text)
    (folder / "split_0.mcap").unlink()
    (folder / "split_11.mcap").write_bytes(b"")
    assert_arm(read(folder), range(5, 55))
    assert "split_0.mcap is missing" in caplog.text
    assert "split_11.mcap is empty" in caplog.text


@pytest.mark.parametrize("storage", ["MCAP", "SQLITE3"])
def test_parts_named_by_number_prefix_and_time_need_no_metadata(tmp_path, caplog, storage):
    folder = tmp_path / "split"
    folder.mkdir()
    for part in range(12):
        file = write(tmp_path / str(part), arm(5, 5 * part), storage)
        last = file.rename(folder / f"{part}_my_run_2_2026_05_22-10_{part:02}_07{file.suffix}")
    assert_arm(read(folder), range(60))
    assert not caplog.text
    next(folder.glob("3_*")).unlink()
    assert_arm(read(folder), [*range(15), *range(20, 60)])
    assert "part 3 is missing" in caplog.text
    shutil.copy(last, folder / f"0_my_run_2_2026_05_23-09_00_00{last.suffix}")
    with pytest.raises(FterError, match="several recordings"):
        read(folder)


def test_unrelated_bags_in_one_folder_are_not_merged(tmp_path):
    for name in ("monday", "tuesday"):
        shutil.copy(write(tmp_path / name, arm(2)), tmp_path)
    with pytest.raises(FterError, match="several recordings"):
        read(tmp_path)


@pytest.mark.parametrize(
    ("storage", "compression"),
    [("MCAP", "NONE"), ("MCAP", "STORAGE"), ("MCAP", "FILE"), ("SQLITE3", "NONE")],
)
def test_a_bag_that_was_cut_short_gives_its_beginning(tmp_path, caplog, storage, compression):
    file = write(tmp_path / "bag", arm(12_000), storage, compression)
    file.write_bytes(file.read_bytes()[: file.stat().st_size * 2 // 3])
    signal = read(file.parent)
    assert len(signal.values) > 5000
    assert_arm(signal, range(len(signal.values)))
    assert "cut short" in caplog.text


def test_a_bag_that_was_cut_in_its_only_chunk_gives_its_beginning(tmp_path):
    file = write(tmp_path / "bag", arm(200))
    file.write_bytes(file.read_bytes()[: file.stat().st_size // 2])
    signal = read(file)
    assert len(signal.values) > 50
    assert_arm(signal, range(len(signal.values)))


def test_the_write_ahead_log_of_a_killed_recorder_is_read(tmp_path):
    file = write(tmp_path / "bag", arm(), "SQLITE3")
    with closing(sqlite3.connect(file)) as database:
        database.execute("PRAGMA journal_mode = WAL")
        last = STORE.serialize_cdr(joints(50), "sensor_msgs/msg/JointState")
        with database:
            database.execute(
                "INSERT INTO messages VALUES (51, 1, ?, ?)", (START + 50 * PERIOD, last)
            )
        shutil.copytree(file.parent, tmp_path / "killed")
    assert_arm(read(tmp_path / "killed"), range(51))


def test_mcap_with_no_chunks_and_no_summary(tmp_path):
    def record(kind, *parts):
        data = b"".join(
            struct.pack("<I", len(p)) + p.encode() if isinstance(p, str) else p for p in parts
        )
        return struct.pack("<BQ", kind, len(data)) + data

    magic = b"\x89MCAP0\r\n"
    records = [
        record(1, "ros2", ""),
        record(3, b"\1\0", "std_msgs/Float64", "ros2msg", "float64 data"),
        record(4, b"\1\0\1\0", "/x", "cdr", ""),
        record(4, b"\2\0\0\0", "/notes", "json", ""),
        *(record(5, struct.pack("<HIQQ4sd", 1, 0, t, t, b"\0\1", t / 2)) for t in (1, 3, 2)),
        record(15, bytes(4)),
        record(2, bytes(20)),
    ]
    path = tmp_path / "fast.mcap"
    path.write_bytes(magic + b"".join(records) + magic)
    signal = read(path, "/x")
    assert (signal.received.tolist(), signal.values.tolist()) == ([1, 2, 3], [0.5, 1, 1.5])
    assert signal.stamps is None
    assert "json" in open_recording(path).contents().others["/notes"]


@pytest.mark.parametrize("compression", ["NONE", "STORAGE"])
def test_images_between_the_samples(tmp_path, compression):
    messages = [m for sample in arm() for m in (sample, ("/camera", sample[1], image(100_000)))]
    file = write(tmp_path / "bag", messages, compression=compression)
    assert_arm(read(file))
    assert "bulk data" in open_recording(file).contents().others["/camera"]


def test_joints_go_by_name_in_any_order_and_from_two_publishers(tmp_path):
    orders = [("elbow", "wrist"), ("wrist", "elbow"), ("thumb",)]
    file = write(tmp_path / "bag", [("/joints", i, joints(i, orders[i % 3])) for i in range(30)])
    assert_arm(read(file), [i for i in range(30) if i % 3 != 2])
    counts = {
        name: timing.count for name, timing in open_recording(file).contents().signals.items()
    }
    assert counts == {ELBOW: 20, "/joints:position[wrist]": 20, "/joints:position[thumb]": 10}


def test_more_layouts_than_are_worth_keeping(tmp_path):
    messages = [("/joints", i, joints(i, (f"tool_{i}", "elbow"))) for i in range(50)]
    assert_arm(read(write(tmp_path / "bag", messages)))


def test_a_broken_message_is_left_out_and_counted(tmp_path, caplog):
    messages = arm()
    messages[1:3] = [("/joints", 1, b""), ("/joints", 2, b"\0\1\0\0" + b"\xff" * 80)]
    assert_arm(read(write(tmp_path / "bag", messages)), [0, *range(3, 50)])
    assert "left out 2 messages" in caplog.text


def mixed(small=1, text="", singles=(), yaws=(), large=0):
    turns = [new("geometry_msgs/Quaternion", 0, 0, math.sin(a / 2), math.cos(a / 2)) for a in yaws]
    shorts = np.array([1, -small, 3], np.int16)
    fields = small, text, np.array(singles, np.float32), shorts, turns, True, large
    return new("test_msgs/Mixed", *fields)


@given(
    little_endian=st.booleans(),
    drawn=st.lists(
        st.tuples(
            st.integers(0, 255),
            st.text("aé", max_size=5),
            st.lists(st.floats(width=32, allow_nan=False), max_size=3),
            st.lists(st.floats(-3, 3), max_size=2),
            st.integers(-(2**53), 2**53),
        ),
        max_size=6,
    ),
)
def test_fields_are_found_behind_any_strings_and_arrays(tmp_path_factory, little_endian, drawn):
    drawn = [*drawn, (200, "", [1.0, 2.0], [0.5, 1.0], -1)]
    messages = [("/m", i, mixed(*fields)) for i, fields in enumerate(drawn)]
    file = write(tmp_path_factory.mktemp("b") / "bag", messages, little_endian=little_endian)
    paths = ["small", "singles[1]", "shorts[1]", "large", "turns[1].yaw"]
    *numbers, yaw = open_recording(file).read([f"/m:{path}" for path in paths])
    assert [signal.values.tolist() for signal in numbers] == [
        [fields[0] for fields in drawn],
        [fields[2][1] for fields in drawn if len(fields[2]) > 1],
        [-fields[0] for fields in drawn],
        [fields[4] for fields in drawn],
    ]
    assert yaw.is_angle
    assert yaw.values == pytest.approx([fields[3][1] for fields in drawn if len(fields[3]) > 1])


@pytest.mark.parametrize(
    ("statement", "message"),
    [
        ("DROP TABLE message_definitions", f"does not define {MIXED}"),
        (
            "UPDATE message_definitions SET encoded_message_definition = '? ?' WHERE id = 2",
            "cannot be parsed",
        ),
    ],
)
def test_a_type_that_cannot_be_decoded_stops_only_its_own_topic(tmp_path, statement, message):
    file = write(tmp_path / "bag", [*arm(), ("/m", 0, mixed())], "SQLITE3")
    edit(file, statement)
    assert_arm(read(file))
    assert message in open_recording(file).contents().others["/m"]
    with pytest.raises(FterError, match=message):
        read(file, "/m:small")


def test_a_missing_definition_comes_from_the_sourced_workspace(tmp_path, monkeypatch):
    file = write(tmp_path / "bag", [("/m", 0, mixed(42))], "SQLITE3")
    edit(file, "DROP TABLE message_definitions")
    (tmp_path / "share/test_msgs/msg").mkdir(parents=True)
    (tmp_path / f"share/{MIXED}.msg").write_text(MIXED_DEFINITION)
    monkeypatch.setenv("AMENT_PREFIX_PATH", str(tmp_path))
    assert read(file, "/m:small").values.tolist() == [42]


def test_without_definitions_the_version_of_a_type_that_fits_is_taken(tmp_path):
    message = new(
        "sensor_msgs/Range", header(1), 0, 0.1, 0.0, 9.0, 2.5, 0.25
    )  # Humble's is shorter.
    file = write(tmp_path / "bag", [("/range", 0, message)], "SQLITE3")
    edit(file, "DROP TABLE message_definitions")
    assert read(file, "/range:range").values.tolist() == [2.5]


def test_a_definition_in_idl(tmp_path):
    file = write(tmp_path / "bag", [("/x", 0, new("std_msgs/Float64", 1.5))], "SQLITE3")
    idl = "module std_msgs { module msg { struct Float64 { double renamed; }; }; };"
    text = f"{'=' * 80}\nIDL: std_msgs/msg/Float64\n{idl}"
    edit(file, f"UPDATE message_definitions SET encoded_message_definition = '{text}'")
    assert read(file, "/x:renamed").values.tolist() == [1.5]


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("/joint", "did you mean '/joints'"),
        ("/joints/position", "/topic:field"),
        ("/joints:place", r"Valid paths: position\[NAME\]"),
        ("/joints:position[elbw]", r"did you mean 'position\[elbow\]'"),
    ],
)
def test_a_wrong_name_shows_the_right_ones(tmp_path, name, message):
    with pytest.raises(FterError, match=message):
        read(write(tmp_path / "bag", arm(2)), name)


def test_a_flag_for_tables_is_refused(tmp_path):
    with pytest.raises(FterError, match="--time-unit is for tables"):
        open_recording(write(tmp_path / "bag", arm(2)), TableOptions(time_unit="ms"))


def test_the_parts_of_a_name():
    names = ["/odom:pose.pose.position.x", "/x", "speed"]
    assert [topic_of(name) for name in names] == ["/odom", "/x", None]
    assert [field_of(name) for name in names] == ["pose.pose.position.x", "data", None]


def test_a_damaged_chunk_is_left_out_and_reported(tmp_path, caplog):
    file = write(tmp_path / "bag", arm(12_000), compression="STORAGE")
    file.write_bytes(file.read_bytes().replace(b"\x28\xb5\x2f\xfd", bytes(4), 1))
    signal = read(file)
    assert_arm(signal, range(12_000 - len(signal.values), 12_000))
    assert "left out damaged stretches: 1" in caplog.text


@pytest.mark.parametrize("last_joint", ["wrist", "w" * 500])
def test_two_topics_of_a_database_with_small_and_large_messages(tmp_path, last_joint):
    messages = [*arm(10_500), ("/joints", 10_500, joints(10_500, ("elbow", last_joint)))]
    messages[100:100] = [("/x", i, new("std_msgs/Float64", i / 2)) for i in range(3)]
    file = write(tmp_path / "bag", messages, "SQLITE3")
    elbow, x = open_recording(file).read([ELBOW, "/x"])
    assert_arm(elbow, range(10_501))
    assert x.values.tolist() == [0, 0.5, 1]
