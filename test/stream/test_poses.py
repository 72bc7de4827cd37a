import numpy as np
import pytest
from fault_rig import Run, both_estimators
from scipy.spatial.transform import Rotation

T = np.arange(800) / 100
FORWARD, BODY_RATE = 1.2, np.array([0.3, -0.4, 0.9])


def helix():
    """Return the poses of a body with a constant twist, tilted so that every axis moves."""
    fine = np.arange(0, 8, 1e-3)
    turned = Rotation.from_euler("xyz", [0.4, 1.2, -2]) * Rotation.from_rotvec(
        np.outer(fine, BODY_RATE)
    )
    steps = turned.apply([FORWARD, 0, 0]) * 1e-3
    return (np.cumsum(steps, axis=0) - steps / 2 + 3)[::10], turned[::10]


def measured(positions, attitudes):
    rng = np.random.default_rng(0)
    attitudes = attitudes * Rotation.from_rotvec(rng.normal(0, 3e-4, positions.shape))
    signs = rng.choice([-1, 1], (len(T), 1))
    return np.hstack(
        [positions + rng.normal(0, 2e-4, positions.shape), signs * attitudes.as_quat()]
    )


def twist_error(poses, is_auto):
    run = Run(T, poses, **({} if is_auto else {"lipschitz": 4}))
    rates, attitudes = run.result.estimates[:, :, 1], run.result.poses[:, 0, 7:]
    twist = np.hstack([Rotation.from_quat(attitudes).inv().apply(rates[:, :3]), rates[:, 3:]])
    return abs(twist - [FORWARD, 0, 0, *BODY_RATE])[run.between(1)].max(), run


@both_estimators
def test_a_tumbling_body_has_its_twist_whatever_the_quaternions_sign(is_auto):
    error, run = twist_error(measured(*helix()), is_auto)
    assert error < 0.05
    assert not run.warnings


@both_estimators
@pytest.mark.parametrize("turns_the_path", [True, False])
def test_a_relocalisation_moves_the_pose_and_not_the_twist(is_auto, turns_the_path):
    positions, attitudes = helix()
    turn, after = Rotation.from_rotvec([0, 0, 2.0 * turns_the_path]), T >= 4
    positions[after] = turn.apply(positions[after]) + np.array([5, -2, 0])
    attitudes = Rotation.from_rotvec(np.outer(after, turn.as_rotvec())) * attitudes
    error, run = twist_error(measured(positions, attitudes), is_auto)
    assert error < 0.06
    assert run.result.estimates[-1, :3, 0] == pytest.approx(positions[-1], abs=0.01)
    assert run.counts.jumps == 1


@both_estimators
@pytest.mark.parametrize("wild", [[0, 0, 0, 0, 0, 0, 1], [0] * 7], ids=["origin", "no attitude"])
@pytest.mark.parametrize("frames", [2, 40])
def test_an_occlusion_hits_all_axes_at_once(is_auto, wild, frames):
    poses = measured(*helix())
    poses[400 : 400 + frames] = wild
    error, run = twist_error(poses, is_auto)
    assert error < 0.06
    assert run.counts.outliers + run.counts.non_finite == frames
    assert np.linalg.norm(run.result.poses[:, 0, :3], axis=1).min() > 1


@both_estimators
def test_a_flipped_attitude_leaves_no_trace(is_auto):
    poses = measured(*helix())
    flip = Rotation.from_rotvec([3.0, 0, 0])
    poses[100::53, 3:] = (Rotation.from_quat(poses[100::53, 3:]) * flip).as_quat()
    error, run = twist_error(poses, is_auto)
    assert error < 0.05
    assert run.counts.outliers == pytest.approx(len(poses[100::53]), abs=1)


@both_estimators
def test_a_base_on_a_plane_starts_drives_turns_and_stops(is_auto):
    speed = np.interp(T, [1, 2, 6, 6.5], [0, 1, 1, 0])
    yaw = np.cumsum(np.interp(T, [3, 3.5, 5, 5.5], [0, 0.8, 0.8, 0])) / 100
    x, y = (np.cumsum(speed * f(yaw)) / 100 for f in (np.cos, np.sin))
    poses = np.column_stack([x, y, 0 * T, 0 * T, 0 * T, np.sin(yaw / 2), np.cos(yaw / 2)])
    run = Run(T, poses, **({} if is_auto else {"lipschitz": 100}))
    estimated = np.hypot(*run.result.estimates[:, :2, 1].T)
    assert abs(estimated - np.interp(run.times, T, speed)).max() < 0.06
    assert run.times[-1] == T[-1]
    assert not run.warnings
