"""How often the velocity stays right through a sensor fault, and what screening costs without one.

python benchmarks/screening.py [--seeds FIRST LAST]
"""

import argparse
import itertools
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from fter_ros.analysis.replay import Replay, replay
from fter_ros.cli.console import print_table
from fter_ros.core.arrays import Array
from fter_ros.recordings.signal import Signal
from fter_ros.settings.declarations import Settings

RATES = (20, 50, 200, 1000)
SENSORS = ("exact", "quiet", "noisy", "counts")
NAMES = ("auto", "FTER-P")
SETTLED = 0.25  # Of a run. Faults come after that, and errors count from then on.

Random = np.random.Generator


class Run(NamedTuple):
    times: Array
    values: Array
    velocity: Callable[[Array], Array]
    jerk: float  # The largest.
    span: float  # The size of the motion.
    is_scored: Callable[[Array], Any] = np.isfinite


def sensed(x: Array, sensor: str, span: float, rng: Random) -> Array:
    if sensor == "counts":
        return np.floor(x / (2e-4 * span)) * (2e-4 * span)
    return x + rng.normal(0, {"exact": 0, "quiet": 2e-4, "noisy": 3e-3}[sensor] * span, len(x))


def smooth_run(rate: int, sensor: str, rng: Random) -> Run:
    """A sine, on half of the runs with a steady speed added, in a unit drawn at random."""
    span, w, phase = 10 ** rng.uniform(-3, 4), rng.uniform(0.7, 2.5), rng.uniform(0, 7)
    drift = rng.choice([0, 2]) * span * w
    t = np.arange(max(12 * rate, 500)) / rate
    x = span * (rng.uniform(2, 20) + np.sin(w * t + phase)) + drift * t
    velocity = lambda t: span * w * np.cos(w * t + phase) + drift  # noqa: E731
    return Run(t, sensed(x, sensor, span, rng), velocity, span * w**3, span)


def during(run: Run, rng: Random, seconds: float, least: int = 1) -> slice:
    first = int(rng.uniform(0.4, 0.7) * len(run.times))
    return slice(first, first + max(least, round(seconds / run.times[1])))


def replaced(run: Run, where: Any, values: Any) -> Run:
    changed = run.values.copy()
    changed[where] = values
    return run._replace(values=changed)


def jump(run: Run, rng: Random) -> Run:
    after = slice(during(run, rng, 0).start, None)
    return replaced(run, after, run.values[after] + run.span * rng.choice([-30, -1, 1, 100]))


def zeros_first(run: Run, rng: Random) -> Run:
    return replaced(run, slice(rng.choice([1, 2, 3, 5, 20])), 0)


def glitches(run: Run, rng: Random) -> Run:
    for length in (1, 2, 3):
        where = during(run, rng, 0, length)
        run = replaced(run, where, run.values[where] + run.span * rng.uniform(2, 50, length))
    return run


def zeros(run: Run, rng: Random) -> Run:
    return replaced(run, during(run, rng, rng.choice([0.03, 0.3, 1.0])), 0)


def garbage(run: Run, rng: Random) -> Run:
    where = during(run, rng, 0.3)
    return replaced(run, where, run.span * rng.normal(0, 100, where.stop - where.start))


def frozen(run: Run, rng: Random) -> Run:
    where = during(run, rng, rng.choice([0, 0.5]), 3)
    return replaced(run, where, run.values[where.start - 1])


def flips(run: Run, rng: Random) -> Run:
    where = rng.random(len(run.values)) < 0.08
    return replaced(run, where, -run.values[where])


def second_publisher(run: Run, rng: Random) -> Run:
    other = np.arange(rng.uniform(0, 3), len(run.times), rng.uniform(3, 8)) * run.times[1]
    order = np.argsort(times := np.append(run.times, other))
    return run._replace(times=times[order], values=np.append(run.values, 0 * other)[order])


def republished(run: Run, rng: Random) -> Run:
    ratio = rng.choice([2, 3, 10])
    times = np.arange(ratio * len(run.times)) * run.times[1] / ratio
    is_fresh = lambda t: np.rint(t / times[1]) % ratio == 0  # noqa: E731 (as the clean run's are)
    return run._replace(times=times, values=np.repeat(run.values, ratio), is_scored=is_fresh)


def clumps(run: Run, rng: Random) -> Run:
    apart = min(rng.choice([3, 10]) * run.times[1], 0.08)
    flushes = np.cumsum(rng.uniform(0.2, 1.8, 2 * len(run.times)) * apart)
    arrivals = flushes[np.searchsorted(flushes, run.times)]
    within = 0.02 * run.times[1] * np.arange(len(arrivals))
    return run._replace(times=np.maximum.accumulate(arrivals - within) + within)


def lost_messages(run: Run, rng: Random) -> Run:
    kept = rng.random(len(run.times)) > 0.05
    kept[during(run, rng, rng.choice([0.07, 0.15, 0.5]))] = False
    return run._replace(times=run.times[kept], values=run.values[kept])


def wraps(run: Run, rng: Random) -> Run:
    """Without the setting `wrap`."""
    return run._replace(values=run.values % (rng.uniform(1.5, 3) * run.span))


def small_glitches(run: Run, rng: Random) -> Run:
    where = rng.random(len(run.values)) < 0.005
    return replaced(run, where, run.values[where] + small_errors(run, rng, where.sum()))


def small_jumps(run: Run, rng: Random) -> Run:
    for size in small_errors(run, rng, 3):
        after = slice(during(run, rng, 0).start, None)
        run = replaced(run, after, run.values[after] + size)
    return run


def small_errors(run: Run, rng: Random, count: int) -> Array:
    """Return errors of 3 to 30 times the noise, or the quiet sensor's if there is less."""
    noise = max(np.std(np.diff(run.values, 6)) / np.sqrt(924), 2e-4 * run.span)
    return noise * rng.choice([-1, 1], count) * 3 * 10 ** rng.random(count)


FAULTS = (
    jump,
    zeros_first,
    glitches,
    zeros,
    garbage,
    frozen,
    flips,
    second_publisher,
    republished,
    clumps,
    lost_messages,
    wraps,
    small_glitches,
    small_jumps,
)


def cornered_runs(rate: int, sensor: str, rng: Random) -> Iterator[tuple[str, Run]]:
    """Real motion that might pass for a fault."""
    t = np.arange(max(12 * rate, 500)) / rate
    w, start = rng.uniform(1, 3), rng.uniform(4, 5)

    def ringing(t: Array) -> Array:
        age = np.maximum(t - start, 0) % 2.5
        return 0.1 * np.exp(-4 * age) * np.sin(0.2 * min(rate, 200) * age)

    motions: dict[str, Callable[[Array], Array]] = {
        "reversals": lambda t: np.arcsin(np.sin(w * t)),
        "bounces": lambda t: np.abs(np.sin(w * t / 2 + 0.3)),
        "contacts": lambda t: np.interp((t - start) % 3, [0, 0.2, 1.5, 1.7], [0, 1, 1, 0]),
        "impacts": lambda t: 0.3 * np.sin(t) + ringing(t),
        "ripple": lambda t: 0.5 * t + 0.2 / rate * np.sin(0.75 * rate * t),
    }
    for name, motion in motions.items():
        velocity = lambda t, f=motion: (f(t + 1e-7) - f(t - 1e-7)) / 2e-7  # noqa: E731
        yield name, Run(t, sensed(motion(t), sensor, 1.0, rng), velocity, 300.0 * rate, 1.0)


def replayed(run: Run, **settings: Any) -> Replay:
    signal = Signal.from_times("signal", np.round(run.times * 1e9).astype(np.int64), run.values)
    return replay([signal], Settings(sampling="on_message", **settings))


def errors(run: Run, **settings: Any) -> Array:
    result = replayed(run, **settings)
    times = result.instants / 1e9
    miss = result.estimates[:, 0, 1] - run.velocity(times)
    if len(times) < 0.8 * len(run.times):
        return np.array([np.inf])  # To fall silent is no way to be right.
    return np.abs(miss[(times > SETTLED * run.times[-1]) & run.is_scored(times)])


def estimators(run: Run, names: Any = NAMES) -> dict[str, dict[str, Any]]:
    return {name: {} if name == "auto" else {"lipschitz": 2 * run.jerk} for name in names}


def fault_ratios(
    seeds: range, rates: Any = RATES, names: Any = NAMES
) -> Iterator[tuple[str, str, str, int, int, float]]:
    """Yield the largest error over what is allowed, for each fault, estimator, sensor and rate."""
    for seed, rate, sensor in itertools.product(seeds, rates, SENSORS):
        key = [seed, rate, SENSORS.index(sensor)]
        clean = smooth_run(rate, sensor, np.random.default_rng(key))
        peak = np.abs(clean.velocity(clean.times)).max()
        for name, settings in estimators(clean, names).items():
            allowed = max(0.05 * peak, 3 * errors(clean, **settings).max())
            for index, fault in enumerate(FAULTS):
                run = fault(clean, np.random.default_rng([*key, index]))
                ratio = errors(run, **settings).max() / allowed
                yield fault.__name__, name, sensor, rate, seed, ratio


def costs(
    seeds: range, rates: Any = RATES, names: Any = NAMES
) -> Iterator[tuple[str, str, str, int, int, float]]:
    """Yield the RMS error with screening over that without."""
    for seed, rate, sensor in itertools.product(seeds, rates, SENSORS):
        rng = np.random.default_rng([seed, rate, SENSORS.index(sensor)])
        for motion, run in [
            ("smooth", smooth_run(rate, sensor, rng)),
            *cornered_runs(rate, sensor, rng),
        ]:
            for name, settings in estimators(run, names).items():
                on, off = (
                    np.mean(errors(run, screening=s, **settings) ** 2) for s in (True, False)
                )
                yield motion, name, sensor, rate, seed, float(np.sqrt(on / off))


def summary(results: list[Any], title: str, limit: float) -> None:
    rows = []
    for kind in dict.fromkeys(result[0] for result in results):
        row = [kind.replace("_", " ")]
        for name in NAMES:
            ratios = np.array([r[-1] for r in results if r[:2] == (kind, name)])
            row += [f"{np.sum(ratios <= limit)} of {len(ratios)}", f"{ratios.max():.3g}"]
        rows.append(row)
    print_table([title, "auto, within", "worst", "FTER-P, within", "worst"], rows)
    print()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, nargs=2, default=(400, 404))
    first, last = parser.parse_args().seeds
    summary(list(fault_ratios(range(first, last + 1))), "largest error / allowed", 1.0)
    summary(list(costs(range(first, last + 1))), "error with / without screening", 1.02)


if __name__ == "__main__":
    main()
