"""Which clock times the samples, and how it relates to the node's clock. Times are in ns."""

from fter_ros.settings.declarations import TIME_SOURCES

AUTO, HEADER, RECEIPT = range(3)  # In the order of TIME_SOURCES.
SAME, CHANGED, CHANGED_IN_TIME = range(3)  # CHANGED: the times so far were wrong.

SAME_CLOCK_LATENCY = 100_000_000  # A stamp older than this on arrival is from another clock.
BACKLOG_TIME = 1_000_000_000  # Samples that stay late for this long are no backlog.
FROZEN_TIME = 200_000_000
EVIDENCE = 3  # Samples in a row that it takes to leave the header or to return to it.
CRAWL = 200  # No simulation is this many times slower than its messages arrive.
LEAP = 200_000_000  # The stamps move by this much more, or less, than the arrivals.
COUNTER_SPAN = 2**32  # Of nanoseconds that are kept in 32 bits.
PROBATION = 200  # Sound steps that stamps must take after crawling.


class Clocks:
    def __init__(self, source: int) -> None:
        self.source = source

        # Under AUTO: whether the stamps can be trusted.
        self.on_receipt = self.has_moved = False
        self.left_at = 0  # When they were first found wanting.
        self.stamp = self.stamp_received = self.last_leap = 0
        self.moves = self.repeats = self.crawls = 0  # In a row.
        self.stamp_span = self.arrival_span = 0.0  # The sums of the sound steps.
        self.distrust = 0  # While it is not 0, the stamps count as broken. It counts down to 0.

        # A line through the readings of a coarse clock, against the samples' numbers.
        self.reading = self.clock_step = self.fitted = self.fitted_count = 0
        self.fitted_period = 0.0

        self.offset = 0  # The node's clock minus the samples' clock.
        self.own_clock = self.behind = False  # The second: the sample came out of a backlog.
        self.behind_since = 0

    def choose(self, stamp: int, now: int) -> int:
        """Under AUTO, choose between stamps and receipt. Returns whether the choice changed."""
        was_on_receipt = self.on_receipt
        if stamp != 0 and stamp != self.stamp:
            self.has_moved = self.stamp != 0
            if self.has_moved:
                self._compare_steps(stamp - self.stamp, now - self.stamp_received)
            self.stamp, self.stamp_received = stamp, now
            self.moves += 1
            if self.distrust:
                self.on_receipt, self.repeats = True, 0
            elif not was_on_receipt or (
                self.moves >= EVIDENCE or (self.repeats < EVIDENCE and not self.has_moved)
            ):
                self.on_receipt, self.repeats = False, 0
        else:
            self.moves = 0
            self.repeats += 1
            # A sensor may send each stamp a few times, so a stamp that once moved gets some time.
            frozen = not self.has_moved or now - self.stamp_received > FROZEN_TIME
            if self.stamp == 0 or (frozen and self.repeats >= EVIDENCE):
                self.on_receipt = True
        if self.on_receipt == was_on_receipt:
            return SAME
        self.left_at = self.left_at or now
        return CHANGED_IN_TIME if self.distrust < 0 else CHANGED

    def _compare_steps(self, step: int, arrival: int) -> None:
        """Distrust stamps that crawl, or that keep real time and yet leap again and again."""
        leap = step - arrival
        if step * 1.0 * CRAWL < arrival and step > 0 and not self.repeats:
            self.crawls += 1
            if self.crawls >= 2 and self.distrust >= 0:
                self.distrust = PROBATION
        elif abs(step) < LEAP or abs(leap) < LEAP:
            self.crawls = 0
            self.stamp_span += step
            self.arrival_span += arrival
            self.distrust -= self.distrust > 0
        elif abs(leap + self.last_leap) < LEAP:  # Back from one stray stamp.
            self.last_leap = 0
        else:
            keeps_time = abs(self.stamp_span - self.arrival_span) < 0.05 * self.arrival_span
            if keeps_time and (self.last_leap or abs(leap + COUNTER_SPAN) < LEAP // 4):
                self.distrust = -1  # For good: between the leaps such stamps look sound.
            self.last_leap = leap

    def receipt_time(self, now: int, resolution: int) -> int:
        """Place a sample between the readings of a clock that last jumped by `resolution`.

        Several samples may share one reading of a simulated clock. A least-squares line through the
        readings spreads them out again, and never strays further than the clock's own step.
        """
        if resolution == 0:
            return now
        if now != self.reading:  # One long jump is a stall, and does not make the clock coarser.
            self.reading = now
            self.clock_step = (
                min(resolution, 2 * self.clock_step) if self.clock_step else resolution
            )
        middle = now + self.clock_step // 2
        miss = (middle - self.fitted) - self.fitted_period
        if self.fitted_count == 0 or (self.fitted_count > 1 and abs(miss) > 1.5 * resolution):
            self.fitted = middle
            self.fitted_period = 0.0
            self.fitted_count = 1
            return middle
        k = self.fitted_count = min(self.fitted_count + 1, 400)
        if k > 2:
            miss = max(-1.5 * self.clock_step, min(miss, 1.5 * self.clock_step))
        step = int(self.fitted_period + miss * (4 * k - 2) / (k * (k + 1)))
        self.fitted += step
        self.fitted_period += miss * 6 / (k * (k + 1))
        return self.fitted

    def relate(self, time: int, now: int, resolution: int, fresh: bool) -> None:
        """Decide whether the sample's age is real, to be predicted across, or a clock's offset."""
        latency = now - time
        was_behind = self.behind
        self.behind = False
        if latency < -SAME_CLOCK_LATENCY - resolution:
            self.own_clock = True
        elif latency <= SAME_CLOCK_LATENCY:
            self.own_clock = False
        elif fresh:
            self.own_clock = True
        elif not self.own_clock and latency > 2 * SAME_CLOCK_LATENCY:
            if not was_behind:
                self.behind_since = now
            self.behind = now - self.behind_since < BACKLOG_TIME
            self.own_clock = not self.behind
        # No sample is from the future, but a coarse clock may read one step less than its stamp.
        early = latency + resolution
        self.offset = latency if self.own_clock else early if early < 0 else 0


def time_source(name: str, has_stamps: bool) -> int:
    return TIME_SOURCES.index(name) if has_stamps else RECEIPT
