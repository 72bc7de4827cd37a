"""The accuracy benchmark's real recordings. docs/recordings.md credits them."""

import dataclasses
import os
from pathlib import Path

import numpy as np
from accuracy_tables import figures, show
from scipy.spatial.transform import Rotation

from fter_ros.analysis.evaluation.comparison import LABELS, compare
from fter_ros.analysis.evaluation.task import Scoring, prepare
from fter_ros.analysis.evaluation.trial import node_error
from fter_ros.analysis.tuning.tuner import tune
from fter_ros.recordings import open_recording
from fter_ros.settings.declarations import Settings

GRAVITY = 9.81
BANDWIDTHS = {"quadrotor y acceleration": 5.0}  # Where cross-validation takes noise for signal.


def cases(folder):
    """Yield a name, a signal, its reference, how to score it, and the sampling mode."""
    pendulum = open_recording(folder / "pendulum/data_measured.csv")
    yield "pendulum velocity", *pendulum.read(["position", "velocity"]), Scoring(), "interpolate"

    quadrotor = open_recording(folder / "quadrotor/B3_figure8_fast_rep1.csv")
    flight = Scoring(start=3.0, end=22.0, reference_delay="auto", reference_offset="auto")
    yield "quadrotor roll rate", *quadrotor.read(["roll", "imu_gyro_x"]), flight, "interpolate"

    names = ["py", "qx", "qy", "qz", "qw", "imu_acc_x", "imu_acc_y", "imu_acc_z"]
    position, *others = quadrotor.read(names)
    columns = np.column_stack([signal.values for signal in others])
    in_world = GRAVITY * Rotation.from_quat(columns[:, :4]).apply(columns[:, 4:])
    acceleration = dataclasses.replace(position, name="ay", values=in_world[:, 1].copy())
    second = dataclasses.replace(flight, derivative=2)
    yield "quadrotor y acceleration", position, acceleration, second, "interpolate"

    names = [
        "/husky_velocity_controller/odom:pose.pose.orientation.yaw",
        "/imu/data:angular_velocity.y",
    ]
    signals = open_recording(folder / "husky/test1.bag").read(names)
    corrected = Scoring(reference_delay="auto", reference_offset="auto")
    yield "Husky yaw rate", *signals, corrected, "interpolate"
    yield "Husky yaw rate, on_message", *signals, corrected, "on_message"


def recordings_tables(quick):
    folder = os.environ.get("FTER_RECORDINGS")
    if not folder or not Path(folder).is_dir():
        print("\nThe real recordings are skipped: FTER_RECORDINGS does not name their folder.")
        return
    methods, tuned = [], []
    for name, signal, reference, scoring, sampling in cases(Path(folder)):
        settings = Settings(tau=signal.interval, sampling=sampling)
        task = prepare(signal, reference, settings, scoring)
        errors = {result.method: result.rms_error for result in compare(task, settings)}
        methods.append([name, *figures(errors.values())])
        baseline = min(error for method, error in errors.items() if not method.startswith("fter"))

        tasks = {"the reference": task, "nothing": prepare(signal, None, settings, scoring)}
        if name in BANDWIDTHS:
            limited = dataclasses.replace(scoring, bandwidth=BANDWIDTHS[name])
            tasks[f"--bandwidth {BANDWIDTHS[name]:g}"] = prepare(signal, None, settings, limited)
        for given, each in tasks.items():
            error = node_error([task.trial], tune([each], settings).settings)
            ratios = [f"{error / baseline:.2f}", f"{error / errors['fter_p']:.2f}"]
            tuned.append([f"{name}, given {given}", *figures([error]), *ratios])
        if quick:
            break
    show("fter evaluate on the recordings", ["", *LABELS.values()], methods)
    show("fter tune on the recordings", ["", "tuned", "tuned/baseline", "tuned/Levant's"], tuned)
