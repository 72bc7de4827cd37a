"""The node's cost, as a ratio to a bare rclpy node that takes turns with it in the same run.

python benchmarks/node.py [--quick]
"""

import argparse
import time
from contextlib import ExitStack

import numpy as np
from live_node import TAU, bare, ours, running, start_ros

from fter_ros.cli.console import print_table
from fter_ros.core.checks import DISCRETIZATIONS

Rows = list[list[str]]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="FTER-P only, and fewer rounds")
    quick = parser.parse_args().quick
    names, rounds = (["fter_p"], 2) if quick else (list(DISCRETIZATIONS), 5)
    start_ros()
    rows = cpu(names, 1, rounds, 1.15) + cpu(names, 12, rounds, 1.5)
    rows += latency(names, 1000 * rounds) + start_up(2 * rounds)
    print_table(["what", "discretization", "ours", "bare", "ratio", "target"], rows, align="<<")


def row(what: str, name: str, our: float, their: float, target: float) -> list[str]:
    return [what, name, f"{our:.0f}", f"{their:.0f}", f"{our / their:.2f}", f"≤ {target}"]


def cpu(names: list[str], channels: int, rounds: int, target: float) -> Rows:
    """CPU time of all of the process's threads per message published, and the ticks missed."""

    def cost(command: list[str]) -> tuple[float, float]:
        with running(command, channels) as node:
            node.feed(0.5)
            before, start = node.cpu_seconds(), time.monotonic()
            ticks = node.feed(3.0)
            due = (time.monotonic() - start) / TAU
            return (node.cpu_seconds() - before) / ticks * 1e6, max(0.0, 1000 * (1 - ticks / due))

    commands = [bare(channels), *(ours(channels, discretization=name) for name in names)]
    their, *our = np.median([[cost(command) for command in commands] for _ in range(rounds)], 0)
    case = f"{channels} channel{'s' * (channels > 1)}"
    times, misses = [], []
    for name, (us, missed) in zip(names, our, strict=True):
        times.append(row(f"CPU per tick, {case} (µs)", name, us, their[0], target))
        counts = [f"{count:.0f}" for count in (missed, their[1])]
        misses.append([f"ticks missed in 1,000, {case}", name, *counts, "", ""])
    return times + misses


def latency(names: list[str], count: int) -> Rows:
    """From just before the input is published until the node hands its answer to DDS."""
    commands = [ours(discretization=name, sampling="on_message") for name in names]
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
        rows += [row(what, name, us, their, 1.2) for name, us in zip(names, our, strict=True)]
    return rows


def start_up(rounds: int) -> Rows:
    """From starting the process to its first output, and its memory a second later."""

    def measure(command: list[str]) -> tuple[float, float]:
        with running(command) as node:
            node.feed(1.2)
            return 1e3 * node.start_up, node.megabytes()

    their, our = np.median([[measure(bare()), measure(ours())] for _ in range(rounds)], axis=0)
    return [
        row("start-up (ms)", "fter_p", our[0], their[0], 1.3),
        row("resident memory (MB)", "fter_p", our[1], their[1], 1.3),
    ]


if __name__ == "__main__":
    main()
