"""The accuracy benchmark's real recordings. README.md credits them."""

import dataclasses
import itertools
import os
from pathlib import Path

import numpy as np
from accuracy_signals import as_signal
from accuracy_tables import RATIOS, figures, ratio_rows, show
from auto_signals import real
from scipy.spatial.transform import Rotation

from fter_ros.analysis.evaluation.baselines import BaselineSearch
from fter_ros.analysis.evaluation.comparison import LABELS, compare
from fter_ros.analysis.evaluation.task import Scoring, prepare
from fter_ros.analysis.evaluation.trial import node_error, rms
from fter_ros.analysis.tuning.tuner import tune
from fter_ros.recordings import open_recording
from fter_ros.settings.declarations import Settings

GRAVITY = 9.81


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
    if not (folder := _folder()):
        return
    errors = {}
    for name, signal, reference, scoring, sampling in cases(folder):
        settings = Settings(tau=signal.interval, sampling=sampling)
        task = prepare(signal, reference, settings, scoring)
        errors[name] = {result.method: result.rms_error for result in compare(task, settings)}
        tuned = tune([prepare(signal, None, settings, scoring)], settings).settings
        errors[name]["tuned"] = node_error([task.trial], tuned)
        if quick:
            break
    labels = {"auto": "auto", "tuned": "tuned", **LABELS}
    rows = [[label, *figures(e[key] for e in errors.values())] for key, label in labels.items()]
    show("Three robots", ["Method", *errors], rows)


def signals_table(quick):
    """`auto` with no settings against what most robots use, on the thirteen real signals."""
    if not (folder := _folder()):
        return
    found = {}
    for case in itertools.islice(real(folder / "signals"), 2 if quick else None):
        times = case.times - case.times[0]
        signal, truth = (as_signal(case.name, times, v) for v in (case.values, case.truth))
        settings = Settings(sampling="on_message", tau=signal.interval)
        task = prepare(signal, truth, settings, Scoring(case.derivative))
        trial, search = task.trial, BaselineSearch(task.trial, task.excerpts)
        rivals = [search.best(method).estimate(trial) for method in ("difference", "butterworth")]
        blind = prepare(signal, None, settings, Scoring(case.derivative)).trial
        error = node_error([trial], settings)
        found[case.name] = [error / rms([rival - trial.target]) for rival in rivals]
        found[case.name].append(node_error([blind], settings) / error)
    show("Thirteen sensors", ["Signal", *RATIOS[:2], "Printed / true error"], ratio_rows(found))


def _folder():
    folder = os.environ.get("FTER_RECORDINGS")
    if folder and Path(folder).is_dir():
        return Path(folder)
    print("\nThe real recordings are skipped: FTER_RECORDINGS does not name their folder.")
    return None
