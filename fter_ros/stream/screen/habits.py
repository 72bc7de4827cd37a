"""What a story has learnt of one channel's sensor: its repeats, its counts, and how it moves."""

from fter_ros.core import maths

SAME_SIZE = 0.004  # Rounding to 32 bits leaves counts about this uneven.
RUN_MEMORY = 8.0  # Changes.
FEW_COUNTS = 2.5  # An encoder that moves by more in a step does not wait for a count.


class Habits:
    def __init__(self) -> None:
        self.repeats = self.wait = 0.0  # Of the reading: in a row, and before the last changes.
        self.resent = 0.0  # Those that keep coming before changes of many counts: the driver's.
        self.share = 0.0  # Of the changes that came after repeats.
        self.move = 0.0  # The last change of the reading.
        self.has_repeated = self.has_rested = False
        self.step = self.bend = 0.0  # The last change of the value taken, and of that step.
        self.quantum, self.finest = 0.0, maths.INFINITY  # A count or 0, and the least change.
        self.speed = self.settled_speed = 0.0  # The highest lately, and before the last odd event.
        self.lowest = self.highest = 0.0

    def copy_from(self, other: "Habits") -> None:
        self.repeats, self.wait, self.share = other.repeats, other.wait, other.share
        self.has_repeated, self.has_rested = other.has_repeated, other.has_rested
        self.move, self.step, self.bend = other.move, other.step, other.bend
        self.quantum, self.lowest, self.highest = other.quantum, other.lowest, other.highest
        self.resent, self.finest = other.resent, other.finest
        self.speed, self.settled_speed = other.speed, other.settled_speed

    def is_due(self) -> bool:
        """Tell whether the driver's way of sending a reading again explains one more repeat."""
        return self.repeats + 0.5 < 1.5 * self.wait

    def is_counting(self) -> bool:
        return abs(self.step) < FEW_COUNTS * self.quantum and self.repeats + 0.5 > self.resent

    def note_repeat(self) -> None:
        self.repeats, self.has_repeated = self.repeats + 1, True

    def note_change(self, move: float, was_rest: bool) -> None:
        """A driver's repeats come again and again, and never last as long as a rest."""
        waited = 0.0 if was_rest else self.repeats
        is_usual = 0 < self.repeats < RUN_MEMORY / 2 + self.wait
        self.share += (is_usual - self.share) / RUN_MEMORY
        self.wait = max(min(0.7 * self.wait, 2 * waited + 1), waited)
        if abs(move) > FEW_COUNTS * self.quantum:
            self.resent = min(waited, self.resent + 1 / RUN_MEMORY)
        self.repeats, self.move = 0.0, move

    def learn_count(self, step: float, least: float, is_alone: bool, is_even: bool) -> None:
        """A count is a step that stands alone, or what even steps go up and down by."""
        bend = (
            step - self.step
            if abs(step - self.step) > max(least, SAME_SIZE * self.quantum)
            else 0.0
        )
        if self.quantum:
            self.quantum = _fitting(_fitting(self.quantum, abs(step)), abs(bend))
        elif (is_alone and self.repeats) or not (bend or is_even):
            self.quantum = abs(step)
        if bend:
            if (
                is_even
                and abs(bend + self.bend) < SAME_SIZE * abs(bend) / 4 > SAME_SIZE * self.quantum
            ):
                self.quantum = abs(bend)
            self.finest, self.bend = min(self.finest, abs(bend)), bend

    def learn_motion(self, value: float, speed: float, is_settled: bool) -> None:
        self.lowest, self.highest = min(self.lowest, value), max(self.highest, value)
        self.speed = max(0.9995 * self.speed, speed)
        if is_settled:
            self.settled_speed = self.speed


def _fitting(quantum: float, size: float) -> float:
    """Return what is left of a count's size after a change of this size: 0 if it cannot be one."""
    if not 0 < size < 4 * quantum:
        return quantum
    remainder = abs(size - max(maths.floor(size / quantum + 0.5), 1.0) * quantum)
    if remainder < SAME_SIZE * size:
        return quantum
    return size if size < quantum else remainder if remainder > quantum / 4 else 0.0
