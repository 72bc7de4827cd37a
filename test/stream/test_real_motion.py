"""Screening must not cost accuracy where nothing is wrong."""

import numpy as np
import pytest
from fault_rig import Run, Sensor, both_estimators, each_sensor

from fter_ros.core.checks import DISCRETIZATIONS
from fter_ros.recordings import open_recording

MOTIONS = {
    "reversals": lambda t: np.arcsin(np.sin(2 * t)),
    "bounces": lambda t: abs(np.sin(1.3 * t + 0.3)),
    "contacts": lambda t: np.interp((t + 0.503) % 3, [1, 1.5, 2.2, 2.7], [0, 0.3, 0.3, 0]),
    "ripple": lambda t: 0.5 * t + 0.002 * np.sin(75 * t),
}


@both_estimators
@pytest.mark.parametrize("name", MOTIONS)
def test_hard_motion_is_not_screened_away(is_auto, name):
    motion, t = MOTIONS[name], np.arange(2400) / 200
    values = motion(t) + np.random.default_rng(0).normal(0, 3e-4, len(t))
    settings = {} if is_auto else {"lipschitz": 3000}
    on, off = (Run(t, values, screening=s, **settings) for s in (True, False))

    def velocity(t):
        return (motion(t + 1e-7) - motion(t - 1e-7)) / 2e-7

    assert on.rms(velocity) < 1.02 * off.rms(velocity)
    assert all(name == "ripple" and "a steady tone" in warning for warning in on.warnings)


@pytest.mark.parametrize("power", [1, 2, 3, 5, 8])
@pytest.mark.parametrize("phase", [0.05, 0.5, 0.95])
def test_a_simulators_start_out_of_rounding_noise_is_motion(power, phase, request):
    reason = "its first four samples are taken for wild readings"
    request.applymarker(pytest.mark.xfail((power, phase) == (3, 0.95), reason=reason))
    t = np.arange(120) / 20
    dust = np.random.default_rng(0).normal(0, 1e-15, len(t))
    run = Run(t, np.maximum(t - 4 - phase / 20, 0) ** power + dust)
    assert not run.warnings


def test_simulated_joints_have_no_wild_readings(recordings):
    pytest.importorskip("rosbags")
    bag = open_recording(recordings / "mcap_joints")
    for joint in ("arm_1_link_joint", "gripper_link_joint", "gripper_right_link_joint"):
        [signal] = bag.read([f"/joint_states:position[{joint}]"])
        assert not Run(signal.times / 1e9, signal.values, signal).warnings


def test_a_force_at_contact_is_motion():
    t = np.arange(3000) / 500
    force = np.interp(t, [3, 3.08], [0, 40]) + np.random.default_rng(0).normal(0, 0.05, len(t))
    run = Run(t, force)
    assert np.median(run.z[run.between(3.01, 3.08), 1]) == pytest.approx(500, rel=0.1)
    assert not run.warnings


@each_sensor
@pytest.mark.parametrize("sampling", ["interpolate", "hold", "on_message"])
def test_fter_p_settles_on_the_numbers_that_it_gives_without_screening(sensor, sampling):
    settings = {**sensor.settings(False), "sampling": sampling}
    on, off = (Run(sensor.times, sensor.values, screening=s, **settings) for s in (True, False))
    assert on.times.tolist() == off.times.tolist()
    np.testing.assert_allclose(
        on.z[on.between(10)], off.z[off.between(10)], atol=1e-6 * sensor.unit
    )
    assert not on.warnings


@pytest.mark.parametrize("discretization", DISCRETIZATIONS)
@pytest.mark.parametrize("order", [1, 2, 4])
def test_a_scheme_that_starts_in_motion_starts_from_a_fit(discretization, order):
    t = np.arange(200) / 50
    settings = {"discretization": discretization, "order": order, "lipschitz": 1}
    run = Run(t, np.floor(25 * t / 1.5e-3) * 1.5e-3, **settings)
    assert len(run.times) == len(t)
    assert run.z[7:, 1] == pytest.approx(25, rel=0.02)


def test_the_fit_beats_a_start_from_zero_even_when_noise_hides_the_motion():
    sensor = Sensor(1000, noise=0.02)
    t, values = sensor.times[:3000], sensor.values[:3000]
    run, from_zero = (Run(t, values, lipschitz=10, screening=s) for s in (True, False))
    assert run.rms(sensor.velocity, 0) < 0.6 * from_zero.rms(sensor.velocity, 0)
    assert abs(run.errors(sensor.velocity, 0)).max() < 1.5 * sensor.omega
    assert abs(run.errors(sensor.velocity, 1)).max() < 0.2 * sensor.omega


@pytest.mark.parametrize("noise", [0.0, 1e-5, 1e-3])
@pytest.mark.parametrize("samples_a_cycle", [9, 14, 40])
def test_the_ringing_after_a_first_impact_is_motion(noise, samples_a_cycle):
    t = np.arange(1000) / 500
    age = np.maximum(t - 1.0007, 0)
    ringing = np.exp(-6 * age) * np.sin(2 * np.pi * 500 / samples_a_cycle * age)
    run = Run(t, 3 + ringing + np.random.default_rng(0).normal(0, noise, len(t)))
    assert run.result.logs[0]["passed"].all()
    assert not run.warnings


@pytest.mark.parametrize("rate", [30, 100])
@pytest.mark.parametrize("drift", [8.0, 1000.0])
def test_a_steady_speed_on_top_of_the_motion_costs_no_accuracy(rate, drift):
    sensors = Sensor(rate), Sensor(rate, drift=drift)
    still, drifting = (Run(each.times, each.values).rms(each.velocity) for each in sensors)
    assert drifting < 1.2 * still


@pytest.mark.parametrize("bandwidth", [0.3, 3.0])
@pytest.mark.parametrize("motion", ["ringing", "reversals"])
def test_screening_neither_undoes_a_bandwidth_nor_takes_its_lag_for_a_fault(bandwidth, motion):
    t = np.arange(1500) / 100
    ringing = (t > 6) * 0.1 * np.exp(-2 * (t % 3)) * np.sin(60 * (t % 3))
    x = 0.3 * t + ringing if motion == "ringing" else np.arcsin(np.sin(t))
    x += np.random.default_rng(0).normal(0, 1e-3, len(t))
    on, off = (Run(t, x, bandwidth=bandwidth, screening=s) for s in (True, False))
    assert on.counts.outliers == on.counts.jumps == 0
    np.testing.assert_allclose(on.z[:, 1], off.z[:, 1], atol=0.05)


def test_a_jump_is_kept_out_under_a_bandwidth_too():
    t = np.arange(1000) / 100
    x = 0.5 * t + 20 * (t > 5) + np.random.default_rng(0).normal(0, 1e-3, len(t))
    run = Run(t, x, bandwidth=1.0)
    assert run.counts.jumps == 1
    assert abs(run.errors(lambda t: 0.5)).max() < 0.02
