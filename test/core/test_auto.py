"""`auto`, driven through the estimator's interface with no screening before it."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fter_ros.core.auto import Auto

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
START = 0.0  # As a step: call `start`.


def run(values, steps=0.01, quantum=0.0, bandwidth=0.0):
    """Return z_0 … z_3, their error bars and whether they were ready, at each sample."""
    steps = np.zeros(len(values)) + steps
    steps[0] = START
    auto, rows = Auto(bandwidth), []
    for value, dt in zip(np.array(values, float).tolist(), steps.tolist(), strict=True):
        if dt == START:
            auto.start(value)
        else:
            auto.step(value, dt, quantum)
        rows.append((predicted(auto), error_bars(auto), auto.is_ready()))
    return [np.array(column) for column in zip(*rows, strict=True)]


def clock(count):
    return np.arange(count) * 0.01


def noise(count, size=1e-3, seed=0):
    return np.random.default_rng(seed).normal(0, size, count)


def rms(x):
    return np.sqrt(np.mean(np.square(x), axis=0))


def settled(count=300):
    """Return an estimator that has followed a noisy sine."""
    auto, x = Auto(), (np.sin(clock(count)) + noise(count)).tolist()
    auto.start(x[0])
    for value in x[1:]:
        auto.step(value, 0.01, 0.0)
    return auto


def predicted(auto, horizon=0.0):
    auto.predict(horizon)
    return auto.z[:4]


def error_bars(auto, horizon=0.0):
    auto.error_bars(horizon)
    return auto.bars[:4]


def test_each_derivative_of_a_noisy_sine_is_found_within_its_error_bar():
    t = clock(800)
    truth = np.column_stack([2**i * np.sin(2 * t + i * np.pi / 2) for i in range(4)])
    z, bars, _ = run(truth[:, 0] + noise(800, 1e-4))
    errors, bars = (z - truth)[100:], bars[100:]
    assert (rms(errors) < [1e-4, 4e-3, 0.12, 2.0]).all()  # A difference has 1.4e-2 in z_1.
    assert (np.mean(np.abs(errors) < 2 * bars, axis=0) > 0.9).all()
    assert (rms(bars) < 3 * rms(errors)).all()


@given(
    scale=st.integers(-300, 290).map(lambda power: 10.0**power),
    sign=st.sampled_from([-1, 1]),
    slowness=st.floats(-4, 4).map(lambda power: 10.0**power),
    offset=st.floats(-1e3, 1e3),
    quantum=st.sampled_from([0.0, 0.02]),
    bandwidth=st.sampled_from([0.0, 3.0]),
    seed=st.integers(0, 99),
)
def test_units_and_offset_change_nothing_else(
    scale, sign, slowness, offset, quantum, bandwidth, seed
):
    steps = np.random.default_rng(seed).uniform(0.008, 0.012, 80)
    x = np.abs(np.sin(5 * np.cumsum(steps))) + noise(80, seed=seed)
    x = np.round(x / quantum) * quantum if quantum else x
    z, bars, ready = run(x, steps, quantum, bandwidth)
    other = run(
        sign * scale * (x + offset), steps * slowness, quantum * scale, bandwidth / slowness
    )
    back = slowness ** np.arange(3)
    np.testing.assert_array_equal(other[2], ready)
    z_back = other[0][:, :3] / (sign * scale) * back - [offset, 0, 0]
    assert (np.abs(z_back - z[:, :3]) < 1e-3 * bars[:, :3])[ready].all()
    np.testing.assert_allclose(other[1][ready, :3] / scale * back, bars[ready, :3], rtol=1e-2)


any_value = st.floats(allow_nan=False, allow_infinity=False) | st.sampled_from([0.0, 1.0])
any_step = st.sampled_from([START, 1e-9, 0.01, 0.01, 0.01, 1.0]) | st.floats(1e-300, 1e300)


@given(
    runs=st.lists(st.tuples(any_value, any_step, st.integers(1, 8)), min_size=1, max_size=12),
    quantum=st.sampled_from([0.0, 1e-300, 1.0, 1e300]),
    bandwidth=st.sampled_from([0.0, 1e-300, 1.0, 1e300]),
)
def test_any_input_gives_finite_estimates_and_positive_bars(runs, quantum, bandwidth):
    values, steps, repeats = zip(*runs, strict=True)
    values, steps = np.repeat(values, repeats), np.repeat(steps, repeats)
    z, bars, _ = run(values, steps, quantum, bandwidth)
    assert np.isfinite(z).all() and np.isfinite(bars).all() and (bars > 0).all()


def test_it_works_again_after_values_that_overflow():
    x = np.concatenate([np.tile([1.7e308, 0, -1.7e308], 10), [1.7e308, -1.7e308], 2 * clock(40)])
    steps = np.where(np.arange(len(x)) == 32, START, 0.01)
    assert run(x, steps)[0][-1, 1] == pytest.approx(2, rel=1e-3)


def test_a_copy_goes_on_as_the_original_does_and_shares_nothing_with_it():
    original, twin, stray = settled(), Auto(), Auto()
    twin.copy_from(original)
    stray.copy_from(original)
    for value in (np.sin(3 + clock(50)) + noise(50, seed=1)).tolist():
        stray.step(-value, 0.02, 0.0)
        original.step(value, 0.01, 0.0)
        twin.step(value, 0.01, 0.0)
        assert (predicted(twin), error_bars(twin)) == (predicted(original), error_bars(original))
    assert predicted(original)[1] == pytest.approx(np.cos(3.49), abs=0.03)


def test_a_copy_keeps_its_own_bandwidth():
    original, limited = settled(), Auto(bandwidth=0.2)
    limited.copy_from(original)
    assert limited.is_ready() and predicted(limited) == predicted(original)
    assert limited.bandwidth() <= 0.2 < original.bandwidth()


@pytest.mark.parametrize("seed", range(4))
def test_the_first_estimate_comes_within_ten_samples_and_is_right(seed):
    t = clock(40) + seed
    z, _, ready = run(30 * t + np.sin(2 * t) + noise(40, 1e-4, seed))
    assert ready[9:].all() and not ready[:4].any()
    assert np.abs(z[:, 1] - 30 - 2 * np.cos(2 * t))[ready].max() < 0.1


def test_a_clump_of_first_samples_does_not_spoil_the_start():
    steps = np.where(np.arange(40) < 7, 1e-6, 0.01)
    z, _, ready = run(0.03 * np.arange(40) + noise(40, 1e-4), steps)
    assert ready[15:].all()
    assert np.abs(z[15:, 1] - 3).max() < 0.05


def test_after_a_restart_the_old_motion_is_forgotten():
    steps = np.where(np.arange(330) == 300, START, 0.01)
    x = np.concatenate([clock(300), 7 - 4 * clock(30)]) + noise(330, 1e-4)
    z, bars, ready = run(x, steps)
    assert not ready[300:302].any() and ready[303:].all()  # The noise is still known.
    errors = np.abs(z[:, 1] + 4)
    assert (errors < 3 * bars[:, 1])[302:].all() and errors[309:].max() < 0.02


@pytest.mark.parametrize("missing", [3, 20, 200])
def test_a_gap_leaves_no_transient(missing):
    steps = np.where(np.arange(400) == 300, missing * 1e-3, 1e-3)
    t = np.cumsum(steps)
    z, bars, ready = run(np.sin(3 * t) + noise(400, 1e-5), steps)
    errors = np.abs(z[:, 1] - 3 * np.cos(3 * t))[300:]
    assert ready[300:].all() and errors.max() < 0.06
    assert (errors < 4 * bars[300:, 1]).all()


def test_at_rest_the_velocity_is_zero():
    assert not run(np.full(50, 250.0))[0][:, 1:].any()
    assert rms(run(250 + noise(600))[0][200:, 1]) < 1e-3  # A difference has 0.14.


def test_noiseless_motion_after_noiseless_rest_is_followed():
    t = clock(300)
    error = run(np.clip(t - 1, 0, 1))[0][:, 1] - ((t > 1.005) & (t < 2.005))
    assert np.abs(np.delete(error, [*range(101, 106), 201])).max() < 0.03


def test_a_true_step_ends_at_rest_on_the_new_value():
    z = run(np.repeat([1.0, 2.13, -3.7], 200))[0]
    np.testing.assert_allclose(z[[399, 599], :2], [[2.13, 0], [-3.7, 0]], atol=0.01)


@pytest.mark.parametrize("samples_a_count", [2.5, 8.7, 35, 120])
def test_a_slow_encoder_gives_the_right_speed_and_sign(samples_a_count):
    counts = np.floor(np.arange(int(30 * samples_a_count) + 100) / samples_a_count)
    speed = run(counts, 1.0, quantum=1.0)[0][counts >= 10, 1] * samples_a_count
    assert speed.mean() == pytest.approx(1, abs=0.05) and speed.min() > 0


def test_the_first_count_after_a_long_rest_gives_no_spike():
    speed = run(np.arange(600) >= 500, 1.0)[0][:, 1]
    assert speed.min() > -0.01 and speed.max() < 0.1  # A difference gives 1.


def test_an_encoder_that_stops_reads_zero_promptly():
    speed = np.interp(clock(300), [1.5, 1.75], [5, 0])
    count = 2 * np.pi / 4096
    z = run(np.round(np.cumsum(speed) * 0.01 / count) * count, quantum=count)[0]
    assert np.abs(z[185:, 1]).max() < 0.02


def test_noise_that_was_filtered_is_not_taken_for_motion():
    coloured = np.convolve(noise(1200, 6e-3), 0.75 ** np.arange(30))[:1200]
    z = run(np.sin(clock(1200) / 2) + coloured)[0]
    assert rms((z[:, 1] - np.cos(clock(1200) / 2) / 2)[300:]) < 0.06  # A difference has 0.64.


def test_a_bandwidth_keeps_a_vibration_out():
    t = clock(800)
    x = np.sin(t) + 0.01 * np.sin(50 * t) + noise(800, 1e-4)
    free, limited = (rms((run(x, bandwidth=b)[0][:, 1] - np.cos(t))[300:]) for b in (0.0, 1.0))
    assert free > 0.3 and limited < free / 5


def test_a_prediction_follows_the_motion_and_its_bars_grow():
    auto = settled()
    assert predicted(auto, horizon=0.1)[0] == pytest.approx(np.sin(3.09), abs=0.01)
    bars = [error_bars(auto, horizon)[:3] for horizon in (0.0, 0.01, 0.05, 0.2)]
    assert (np.diff(bars, axis=0) > 0).all()


def test_it_reports_the_noise_and_a_plausible_bandwidth():
    auto = settled(count=600)
    assert auto.noise() == pytest.approx(1e-3, rel=0.35)
    assert 1 / (2 * np.pi) < auto.bandwidth() < 5
