import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from stream_driver import EPOCH, MS, SECOND, Sample, counted, wave

from fter_ros import differentiate
from fter_ros.analysis.replay import replay
from fter_ros.analysis.schedule import schedule
from fter_ros.core.checks import DISCRETIZATIONS
from fter_ros.core.errors import FterError
from fter_ros.recordings.signal import Signal
from fter_ros.settings.declarations import SAMPLINGS, Settings
from fter_ros.stream.stream import Stream

ESTIMATORS = ("auto", *DISCRETIZATIONS)


def faulty_signals(seed):
    rng = np.random.default_rng(seed)
    steps = rng.choice([10, 7, 13, 0, -15, 400], 300, p=[0.5, 0.22, 0.22, 0.03, 0.02, 0.01]) * MS
    stamps = EPOCH + np.cumsum(steps)
    received = np.maximum.accumulate(stamps + rng.integers(0, 5 * MS, 300))
    stamps[200:] += rng.choice([0, -5 * SECOND, 10**17])
    values = (wave(received) + rng.normal(0, 0.01, (2, 300))) % 1.5
    values[rng.random((2, 300)) < 0.02] = rng.choice([np.nan, 1e300])
    return [Signal(name, row, received, stamps) for name, row in zip("ab", values, strict=True)]


@given(st.integers(0, 10**6), st.sampled_from(SAMPLINGS), st.sampled_from(ESTIMATORS))
def test_a_replay_gives_what_the_nodes_stream_gives(seed, sampling, discretization):
    a, b = faulty_signals(seed)
    settings = Settings(discretization, sampling=sampling, wrap=1.5)
    stream = Stream(settings, phase=int(a.received[0]))
    stream.set_input([a.source, b.source], has_stamps=True)
    messages = zip(a.received.tolist(), a.values, b.values, a.stamps.tolist(), strict=True)
    events = [Sample(now, [float(x), float(y)], stamp) for now, x, y, stamp in messages]
    events += [(tick,) for tick in schedule([a, b], settings).ticks.tolist()]
    rows = [
        stream.receive(e.values, e.now, e.stamp) if isinstance(e, Sample) else stream.tick(e[0])
        for e in sorted(events, key=lambda event: event[0])
    ]
    times, estimates = zip(*(row[:2] for row in rows if row and row.complete), strict=True)

    replayed = replay([a, b], settings, plan=schedule([a, b], settings))
    assert replayed.times.tolist() == list(times)
    np.testing.assert_allclose(replayed.estimates.reshape(-1, 6), estimates, rtol=1e-6, atol=1e-6)
    for track in stream.tracks:
        track.finish()
    assert list(map(counted, replayed.tracks)) == list(map(counted, stream.tracks))


@given(st.integers(0, 10**6), st.sampled_from(SAMPLINGS), st.integers(10, 290))
def test_a_row_uses_no_later_sample(seed, sampling, cut):
    whole = faulty_signals(seed)[0]
    values = np.concatenate([whole.values[:cut], whole.values[cut:] + 1])
    altered = Signal("a", values, whole.received, whole.stamps)
    first, second = (replay([signal], Settings(sampling=sampling)) for signal in (whole, altered))
    rows = np.argmax(first.times >= whole.received[cut] - 20 * MS * (sampling == "on_message"))
    np.testing.assert_array_equal(first.estimates[:rows], second.estimates[:rows])


@pytest.mark.parametrize("sampling", SAMPLINGS)
@pytest.mark.parametrize("jitter", [0, 2000])
def test_a_regular_table_gives_a_row_for_each_sample(sampling, jitter):
    times = 10 * MS * np.arange(500)
    values = wave(EPOCH + times)
    times[1:-1] += np.random.default_rng(0).integers(-jitter, jitter + 1, 498)
    settings = Settings("fter_p", sampling=sampling, screening=False)
    result = replay([Signal.from_times("a", times, values)], settings)
    np.testing.assert_allclose(result.times, times, atol=jitter)
    np.testing.assert_allclose(result.estimates[:, 0, 1], differentiate(values)[:, 1], atol=0.01)


def test_an_absurd_number_of_steps_is_refused():
    signal = Signal.from_times("a", SECOND * np.arange(10**5), np.zeros(10**5))
    with pytest.raises(FterError, match="longer --tau"):
        replay([signal], Settings(tau=1e-4))
