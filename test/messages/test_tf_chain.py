import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation, Slerp

from fter_ros.messages.tf_chain import Chain, static_topic
from fter_ros.settings.declarations import Settings

START, SECOND = 100 * 10**9, 10**9


def planar(x=0.0, y=0.0, yaw=0.0):
    return x, y, 0.0, 0.0, 0.0, math.sin(yaw / 2), math.cos(yaw / 2)


def sent(name, rate, pose_at, start=0.0, end=4.0, ahead=0.0):
    """Return a link's messages, as the arrival, the name, the stamp and the pose."""
    return [(t, name, t + ahead, pose_at(t)) for t in np.arange(start, end, 1 / rate).tolist()]


def static(name, pose):
    return [(-1.0, name, None, pose)]


def play(chain, *links):
    """Return the samples' times in seconds, and their poses."""
    samples = []
    for arrival, name, stamp, pose in sorted((m for link in links for m in link), key=arrival_of):
        now = START + round(arrival * 1e9)
        if link := chain.link(*name.split(">"), now, is_static=stamp is None):
            chain.add(link, START + round((stamp or 0) * 1e9), pose)
        samples += chain.samples(now)
    return np.array([(t - START) / 1e9 for t, _ in samples]), np.array([p for _, p in samples])


def arrival_of(message):
    return message[0]


def between(parent, child):
    return Chain(Settings(parent_frame=parent, child_frame=child))


def texts(chain, seconds, is_stale=False):
    return [problem.text for problem in chain.problems(START + seconds * SECOND, is_stale)]


def matrix(pose):
    result = np.eye(4)
    result[:3, :3], result[:3, 3] = Rotation.from_quat(pose[3:]).as_matrix(), pose[:3]
    return result


@settings(derandomize=True, deadline=None, max_examples=25)
@given(st.integers(0, 10**6))
def test_any_two_frames_of_a_tree_compose_with_straight_lines_and_slerp(seed):
    random = np.random.default_rng(seed)
    parents = {child: int(random.integers(child)) for child in range(1, 7)}

    def motion():
        place, speed, turn, spin = random.normal(size=(4, 3))
        return lambda t: (
            *(place + speed * math.sin(t)).tolist(),
            *(Rotation.from_rotvec(turn + spin * t).as_quat() * random.choice([-1, 1])).tolist(),
        )

    top, end = random.choice(7, 2, replace=False).tolist()
    links = {
        child: sent(f"f{parent}>f{child}", random.uniform(10, 40), motion(), random.random() / 9, 1)
        if random.random() < 0.7 or child in (top, end)
        else static(f"f{parent}>f{child}", motion()(0))
        for child, parent in parents.items()
    }

    def in_root(frame, t):
        if not frame:
            return np.eye(4)
        stamps, poses = [m[2] for m in links[frame]], np.array([m[3] for m in links[frame]])
        pose = poses[0]
        if stamps[0] is not None:
            turn = Slerp(stamps, Rotation.from_quat(poses[:, 3:]))(
                np.clip(t, stamps[0], stamps[-1])
            )
            pose = [*(np.interp(t, stamps, poses[:, k]) for k in range(3)), *turn.as_quat()]
        return in_root(parents[frame], t) @ matrix(pose)

    times, poses = play(between(f"f{top}", f"f{end}"), *links.values())
    assert len(times) > 5 and (np.diff(times) > 0).all()
    for t, pose in zip(times[::3], poses[::3], strict=True):
        assert matrix(pose) == pytest.approx(
            np.linalg.inv(in_root(top, t)) @ in_root(end, t), abs=1e-6
        )


def test_a_single_link_is_handed_on_as_it_came():
    messages = [
        (0, "a>b", 2.0, planar(1)),
        (1, "a>b", 1.0, (math.inf,) * 7),
        (2, "a>b", 1.0, (0,) * 7),
    ]
    times, poses = play(between("", "b"), messages)
    assert (times.tolist(), poses.tolist()) == ([2, 1, 1], [list(m[3]) for m in messages])


@pytest.mark.parametrize("rate", [5, 50], ids=["slow", "sent again"])
def test_a_slow_link_makes_no_steps(rate):
    def lift(t):
        return planar(math.sin(math.floor(5 * t + 1e-6) / 5))

    links = sent("a>b", 100, planar, 0.003, 6), sent("b>c", rate, lift, end=6)
    times, poses = play(between("a", "c"), *links)
    later = times > 1.3
    assert np.diff(times[later]) == pytest.approx(0.2)
    assert poses[later, 0] == pytest.approx(times[later] + np.sin(times[later]), abs=1e-6)


def test_an_encoder_that_creeps_does_not_slow_the_chain():
    creeping = sent("b>c", 100, lambda t: planar(yaw=math.floor(10 * t) * 2 * math.pi / 4096))
    times, _ = play(between("a", "c"), sent("a>b", 100, planar), creeping)
    assert np.diff(times) == pytest.approx(0.01)


@pytest.mark.parametrize("odom", ["odom", "unusual"])
@pytest.mark.parametrize("drift", [0.0, 0.01])
@pytest.mark.parametrize(("rate", "ahead"), [(2, 0.0), (10, 0.0), (10, 0.5), (70, 0.0)])
def test_a_jump_falls_between_two_samples(odom, drift, rate, ahead):
    correction = sent(f"map>{odom}", rate, lambda t: planar(y=(t > 2.2) + drift * t), ahead=ahead)
    times, poses = play(between("map", "base"), correction, sent(f"{odom}>base", 50, planar, 0.007))
    steps = np.sort(np.diff(poses[:, 1]))
    assert steps[-1] > 0.99 and steps[-2] < 0.01
    assert poses[:, 0] == pytest.approx(times)
    if odom == "odom" and not drift:  # A localiser that stands still is not waited for.
        assert np.diff(times[times > 1]) == pytest.approx(0.02)


def test_a_link_that_stops_is_named_and_nothing_is_made_up_for_the_outage():
    chain, base = between("a", "c"), sent("a>b", 20, planar, end=3)
    play(chain, base, sent("b>c", 100, planar, end=1))
    assert texts(chain, 3) == ["stale: the link b -> c has stopped, so nothing is published"]
    times, _ = play(chain, sent("a>b", 20, planar, 3), sent("b>c", 100, planar, 3))
    assert min(times) >= 3 and len(times) > 15 and not texts(chain, 4)


@pytest.mark.parametrize("fault", [(1.0, planar()), (9.0, (math.nan,) * 7)], ids=["stuck", "NaN"])
def test_a_link_that_is_still_sent_but_of_no_use_is_named(fault):
    chain, faulty = between("a", "c"), [(t / 20, "b>c", *fault) for t in range(20, 80)]
    play(chain, sent("a>b", 20, planar), sent("b>c", 20, planar, end=1), faulty)
    assert "the link b -> c has stopped" in texts(chain, 4)[0]


def test_a_static_link_with_no_rotation_is_named():
    chain = between("a", "c")
    assert not len(play(chain, sent("a>b", 20, planar), static("b>c", (0.0,) * 7))[0])
    assert chain.why_empty() == "b -> c is not finite, or has no unit quaternion"


def test_it_follows_a_bag_that_loops():
    chain, links = between("a", "c"), (sent("a>b", 20, planar), sent("b>c", 50, planar))
    first, second = play(chain, *links), play(chain, *links)
    assert len(second[0]) >= len(first[0]) - 1
    assert second[1][:, 0] == pytest.approx(2 * second[0])


def test_a_frame_may_move_to_another_parent():
    chain = between("world", "box")
    hand = sent("world>hand", 50, planar)
    box = sent("world>box", 50, lambda t: planar(1), end=1) + sent(
        "hand>box", 50, lambda t: planar(), 1
    )
    times, poses = play(chain, hand, box)
    assert times[-1] > 3.9 and poses[-1, 0] == pytest.approx(times[-1])


def test_the_parent_that_is_taken_is_named():
    chain = between("", "c")
    play(chain, sent("a>b", 5, planar), sent("b>c", 5, planar))
    [text] = texts(chain, 4)
    assert text == "c is followed in its own parent, b: parent_frame can name another, such as a"


@pytest.mark.parametrize(
    ("frames", "expected"),
    [
        (("a", "y"), "a and y are not connected: no link joins their roots, a and x"),
        (("a", "q"), "a loop, q -> r -> p -> q"),
        (("a", "z"), "there is no frame z"),
        (("", "c"), "b -> c is static: parent_frame can name another, such as a"),
        (("", "a"), "set child_frame"),
        (("b", "b"), "two frames"),
    ],
)
def test_frames_that_give_nothing_say_why(frames, expected):
    chain = between(*frames)
    links = [sent(name, 5, planar, end=0.3) for name in ("a>b", "x>y", "p>q", "q>r", "r>p")]
    play(chain, static("b>c", planar()), *links)
    assert not len(play(chain, *links)[0]) and expected in chain.why_empty()


@settings(derandomize=True, deadline=None, max_examples=300)
@given(
    st.lists(
        st.tuples(
            st.floats(0, 3),
            st.sampled_from(["a>odom", "odom>b", "b>c", "c>a", "a>c", "b>b", ">c"]),
            st.sampled_from([None, -100.0, 0.0, 0.1, 0.2, 0.3, 1.0, 9.0, 1e6]),
            st.sampled_from(
                [planar(), planar(1, 2, 3), planar(1e308), (math.nan,) * 7, (0.0,) * 7]
            ),
        ),
        max_size=60,
    )
)
def test_any_messages_give_poses_or_a_reason(messages):
    chain = between("a", "c")
    _, poses = play(chain, messages)
    assert all(len(pose) == 7 for pose in poses) and chain.why_empty()


def test_static_transforms_are_beside_a_robots_own_tf():
    topics = ["/tf", "/robot/tf", "/mocap"]
    assert [*map(static_topic, topics)] == ["/tf_static", "/robot/tf_static", "/tf_static"]
