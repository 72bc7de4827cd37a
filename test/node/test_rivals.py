import numpy as np
import pytest

from fter_ros.node.rivals import Rivals


def contradicted(*publishers, numbered=True, seconds=10):
    """Each publisher is its rate, its first number, and its readings as a function of time."""
    random = np.random.default_rng(0)
    messages = [
        (time, first + k, readings(time, random))
        for rate, first, readings in publishers
        for k in range(seconds * rate)
        for time in [k / rate + random.uniform(0, 1e-3)]
    ]
    rivals, reviews, found = Rivals(len(publishers)), 0, set()
    for time, number, readings in sorted(messages, key=lambda message: message[0]):
        while reviews < time * 10:
            rivals.review()
            found.update(rivals.contradicted())
            reviews += 1
        rivals.add(
            number if numbered else None, {i: r for i, r in enumerate(readings) if r is not None}
        )
    return found


def joint(time, random, offset=0.0):
    return offset + np.sin(time) + random.normal(0, 0.01)


def both(offset):
    return lambda time, random: [joint(time, random), joint(time, random, offset)]


@pytest.mark.parametrize(("rate", "first"), [(50, 1), (50, 900), (13, 1), (1, 1), (200, 1)])
def test_only_the_source_that_differs_is_contradicted(rate, first):
    assert contradicted((50, 1, both(0.0)), (rate, first, both(0.5))) == {1}


def test_publishers_that_alternate_need_no_numbers():
    assert contradicted((50, 1, both(0.0)), (50, 1, both(0.5)), numbered=False) == {1}


@pytest.mark.parametrize("numbered", [True, False])
def test_halves_of_an_arm_and_exact_copies_are_fine(numbered):
    def left(time, random):
        return [joint(time, random), None]

    def right(time, random):
        return [None, joint(time, random, 5.0)]

    def pose(time, random):
        return [(round(time, 2), 0.0, 0.0, 0.0, 0.0, 0.0, 1.0)]

    assert not contradicted((50, 1, left), (50, 1, right), numbered=numbered, seconds=60)
    assert not contradicted((50, 1, pose), (50, 7, pose), numbered=numbered)


def encoder(time, random):
    """At rest on the edge between two counts."""
    return round(random.normal(0.5, 0.2)) * 0.0015


def shaken(time, random):
    return np.sin(2 * np.pi * 50 * time) + random.normal(0, 0.01)


@pytest.mark.parametrize("sensor", [encoder, shaken])
@pytest.mark.parametrize("gripper_joint", [[0.02], []], ids=["read", "not read"])
def test_an_arm_and_a_gripper_need_no_numbers(sensor, gripper_joint):
    arm = 150, 1, lambda time, random: [sensor(time, random), None]
    gripper = 5, 1, lambda time, random: [None, *gripper_joint]
    assert not contradicted(arm, gripper, numbered=False, seconds=30)


def test_an_encoder_that_flickers_beside_a_silent_publisher_is_fine():
    arm = 100, 1, lambda time, random: [encoder(time, random)]
    assert not contradicted(arm, (0, 1, None), numbered=False, seconds=30)


def test_a_slow_publisher_of_more_joints_is_noticed_without_numbers():
    arm = 100, 1, lambda time, random: [joint(time, random, 3.0), None]
    zeros = 10, 1, lambda time, random: [0.0, 0.0]
    assert contradicted(arm, zeros, numbered=False) == {0}
