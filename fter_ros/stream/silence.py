"""What it means when no sample comes. Times are in ns."""

SLOWEST = 2e8  # A sample after a longer silence is a change by itself, and not one of a series.
OVERDUE = 2.5  # Intervals.
OTHER_GAP, SAME_MOVE = 1.8, 1.33  # Ratios.
ENOUGH = 2


class Silence:
    def __init__(self) -> None:
        self.move = self.gap = 0.0  # To the last sample.
        self.cadence = 0.0  # Of a series of like moves, however slow.
        self.evidence = 0  # That the topic is published only on change.

    def note(self, move: float, gap: float) -> None:
        """Such a topic moves as far in a long gap as in a short one. A loss moves it further."""
        is_same = self.move != 0 and 1 / SAME_MOVE < move / self.move < SAME_MOVE
        if not move:
            self.evidence = -1000
        elif gap > OTHER_GAP * self.gap > 0 or self.gap > OTHER_GAP * gap:
            if is_same:
                self.evidence = min(self.evidence + 1, 2 * ENOUGH)
            elif self.evidence > 0:
                self.evidence = max(self.evidence - ENOUGH, 0)
        self.cadence = min(gap, self.gap) if is_same else 0.0
        self.move, self.gap = move, gap

    def is_overdue(self, silence: float, interval: float, tau: float) -> bool:
        """Tell whether a silence on such a topic says that the value stays."""
        usual = min(interval, SLOWEST)
        cadence = self.cadence if self.gap > SLOWEST else max(min(self.gap, usual), usual / 2)
        return silence > max(OVERDUE * cadence, 1.5 * tau)

    def is_stop(self, silence: float) -> bool:
        return self.evidence >= ENOUGH and silence > OVERDUE * self.gap
