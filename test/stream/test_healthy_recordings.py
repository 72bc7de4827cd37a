"""Real robots on which nothing was wrong."""

import numpy as np
import pytest
from fault_rig import Run

QUIRKS = {
    "go1_BaseAz": "published faster than it is measured",
    "go1_BaseWy": "published faster than it is measured",
    "tiago_q1": "stamps steadied",
    "tiago_q3": "stamps steadied",
    "tiago_q6": "stamps steadied",
    "plate_jump1": "jumps",  # The plate's reading steps between 0 and 32 N.
}
NAMES = [
    *QUIRKS,
    *("foot_accel_z", "foot_gyro_y", "go1_FR_Force", "go1_RL_Force", "go1_JointPosFR_calf"),
    *("go1_JointPosFR_hip", "go1_JointPosFR_thigh", "go1_JointPosRL_calf", "go2_calf", "go2_thigh"),
    *("go2_calf_setpoint", "plate_jump2", "nao_accZ"),
    *("nao_lfZ", "nao_ltY", "pendubot_q2", "staubli_q2", "wind_drone_x"),
]
FALSE_ALARMS = {
    "go1_BaseAz": "one hard impact is taken for a jump",
    "tiago_q1": "its first two counts, each alone in an exact rest, are taken for jumps",
    "foot_accel_z": "one small step in the noise is taken for a jump",
    "nao_ltY": "one small step in the noise is taken for a jump",
}


def replayed(recordings, name):
    t, x = np.loadtxt(recordings / "healthy" / f"{name}.csv", delimiter=",", skiprows=1).T
    return t, Run(t, x, sampling="on_message")


@pytest.mark.parametrize("name", NAMES)
def test_hardly_a_row_is_lost(recordings, name):
    t, run = replayed(recordings, name)
    assert len(t) - len(run.times) <= 20


@pytest.mark.parametrize("name", NAMES)
def test_only_a_true_quirk_is_warned_of(recordings, name, request):
    request.applymarker(pytest.mark.xfail(name in FALSE_ALARMS, reason=FALSE_ALARMS.get(name, "")))
    run = replayed(recordings, name)[1]
    assert [each for each in run.warnings if name not in QUIRKS or QUIRKS[name] not in each] == []
