"""Time and peak memory of `fter run`, beside rosbags reading and decoding the same topic.

Each figure is that of a whole process, start-up included. `fter run` has no settings, so it uses
`auto`, and the last column has its CPU time with FTER-P. Run: python benchmarks/recordings.py
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from rosbags.rosbag2 import StoragePlugin, Writer
from rosbags.typesys import Stores, get_typestore

from fter_ros.cli.console import print_table

SCHEME = ["--discretization", "fter_p", "--order", "3", "--filter-order", "2"]
UNREADY = 20  # Samples at the start that may have no row.
PERIOD = 10**6  # ns
START = 1_700_000_000 * 10**9
FLOAT, JOINTS, IMAGE = "std_msgs/msg/Float64", "sensor_msgs/msg/JointState", "sensor_msgs/msg/Image"
SIGNALS = {FLOAT: "/signal", JOINTS: "/signal:position[joint_3]"}
PEER = """
import sys
from pathlib import Path
from rosbags.highlevel import AnyReader
with AnyReader([Path(sys.argv[1])]) as reader:
    connections = [c for c in reader.connections if c.topic == "/signal"]
    for connection, _, data in reader.messages(connections):
        reader.deserialize(data, connection.msgtype)
"""


class Case(NamedTuple):
    samples: int
    type: str = FLOAT
    storage: str = "MCAP"
    images: int = 0  # Of 640 × 480 in colour, on another topic.

    def __str__(self) -> str:
        images = f", {self.images:,} images" if self.images else ""
        return f"{self.samples:,} {self.type.rpartition('/')[2]}{images}, {self.storage.lower()}"


class Cost(NamedTuple):
    cpu: float
    wall: float
    megabytes: float


def cases(million: int) -> list[Case]:
    return [
        Case(million),
        Case(million, storage="SQLITE3"),
        Case(million, JOINTS),
        Case(million, JOINTS, "SQLITE3"),
        Case(10 * million),
        Case(million // 10),
        Case(million // 10, images=million // 500),
        Case(million // 10, storage="SQLITE3", images=million // 500),
    ]


def messages(case: Case, store: Any) -> Iterator[tuple[str, int, Any]]:
    """Yield a noisy sine at 1 kHz, with the images spread evenly between its samples."""
    types, random = store.types, np.random.default_rng(0)
    stamp = types["builtin_interfaces/msg/Time"](0, 0)
    header = types["std_msgs/msg/Header"](stamp, "base")
    joints = types[JOINTS](header, [f"joint_{i}" for i in range(6)], *np.zeros((3, 6)))
    pixels = random.integers(256, size=640 * 480 * 3, dtype=np.uint8)
    image = types[IMAGE](header, 480, 640, "rgb8", 0, 640 * 3, pixels)
    for i in range(case.samples):
        now = START + i * PERIOD
        stamp.sec, stamp.nanosec = divmod(now, 10**9)
        joints.position[3] = value = np.sin(i * PERIOD / 1e9) + random.normal(0, 1e-3)
        yield "/signal", now, joints if case.type == JOINTS else types[FLOAT](value)
        if case.images and i % (case.samples // case.images) == 0:
            yield "/camera", now, image


def write_bag(path: Path, case: Case) -> None:
    store = get_typestore(Stores.ROS2_JAZZY)
    with Writer(path, version=9, storage_plugin=StoragePlugin[case.storage]) as bag:
        topics = {"/signal": case.type, "/camera": IMAGE}
        connections = {
            t: bag.add_connection(t, kind, typestore=store) for t, kind in topics.items()
        }
        for topic, now, message in messages(case, store):
            bag.write(connections[topic], now, store.serialize_cdr(message, topics[topic]))


def measure(*arguments: object, **variables: str) -> Cost:
    command, start = [sys.executable, *map(str, arguments)], time.perf_counter()
    with subprocess.Popen(command, stderr=subprocess.PIPE, env=os.environ | variables) as child:
        errors = child.stderr.read() if child.stderr else b""
        _, status, usage = os.wait4(child.pid, 0)
    if status:
        sys.exit(errors.decode())
    wall = time.perf_counter() - start
    return Cost(usage.ru_utime + usage.ru_stime, wall, usage.ru_maxrss * 1024 / 1e6)


def compare(case: Case, repeats: int, with_scheme: bool) -> list[str]:
    with tempfile.TemporaryDirectory(prefix="fter-benchmark-") as folder:
        bag, output = Path(folder, "bag"), Path(folder, "out.csv")
        with ProcessPoolExecutor(1) as pool:  # A child's peak memory starts at its parent's.
            pool.submit(write_bag, bag, case).result()
        size = sum(file.stat().st_size for file in bag.iterdir())
        command = ["-m", "fter_ros", "run", bag, "--signal", SIGNALS[case.type], "-o", output]
        commands = [[*command, *SCHEME]] * with_scheme + [command, ["-c", PEER, bag]]
        runs = [[measure(*arguments) for arguments in commands] for _ in range(repeats)]
        with output.open("rb") as file:
            if not 0 <= case.samples + 1 - sum(1 for _ in file) <= UNREADY:
                sys.exit(f"{case}: the output does not have a row for each sample")
    *scheme, ours, peer = (Cost(*np.min(costs, axis=0)) for costs in zip(*runs, strict=True))
    times = [ours.cpu, peer.cpu, ours.cpu / peer.cpu, ours.wall / peer.wall]
    memory = [ours.megabytes, peer.megabytes]
    return [
        str(case),
        f"{size / 1e6:.0f}",
        *(f"{t:.2f}" for t in times),
        *(f"{m:.0f}" for m in memory),
        f"{scheme[0].cpu:.2f}" if scheme else "",
    ]


def first_run(rows: int) -> None:
    """Time a table's replay as a new user's, whose home has no cache of any kind."""
    with tempfile.TemporaryDirectory(prefix="fter-benchmark-") as folder:
        table, times = Path(folder, "log.csv"), np.arange(rows) * PERIOD / 1e9
        values = np.sin(times) + np.random.default_rng(0).normal(0, 1e-3, rows)
        np.savetxt(table, np.c_[times, values], "%.6f", ",", header="time,x", comments="")
        command = "-m", "fter_ros", "run", table, "--signal", "x", "-o", Path(folder, "out.csv")
        cost = measure(*command, HOME=folder, XDG_CACHE_HOME=folder)
    print(f"The first fter run, on a table of {rows:,} rows: {cost.cpu:.2f} s of CPU\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="a hundredth of the data, once each")
    parser.add_argument("--million", action="store_true", help="only the rows of a million samples")
    args = parser.parse_args()
    million = 10**4 if args.quick else 10**6
    first_run(million // 5)
    rows = []
    for case in cases(million):
        if args.million and case.samples != million:
            continue
        print(f"measuring {case}", file=sys.stderr)
        once = args.quick or case.samples > million or (args.million and case.type == JOINTS)
        rows.append(compare(case, repeats=1 if once else 3, with_scheme=case.samples == million))
    header = ["bag", "MB", "fter CPU s", "rosbags CPU s", "CPU ratio", "wall ratio"]
    print_table([*header, "fter peak MB", "rosbags peak MB", "FTER-P CPU s"], rows)


if __name__ == "__main__":
    main()
