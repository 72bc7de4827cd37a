"""The node's cost, as a ratio to a bare rclpy node that takes turns with it in the same run.

python benchmarks/node.py [--quick] [--only "12 joints"]
"""

import argparse
import importlib.util
import time
from contextlib import ExitStack

import numpy as np
from live_node import bare, ours, running, start_ros

from fter_ros.cli.console import print_table

Rows = list[list[str]]
# For each signal: its title, the most CPU that auto may take, and what runs beside auto.
CASES = {
    "scalar": ("1 channel at 1 kHz", 0.5, ["fter_p", "executor"]),
    "12 joints": ("12 joints at 1 kHz", 0.8, ["fter_p", "executor"]),
    "30 joints": ("30 joints at 1 kHz", 0.8, []),
    "pose": ("a pose to Odometry at 200 Hz", 1.0, ["fter_p"]),
    "chain": ("7 links to Odometry at 100 Hz", 1.0, []),
}
TITLES = {"executor": "auto, under rclpy.spin"}


def main() -> None:
    parts = [*CASES, "latency", "start-up"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="auto only, and one round")
    parser.add_argument("--only", action="append", choices=parts, help="may be repeated")
    args = parser.parse_args()
    start_ros()
    rows = []
    for part in args.only or parts:
        if part == "chain" and importlib.util.find_spec("tf2_msgs") is None:
            print("The chain is left out, since tf2_msgs is not installed.")
        elif part in CASES:
            others = [] if args.quick else CASES[part][2]
            rows += cpu(["auto", *others], part, rounds=1 if args.quick else 3)
        elif part == "latency":
            rows += latency(["auto"], 1000) if args.quick else latency(["auto", "fter_p"], 3000)
        else:
            rows += start_up()
    print_table(["what", "node", "ours", "bare", "ratio", "target"], rows, align="<<")


def row(what: str, name: str, our: float, their: float, target: float | None = None) -> list[str]:
    figures = f"{our:.0f}", f"{their:.0f}", f"{our / their:.2f}"
    return [what, TITLES.get(name, name), *figures, f"≤ {target}" * bool(target and name == "auto")]


def cpu(names: list[str], signal: str, rounds: int) -> Rows:
    """CPU time of all of the process's threads per message published, and the ticks missed."""

    def cost(command: list[str]) -> tuple[float, float]:
        with running(command, signal) as node:
            node.feed(0.7)
            before, start = node.cpu_seconds(), time.monotonic()
            ticks = node.feed(2.0) or np.nan  # An overloaded node publishes nothing.
            due = (time.monotonic() - start) / node.period
            return (node.cpu_seconds() - before) / ticks * 1e6, max(1000 * (1 - ticks / due), 0.0)

    commands = [bare(signal), *(ours(name, signal) for name in names)]
    their, *our = np.median([[cost(command) for command in commands] for _ in range(rounds)], 0)
    (case, target, _), times, misses = CASES[signal], [], []
    for name, (us, missed) in zip(names, our, strict=True):
        times.append(row(f"CPU per tick, {case} (µs)", name, us, their[0], target))
        counts = [f"{count:.0f}" for count in (missed, their[1])]
        limit = "< 30" * (name == "auto")
        misses.append(
            [f"ticks missed in 1,000, {case}", TITLES.get(name, name), *counts, "", limit]
        )
    return times + misses


def latency(names: list[str], count: int) -> Rows:
    """From just before the input is published until the node hands its answer to DDS."""
    commands = [ours(name, sampling="on_message") for name in names]
    with ExitStack() as stack:
        nodes = [stack.enter_context(running(c)) for c in [bare(mode="relay"), *commands]]
        delays: list[list[float]] = [[] for _ in nodes]
        for _ in range(count + 100):
            for node, own in zip(nodes, delays, strict=True):
                sent = node.send()
                time.sleep(0.002)
                deadline = time.monotonic() + 0.1
                while not (times := [t for t in node.outputs() if t > sent]):
                    if time.monotonic() > deadline:  # The start of a run may have no answer.
                        times = [time.time_ns()]
                        break
                    time.sleep(0.001)
                own.append((times[0] - sent) / 1e3)
    rows = []
    for label, percentile in (("median", 50), ("99th percentile", 99)):
        their, *our = np.percentile(np.array(delays)[:, 100:], percentile, axis=1)
        what = f"latency, {label} (µs)"
        rows += [
            row(what, name, us, their, 1.1 if percentile == 50 else None)
            for name, us in zip(names, our, strict=True)
        ]
    return rows


def start_up(rounds: int = 5) -> Rows:
    """From starting the process to its first output, and its memory a second later.

    The least of the rounds counts: DDS now and then takes 3 s to discover any node.
    """

    def measure(command: list[str]) -> tuple[float, float]:
        with running(command) as node:
            node.feed(1.2)
            return 1e3 * node.start_up, node.megabytes()

    their, our = np.min([[measure(bare()), measure(ours("auto"))] for _ in range(rounds)], axis=0)
    return [
        row("start-up (ms)", "auto", our[0], their[0], 1.3),
        row("resident memory (MB)", "auto", our[1], their[1]),
    ]


if __name__ == "__main__":
    main()
