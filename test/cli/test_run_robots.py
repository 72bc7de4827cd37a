"""Joints and poses through `fter run`, with no settings."""

import math
from collections import defaultdict

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

POSE = ("x", "y", "z", "qx", "qy", "qz", "qw")


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    pytest.importorskip("rosbags")
    pytest.importorskip("mcap")
    from fter_ros.cli.main import main

    path = tmp_path_factory.mktemp("sample") / "sample.mcap"
    assert main(["sample", str(path)]) == 0
    return path


@pytest.fixture
def run(fter, tmp_path):
    """Run the command, and return the columns of its CSV or the messages of its MCAP."""

    def run(recording, *flags, to="out.csv"):
        status, _, errors = fter("run", recording, *flags, "-o", tmp_path / to)
        assert status == 0, errors
        if to.endswith(".mcap"):
            return messages_of(tmp_path / to)
        titles = (tmp_path / to).read_text().partition("\n")[0].split(",")
        numbers = np.genfromtxt(tmp_path / to, delimiter=",", skip_header=1)
        return dict(zip(titles, numbers.T, strict=True))

    return run


def messages_of(path):
    from rosbags.highlevel import AnyReader

    topics = defaultdict(list)
    with AnyReader([path]) as reader:
        for connection, _, data in reader.messages():
            topics[connection.topic].append(reader.deserialize(data, connection.msgtype))
    return topics


def vector(columns, name):
    """Return the three columns of a vector, from where any estimator has settled."""
    return np.column_stack([columns[f"{name}.{axis}"] for axis in "xyz"])[150:]


def assert_near(values, expected, rms):
    assert np.sqrt(np.mean((values - expected) ** 2)) < rms


@pytest.mark.parametrize(
    ("tilt", "rate"), [(0.01, [0, 0.5, 0]), (math.pi / 6, [0, 0, 1.0])], ids=["vertical", "tilted"]
)
def test_body_rates_of_a_spin_through_any_attitude(run, write_log, tilt, rate):
    t = np.arange(1200) / 100
    q = (Rotation.from_rotvec([tilt, 0, 0]) * Rotation.from_rotvec(np.outer(t, rate))).as_quat()
    q[::7] *= -1
    log = write_log(time=t, **dict(zip(POSE[3:], q.T, strict=True)))
    rates = vector(run(log, "--pose", "qx,qy,qz,qw"), "pose/body_twist.angular")
    assert np.abs(rates - rate).max() < 0.005


@pytest.mark.parametrize("columns", [",".join(POSE), "x,y,yaw", "x,y,yaw_deg"])
def test_a_base_on_a_circle_drives_forward_in_its_own_frame(run, write_log, columns):
    t = np.arange(750) / 50
    zero, yaw = 0 * t, t / 2
    pose = 2 * np.sin(yaw), 2 - 2 * np.cos(yaw), zero, zero, zero, np.sin(yaw / 2), np.cos(yaw / 2)
    angles = {"yaw": (yaw + math.pi) % math.tau - math.pi, "yaw_deg": np.degrees(yaw)}
    table = run(
        write_log(time=t, **dict(zip(POSE, pose, strict=True)), **angles), "--pose", columns
    )
    assert_near(vector(table, "pose/body_twist.linear"), [1, 0, 0], 0.005)
    assert_near(vector(table, "pose/body_twist.angular"), [0, 0, 0.5], 0.005)
    assert_near(vector(table, "pose/body_accel.linear"), [0, 0.5, 0], 0.05)


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ("x,y", "--pose takes"),
        ("x,y,z", "'z' does not look like a yaw"),
        ("x,y,z,qx", "no unit quaternion"),
        ("x,y,z,qw,qx,qy,qz", "write x,y,z,qx,qy,qz,qw"),
    ],
)
def test_columns_that_are_no_pose_are_refused(fter, write_log, tmp_path, columns, message):
    t = np.arange(50) / 50
    log = write_log(time=t, **{name: 0 * t + (name in ("x", "y", "qw")) for name in POSE})
    status, _, errors = fter("run", log, "--pose", columns, "-o", tmp_path / "out.csv")
    assert (status, message in errors) == (2, True)


def test_a_row_that_lacks_part_of_the_pose_is_no_sample(run, tmp_path):
    rows = [f"{i / 100},{i / 50},{'' if i % 9 == 4 else 0},0\n" for i in range(400)]
    (tmp_path / "gaps.csv").write_text("time,x,y,yaw\n" + "".join(rows))
    table = run(tmp_path / "gaps.csv", "--pose", "x,y,yaw")
    assert_near(vector(table, "pose/body_twist.linear"), [2, 0, 0], 0.01)


@pytest.mark.parametrize(
    ("name", "flags"), [("/mocap/pose", []), ("/tf", ["--child-frame", "base_link"])]
)
def test_a_pose_in_a_bag_gives_the_same_twist_as_columns_and_as_messages(run, sample, name, flags):
    table = run(sample, "--signal", name, "--stddev", *flags)
    assert_near(vector(table, f"{name}/body_twist.linear"), [1, 0, 0], 0.05)
    assert_near(vector(table, f"{name}/body_twist.angular"), [0, 0, 0.5], 0.05)
    topics = run(sample, "--signal", name, *flags, to="out.mcap")
    ends = ("", "/stamped", "/stddev", "/odom", "/twist_with_covariance", "/twist", "/accel")
    assert {topic: len(sent) for topic, sent in topics.items()} == {
        f"/derivatives{end}": len(table["time"]) for end in ends
    }
    odom = topics["/derivatives/odom"][-1]
    assert odom.header.frame_id == ("odom" if flags else "world")
    assert odom.child_frame_id == topics["/derivatives/twist"][-1].header.frame_id == "base_link"
    assert odom.twist.twist.linear.x == pytest.approx(table[f"{name}/body_twist.linear.x"][-1])
    bar = table[f"{name}/body_twist.linear.y_stddev"][-1]
    assert odom.twist.covariance[7] == pytest.approx(bar**2)
    accel = topics["/derivatives/accel"][-1].accel
    assert accel.linear.y == pytest.approx(table[f"{name}/body_accel.linear.y"][-1])


def test_error_bars_follow_the_columns_that_there_are_without_them(run, sample):
    plain, barred = (run(sample, "--signal", "encoder", *flags) for flags in ([], ["--stddev"]))
    assert list(plain) == ["time", "encoder/d0", "encoder/d1", "encoder/d2"]
    assert list(barred) == [*plain, *(f"encoder/d{i}_stddev" for i in range(3))]
    assert barred["encoder/d1"].tolist() == plain["encoder/d1"].tolist()
    sent = run(sample, "--signal", "encoder", to="out.mcap")["/derivatives/stddev"]
    assert [message.data[1] for message in sent] == barred["encoder/d1_stddev"].tolist()
    assert (barred["encoder/d1_stddev"] > 0).all()


def test_a_joint_that_falls_silent_leaves_the_others(run, tmp_path):
    pytest.importorskip("rosbags")
    from fter_ros.recordings.bag_output import LIBRARY, write_bag

    def message(i):
        names, header = ["wheel", "gripper"][: 1 + (i < 300)], LIBRARY.header()
        header.stamp.sec, header.stamp.nanosec = divmod(time := 10**9 + i * 10**7, 10**9)
        position, effort = (np.array(a[: len(names)]) for a in ([i / 50, 7.0], [i + 0.5, 0.0]))
        members = {"position": position, "velocity": np.empty(0), "effort": effort}
        return (
            "/j",
            time,
            LIBRARY.new("sensor_msgs/JointState", header=header, name=names, **members),
        )

    bag = tmp_path / "joints.mcap"
    write_bag(bag, {"/j": "sensor_msgs/msg/JointState"}, map(message, range(600)))
    table = run(bag, "--signal", "/j")
    assert table["/j:position[wheel]/d1"][-1] == pytest.approx(2, abs=0.01)
    assert table["time"][-1] == pytest.approx(6.99)
    assert np.isnan(table["/j:position[gripper]/d0"][-1])
    topics = run(bag, "--signal", "/j", to="out.mcap")
    early, last = (topics["/derivatives/joint_states"][i] for i in (200, -1))
    assert (early.name, last.name) == (["wheel", "gripper"], ["wheel"])
    assert (last.position.tolist(), last.effort.tolist()) == ([599 / 50], [599.5])
    assert last.velocity[0] == table["/j:position[wheel]/d1"][-1]
    assert len(topics["/derivatives"]) == np.isfinite(table["/j:position[gripper]/d0"]).sum()


@pytest.mark.parametrize(
    ("name", "message"), [("/joint_states", "position[elbow]"), ("/mocap/pose", "a whole pose")]
)
def test_a_command_that_takes_one_number_asks_for_one(fter, sample, name, message):
    status, _, errors = fter("evaluate", sample, "--signal", name)
    assert (status, message in errors) == (2, True)


def test_the_sample_never_replaces_a_recording(fter, tmp_path):
    (tmp_path / "mine.mcap").write_text("precious")
    assert fter("sample", tmp_path / "mine.mcap")[0] == 2
    assert (tmp_path / "mine.mcap").read_text() == "precious"


def test_smooth_gives_the_same_rows_with_less_error(run, write_log):
    t = np.arange(1000) / 100
    angle = 4 * t + np.sin(2 * t) + np.random.default_rng(0).normal(0, 0.003, len(t))
    angle[300] += 1
    flags = write_log(time=t, x=angle % math.tau), "--signal=x", f"--wrap={math.tau}", "--stddev"
    causal, smooth = run(*flags, "--tau=0.007"), run(*flags, "--tau=0.007", "--smooth")
    assert list(smooth) == list(causal)
    assert np.array_equal(smooth["time"], causal["time"])
    errors = [np.abs(c["x/d1"] - 4 - 2 * np.cos(2 * c["time"])) for c in (smooth, causal)]
    assert errors[0].mean() < 0.2 * errors[1].mean()
    assert np.mean(errors[0] < 2 * smooth["x/d1_stddev"]) > 0.93
    assert_near(smooth["x/d0"], 4 * smooth["time"] + np.sin(2 * smooth["time"]), 0.001)


def test_under_hold_smooth_takes_a_silence_for_rest(run, write_log):
    t = np.arange(900) / 100
    t = t[(t < 3) | (t >= 6)]
    log = write_log(time=t, x=1 - np.cos(math.tau * t))
    columns = run(log, "--signal=x", "--sampling=hold", "--smooth")
    t = columns["time"]
    speed = np.where((t < 3) | (t >= 6), math.tau * np.sin(math.tau * t), 0)
    assert np.sum((t > 3) & (t < 6)) > 290
    assert_near(columns["x/d1"], speed, 0.05)


def test_smooth_follows_a_pose_through_a_relocalisation(run, write_log):
    t, random = np.arange(800) / 100, np.random.default_rng(0)
    heading = t + 0.3 * np.sin(2 * t)
    moved = Rotation.from_rotvec(np.outer(t > 4, [0, 0, 1.0]))
    attitude = moved * Rotation.from_rotvec(np.outer(heading, [0, 0, 1]))
    position = moved.apply(np.column_stack([np.sin(heading), -np.cos(heading), 0 * t]))
    position += np.outer(t > 4, [3, 2, 0]) + random.normal(0, 0.001, (len(t), 3))
    measured = attitude * Rotation.from_rotvec(random.normal(0, 0.002, (len(t), 3)))
    log = write_log(time=t, **dict(zip(POSE, np.c_[position, measured.as_quat()].T, strict=True)))
    columns = run(log, "--pose", ",".join(POSE), "--smooth")
    name = next(title for title in columns if "body_twist" in title).partition("/")[0]
    rows = np.rint(columns["time"] * 100).astype(int)
    rate = (1 + 0.6 * np.cos(2 * t))[rows[150:]]
    assert_near(vector(columns, f"{name}/body_twist.linear"), np.outer(rate, [1, 0, 0]), 0.005)
    assert_near(vector(columns, f"{name}/body_twist.angular"), np.outer(rate, [0, 0, 1]), 0.005)
    found = Rotation.from_quat(
        np.column_stack([columns[f"{name}/orientation.{a}"] for a in "xyzw"])
    )
    assert_near((attitude[rows].inv() * found).magnitude(), 0, 0.0017)  # Half of the noise.


def test_smooth_writes_joints_to_a_bag(run, sample):
    flags = sample, "--signal", "/joint_states"
    causal, smooth = (
        np.array([m.velocity for m in run(*flags, *more, to=to)["/derivatives/joint_states"]])
        for more, to in (([], "causal.mcap"), (["--smooth"], "smooth.mcap"))
    )
    assert_near(smooth, causal, 0.1 * np.std(causal))
    assert np.std(np.diff(smooth, 2, axis=0)) < 0.3 * np.std(np.diff(causal, 2, axis=0))


def test_smooth_says_that_it_replaces_a_scheme(fter, write_log, tmp_path):
    t = np.arange(100) / 100
    flags = "run", write_log(time=t, x=t**2), "--signal=x", "--smooth", "-o", tmp_path / "out.csv"
    assert "--smooth takes the place of fter_p" in fter(*flags, "--lipschitz=5")[2]
    status, _, errors = fter(*flags, "--lipschitz=5", "--order=4")
    assert status
    assert "lower --order" in errors
