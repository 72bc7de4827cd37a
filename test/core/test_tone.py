import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fter_ros.core.tone import ToneFinder

TIMES = np.arange(0, 14, 1 / 250)
NOISE = np.random.default_rng(0).normal(0, 1e-3, len(TIMES))
MOTION = np.sin(2 * TIMES) + 0.5 * np.cos(3.3 * TIMES) + NOISE


def found(values, times=TIMES):
    finder = ToneFinder()
    for value, dt in zip(values.tolist(), np.diff(times, prepend=times[0]), strict=True):
        if finder.take(value, dt):
            break
    return finder.tones


def tone(hertz, amplitude, times=TIMES):
    return amplitude * np.sin(2 * np.pi * hertz * times + 1)


@pytest.mark.parametrize("hertz", [9, 23.4, 50, 62.5, 110])
def test_a_tone_on_a_slow_motion_is_found(hertz):
    assert found(MOTION + tone(hertz, 0.04)) == pytest.approx([hertz], rel=0.005)


def test_a_wheel_with_an_eccentric_magnet_gets_both_harmonics():
    angle = 70 * TIMES + tone(11.14, 0.04) + tone(22.28, 0.02)
    assert found(np.round(angle * 650) / 650) == (11.1, 22.3)


def test_a_tone_is_found_in_uneven_samples():
    rng = np.random.default_rng(1)
    times = (TIMES + rng.uniform(-0.001, 0.001, len(TIMES)))[rng.random(len(TIMES)) > 0.05]
    assert found(np.sin(2 * times) + tone(20, 0.04, times), times) == (20,)


def test_a_tone_is_found_though_the_motion_pauses():
    assert found(np.clip(2 * np.sin(TIMES / 1.5), -1, 1) + NOISE + tone(30, 0.03)) == (30,)


NO_TONES = {
    "motion": MOTION,
    "sine": tone(20, 1) + NOISE,
    "gait": sum(tone(2.2 * k, 1 / k**2) for k in range(1, 9)) + NOISE,
    "walking away": TIMES + tone(1.8, 0.03) + tone(3.6, 0.01) + tone(5.4, 0.003) + NOISE,
    "faint tone": MOTION + tone(20, 0.002),
    "chirp": MOTION + 0.04 * np.sin(2 * np.pi * (10 * TIMES + TIMES**2)),
    "brief tone": MOTION + tone(20, 0.04) * (TIMES < 3),
    "slow counts": np.round(17.3 * TIMES),
    "fast counts": np.round(1017.3 * TIMES),
    "repeats": np.repeat(MOTION[::5], 5),
    "wraps": (60 * TIMES) % (2 * np.pi) + NOISE,
    "random walk": np.cumsum(NOISE),
}


@pytest.mark.parametrize("name", NO_TONES)
def test_nothing_else_is_a_tone(name):
    assert found(NO_TONES[name]) == ()


def test_healthy_recordings_have_no_tone(recordings):
    paths = [path for path in (recordings / "healthy").glob("*.csv") if path.stem != "index"]
    if not paths:
        pytest.skip("FTER_RECORDINGS has no folder named healthy")
    for path in paths:
        times, values = np.loadtxt(path, delimiter=",", skiprows=1).T
        assert found(values, times) == (), path.name


@given(st.lists(st.tuples(st.floats(), st.floats(0, 1e10)), min_size=1, max_size=9))
def test_any_readings_are_taken_and_give_real_frequencies(samples):
    finder = ToneFinder()
    for value, dt in samples * 70:
        finder.take(value, dt)
    assert all(0 < hertz < np.inf for hertz in finder.tones)
