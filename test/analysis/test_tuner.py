"""The tuner's promises: near the best, with a margin, in any unit, and the same each time."""

import dataclasses

import numpy as np
import pytest

from fter_ros import differentiate
from fter_ros.analysis.evaluation.task import Scoring, prepare
from fter_ros.analysis.evaluation.trial import node_error
from fter_ros.analysis.replay import replay
from fter_ros.analysis.tuning.gains import split
from fter_ros.analysis.tuning.margin import REQUIRED_SPEEDUP, recovers
from fter_ros.analysis.tuning.tuner import tune
from fter_ros.core.estimator import COMPILED
from fter_ros.core.gains import MAX_TOTAL_ORDER, levant_gains
from fter_ros.recordings.signal import Signal
from fter_ros.settings.declarations import Settings

needs_compiled = pytest.mark.skipif(not COMPILED, reason="too many replays for plain Python")
T = np.arange(1200) / 100
SETTINGS = Settings(discretization="fter_p", tau=0.01)
ORDERS = ("order", "filter_order")


def recording(seed, spikes=False, speed=1.0, unit=1.0, clock=1.0):
    """Return a measured signal and its true velocity."""
    rng, t = np.random.default_rng(seed), speed * T
    noise = rng.normal(0, 0.005, len(T)) + spikes * (rng.random(len(T)) < 0.005)
    times = np.round(clock * T * 1e9).astype(np.int64)
    position = unit * (np.sin(3 * t) + np.cos(2 * t) + noise)
    velocity = unit * speed / clock * (3 * np.cos(3 * t) - 2 * np.sin(2 * t))
    return Signal.from_times("x", times, position), Signal.from_times("v", times, velocity)


def tuned(signal, settings=SETTINGS, fixed=()):
    return tune([prepare(signal, None, settings, Scoring())], settings, fixed)


def true_trial(seed, **options):
    return prepare(*recording(seed, **options), SETTINGS, Scoring()).trial


@pytest.fixture(scope="module")
def tuning():
    return tuned(recording(0)[0])


@needs_compiled
@pytest.mark.parametrize("spikes", [False, True])
def test_without_the_truth_it_is_near_the_best_of_a_grid_that_had_it(spikes, tuning):
    grid = [
        Settings(order=order, filter_order=filter_order, lipschitz=bound)
        for order in range(1, 5)
        for filter_order in range(3)
        for bound in np.geomspace(3, 1e4, 24)
    ]
    seen, fresh = true_trial(0, spikes=spikes), [true_trial(i, spikes=spikes) for i in (1, 2, 3)]
    seen = seen.for_search()
    best = min(grid, key=lambda settings: node_error([seen], settings))
    found = tuned(recording(0, spikes)[0]) if spikes else tuning
    assert node_error(fresh, found.settings) < 1.15 * node_error(fresh, best)


def test_the_error_to_expect_is_near_the_true_one(tuning):
    true = node_error([true_trial(1)], tuning.settings)
    assert tuning.errors[0] == pytest.approx(true, rel=0.25)


def test_the_margin_holds_for_motion_that_really_is_faster(tuning):
    [speedup] = tuning.speedups
    assert speedup >= REQUIRED_SPEEDUP
    assert not replay([recording(0)[0]], tuning.settings).lost.any()
    for speed, holds in ((0.9 * speedup, True), (2 * speedup, False)):
        error = node_error([true_trial(1, speed=speed)], tuning.settings) / speed
        assert (error < 2 * tuning.errors[0]) == holds


def test_the_tuned_gains_come_back_after_a_jump(tuning):
    found, t = tuning.settings, np.arange(6000) / 100
    settings = {name: getattr(found, name) for name in (*ORDERS, "lipschitz", "gains")}
    velocity = differentiate(np.sin(3 * t) + 5 * (t > 5), 0.01, **settings)[:, 1]
    assert velocity[-500:] == pytest.approx(3 * np.cos(3 * t[-500:]), abs=0.2)


@needs_compiled
@pytest.mark.parametrize(("unit", "clock"), [(1e6, 1.0), (1e-5, 0.1), (1.0, 20.0)])
def test_units_and_rate_play_no_part(unit, clock):
    base, fixed = Settings(order=3, tau=0.01), (*ORDERS, "gains")
    plain = tuned(recording(0)[0], base, fixed).errors[0]
    signal = recording(0, unit=unit, clock=clock)[0]
    scaled = tuned(signal, base.updated({"tau": 0.01 * clock}), fixed).errors[0]
    assert scaled * clock / unit == pytest.approx(plain, rel=0.08)


@needs_compiled
def test_a_jump_in_the_recording_does_not_mislead_it(tuning):
    signal = recording(0)[0]
    found = tuned(dataclasses.replace(signal, values=signal.values + 7 * (T > 8)))
    fresh = [true_trial(1)]
    assert node_error(fresh, found.settings) < 1.15 * node_error(fresh, tuning.settings)
    assert found.errors == pytest.approx(tuning.errors, rel=0.25)


def test_each_channel_gets_its_own_bound():
    signals = [recording(0, unit=unit)[0] for unit in (1.0, 1000.0)]
    tasks = [prepare(signal, None, SETTINGS, Scoring()) for signal in signals]
    small, large = tune(tasks, SETTINGS, (*ORDERS, "gains")).settings.lipschitz
    assert large == pytest.approx(1000 * small, rel=0.3)  # The optimum is flat, and a bit ragged.


@needs_compiled
def test_a_short_fast_move_in_a_long_recording_is_not_lost():
    t = np.arange(15_000) / 100
    position = np.sin(t) + np.exp(-((t - 93) ** 2) / 18) * np.sin(6 * t)
    noise = np.random.default_rng(0).normal(0, 0.002, len(t))
    signal = Signal.from_times("x", np.arange(len(t)) * 10**7, position + noise)
    found = tuned(signal, fixed=(*ORDERS, "gains"))
    result = replay([signal], found.settings)
    assert not result.lost.any()
    assert np.abs(result.estimates[1000:, 0, 1] - np.gradient(position, t)[1000:]).max() < 2


def test_the_rows_that_judge_the_gains_are_kept_from_the_search():
    trial = true_trial(0)
    seen, unseen = split(trial)
    assert not (seen.scored & unseen.scored).any()
    assert np.array_equal(seen.scored | unseen.scored, trial.scored)
    assert len(unseen.times) == pytest.approx(len(trial.times) / 3, rel=0.02)


@pytest.mark.parametrize("total", range(1, MAX_TOTAL_ORDER + 1))
def test_levants_gains_recover(total):
    order = max(1, total - 2)
    assert recovers(order, total - order, levant_gains(total))


def test_unstable_gains_do_not_recover():
    assert not recovers(2, 1, (1.1, 0.5, 0.5, 0.5))
