"""An exception in a stage would end the node, so they get long runs of every fault at once."""

import math
import random

import pytest

from fter_ros.settings.declarations import SAMPLINGS, Settings
from fter_ros.stream.health import Health
from fter_ros.stream.sources import POSE, SCALAR, Source
from fter_ros.stream.stream import Stream

CHANGES = [
    *({"sampling": sampling} for sampling in SAMPLINGS),
    *({"discretization": name} for name in ("auto", "fter_p", "fter_d")),
    *({"screening": on} for on in (True, True, False)),
    *({"order": order} for order in (1, 3)),
    {"tau": 0.004},
    {"timeout": 0.5},
    {"wrap": 3.0},
]


def spells(rng, width):
    """Yield readings and their steps in time, with a new kind of trouble every few samples."""
    level = [0.5] * width
    while True:
        size = rng.choice([1, 1, 1, 1e-3, 1e-300, 1e6, 1e160, 1e308])
        kind, pace = rng.randrange(7), rng.randrange(8)
        for _ in range(rng.choice([1, 2, 3, 7, 40])):
            if kind < 3:
                level = [x + 0.01 + (kind > 0) * rng.gauss(0, 1e-3) for x in level]
            wild = [rng.choice([size * rng.uniform(-1, 1), 0.0, math.nan]) for _ in level]
            counts = [round(x * 20) / 20 for x in level]
            reading = [level, level, counts, level, wild, [x + size for x in level], counts][kind]
            odd = [rng.choice([0, 1, 1000, 10**8]), rng.randrange(-(10**7), 3 * 10**7), 10**9]
            yield reading, odd[pace] if pace < len(odd) else 10**7


@pytest.mark.parametrize("seed", range(20))
def test_no_run_of_faults_and_changes_raises_or_publishes_what_is_not_finite(seed):
    rng = random.Random(seed)
    is_pose = seed % 3 == 0
    stream = Stream(Settings(rng.choice(["auto", "fter_p"]), sampling=rng.choice(SAMPLINGS)))
    stream.set_input([Source("x", POSE if is_pose else SCALAR)], has_stamps=True)
    health, now = Health(stream, "/x"), 10**15
    stamp, published = now, 0
    for _, (reading, step) in zip(range(1500), spells(rng, 7 if is_pose else 1), strict=False):
        stamp, now = stamp + step, now + rng.choice([max(step, 0)] * 20 + [10**7])
        for arrives in (True, False):
            now += 1000
            readings = [reading if is_pose else reading[0]]
            if estimate := stream.receive(readings, now, stamp) if arrives else stream.tick(now):
                bars = stream.error_bars(estimate.time)
                assert all(map(math.isfinite, estimate.values + bars))
                assert min(bars) > 0
                published += 1
        if rng.random() < 0.005:
            stream.reconfigure(stream.settings.updated(rng.choice(CHANGES)), now)
            assert health.figures() and health.review(now, str, 0, 0) is not None
    assert published
