"""Compiled code checks no index, so sources come and go here, and settings jump between limits.

CI runs these on a build that stops at a bad index, too.
"""

import contextlib
import math
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fter_ros.core.checks import DISCRETIZATIONS
from fter_ros.core.errors import FterError
from fter_ros.settings.declarations import MAX_CHANNELS, MAX_SECONDS, SAMPLINGS, Settings
from fter_ros.stream.sources import ANGLE, POSE, SCALAR, Source
from fter_ros.stream.stream import Stream

TINY, HUGE = 5e-324, 1.7e308
CHANGES = [
    *({"discretization": name} for name in DISCRETIZATIONS),
    *({"discretization": "auto", "order": order} for order in (1, 2, 3)),
    *({"order": n, "filter_order": n_f} for n, n_f in [(1, 0), (12, 0), (1, 11), (6, 6)]),
    *({"sampling": sampling} for sampling in SAMPLINGS),
    *({"screening": is_on} for is_on in (False, True)),
    *({"lipschitz": bounds} for bounds in (TINY, HUGE, 100, [1, 2], [1] * 6)),
    *({"tau": tau} for tau in (1e-9, 1e-5, 0.01, MAX_SECONDS)),
    *({"timeout": timeout} for timeout in (0, TINY, MAX_SECONDS)),
    *({name: size} for name in ("wrap", "bandwidth", "min_bandwidth") for size in (0, TINY, HUGE)),
    *({"notch": tones} for tones in ([], [TINY], [HUGE], [7], list(range(1, 9)))),
    {"order": 1, "filter_order": 0, "gains": [TINY, HUGE]},
]
KINDS = st.lists(st.sampled_from([SCALAR, ANGLE, POSE]), max_size=3)
ACTIONS = st.tuples(
    st.sampled_from(["change", "change", "change", "add", "replace", "reset"]),
    st.sampled_from(CHANGES),
    KINDS,
    st.sampled_from([0, 1, 3, 30]),
)


def play(stream, rng, now, count):
    """Send messages with some readings missing or wild, check each answer, and return the time."""
    width = stream.settings.order + 1
    size = width * sum(len(source.channels) for source in stream.sources)
    for _ in range(count):
        now += rng.choice([10**7] * 20 + [1, 10**12])
        odd = [None, math.nan, HUGE, -HUGE, TINY]
        numbers = [rng.choice([now * 1e-9 + rng.gauss(0, 1e-3)] * 30 + odd) for _ in stream.sources]
        readings = [
            [x, 0.0, x, 0.0, 0.0, math.sin(now * 1e-9), 1.0] if x and source.kind == POSE else x
            for source, x in zip(stream.sources, numbers, strict=True)
        ]
        stamp = rng.choice([now] * 30 + [0, 2**63 - 1, -(2**63)])
        estimate = stream.receive(readings, now, stamp) or stream.tick(now)
        if estimate:
            numbers = estimate.values + stream.error_bars(estimate.time)
            assert len(numbers) == 2 * size and all(map(math.isfinite, numbers))
            for index, source in enumerate(stream.sources):
                if source.kind == POSE and estimate.ready[index]:
                    assert len(stream.pose(index)) == 11
    return now


@settings(max_examples=150)
@given(KINDS, st.lists(ACTIONS, min_size=4, max_size=16), st.integers(0, 99))
def test_any_change_is_refused_by_name_or_gives_finite_estimates(kinds, actions, seed):
    rng, stream = random.Random(seed), Stream(Settings())
    stream.set_input([Source("x", kind) for kind in kinds], has_stamps=True)
    now = play(stream, rng, 10**9, 20)
    for action, change, kinds, count in actions:
        with contextlib.suppress(FterError):  # Such as two bounds for three channels.
            if action == "change":
                stream.reconfigure(stream.settings.updated(change), now)
            elif action == "replace":
                stream.set_input([Source("x", kind) for kind in kinds], has_stamps=count > 1)
            elif action == "add" and kinds:
                stream.add_source(Source("y", kinds[0]))
            elif action == "reset":
                stream.reset()
        now = play(stream, rng, now, count)


@pytest.mark.parametrize("chosen", [{"order": 3}, {"order": 12, "filter_order": 0}], ids=str)
def test_the_most_channels_run_and_one_more_is_refused(chosen):
    stream = Stream(Settings(**chosen))
    stream.set_input([Source("pose", POSE)] * 42 + [Source("x")] * 4, has_stamps=True)
    with pytest.raises(FterError, match=f"at most {MAX_CHANNELS}"):
        stream.add_source(Source("y"))
    now = play(stream, random.Random(0), 10**9, 15)
    assert len(stream.tick(now + 1).values) == MAX_CHANNELS * (chosen["order"] + 1)
