"""What happened to a source's samples: how often, when first, and in words."""

from typing import NamedTuple

MAX_STEPS = 10_000  # At one go. More would block the node, so it restarts instead.
HABIT = 0.25  # The share of the samples from which a harmless event is mentioned.


class Event(NamedTuple):
    name: str
    figure: str  # The total on /diagnostics that it adds to.
    text: str
    is_fault: bool = True  # False: it follows from the set-up, and the estimates are right.


_DROPPED, _RESTARTS = "samples dropped", "restarts"
EVENTS = (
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
(
    NON_FINITE,
    OUT_OF_RANGE,
    OUT_OF_ORDER,
    GAPS,
    TIME_JUMPS,
    OVERFLOWS,
    TOO_MANY_STEPS,
    OUTLIERS,
    JUMPS,
    FROZEN,
    REPUBLISHED,
    STEADIED,
    SILENT_STOPS,
) = range(len(EVENTS))


class Counts:
    def __init__(self) -> None:
        self.accepted = 0  # Samples with a usable value and time, whatever screening made of them.
        self.totals = [0] * 13
        self.first_times = [0] * 13  # The node's, in ns.

    def add(self, event: int, now: int) -> None:
        if not self.totals[event] or now < self.first_times[event]:
            self.first_times[event] = now
        self.totals[event] += 1

    def is_worth_telling(self, event: int) -> bool:
        return self.totals[event] > (0 if EVENTS[event].is_fault else HABIT * self.accepted)
