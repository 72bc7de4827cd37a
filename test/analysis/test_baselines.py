"""The baselines are what their names say, are causal, and get their best setting."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import linalg, signal

from fter_ros.analysis.evaluation import filters
from fter_ros.analysis.evaluation.baselines import BASELINES, Baseline, BaselineSearch
from fter_ros.analysis.evaluation.search import scan
from fter_ros.analysis.evaluation.task import Scoring, prepare
from fter_ros.analysis.evaluation.trial import rms
from fter_ros.recordings.signal import Signal
from fter_ros.settings.declarations import SAMPLINGS, Settings

NOISE = np.random.default_rng(0).normal(size=1000)
REGULAR = np.arange(1000) / 100
JITTERED = REGULAR + np.random.default_rng(1).uniform(0, 0.008, 1000)
DEFENCES = {
    "kalman_clipped": {"clip": 0.05},
    "kalman_median": {"median": 5},
    "kalman_notched": {"notches": (30.0,), "notch_width": 10.0},
}
SINE, ITS_SLOPE = np.sin(3 * REGULAR) + 0.001 * NOISE, 3 * np.cos(3 * REGULAR)


def trial_of(t, values, truth, sampling="interpolate", derivative=1):
    times = np.round(t * 1e9).astype(np.int64)
    signals = Signal.from_times("x", times, values), Signal.from_times("truth", times, truth)
    settings = Settings(tau=0.01, sampling=sampling)
    return prepare(*signals, settings, Scoring(derivative, bandwidth=5.0)).trial


def test_savitzky_golay_is_scipys_read_at_the_newest_sample():
    expected = signal.lfilter(signal.savgol_coeffs(21, 3, deriv=1, pos=20), 1, NOISE)
    assert filters.savitzky_golay(range(1, 2), 3, 21)(NOISE)[0] == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("bandwidth", [0.01, 0.1, 0.4])
def test_kalman_is_the_textbook_constant_velocity_filter(bandwidth):
    transition = np.array([[1.0, 1.0], [0.0, 1.0]])
    process = (2 * np.pi * bandwidth) ** 4 * np.array([[1 / 3, 1 / 2], [1 / 2, 1]])
    covariance = linalg.solve_discrete_are(transition.T, np.eye(2, 1), process, np.eye(1))
    gain, state, expected = covariance[:, 0] / (covariance[0, 0] + 1), np.zeros(2), []
    for value in NOISE:
        state = transition @ state
        state = state + gain * (value - state[0])
        expected.append(state)
    found = np.column_stack(filters.kalman(range(2), 1, bandwidth)(NOISE))
    assert found == pytest.approx(np.array(expected), abs=1e-9)


@given(order=st.integers(1, 8), bandwidth=st.floats(0.002, 0.3))
def test_kalman_is_exact_on_its_own_model_at_any_order_and_bandwidth(order, bandwidth):
    k = np.arange(30_000)
    slope = filters.kalman(range(1, 2), order, bandwidth)((k / k[-1]) ** order)[0]
    assert slope[-1] == pytest.approx(order / k[-1], rel=1e-5)


@pytest.mark.parametrize("sampling", SAMPLINGS)
@pytest.mark.parametrize("feed", ["as_sampled", "resampled", "held"])
def test_no_baseline_sees_a_later_sample(sampling, feed):
    values = np.sin(JITTERED) + 0.01 * NOISE
    changed = values + (np.arange(1000) >= 600)
    first, second = (trial_of(JITTERED, v, np.cos(JITTERED), sampling) for v in (values, changed))
    before = first.times < JITTERED[600] - JITTERED[0] - 1e-8
    for method in BASELINES:
        baseline = Baseline(method, feed, 2, 4.0, **DEFENCES.get(method, {}))
        change = np.abs(baseline.estimate(first) - baseline.estimate(second))
        assert change[before].max() < 1e-9
        assert change[~before].max() > 0.1


@pytest.mark.parametrize("method", BASELINES)
@pytest.mark.parametrize("derivative", [1, 2])
def test_every_baseline_is_exact_on_a_polynomial_across_a_gap(method, derivative):
    t = REGULAR + 3 * (REGULAR >= 5)
    trial = trial_of(t, 7 + t**derivative, np.full(1000, derivative * 1.0), derivative=derivative)
    estimate = Baseline(method, "as_sampled", 2, 20.0, **DEFENCES.get(method, {})).estimate(trial)
    assert estimate == pytest.approx(trial.target, rel=1e-4)


def test_jitter_does_not_upset_the_finite_difference():
    trial = trial_of(JITTERED, 3 * JITTERED, np.full(1000, 3.0))
    assert Baseline("difference", "as_sampled").estimate(trial) == pytest.approx(3, rel=1e-5)


@pytest.mark.parametrize("method", ["butterworth", "savitzky_golay", "kalman"])
def test_the_search_is_as_good_as_a_dense_grid(method):
    trial = trial_of(REGULAR, np.sin(3 * REGULAR) + 0.01 * NOISE, 3 * np.cos(3 * REGULAR))
    grid = [
        rms([Baseline(method, "as_sampled", order, hz).estimate(trial) - trial.target])
        for order in range(1, 7)
        for hz in np.geomspace(0.3, 45, 40)
    ]
    found = BaselineSearch(trial, [trial]).best(method).estimate(trial)
    assert rms([found - trial.target]) <= 1.005 * min(grid)


def best(method, values):
    """Return a method's best setting for a disturbed sine, and its error."""
    trial = trial_of(REGULAR, values, ITS_SLOPE)
    found = BaselineSearch(trial, [trial]).best(method)
    return found, rms([found.estimate(trial) - trial.target])


def test_a_clip_that_is_never_reached_leaves_the_plain_filter():
    plain = filters.kalman(range(3), 3, 0.02)(NOISE)
    assert np.array(filters.clipped_kalman(range(3), 3, 0.02, 1e9)(NOISE)) == pytest.approx(
        np.array(plain)
    )


@pytest.mark.parametrize(
    ("method", "disturbance", "allowed"),
    [
        ("kalman_clipped", 1.0 * (np.arange(1000) % 97 == 50), 1.2),
        ("kalman_clipped", 5.0 * (REGULAR > 4), 1.5),
        ("kalman_median", 1.0 * (np.arange(1000) % 97 == 50), 6.0),
        ("kalman_notched", 0.2 * np.sin(83 * REGULAR) + 0.1 * np.sin(200 * REGULAR), 1.3),
    ],
)
def test_a_defence_nearly_undoes_its_disturbance(method, disturbance, allowed):
    assert best(method, SINE + disturbance)[1] < allowed * best("kalman", SINE)[1]


def test_the_motion_itself_gets_no_notch():
    found, error = best("kalman_notched", SINE)
    assert (found.notches, error) == ((), best("kalman", SINE)[1])


@given(power=st.floats(-6, 6))
def test_a_scan_goes_past_the_ends_of_its_ladder(power):
    _, place = scan(lambda x: (np.log10(x) - power) ** 2, 0.1, 10.0, 3.0, 1.01)
    assert place == pytest.approx(10**power, rel=0.02)
