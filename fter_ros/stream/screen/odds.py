"""What a sample may have been, and the constants of the search."""

# TURN is a whole turn of a joint, or a jump of a pose that turns its path. COUNT is a first count.
ORDINARY, CORNER, WILD, JUMP, TURN, COUNT, REPEAT, STOP, START = range(9)
EVENTS = 9


class Odds:
    """A cost is minus the log of a probability. Sizes are in usual prediction errors."""

    def __init__(self, **changes: float) -> None:
        # What an event costs on a signal that has not shown it lately.
        self.corner = 10.0
        self.wild = 10.0
        self.jump = 18.0
        self.restart = 13.0
        self.repeat = 7.0  # And a sample that was lost, and a wrap like the last.
        self.stop = 6.0
        self.chance = 20.0  # What a stop pays on a sensor whose every reading repeats by chance.
        self.abrupt = 8.0  # The most that a stop or a corner pays for its speed.
        self.move_off = 10.0  # From an exact rest.
        self.retime = 8.0  # From the stamps to the sensor's beat, or back.
        self.again = 2.5  # A corner or a wild reading straight after another, and a first repeat.
        self.stay = 1.0  # Each further repeat that may as well be a rest.
        self.beat = 0.12  # Each sample that is not timed by its stamp.
        self.memory = 3000.0  # Samples for which an event that has happened is cheaper.
        self.first_samples = 30.0  # Are taken to have passed with no event, before the first.

        self.tails = 3.6  # Of Student's law for an ordinary error.
        self.odd = 3.0  # The least error that may be a fault,
        self.sharp = 14.0  # and that may be a corner.
        self.gross = 2.0  # The novelty from which a wild reading is a fault that may last,
        self.longest_fault = 1.5  # for this many seconds.
        self.bend = 0.1  # The variance of a corner's acceleration, over that of its speed.
        self.roughness = 0.003  # After a corner, the usual error is at least this share of it.
        self.clip = 10.0  # The most that one error teaches about the noise.

        self.caution = 6.0  # The most that counts against publishing what was never seen before.
        self.bold = 0.1  # The caution from which a story has taken a risk.
        self.settle = 6.0  # Samples for which a story is kept apart after its event.
        self.margin = 17.0  # A story that costs this much more than the best is dropped.
        for name, value in changes.items():
            setattr(self, name, value)
