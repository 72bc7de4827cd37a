"""From a recorded signal and the user's wishes to a trial."""

import dataclasses
import logging
import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from fter_ros.analysis.evaluation.reference import Recorded, align, delay_behind
from fter_ros.analysis.evaluation.series import Series, spans_within
from fter_ros.analysis.evaluation.smoother import Smoother
from fter_ros.analysis.evaluation.trial import Rows, Trial, cut
from fter_ros.analysis.replay import Samples, usable_samples
from fter_ros.core.arrays import Array
from fter_ros.core.errors import FterError
from fter_ros.core.estimator import COMPILED
from fter_ros.recordings.signal import Signal
from fter_ros.settings.declarations import Settings

MAX_DERIVATIVE = 4
MIN_SAMPLES = 100
MIN_ROWS = 30
_SETTLING_SHARE = 0.1
_SETTLING_SAMPLES = 2000
_ROUNDING = 1e-9

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Scoring:
    """What to score, and where. Times are seconds after the first sample."""

    derivative: int = 1
    start: float | None = None
    end: float | None = None
    bandwidth: float | None = None
    reference_delay: float | Literal["auto"] = 0.0
    reference_offset: float | Literal["auto"] = 0.0


@dataclass(frozen=True)
class ReferenceFacts:
    name: str
    aligned_by: str
    delay: float  # Behind the smoother, and so behind the signal.
    offset: float
    removed_delay: float
    removed_offset: float


@dataclass(frozen=True)
class Task:
    trial: Trial
    excerpts: list[Trial]  # What a search runs on: the whole trial, unless that is long.
    bandwidth: float  # Of the smoother.
    tones: tuple[float, ...]  # Hz, of those that the node would name as hum or vibration.
    reference: ReferenceFacts | None  # None: the smoother is the reference.


def prepare(signal: Signal, reference: Signal | None, settings: Settings, scoring: Scoring) -> Task:
    signal, samples = _forward_samples(signal, settings)
    rows = Rows(signal, samples, settings, int(samples.times[0]))
    series = rows.series
    if scoring.bandwidth and not 1 / series.times[-1] <= scoring.bandwidth <= 0.5 / series.interval:
        raise FterError(
            f"--bandwidth must be from {1 / series.times[-1]:.3g} to {0.5 / series.interval:.3g} "
            f"Hz, half the sample rate of {signal.name}"
        )
    smoother = Smoother(rows, scoring.derivative, scoring.bandwidth or 0.0)
    spans = _window(series, scoring)
    trial = _checked(Trial(rows, scoring.derivative, smoother, spans))
    facts = None
    if reference is not None:
        recorded, facts = _recorded(reference, trial, scoring)
        trial = _checked(Trial(rows, scoring.derivative, recorded, spans))

    length, count = (3000, 2) if COMPILED else (1500, 2)
    # However oversampled the signal is, an excerpt must hold enough of its motion.
    row_interval = series.interval if settings.sampling == "on_message" else settings.tau
    length = max(length, math.ceil(20 / (smoother.bandwidth * row_interval)))
    excerpts = [excerpt.for_search() for excerpt in trial.excerpts(length, count)]
    return Task(trial, excerpts, smoother.bandwidth, smoother.tones, facts)


def _forward_samples(signal: Signal, settings: Settings) -> tuple[Signal, Samples]:
    """Return the usable samples, or the longest stretch of them in which time does not go back."""
    samples = usable_samples(signal, settings)
    edges = [0, *(np.flatnonzero(np.diff(samples.times) <= 0) + 1), len(samples.times)]
    if len(edges) > 2:
        i = int(np.argmax(np.diff(edges)))
        signal, samples = cut(signal.name, samples, slice(edges[i], edges[i + 1]))
        _log.warning(
            "time goes back in %s: only its longest stretch, of %d samples, is used",
            signal.name,
            len(samples.times),
        )
    if (count := len(samples.times)) < MIN_SAMPLES:
        raise FterError(
            f"{signal.name} is too short: it has {count} usable samples, and this needs "
            f"{MIN_SAMPLES}. Record it for longer"
        )
    if samples.starts.all():
        raise FterError(f"{signal.name} times out after every sample: raise --timeout")
    if np.ptp(samples.values) == 0:
        raise FterError(f"{signal.name} is constant: record it while it moves")
    return signal, samples


def _window(series: Series, scoring: Scoring) -> Array:
    """Return the spans to score: each run once it has settled, within the user's limits."""
    spans = series.spans
    longest = _SETTLING_SAMPLES * series.interval
    spans[:, 0] += np.minimum(_SETTLING_SHARE * (spans[:, 1] - spans[:, 0]), longest)
    if scoring.start is not None:
        spans[0, 0] = 0.0
    start, end = scoring.start or 0.0, math.inf if scoring.end is None else scoring.end
    return spans_within(spans, start, end)


def _checked(trial: Trial) -> Trial:
    name = trial.rows.signal.name
    if len(trial.times) < MIN_ROWS:
        cause = "the reference covers" if isinstance(trial.reference, Recorded) else "there are"
        raise FterError(
            f"{cause} only {len(trial.times)} rows of {name} to score, and this needs {MIN_ROWS}: "
            f"check --start, --end and --tau (it lasts {trial.rows.series.times[-1]:.4g} s)"
        )
    series = trial.rows.series
    typical = (
        np.subtract(*np.percentile(series.values, [99, 1])) / series.times[-1] ** trial.derivative
    )
    if np.max(np.abs(trial.target)) <= _ROUNDING * typical:
        what = "the reference" if isinstance(trial.reference, Recorded) else "the derivative"
        raise FterError(
            f"{name} cannot be scored: {what} is zero from {trial.times.min():.4g} to "
            f"{trial.times.max():.4g} s. Choose a part that moves with --start and --end"
        )
    return trial


def _recorded(
    reference: Signal, smoothed: Trial, scoring: Scoring
) -> tuple[Recorded, ReferenceFacts]:
    """Align a reference, and measure it against the smoother, which has no delay and no offset."""
    rows = smoothed.rows
    # Wrapping belongs to the signal and not to its derivatives, and a timeout to its rate.
    own = Settings(wrap=0.0 if scoring.derivative else rows.settings.wrap)
    recorded, aligned_by = align(usable_samples(reference, own), rows.samples)
    _checked(Trial(rows, scoring.derivative, recorded, smoothed.spans))
    times, target = smoothed.times, smoothed.target
    delay = -delay_behind(recorded, times, target, rows.series.interval)
    values = recorded(times + delay)
    known = np.isfinite(values)
    values, target = values[known], target[known]
    offset = float(np.mean(values - target))
    _warn_of_scale(reference.name, values, target)
    recorded = dataclasses.replace(
        recorded,
        delay=delay if scoring.reference_delay == "auto" else scoring.reference_delay,
        offset=offset if scoring.reference_offset == "auto" else scoring.reference_offset,
    )
    return recorded, ReferenceFacts(
        reference.name, aligned_by, delay, offset, recorded.delay, recorded.offset
    )


def _warn_of_scale(name: str, values: Array, smoothed: Array) -> None:
    if np.std(values) > 0 and np.std(smoothed) > 0:
        scale = np.std(values) / np.std(smoothed)
        correlation = np.corrcoef(values, smoothed)[0, 1]
        if correlation < 0.5 or not 0.5 < scale < 2:
            _log.warning(
                "%s hardly matches the derivative (correlation %.2f, %.3g times the "
                "size): check its sign, its unit and --derivative, or give a --bandwidth if the "
                "signal has noise that passes for motion",
                *(name, correlation, scale),
            )
