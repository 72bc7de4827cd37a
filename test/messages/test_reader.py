import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from message_kit import describe, new, reader, tf, transform

from fter_ros.core.errors import FterError
from fter_ros.messages.fields import field_at, locate
from fter_ros.messages.schema import paths_in
from fter_ros.stream.sources import POSE

SECOND = 10**9
XYZ = ("x", "y", "z")


def joints(second=1, effort=(), **positions):
    return new(
        "sensor_msgs/JointState",
        header__stamp__sec=second,
        name=list(positions),
        position=list(positions.values()),
        effort=effort,
    )


def paths(reading):
    return [source.name for source in reading.sources]


@pytest.mark.parametrize(
    ("type_name", "expected"),
    [
        ("std_msgs/Int32", ["data"]),
        ("sensor_msgs/Range", ["range"]),
        ("sensor_msgs/Temperature", ["temperature"]),
        ("sensor_msgs/MagneticField", [f"magnetic_field.{axis}" for axis in XYZ]),
        ("geometry_msgs/Vector3", list(XYZ)),
        ("geometry_msgs/PointStamped", [f"point.{axis}" for axis in XYZ]),
        (
            "geometry_msgs/WrenchStamped",
            [f"wrench.{part}.{axis}" for part in ("force", "torque") for axis in XYZ],
        ),
    ],
)
def test_the_type_decides_what_is_read(type_name, expected):
    assert paths(reader(type_name)) == expected


@pytest.mark.parametrize(
    ("type_name", "x"),
    [
        ("geometry_msgs/Pose", "position__x"),
        ("geometry_msgs/PoseStamped", "pose__position__x"),
        ("geometry_msgs/PoseWithCovarianceStamped", "pose__pose__position__x"),
        ("nav_msgs/Odometry", "pose__pose__position__x"),
        ("geometry_msgs/TransformStamped", "transform__translation__x"),
    ],
)
def test_a_pose_is_one_reading(type_name, x):
    poses = reader(type_name)
    assert [source.kind for source in poses.sources] == [POSE] and poses.has_pose
    assert poses.read(new(type_name, **{x: 2.0})) == [(0, [(2, 0, 0, 0, 0, 0, 0)])]


@pytest.mark.parametrize(
    "name", ["sensor_msgs/Imu", "sensor_msgs/Image", "geometry_msgs/PoseArray"]
)
def test_with_nothing_obvious_the_paths_are_listed(name):
    with pytest.raises(FterError, match=r"^fields: name what to read .* Valid paths: \w"):
        reader(name)


def test_a_part_of_a_message_stands_for_its_obvious_members():
    imu = reader("sensor_msgs/Imu", fields="angular_velocity")
    assert paths(imu) == [f"angular_velocity.{axis}" for axis in XYZ]


def test_every_element_of_an_array_is_read_up_to_the_limit():
    array = reader("std_msgs/Float64MultiArray")
    assert array.read(new(array.type_name, data=[1.0, 2.0])) == [(0, [1, 2])]
    assert array.read(new(array.type_name, data=[3.0])) == [(0, [3, None])]
    assert paths(array) == ["data[0]", "data[1]"] and not array.has_stamps
    with pytest.raises(FterError, match="over 256 numbers"):
        array.read(new(array.type_name, data=[0.0] * 257))


def test_joints_keep_their_places_as_others_appear():
    arm = reader("sensor_msgs/JointState")
    assert arm.read(joints(b=1.0, a=2.0, passive=math.nan)) == [(SECOND, [1, 2])]
    assert arm.read(joints(2, [7.0], c=3.0)) == [(2 * SECOND, [None, None, 3])]
    assert arm.read(joints(3, a=4.0, b=5.0)) == [(3 * SECOND, [5, 4, None])]
    assert arm.joints == {0: "b", 1: "a", 2: "c"}
    assert ([arm.positions[name] for name in "abc"], arm.efforts) == ([4, 5, 3], {"c": 7})


@settings(derandomize=True, deadline=None)
@given(st.lists(st.text("ab1 []./é", min_size=1, max_size=5), min_size=1, max_size=4, unique=True))
def test_the_path_of_any_joint_leads_back_to_it(names):
    arm = reader("sensor_msgs/JointState")
    message = new(arm.type_name, name=names, position=[float(k) for k in range(len(names))])
    assert arm.read(message) == [(0, message.position)]
    assert list(arm.joints.values()) == names
    assert [
        field_at(locate(p, arm.type_name, describe)).read(message) for p in paths(arm)
    ] == message.position


def test_joints_without_positions_say_so():
    arm = reader("sensor_msgs/JointState")
    assert arm.read(new(arm.type_name, name=["a"], velocity=[1.0])) == []
    assert "no finite position" in arm.why_empty()


def test_an_element_goes_by_its_own_name():
    poses = [new("lab/NamedPose", name=f"cf{k}", pose__position__x=float(k)) for k in (3, 2)]
    message = new("lab/NamedPoses", header__frame_id="world", header__stamp__sec=1, poses=poses)
    one = reader("lab/NamedPoses", fields="poses[cf2].pose.position.x")
    assert one.read(message) == [(SECOND, [2])]
    whole = reader("lab/NamedPoses", fields="poses[cf2]")
    assert whole.read(message)[0][1][0][0] == 2 and whole.frames() == ("world", "cf2")
    assert "poses[cf3].pose.position.x" in paths_in(message, whole.type_name, describe)


def test_a_list_of_names_wins_over_the_elements_frames():
    poses = [
        new("geometry_msgs/PoseStamped", header__frame_id=frame, pose__position__x=x)
        for frame, x in (("b", 1.0), ("a", 2.0))
    ]
    message = new("lab/Fleet", name=["a", "b"], poses=poses)
    assert reader("lab/Fleet", fields="poses[a].pose.position.x").read(message) == [(0, [1])]


def test_names_reach_into_the_parts_of_a_message():
    point = new("trajectory_msgs/JointTrajectoryPoint", positions=[1.0, 2.0])
    message = new("trajectory_msgs/JointTrajectory", joint_names=["a", "b"], points=[point])
    named = reader("trajectory_msgs/JointTrajectory", fields="points[0].positions[b]")
    assert named.read(message) == [(0, [2])]


def test_a_transform_is_chosen_by_its_frames_and_timed_by_its_own_header():
    base = reader("tf2_msgs/TFMessage", parent_frame="odom", child_frame="base")
    assert base.read(tf(transform("map", "base"))) == []
    assert base.why_empty().endswith(": map -> base")
    [(stamp, [pose])] = base.read(tf(transform("map", "odom"), transform("/odom", "/base", 3.0, 5)))
    assert (stamp, pose[0], base.frames()) == (5 * SECOND, 3, ("odom", "base"))
    assert base.read(tf(transform("map", "base", 9.0, 6))) == list(base.problems()) == []


def test_an_integer_id_chooses_an_element_and_a_shared_key_is_refused():
    def tracks(*seen):
        found = [new("lab/Track", id=number, label=label, x=x) for number, label, x in seen]
        return new("lab/Tracks", tracks=found)

    crowd = tracks((12, "person", 1.0), (-3, "dog", 2.0), (0, "person", 3.0))
    for path, x in {"'0'": 3, "0": 1, "'12'": 1, "-3": 2, "dog": 2}.items():
        assert reader("lab/Tracks", fields=f"tracks[{path}].x").read(crowd) == [(0, [x])]
    gone = reader("lab/Tracks", fields="tracks['7'].x")
    assert gone.read(crowd) == [] and gone.why_empty().endswith("-3, 0, 12, dog")
    with pytest.raises(FterError, match=r"2 elements of one message are tracks\[person\]"):
        reader("lab/Tracks", fields="tracks[person].x").read(crowd)


def test_tf_with_no_frame_lists_its_transforms():
    undecided = reader("tf2_msgs/TFMessage")
    assert undecided.read(tf(transform("odom", "base"))) == []
    assert "set child_frame" in undecided.why_empty() and "odom -> base" in undecided.why_empty()


def test_two_transforms_of_one_message_each_have_their_time():
    fields = [f"transforms[{name}].transform.translation.x" for name in "ab"]
    both = reader("tf2_msgs/TFMessage", fields=fields)
    message = tf(transform("odom", "b", 2.0, 7), transform("odom", "a", 1.0, 6))
    assert both.read(message) == [(6 * SECOND, [1, None]), (7 * SECOND, [None, 2])]
    assert both.read(tf(transform("odom", "b", 2.0, 8))) == [(8 * SECOND, [None, 2])]


def test_an_index_into_tf_gets_a_warning():
    [warning] = reader(
        "tf2_msgs/TFMessage", fields="transforms[0].transform.translation.x"
    ).problems()
    assert "child_frame" in warning.text


@pytest.mark.parametrize(
    ("field", "unit", "expected"),
    [
        ("taken", "ms", 3 * SECOND),
        ("ticks", "ns", 1_700_000_000_000_000_001),
        ("seconds", "ms", 1_500_000),
    ],
)
def test_the_time_may_come_from_a_field(field, unit, expected):
    counter = reader("lab/Counter", fields="count", time_field=field, time_unit=unit)
    message = new("lab/Counter", taken__sec=3, ticks=1_700_000_000_000_000_001, seconds=1.5)
    assert counter.has_stamps and counter.read(message) == [(expected, [0])]


def test_a_time_in_an_array_is_no_channel_and_may_be_zero_but_not_nan():
    array = reader("std_msgs/Float64MultiArray", time_field="data[0]")
    [(stamp, readings)] = array.read(new(array.type_name, data=[0.0, 5.0]))
    assert (bool(stamp), readings, paths(array)) == (True, [5], ["data[1]"])
    [(_, [reading])] = array.read(new(array.type_name, data=[math.nan, 5.0]))
    assert math.isnan(reading)


@pytest.mark.parametrize("field", ["tick", "header.frame_id", "poses"])
def test_a_wrong_time_field_is_refused(field):
    with pytest.raises(FterError, match=r"^time_field: "):
        reader("lab/NamedPoses", fields="poses[a]", time_field=field)
