"""Which rows are scored, and what the reference says at them."""

import numpy as np
import pytest

from fter_ros.analysis.evaluation.reference import delay_behind
from fter_ros.analysis.evaluation.task import Scoring, prepare
from fter_ros.analysis.evaluation.trial import node_error
from fter_ros.analysis.replay import replay
from fter_ros.core.errors import FterError
from fter_ros.recordings.signal import Signal
from fter_ros.settings.declarations import SAMPLINGS, Settings

T = np.arange(1500) / 100
SLOW = np.arange(555) / 37
NOISE = np.random.default_rng(0).normal(0, 0.001, len(T))
EPOCH = 1_700_000_000 * 10**9
SETTINGS = Settings(lipschitz=100.0, tau=0.01)


def ns(seconds):
    return np.round(seconds * 1e9).astype(np.int64)


def column(t, values):
    return Signal.from_times("x", ns(t), values)


def true_error(trial):
    return np.abs(trial.target - 3 * np.cos(3 * trial.times)).max()


@pytest.mark.parametrize("sampling", SAMPLINGS)
def test_the_scored_rows_are_those_that_the_node_publishes(sampling):
    t = T + np.random.default_rng(0).uniform(0, 0.004, len(T))
    signal, settings = column(t, np.sin(3 * t)), SETTINGS.updated({"sampling": sampling})
    trial = prepare(signal, None, settings, Scoring(start=2.0, end=9.0)).trial
    published = replay([signal], settings)
    since = (published.instants - signal.times[0]) * 1e-9
    window = (since >= 2) & (since <= 9)
    assert trial.times == pytest.approx(since[window])
    assert np.array_equal(trial.estimate(settings), published.estimates[window, 0, 1])


def test_a_reference_at_another_rate_tells_its_delay_and_offset():
    signal, reference = column(T, np.sin(3 * T)), column(SLOW, 3 * np.cos(3 * (SLOW - 0.06)) + 0.2)
    kept = prepare(signal, reference, SETTINGS, Scoring())
    assert (kept.reference.delay, kept.reference.offset) == pytest.approx((0.06, 0.2), abs=1e-3)
    assert true_error(kept.trial) > 0.5
    for delay, offset in (("auto", "auto"), (0.06, 0.2)):
        scoring = Scoring(reference_delay=delay, reference_offset=offset)
        assert true_error(prepare(signal, reference, SETTINGS, scoring).trial) < 0.01


def test_stamps_on_one_clock_beat_the_times_of_receipt():
    signal = Signal("x", np.sin(3 * T), EPOCH + ns(T + 0.002), EPOCH + ns(T))
    reference = Signal("r", 3 * np.cos(3 * SLOW), EPOCH + ns(SLOW + 0.08), EPOCH + ns(SLOW))
    task = prepare(signal, reference, SETTINGS, Scoring())
    assert task.reference.aligned_by == "stamps"
    assert true_error(task.trial) < 0.01


@pytest.mark.parametrize("stamps", [None, ns(SLOW + 777)])
def test_a_reference_on_another_clock_is_aligned_by_receipt(stamps):
    """The signal's stamps are a simulated clock, which runs at 0.8 of the recorder's."""
    signal = Signal("x", np.sin(3 * T), EPOCH + ns(T / 0.8), ns(T + 5))
    reference = Signal("r", 3 * np.cos(3 * SLOW), EPOCH + ns(SLOW / 0.8), stamps)
    task = prepare(signal, reference, SETTINGS, Scoring(end=14.0))
    assert task.reference.aligned_by == "receipt"
    assert true_error(task.trial) < 0.01


def test_rows_in_a_gap_of_the_reference_do_not_count():
    known = (T < 6) | (T > 9)
    reference = column(T, np.where(known, 3 * np.cos(3 * T), np.nan))
    trial = prepare(column(T, np.sin(3 * T)), reference, SETTINGS, Scoring()).trial
    assert true_error(trial) < 1e-6
    assert trial.times.min() < 6 < 9 < trial.times.max()


def test_a_reference_in_the_wrong_unit_gets_a_warning(caplog):
    reference = column(T, np.degrees(3 * np.cos(3 * T)))
    prepare(column(T, np.sin(3 * T)), reference, SETTINGS, Scoring())
    assert "correlation 1.00, 57.3 times the size" in caplog.text


def test_a_reference_from_another_time_is_refused():
    with pytest.raises(FterError, match="the reference covers only 0 rows"):
        prepare(column(T, np.sin(T)), column(T + 100, np.cos(T)), SETTINGS, Scoring())


def test_a_wrapping_signal_is_unwrapped_and_its_reference_is_not():
    settings = SETTINGS.updated({"wrap": 1.0})
    reference = column(T, 5 + (np.arange(len(T)) % 2) * 0.8)
    task = prepare(column(T, 5 * T % 1), reference, settings, Scoring())
    assert task.reference.offset == pytest.approx(0.4, abs=0.01)


def test_where_time_goes_back_the_longest_stretch_is_used(caplog):
    t = np.concatenate([T[:400], T])
    trial = prepare(column(t, np.sin(3 * t)), None, SETTINGS, Scoring()).trial
    assert "time goes back" in caplog.text
    assert len(trial.times) > 1200
    assert node_error([trial], SETTINGS) < 0.01


def test_under_hold_a_silence_means_rest():
    moving = (T < 5) | (T > 10)
    position = 1 - np.cos(2 * np.pi * T)
    settings = SETTINGS.updated({"sampling": "hold"})
    trial = prepare(column(T[moving], position[moving]), None, settings, Scoring()).trial
    at_rest = trial.target[(trial.times > 5.5) & (trial.times < 9.5)]
    assert len(at_rest) > 390
    assert np.abs(at_rest).max() < 0.01


def test_excerpts_hold_the_liveliest_part_and_score_like_the_whole():
    t = np.arange(8000) / 100
    values = np.sin(3 * t) * (1 + 2 * np.exp(-((t - 57) ** 2) / 8))
    settings = SETTINGS.updated({"lipschitz": 500.0})
    trial = prepare(column(t, values), None, settings, Scoring(bandwidth=5.0)).trial
    excerpts = trial.excerpts(1000, 2)
    assert len(excerpts) == 2
    assert max(part.target.max() for part in excerpts) == trial.target.max()
    whole = trial.estimate(settings)
    for part in excerpts:
        same = np.isin(trial.times, part.times)
        assert part.estimate(settings) == pytest.approx(whole[same], abs=1e-6)


@pytest.mark.parametrize("delay", [-0.3, 0.0, 0.0042, 0.25])
def test_the_lag_is_found_to_a_fraction_of_a_sample(delay):
    found = delay_behind(lambda t: np.sin(3 * t), T, np.sin(3 * (T - delay)) + 1, 0.01)
    assert found == pytest.approx(delay, abs=1e-4)


@pytest.mark.parametrize(
    "fault",
    [
        lambda x: x + 5 * (T > 7),
        lambda x: np.where((T > 7) & (T < 7.3), 0, x + 4),
        lambda x: np.where((T > 7.2) & (T < 7.5), x[720], x),
        lambda x: np.where((T > 7.2) & (T < 7.35), x[720], x),
        lambda x: np.where(T < 1, 0, x + 4),
        lambda x: (x + 4 * T) % 20,
    ],
    ids=["jump", "zeros", "frozen", "briefly frozen", "zeros at first", "wrap"],
)
def test_a_fault_does_not_reach_the_smoother(fault):
    values = fault(np.sin(3 * T) + NOISE)
    trial = prepare(column(T, values), None, SETTINGS, Scoring()).trial
    error = trial.target - 3 * np.cos(3 * trial.times)
    assert np.abs(error - np.median(error)).max() < 0.1
    assert len(trial.times) > 1100
    assert node_error([trial], SETTINGS) < 0.1


def test_valid_range_is_for_the_readings_and_not_for_what_is_unwrapped():
    settings = SETTINGS.updated({"wrap": 2.0, "valid_range": (0, 2)})
    trial = prepare(column(T, (np.sin(3 * T) + T) % 2), None, settings, Scoring()).trial
    assert node_error(trial.excerpts(300, 2), settings) < 0.02


@pytest.mark.parametrize(("hertz", "size"), [(15, 0.02), (6, 0.1)])
def test_a_bandwidth_or_a_notch_keeps_a_vibration_out_of_the_reference(hertz, size):
    signal = column(T, np.sin(3 * T) + size * np.sin(2 * np.pi * hertz * T) + NOISE / 4)
    assert true_error(prepare(signal, None, SETTINGS, Scoring()).trial) > 0.5
    limited = Scoring(bandwidth=hertz / 4, end=14.0)
    assert true_error(prepare(signal, None, SETTINGS, limited).trial) < 0.05
    notched = SETTINGS.updated({"notch": [hertz]})
    assert true_error(prepare(signal, None, notched, Scoring(start=3.0)).trial) < 0.1
