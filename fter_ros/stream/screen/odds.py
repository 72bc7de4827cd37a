"""What a sample may have been, and the constants of the search."""

ORDINARY, CORNER, WILD, JUMP, TURN, NOISE, REPEAT, STOP, START = range(9)


class Odds:
    """A cost is minus the log of a probability. Sizes are in usual prediction errors."""

    def __init__(self, **changes: float) -> None:
        # What each event costs on a signal that has not shown it lately.
        self.corner = 8.9
        self.wild = 10.0
        self.jump = 18.0
        self.noise = 12.0
        self.loud = 2.0
        self.a = self.b = self.c = self.d = self.e = self.f = 1.0
        self.repeat = 7.0
        self.stop = 6.0
        self.switch = 8.0  # From the stamps to the sensor's beat, or back.
        self.again = 2.0  # A corner or a wild reading straight after another.
        self.stay = 1.0  # A repeat straight after another.
        self.beat = 0.05  # Each sample that is not timed by its stamp.
        self.memory = 300.0  # Samples for which an event that has happened is cheaper.

        self.tails = 3.6  # Of Student's law for an ordinary error.
        self.odd = 3.0  # The least error that may be a fault,
        self.sharp = 10.0  # and that may be a corner.
        self.gross = 2.0  # The novelty from which a wild reading is a fault that may last.
        self.novelty = 8.0  # The most that a corner pays for being faster than all motion so far.
        self.bend = 0.5  # The variance of a corner's acceleration, over that of its speed.
        self.roughness = 0.003  # After a corner, the usual error is at least this share of it.
        self.clip = 6.0  # The most that one error teaches about the noise.
        self.noisy = 0.3  # The share of the usual error from which noise rules out an exact rest.

        self.caution = 0.45  # Against publishing a novel corner or a start.
        self.settle = 6.0  # Samples for which a story is kept apart after its event.
        self.margin = 14.0  # A story that costs this much more than the best is dropped.
        self.longest_fault = 1.5  # Seconds, after which wild readings are the signal.
        for name, value in changes.items():
            setattr(self, name, value)
