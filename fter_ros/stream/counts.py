"""What happened to a source's samples: how often, and when first."""

MAX_STEPS = 10_000  # At one go. More would block the node, so it restarts instead.
NON_FINITE, OUT_OF_RANGE, OUT_OF_ORDER = range(3)  # Samples dropped.
GAPS, TIME_JUMPS, OVERFLOWS, TOO_MANY_STEPS = range(3, 7)  # Restarts.
OUTLIERS, JUMPS, FROZEN, REPUBLISHED, STEADIED, SILENT_STOPS = range(7, 13)  # Screening's.


class Counts:
    def __init__(self) -> None:
        self.accepted = 0  # Samples with a usable value and time, whatever screening made of them.
        self.totals = [0] * 13
        self.first_times = [0] * 13  # The node's, in ns.

    def add(self, event: int, now: int) -> None:
        if not self.totals[event] or now < self.first_times[event]:
            self.first_times[event] = now
        self.totals[event] += 1
