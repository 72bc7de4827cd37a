"""A quadrotor's body rates from its motion capture, against its gyro.

Run: FTER_RECORDINGS=FOLDER python benchmarks/body_rates.py. README.md credits the file.
"""

import os
import sys
import tempfile
from pathlib import Path

import numpy as np
from scipy.ndimage import uniform_filter1d
from scipy.spatial.transform import Rotation

from fter_ros.cli.console import print_table
from fter_ros.cli.main import main as fter

FILE = Path(os.environ.get("FTER_RECORDINGS", ""), "quadrotor", "B3_figure8_fast_rep1.csv")
FLIGHT = 3, 22  # Seconds after the first row.
AVERAGED = 20  # Rows, or 0.2 s: what is left is not vibration or noise.


def columns(path: Path) -> dict[str, np.ndarray]:
    titles = path.read_text().partition("\n")[0].split(",")
    return dict(zip(titles, np.loadtxt(path, delimiter=",", skiprows=1).T, strict=True))


def replayed() -> tuple[np.ndarray, np.ndarray]:
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "out.csv")
        if fter(["run", str(FILE), "--pose", "px,py,pz,qx,qy,qz,qw", "-o", str(output)]):
            sys.exit(1)
        table = columns(output)
    return table["time"], np.array([table[f"pose/body_twist.angular.{axis}"] for axis in "xyz"])


def main() -> None:
    if not FILE.is_file():
        sys.exit(f"FTER_RECORDINGS does not name a folder that has {FILE.name} under quadrotor/")
    log = columns(FILE)
    t = log["t"]
    attitudes = Rotation.from_quat(np.column_stack([log[f"q{axis}"] for axis in "xyzw"]))
    turns = (attitudes[:-1].inv() * attitudes[1:]).as_rotvec().T
    angles = np.unwrap([log["roll"], log["pitch"], log["yaw"]])
    methods = {
        "fter run": replayed(),
        "finite difference of the rotation": (t[1:], turns / np.diff(t)),
        "finite difference of roll, pitch and yaw": (t[1:], np.diff(angles) / np.diff(t)),
        "zero, which gives the gyro's own RMS": (t, np.zeros((3, len(t)))),
    }
    rows = []
    for name, (times, rates) in methods.items():
        flying = (times >= t[0] + FLIGHT[0]) & (times <= t[0] + FLIGHT[1])
        gyro = np.array([np.interp(times, t, log[f"imu_gyro_{axis}"]) for axis in "xyz"])
        errors = (rates - gyro)[:, flying]
        both = np.vstack([errors, uniform_filter1d(errors, AVERAGED)])
        rows.append([name, *(f"{rms:.3f}" for rms in np.sqrt(np.mean(both**2, axis=1)))])
    print_table(["RMS error, rad/s", *"xyz", *(f"{axis}, averaged" for axis in "xyz")], rows)


if __name__ == "__main__":
    main()
