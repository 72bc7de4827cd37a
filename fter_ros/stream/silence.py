"""What it means when no sample comes. Times are in ns."""

SLOWEST = 2e8  # A sample after a longer silence is a change by itself, and not one of a series.
OVERDUE = 2.5  # Intervals.
OTHER_GAP, ALIKE = 1.8, 1.33  # Ratios.
SAME_COUNT = 1e-3  # Of its size. A fast topic that is sent on change moves in exact counts.
ENOUGH = 2


class Silence:
    def __init__(self) -> None:
        self.move = self.gap = 0.0  # To the last sample.
        self.cadence = 0.0  # Of a series of like moves or gaps, however slow.
        self.evidence = 0  # That the topic is published only on change.

    def note(self, move: float, gap: float) -> None:
        """Such a topic moves as far in a long gap as in a short one. A loss moves it further."""
        is_same = _is_alike(move, self.move)
        if not move:
            self.evidence = -1000
        elif gap > OTHER_GAP * self.gap > 0 or self.gap > OTHER_GAP * gap:
            is_count = abs(move - self.move) < SAME_COUNT * abs(move)
            if is_count or (is_same and max(gap, self.gap) > SLOWEST):
                self.evidence = min(self.evidence + 1, 2 * ENOUGH)
            elif self.evidence > 0:
                self.evidence = max(self.evidence - ENOUGH, 0)
        self.cadence = min(gap, self.gap) if is_same or _is_alike(gap, self.gap) else 0.0
        self.move, self.gap = move, gap

    def is_step(self, move: float) -> bool:
        """Tell whether a move is other than the topic's unit of change, such as a count."""
        return move != 0 and not _is_alike(abs(move), abs(self.move))

    def is_overdue(self, silence: float, interval: float, tau: float) -> bool:
        """Tell whether a silence on such a topic says that the value stays."""
        usual = min(interval, SLOWEST)
        cadence = self.cadence if self.gap > SLOWEST else max(min(self.gap, usual), usual / 2)
        return silence > max(OVERDUE * cadence, 1.5 * tau)

    def is_stop(self, silence: float) -> bool:
        return self.evidence >= ENOUGH and silence > OVERDUE * self.gap


def _is_alike(size: float, old: float) -> bool:
    return old != 0 and 1 / ALIKE < size / old < ALIKE
