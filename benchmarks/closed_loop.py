"""A joint under PD control, whose damping comes from an estimated velocity.

python benchmarks/closed_loop.py [--plot FILE]

The joint is a unit inertia, and the gains give a damping ratio of 0.7. Its target steps by 0.5 rad
at 1 s. Wander and torque are RMS from 6 s on, and each figure is the mean over three seeds.
"""

import argparse
import itertools
import math
from collections import deque
from functools import partial
from typing import NamedTuple

import numpy as np
from accuracy_tables import figures, show

from fter_ros.settings.declarations import Settings
from fter_ros.stream.sources import Source
from fter_ros.stream.stream import Stream

STEP, SETTLED, SECONDS, SEEDS = 0.5, 6.0, 20.0, 3


class Loop(NamedTuple):
    rate: int  # Hz.
    bandwidth: float  # Hz.
    delay: int  # Samples from a reading to its torque.
    noise: float = 0.0  # rad.
    count: float = 0.0  # rad.
    disturbance: float = 0.0  # A random torque with a memory of 0.2 s, in rad/s².


LOOPS = {
    "A 2 Hz loop at 100 Hz, with 1 mrad of noise": Loop(100, 2.0, 2, noise=1e-3),
    "A 5 Hz loop at 1 kHz, with 0.2 mrad of noise": Loop(1000, 5.0, 2, noise=2e-4),
    "A 3 Hz loop at 500 Hz, with 12 bits and a random load": Loop(
        500, 3.0, 1, count=math.tau / 4096, disturbance=0.5
    ),
}


def node(loop, **settings):
    """What the node publishes for each reading. Without an estimate, the last one holds."""
    stream = Stream(Settings(tau=1 / loop.rate, sampling="on_message", **settings))
    stream.set_input([Source("position")], has_stamps=False)
    now, velocity = 0, 0.0

    def estimate(position):
        nonlocal now, velocity
        now += stream.tau
        if published := stream.receive([position], now):
            velocity = published.values[1]
        return velocity

    return estimate


def low_pass(loop, hertz):
    """A difference and a first-order low-pass, as most drives have."""
    share, last, velocity = 1 - math.exp(-math.tau * hertz / loop.rate), None, 0.0

    def estimate(position):
        nonlocal last, velocity
        if last is not None:
            velocity += share * ((position - last) * loop.rate - velocity)
        last = position
        return velocity

    return estimate


def estimators(loop):
    """Yield each method, a setting of it, and a function that makes a new estimator."""
    yield "auto", 0, partial(node, loop)
    for times in (2, 3, 5, 8, 12):
        hertz = times * loop.bandwidth
        yield "auto, min_bandwidth", hertz, partial(node, loop, min_bandwidth=hertz)
    for times in (2, 3, 5, 10, 20):
        hertz = times * loop.bandwidth
        yield "low-pass, Hz", hertz, partial(low_pass, loop, hertz)
    for order, times in itertools.product((1, 2), (0.3, 1, 3, 10)):  # Of what the step asks for.
        bound = float(f"{times * STEP * (math.tau * loop.bandwidth) ** (order + 1):.2g}")
        settings = {"discretization": "fter_p", "order": order, "lipschitz": bound}
        yield f"FTER-P of order {order}, lipschitz", bound, partial(node, loop, **settings)


def control(loop, estimate, seed):
    """Return the wander in mrad, the torque and the overshoot in percent, or inf if it diverges."""
    steps, dt, omega = round(SECONDS * loop.rate), 1 / loop.rate, math.tau * loop.bandwidth
    position = velocity = load = 0.0
    waiting, rows, memory = deque([0.0] * loop.delay), [], math.exp(-dt / 0.2)
    for k, (noise, push) in enumerate(np.random.default_rng(seed).normal(size=(steps, 2)).tolist()):
        reading = position + loop.noise * noise
        reading = loop.count * round(reading / loop.count) if loop.count else reading
        target = STEP * (k >= loop.rate)
        waiting.append(omega**2 * (target - reading) - 1.4 * omega * estimate(reading))
        torque = waiting.popleft()
        load = memory * load + loop.disturbance * math.sqrt(1 - memory**2) * push
        position += (velocity + (torque + load) * dt / 2) * dt
        velocity += (torque + load) * dt
        if abs(position) > 100:
            return math.inf, math.inf, math.inf
        rows.append((position - STEP, torque))
    error, torque = np.sqrt(np.mean(np.square(rows[round(SETTLED * loop.rate) :]), axis=0))
    return 1000 * error, torque, 100 * max(rows)[0] / STEP


def sweep(loop):
    return [
        (method, setting, *np.mean([control(loop, make(), seed) for seed in range(SEEDS)], axis=0))
        for method, setting, make in estimators(loop)
    ]


def plot(results, path):
    from matplotlib.figure import Figure

    figure = Figure((5 * len(results), 4), layout="constrained")
    for axes, (title, rows) in zip(figure.subplots(1, len(results)), results.items(), strict=True):
        for method in dict.fromkeys(row[0] for row in rows):
            points = [(row[3], row[2]) for row in rows if row[0] == method and row[2] < 30]
            axes.semilogx(*zip(*points, strict=True), "o-", label=method.replace(", Hz", ""))
        axes.set(xlabel="torque (rad/s², RMS)", ylabel="wander (mrad, RMS)", ylim=0)
        axes.set_title(title, fontsize="medium")
        axes.legend()
    figure.savefig(path)


def main():
    parser = argparse.ArgumentParser(description="Wander against torque noise in a position loop")
    parser.add_argument("--plot", metavar="FILE", help="also draw the one against the other")
    args, results = parser.parse_args(), {}
    header = ["Velocity from", "Setting", "Wander (mrad)", "Torque (rad/s²)", "Overshoot (%)"]
    for title, loop in LOOPS.items():
        results[title] = sweep(loop)
        rows = [
            [method, f"{setting:g}", *figures(rest)] for method, setting, *rest in results[title]
        ]
        show(title, header, rows)
    if args.plot:
        plot(results, args.plot)


if __name__ == "__main__":
    main()
