"""What a name stands for in a bag: whole topics, elements by name, and the sensor's own time."""

import math

import numpy as np
import pytest
from test_bag_forms import PERIOD, START, STORE, arm, header, joints, new, typesys, write

from fter_ros.core.errors import FterError
from fter_ros.recordings import TableOptions, open_recording

for name, text in {
    "Reading": "uint32 millis\nbuiltin_interfaces/Time measured\nfloat32 value",
    "NamedPose": "string name\ngeometry_msgs/Pose pose",
    "Track": "std_msgs/Header header\nint32 id\nfloat64 x",
    "Tracks": "Track[] tracks",
    "Tag": "string name\nfloat64 x",
    "Tags": "Tag[] tags",
    "Swarm": "std_msgs/Header header\nNamedPose[] poses",
}.items():
    STORE.register(typesys.get_types_from_msg(text, f"test_msgs/msg/{name}"))
LEVEL = new("geometry_msgs/Quaternion", 0.0, 0.0, 0.0, 1.0)


def transforms(i, *frames):
    """Each of the frames is a parent, a child and an x."""
    stamped = []
    for parent, child, x in frames:
        head = header(START + i * PERIOD - len(child))
        head.frame_id = parent
        moved = new("geometry_msgs/Transform", new("geometry_msgs/Vector3", x, 0.0, 0.0), LEVEL)
        stamped.append(new("geometry_msgs/TransformStamped", head, child, moved))
    return "/tf", i, new("tf2_msgs/TFMessage", stamped)


def read(file, *names, options=TableOptions(), **given):  # noqa: B008
    return open_recording(file, options, given).read(names)


@pytest.mark.parametrize("little_endian", [True, False])
def test_a_topic_of_joints_gives_each_that_has_a_sensor(tmp_path, little_endian):
    orders = [("elbow", "wrist", "blind"), ("thumb", "elbow")]
    messages = [("/joints", i, joints(i, orders[i % 2])) for i in range(10)]
    for _, i, message in messages[::2]:
        message.position[2], message.effort = math.nan, np.array([i + 0.5, 0, 0])
    elbow, wrist, thumb = read(
        write(tmp_path / "bag", messages, little_endian=little_endian), "/joints"
    )
    assert [s.name for s in (elbow, thumb)] == [
        f"/joints:position[{n}]" for n in ("elbow", "thumb")
    ]
    assert (elbow.values.tolist(), wrist.values.tolist()) == ([*range(10)], [0, -2, -4, -6, -8])
    np.testing.assert_array_equal(elbow.efforts[:3], [0.5, math.nan, 2.5])


def test_a_topic_alone_takes_the_fields_of_a_parameter_file_if_it_has_them(tmp_path):
    file = write(tmp_path / "bag", [*arm(5), ("/x", 0, new("std_msgs/Float64", 1.5))])
    signals = read(file, "/joints", "/x", fields=("position[elbow]",))
    assert [signal.name for signal in signals] == ["/joints:position[elbow]", "/x"]
    assert len(read(file, "/joints", fields=("data",))) == 2


def test_arrays_and_obvious_members_need_no_path(tmp_path):
    layout = new("std_msgs/MultiArrayLayout", [], 0)
    messages = [
        ("/array", 0, new("std_msgs/Int16MultiArray", layout, np.array([4, -5], np.int16))),
        ("/range", 0, new("sensor_msgs/Range", header(1), 0, 0.1, 0.0, 9.0, 2.5, 0.25)),
    ]
    signals = read(write(tmp_path / "bag", messages), "/array", "/range")
    assert {signal.name: signal.values.tolist() for signal in signals} == {
        "/array:data[0]": [4],
        "/array:data[1]": [-5],
        "/range:range": [2.5],
    }


@pytest.fixture
def tf(tmp_path):
    """Two frames of equal length, so that only their names tell the messages apart."""
    sent = [
        [("odom", "base", 1.0)],
        [("map", "odom", 2.0)],
        [("map", "odom", 2.0), ("odom", "base", 1.0)],
    ]
    return write(tmp_path / "bag", [transforms(i, *sent[i % 3]) for i in range(30)])


def test_a_transform_is_chosen_by_its_frames(tf, caplog):
    [pose] = read(tf, "/tf", child_frame="base", parent_frame="odom")
    assert pose.values.tolist() == [[1, 0, 0, 0, 0, 0, 1]] * 20
    assert (pose.frames, set(pose.received - pose.stamps)) == (("odom", "base"), {4})
    [x] = read(tf, "/tf:transforms[odom].transform.translation.x")
    assert x.values.tolist() == [2] * 20
    assert not caplog.text
    read(tf, "/tf:transforms[0].transform.translation.x")
    assert "an index into transforms mixes the frames" in caplog.text


@pytest.mark.parametrize(
    "given", [{}, {"child_frame": "arm"}, {"child_frame": "base", "parent_frame": "moon"}]
)
def test_frames_that_choose_no_transform_show_those_there_are(tf, given):
    with pytest.raises(FterError, match=r"--child-frame.*map -> odom, odom -> base"):
        read(tf, "/tf", **given)


def test_the_list_shows_frames_and_names(fter, tf, tmp_path):
    output = fter("list", tf)[1]
    assert "odom -> base, map -> odom" in output
    assert "/tf:transforms[base].transform.rotation.yaw 20 " in " ".join(output.split())
    assert "wrist, elbow" in fter("list", write(tmp_path / "arm", arm(3)))[1]


def test_an_element_is_found_by_its_name_wherever_it_stands(tmp_path):
    def swarm(i):
        places = {"cf1": -1.0, "cf2": float(i)}
        poses = [
            new("test_msgs/NamedPose", n, new("geometry_msgs/Pose", point(x), LEVEL))
            for n, x in sorted(places.items(), reverse=i % 2)
        ]
        return "/poses", i, new("test_msgs/Swarm", header(START + i), poses)

    def point(x):
        return new("geometry_msgs/Point", x, 0.0, 0.0)

    file = write(tmp_path / "bag", [swarm(i) for i in range(9)])
    x, pose = read(file, "/poses:poses[cf2].pose.position.x", "/poses:poses[cf2]")
    assert x.values.tolist() == pose.values[:, 0].tolist() == list(range(9))


@pytest.mark.parametrize("little_endian", [True, False])
def test_an_element_is_found_by_its_id_and_a_shared_key_is_not_offered(
    fter, tmp_path, little_endian
):
    def tracks(i):
        seen = sorted([(7, float(i)), (12, -1.0)][: 1 + (i > 3)], reverse=i % 2)
        found = [new("test_msgs/Track", header(START + i), *track) for track in seen]
        return "/tracks", i, new("test_msgs/Tracks", found)

    def tags(i):
        found = [new("test_msgs/Tag", name, 0.0) for name in ["own", "twin", "twin"][: 2 + i]]
        return "/tags", i, new("test_msgs/Tags", found)

    messages = [*map(tracks, range(9)), *map(tags, range(2))]
    file = write(tmp_path / "bag", messages, little_endian=little_endian)
    x, number = read(file, "/tracks:tracks['7'].x", "/tracks:tracks['12'].id")
    assert (x.values.tolist(), number.values.tolist()) == ([*range(9)], [12] * 5)
    listed = fter("list", file)[1]
    assert "tracks['12'].x" in listed and "tags[own].x" in listed and "twin" not in listed
    with pytest.raises(FterError, match="2 elements of one message"):
        read(file, "/tags:tags[twin].x")


def test_a_chain_is_composed_and_its_stale_link_is_named(fter, tmp_path, caplog):
    messages = [transforms(i, ("odom", "base", i / 100)) for i in range(200)]
    messages += [transforms(i, ("base", "hand", i / 50)) for i in range(0, 100, 2)]
    messages += [("/tf_static", *transforms(0, ("hand", "tool", 0.5), ("base", "eye", 7.0))[1:])]
    file = write(tmp_path / "bag", sorted(messages, key=lambda message: message[1]))
    [pose] = read(file, "/tf", parent_frame="odom", child_frame="tool")
    assert pose.values[:, 0] == pytest.approx(0.5 + 0.03 * np.arange(2, 100, 2))
    assert caplog.text.count("the link base -> hand has stopped") == 1
    tree = "\n  odom\n    base\n      eye  (/tf_static)\n      hand\n        tool  (/tf_static)\n"
    assert tree in fter("list", file)[1]


@pytest.fixture
def late(tmp_path):
    """A ramp of 2 a second, measured every 10 ms and received in clumps."""
    messages = []
    for i in range(300):
        reading = new("test_msgs/Reading", 500 + 10 * i, header(START + i * PERIOD).stamp, i / 50)
        messages.append(("/sensor", i - i % 4 + 4, reading))
    return write(tmp_path / "bag", [*messages, *arm(5)])


def test_the_sensors_own_time_is_a_stamp_or_a_number(late, caplog):
    [stamped] = read(late, "/sensor:value", time_field="measured")
    assert stamped.stamps.tolist() == [START + i * PERIOD for i in range(300)]
    unit = TableOptions(time_unit="ms")
    counted, other = read(
        late, "/sensor:value", "/joints:position[0]", options=unit, time_field="millis"
    )
    assert counted.stamps.tolist() == [(50 + i) * PERIOD for i in range(300)]
    assert other.stamps[0] == START - 7
    assert not caplog.text
    read(late, "/sensor:value", time_field="millis")
    assert "see --time-unit" in caplog.text
    with pytest.raises(FterError, match="--time-field: 'milis'"):
        read(late, "/sensor:value", time_field="milis")


def test_a_time_field_comes_from_flags_or_from_a_parameter_file(fter, late, tmp_path):
    params, out = tmp_path / "params.yaml", tmp_path / "out.csv"
    params.write_text("/**:\n  ros__parameters: {time_field: millis, time_unit: ms}\n")
    for flags in (["--params", params], ["--time-field", "millis", "--time-unit", "ms"]):
        listed = " ".join(fter("list", late, *flags)[1].split())
        assert "/sensor:value 300 100.0 0.000 0 10.0 0 millis" in listed
        assert fter("run", late, "--signal", "/sensor:value", "-o", out, *flags)[0] == 0
        rates = np.loadtxt(out, delimiter=",", skiprows=1)[-100:, 2]
        assert rates == pytest.approx(2, abs=0.02)
