"""The words for what happened to a source, and the setting that would cure it."""

import math
from typing import NamedTuple

from fter_ros.settings.declarations import MAX_NOTCHES
from fter_ros.stream.clocks import Clocks
from fter_ros.stream.counts import GAPS, JUMPS, MAX_STEPS, SILENT_STOPS, Counts
from fter_ros.stream.track import Track

HABIT = 0.25  # The share of the samples from which a harmless event is mentioned.
GAP_HABIT = 0.1  # The share of samples after a gap from which gaps are the topic's way.
_USUAL_WRAPS = (math.pi, math.tau, 2 * math.tau, 180.0, 360.0, *(2.0**bits for bits in range(33)))
TRY_HOLD = "; if the topic is published only on change, use sampling: hold"


class Event(NamedTuple):
    name: str
    figure: str  # The total on /diagnostics that it adds to.
    text: str
    is_fault: bool = True  # False: it follows from the set-up, and the estimates are right.


_DROPPED, _RESTARTS = "samples dropped", "restarts"
EVENTS = (  # In the order of their numbers in counts.py.
    Event("non_finite", _DROPPED, "samples dropped because they are not finite"),
    Event("out_of_range", _DROPPED, "samples dropped because they are outside valid_range"),
    Event(
        "out_of_order", _DROPPED, "samples dropped because their times repeat or are out of order"
    ),
    Event("gaps", _RESTARTS, "restarts after a gap that is longer than the timeout"),
    Event("time_jumps", _RESTARTS, "restarts after a jump in time"),
    Event("overflows", _RESTARTS, "restarts after a value too large for the estimator"),
    Event(
        "too_many_steps",
        _RESTARTS,
        f"restarts because one sample needs over {MAX_STEPS} steps of tau",
    ),
    Event("outliers", "outliers", "wild readings left out as outliers"),
    Event(
        "jumps",
        "jumps",
        "jumps of the position, kept out of the derivatives (screening: false keeps them in)",
    ),
    Event("frozen", "frozen readings", "frozen readings left out, which only repeat the last"),
    Event(
        "republished",
        "repeated readings",
        "repeated readings left out, since the topic is published faster than it is measured",
        is_fault=False,
    ),
    Event(
        "steadied",
        "stamps steadied",
        "stamps steadied, since they come in clumps or jitter while the sensor is regular",
        is_fault=False,
    ),
    Event(
        "silent_stops",
        "silent stops",
        "silences taken for a stop",
    ),
)


def is_worth_telling(event: int, counts: Counts) -> bool:
    return counts.totals[event] > (0 if EVENTS[event].is_fault else HABIT * counts.accepted)


def clock_fault(clocks: Clocks) -> str:
    """Return why the stamps are not used, or nothing if they are."""
    if not clocks.on_receipt:
        return ""
    fault = "broken: they disagree with the arrivals" if clocks.distrust else "zero or constant"
    return f"the stamps are {fault}, so the time of receipt is used"


def event_advice(event: int, track: Track) -> str:
    """Return a clause on the setting that would cure an event of this track, or nothing."""
    rules, counts = track.timing.rules, track.counts
    if event == JUMPS and track.search.ledger.wraps > 1 and not track.is_pose:
        return f"; they are all of one size, so if the signal wraps, set wrap to {_wrap(track)!r}"
    evidence = track.silence.evidence + (counts.totals[GAPS] > GAP_HABIT * counts.accepted)
    is_on_change = event == SILENT_STOPS or (event == GAPS and evidence > 0)
    return TRY_HOLD if is_on_change and not rules.holds else ""


def _wrap(track: Track) -> float:
    """Return the jumps' size as exactly as it is known: any error is a jump at each wrap."""
    size, axis = track.search.ledger.wrap, track.search.published.axes[0]
    doubt = max(2 * axis.estimator.noise(), axis.habits.quantum, 1e-9 * size)
    usual = min(_USUAL_WRAPS, key=lambda wrap: abs(wrap - size))
    if abs(usual - size) < 3 * doubt + 5e-4 * size:
        return usual
    return round(size, -math.floor(math.log10(min(doubt, size / 100) / 10)))


def tone_advice(tracks: dict[str, Track], as_flag: bool) -> str:
    """Name the tones that sources have, or for a flag have had, and one `notch` for them all."""
    notch, found, names = list(next(iter(tracks.values())).tones.frequencies), list[float](), []
    for name, track in tracks.items():
        for finder in track.tones.finders:
            for hertz in finder.tones if as_flag or finder.agreed >= 2 else ():
                if all(abs(hertz - other) > 0.02 * hertz for other in notch):
                    names.append(name)
                    if all(abs(hertz - other) > 0.02 * hertz for other in found):
                        found.append(hertz)
    if not found or len(notch) >= MAX_NOTCHES:
        return ""
    notch = sorted((notch + found)[:MAX_NOTCHES])
    cure = f"add --notch {','.join(map(str, notch))}" if as_flag else f"set notch to {notch}"
    return (
        f"{', '.join(dict.fromkeys(names))}: a steady tone at {min(found):g} Hz, far faster than "
        f"the motion, makes much of the velocity; if it is hum or unwanted vibration, {cure}"
    )
