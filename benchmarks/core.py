"""The speed of the Python interface, as a ratio to a peer that is timed in the same run.

python benchmarks/core.py
"""

import time
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np
from scipy import linalg, signal

from fter_ros import Differentiator, differentiate
from fter_ros.cli.console import print_table
from fter_ros.core.checks import DISCRETIZATIONS
from fter_ros.core.errors import require

TAU = 0.001
SETTINGS: dict[str, Any] = {"order": 3, "filter_order": 2, "lipschitz": 98.0, "tau": TAU}
NOISE = 0.01
STEPS = 5000
SAMPLES = 1_000_000
REPEATS = 15

Job = Callable[[], object]


def main() -> None:
    t = TAU * np.arange(SAMPLES)
    values = np.sin(3 * t) + np.cos(2 * t) - np.sin(t)
    values += np.random.default_rng(0).normal(0.0, NOISE, SAMPLES)

    few = values[:STEPS].tolist()
    single = {name: partial(step_through, name, few) for name in DISCRETIZATIONS}
    auto = {"auto": partial(step_through, "auto", few)}
    kalman = partial(kalman_through, few)
    batch = {
        name: partial(differentiate, values, discretization=name, **SETTINGS)
        for name in DISCRETIZATIONS
    }
    low_pass = partial(signal.sosfilt, signal.butter(6, 0.05, output="sos"), values)
    print_table(
        ["what", "discretization", "peer", "ns per sample", "peer's", "ratio", "target"],
        compare("Differentiator.step", single, "filterpy, 4 states", kalman, STEPS, 0.1)
        + compare("Differentiator.step", auto, "filterpy, 4 states", kalman, STEPS, 0.4)
        + compare("differentiate", batch, "sosfilt, order 6", low_pass, SAMPLES, 15),
        align="<<<",
    )


def compare(
    what: str, jobs: Mapping[str, Job], peer_name: str, peer: Job, samples: int, target: float
) -> list[list[str]]:
    """Return a row for each job. Jobs take turns, so that a busy spell slows them all alike."""
    rounds = [[seconds(job) for job in (peer, *jobs.values())] for _ in range(REPEATS)]
    theirs, *ours = np.min(rounds, axis=0) * 1e9 / samples
    return [
        [what, name, peer_name, f"{ns:.1f}", f"{theirs:.1f}", f"{ns / theirs:.3g}", f"≤ {target}"]
        for name, ns in zip(jobs, ours, strict=True)
    ]


def seconds(job: Job) -> float:
    """Return CPU time, which other processes on the machine disturb less than wall time."""
    start = time.thread_time()
    job()
    return time.thread_time() - start


def step_through(discretization: str, values: list[float]) -> None:
    differentiator = Differentiator(discretization, **SETTINGS)
    for value in values:
        differentiator.step(value)


def kalman_through(values: list[float]) -> None:
    kalman = require("filterpy.kalman", "bench").KalmanFilter(dim_x=4, dim_z=1)
    kalman.F = linalg.expm(TAU * np.eye(4, k=1))
    kalman.H = np.eye(1, 4)
    kalman.Q = np.diag([0.0, 0.0, 0.0, 1.0])
    kalman.R *= NOISE**2
    for value in values:
        kalman.predict()
        kalman.update(value)


if __name__ == "__main__":
    main()
