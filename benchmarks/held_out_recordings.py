"""Public recordings to which nothing in `auto` was fitted, each with a second sensor's derivative.

Each was chosen by its plots, before `auto` had run on it. A reader returns the signal's times and
values, and the reference's times and values. Times are in seconds.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.integrate import cumulative_trapezoid
from scipy.io import loadmat
from scipy.ndimage import gaussian_filter1d
from scipy.signal import savgol_filter
from scipy.spatial.transform import Rotation


@dataclass(frozen=True)
class Recording:
    name: str
    read: Callable  # It takes the files at `paths`.
    repository: str  # On GitHub.
    commit: str
    paths: list[str]
    licence: str
    credit: str
    blur: float  # s. Both sensors are smoothed this much to align them, and not for the score.
    longest_delay: float  # s. That is searched.
    span: tuple[float, float] = (0, np.inf)  # s from the first sample. The part that is used.


def _slope(times, positions, window):
    """Differentiate a far better sensor's positions, with no lag, over `window` seconds."""
    step = np.median(np.diff(times))
    even = np.arange(times[0], times[-1], step)
    length = 2 * round(window / step / 2) + 1
    return even, savgol_filter(np.interp(even, times, positions), length, 3, deriv=1, delta=step)


def _lines(path, start):
    return [line.split(",") for line in path.read_text().splitlines() if line.startswith(start)]


def skydiver(sensors, track):
    """A barometer's height in free fall and under the canopy, against GNSS Doppler speed.

    The airflow falsifies the pressure, so the height has much noise and lags by seconds.
    """
    times, pressure, _ = np.array([row[1:] for row in _lines(sensors, "$BARO")], float).T
    own, second, week = np.array([row[1:] for row in _lines(sensors, "$TIME")], float).T
    fixes = _lines(track, "$GNSS")
    dates = np.array([row[1].rstrip("Z") for row in fixes], "datetime64[ms]")
    gps_times = (dates - np.datetime64("1980-01-06")) / np.timedelta64(1, "s")
    height = 44330 * (1 - (pressure / 101325) ** 0.1903)  # In the standard atmosphere.
    climb = np.array([-float(row[7]) for row in fixes])
    return times, height, gps_times - np.median(604800 * week + second - own), climb


def rocket(log):
    """A barometer's height while a rocket coasts, against its integrated accelerometer.

    The boost is left out, in which the airflow falsifies the pressure.
    """
    times, acceleration, height = np.loadtxt(log, delimiter=",", usecols=(4, 7, 10)).T
    return times, height, times, cumulative_trapezoid(acceleration, times, initial=0)


def boat(log):
    """A satellite compass's heading in a figure of eight, against another device's gyro."""
    rows = _lines(log, "20")

    def field(message, device, kind):  # Of NMEA 2000. Both fields follow a sequence byte.
        own = [row for row in rows if row[2] == message and row[3] == device]
        dates = np.array([row[0].rstrip("Z") for row in own], "datetime64[ms]")
        values = [np.frombuffer(bytes.fromhex("".join(row[7:])), kind, 1)[0] for row in own]
        return dates.astype(float) / 1e3, np.array(values)

    (times, yaw), (gyro_times, rate) = field("127257", "52", "<i2"), field("127251", "27", "<i4")
    calm = gaussian_filter1d(3.125e-8 * rate, 1.5)  # The gyro is noisy from sample to sample.
    return times, np.unwrap(1e-4 * yaw), gyro_times, calm


def car(log):
    """A cheap GNSS receiver's course in town, against a gyro."""
    rows = np.genfromtxt(log, delimiter=",", names=True)
    times, is_new = rows["millis"] / 1e3, np.diff(rows["time"], prepend=0) != 0
    course = np.unwrap(np.radians(rows["course"][is_new]))
    return times[is_new], course, times, -np.radians(rows["yawrate"])


def tilt(log):
    """The roll that a hand-held accelerometer shows, against a gyro."""
    times, gyro, y, z = np.loadtxt(log, delimiter=",", skiprows=1, usecols=(0, 1, 5, 6)).T
    return times, np.unwrap(np.arctan2(y, z)), times, np.radians(gyro)


def industrial_arm(log):
    """The turn of an ABB arm's tool, as polled from its controller, against a gyro on the tool."""
    names = ["MATLABtime", "TokenPosition", "ABBquaternion", "SENSgyro"]
    [times], [rows], quaternions, gyro = map(loadmat(log, variable_names=names).get, names)
    polled = rows[rows <= len(times)] - 1  # The rows between are interpolated.
    tool = Rotation.from_quat(quaternions[[1, 2, 3, 0]].T[polled]).inv()
    angle = np.cumsum((tool[:-1].inv() * tool[1:]).as_rotvec()[:, 2])
    return times[polled[1:]], angle, times, np.radians(gyro[2])


def small_robot(log):
    """A small robot's heading from motion capture, against its wheels' encoders."""
    times, _, _, heading, right, left = np.loadtxt(log, delimiter=",").T
    turned = np.cumsum(right - left) * np.pi * 0.084 / (43.7 * 64 * 0.2)  # From its metadata.
    return times, np.unwrap(heading), times, np.gradient(turned, times)


def depth_camera(estimate, truth):
    """A hand-held Kinect's x from RGB-D SLAM, against motion capture."""
    return *np.loadtxt(estimate)[:, :2].T, *_slope(*np.loadtxt(truth)[:, :2].T, 0.2)


def drone(estimate, truth):
    """A drone's height from visual-inertial SLAM, against motion capture.

    The authors refined the motion capture with the IMU, which the SLAM uses too.
    """
    return *np.loadtxt(estimate)[:, [0, 3]].T, *_slope(*np.loadtxt(truth)[:, [0, 3]].T, 0.1)


_EUROC = "results/euroc_vislam_mono/laptop/vislam_rp/laptop_vislam_rp_V1_02"
RECORDINGS = [
    Recording(
        "skydiver's barometer",
        skydiver,
        "pr3d4t0r/SSScoring",
        "303ba99",
        [f"resources/test-tracks/FS2/01-00-00/{name}.CSV" for name in ("SENSOR", "TRACK")],
        "BSD-3-Clause",
        "Eugene Ciurana, SSScoring",
        blur=1.0,
        longest_delay=3.0,
        span=(1700, 1900),
    ),
    Recording(
        "rocket's barometer",
        rocket,
        "RocketPy-Team/RocketPy",
        "d41dd11",
        ["data/rockets/prometheus/2022-06-24-serial-6583-flight-0003-TeleMega.csv"],
        "MIT",
        "the flight of Prometheus in 2022, published by the RocketPy team",
        blur=0.3,
        longest_delay=0.0,  # One logger has both, and on a ramp a delay is just an offset.
        span=(6, 28),
    ),
    Recording(
        "boat's satellite compass",
        boat,
        "canboat/canboat",
        "01d0dc3",
        ["samples/furuno-130842-figure8-fast.raw"],
        "Apache-2.0",
        "Kees Verruijt, CANboat",
        blur=0.3,
        longest_delay=0.5,
    ),
    Recording(
        "car's GNSS course",
        car,
        "balzer82/Kalman",
        "61b1ec4",
        ["2014-03-26-000-Data.csv"],
        "CC-BY-SA-2.0",
        "Paul Balzer",
        blur=1.0,
        longest_delay=2.0,
        span=(97, np.inf),  # Before, the course is often frozen or wild, as the car creeps.
    ),
    Recording(
        "accelerometer's tilt",
        tilt,
        "xioTechnologies/Fusion",
        "d69784c",
        ["Examples/Python/sensor_data.csv"],
        "MIT",
        "x-io Technologies",
        blur=0.15,
        longest_delay=0.1,
        span=(0, 29),  # Later it turns about other axes.
    ),
    Recording(
        "industrial arm's angle",
        industrial_arm,
        "miguelrasteiro/IMU_dataset",
        "d4b4ca2",
        ["DataSets/eV50p/Sequencia3/MPU9150.mat"],
        "MIT",
        "M. Rasteiro, H. Costelha, L. Bento, P. Assunção, Polytechnic of Leiria, ICCE-TW 2015",
        blur=0.15,
        longest_delay=0.5,
        span=(3, np.inf),  # Before, the logger catches up with a backlog.
    ),
    Recording(
        "small robot's heading",
        small_robot,
        "sousarbarb/optiodom",
        "8e025fd",
        ["data/diff/free/020120212354/020120212354_run-01.csv"],
        "MIT",
        "R. Sousa, M. Petry, P. Costa, A. Moreira, OptiOdom",
        blur=0.15,
        longest_delay=0.3,
    ),
    Recording(
        "depth camera's SLAM",
        depth_camera,
        "MichaelGrupp/evo",
        "26d0953",
        [f"test/data/freiburg1_xyz-{name}.txt" for name in ("rgbdslam", "groundtruth")],
        "GPL-3.0-or-later",
        "J. Sturm et al., the TUM RGB-D benchmark, IROS 2012, as copied in Michael Grupp's evo",
        blur=0.1,
        longest_delay=0.1,
    ),
    Recording(
        "drone's SLAM",
        drone,
        "uzh-rpg/rpg_trajectory_evaluation",
        "8c8ceec",
        [f"{_EUROC}/stamped_{name}.txt" for name in ("traj_estimate0", "groundtruth")],
        "MIT",
        "Z. Zhang and D. Scaramuzza, IROS 2018, on a flight of EuRoC (M. Burri et al., IJRR 2016)",
        blur=0.1,
        longest_delay=0.1,
    ),
]
