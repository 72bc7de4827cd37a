import numpy as np
import pytest
import yaml
from scipy.spatial.transform import Rotation
from stream_driver import EPOCH, MS, SECOND, Driver, Sample, sensor, wave

from fter_ros.stream.sources import POSE, Source

PERIOD = 5 * MS


def shaken(hertz=17.0, amplitude=0.02, motion=wave):
    rng = np.random.default_rng(0)
    return lambda t: (
        motion(t)
        + amplitude * np.sin(2 * np.pi * hertz * (t - EPOCH) / SECOND)
        + rng.normal(0, 1e-4)
    )


def advised(driver):
    return yaml.safe_load(driver.problems()["tone"].rpartition("set notch to ")[2])


def set_notch(driver, notch):
    stream = driver.stream
    stream.reconfigure(stream.settings.updated({"notch": notch}), stream.phase)


@pytest.mark.parametrize("discretization", ["auto", "fter_p"])
@pytest.mark.parametrize("sampling", ["interpolate", "on_message"])
def test_following_the_hint_live_cuts_the_error_and_ends_the_hint(discretization, sampling):
    signal = shaken()
    driver = Driver(tau=0.005, discretization=discretization, sampling=sampling)
    driver.play(sensor(0, 8, PERIOD, signal))
    assert advised(driver) == [17.0]
    set_notch(driver, advised(driver))
    driver.play(sensor(8, 17, PERIOD, signal))
    assert driver.velocity_error(11) < driver.velocity_error(4, 8) / 4
    assert driver.problems() == {}


def test_the_hint_keeps_the_notch_that_is_set_and_covers_every_joint():
    first, second = shaken(50, motion=shaken(17)), shaken(31)
    samples = [
        Sample(now, [value, second(stamp)], stamp)
        for now, [value], stamp in sensor(0, 11, PERIOD, first)
    ]
    driver = Driver(discretization="auto", fields=("hip", "knee"), tau=0.005, notch=[50]).play(
        samples
    )
    assert "hip, knee" in driver.problems()["tone"]
    assert advised(driver) == [17.0, 31.0, 50.0]


def test_the_hint_ends_with_the_tone():
    driver = Driver(discretization="auto", tau=0.005).play(sensor(0, 8, PERIOD, shaken()))
    assert "tone" in driver.problems()
    assert "tone" not in driver.play(sensor(8, 14, PERIOD, shaken(amplitude=0))).problems()


def test_a_wheel_that_wraps_is_told_of_its_ripple_and_loses_it():
    def reading(t):
        angle = 60 * (t - EPOCH) / SECOND + wave(t) / 10
        return round(angle + 0.02 * np.sin(angle), 3) % (2 * np.pi)

    def error(driver):
        times, estimates = driver.play(sensor(0, 9, 2 * MS, reading)).between(5)
        return np.std(estimates[:, 1] - wave(times, 1) / 10)

    settings = {"discretization": "auto", "tau": 0.002, "wrap": 2 * np.pi, "screening": False}
    plain = Driver(**settings)
    before = error(plain)
    assert error(Driver(**settings, notch=advised(plain))) < before / 10


def test_screening_still_sees_a_wild_reading_and_a_jump():
    def faulty(t):
        return wave(t) + (t == EPOCH + 3 * SECOND) + 2 * (t > EPOCH + 4 * SECOND)

    driver = Driver(discretization="auto", tau=0.005, notch=[17]).play(
        sensor(0, 6, PERIOD, shaken(motion=faulty))
    )
    assert (driver.counts.outliers, driver.counts.jumps) == (1, 1)
    assert driver.velocity_error(4.2) < 0.05


def test_a_spinning_pose_loses_its_vibration_on_every_axis():
    rng, seconds = np.random.default_rng(0), np.arange(0, 9, 0.005)
    way = 3 * seconds + np.sin(seconds)
    shake = 0.03 * np.sin(2 * np.pi * 11 * seconds)[:, None] * [1, -2, 1.5]
    velocity, spin = np.array([1.0, 0.5, -0.3]), np.array([0.6, -1.0, 3.0])
    wobble = Rotation.from_rotvec(shake + rng.normal(0, 1e-4, shake.shape))
    attitudes = (Rotation.from_rotvec(np.outer(way, spin)) * wobble).as_quat()
    attitudes *= rng.choice([-1, 1], (len(seconds), 1))
    positions = np.outer(way, velocity) + shake + rng.normal(0, 1e-4, shake.shape)
    stamps = range(EPOCH, EPOCH + 9 * SECOND, PERIOD)
    poses = np.hstack([positions, attitudes]).tolist()

    def played(notch):
        driver = Driver(discretization="auto", tau=0.005, notch=notch)
        driver.stream.set_input([Source("", POSE)], True)
        driver.play([Sample(t + MS, [pose], t) for t, pose in zip(stamps, poses, strict=True)])
        times, estimates = driver.between(4)
        truth = np.outer(3 + np.cos((times - EPOCH) / SECOND), [*velocity, *spin])
        return driver, np.sqrt(np.mean((estimates[:, 1::3] - truth) ** 2, axis=0))

    plain, before = played([])
    assert (played(advised(plain))[1] < before / 5).all()


@pytest.mark.parametrize("hertz", [13, 17, 24, 31, 40])
def test_the_notch_sets_in_without_a_jump(hertz):
    driver = Driver(discretization="auto", tau=0.005, notch=[hertz])
    assert driver.play(sensor(0, 1, PERIOD, shaken(hertz))).counts.jumps == 0
