"""When a sample was taken, and whether it follows on from the last. Times are in ns."""

from fter_ros.stream.clocks import AUTO, CHANGED, RECEIPT, SAME, Clocks
from fter_ros.stream.counts import GAPS, OUT_OF_ORDER, TIME_JUMPS, TOO_MANY_STEPS, Counts
from fter_ros.stream.rules import MIN_TIMEOUT, TIMEOUT_PERIODS, Rules

LONGEST_STEP = 10  # Timeouts. Across a shorter gap, screening decides whether to start afresh.
INTERVAL_MEMORY = 64


class Timing:
    def __init__(self, rules: Rules, counts: Counts, time_source: int) -> None:
        self.rules, self.counts, self.clocks = rules, counts, Clocks(time_source)
        self.since_start = 0  # Samples since the last restart. 0: the estimates mean nothing.
        self.since_gap = 0  # The same, since the last restart or gap.
        self.muted = False  # The last start ended at its first sample, and so may this one.
        self.time = self.received = 0  # Of the latest sample, on its own clock and on the node's.
        self.gap = 0  # From the sample before it.
        self.earlier_time, self.has_earlier = 0, False  # Of a sample from long before `time`.
        self.interval = 2e8  # The input's mean period. This first guess allows a second's silence.
        self.interval_variance, self.interval_count = 0.0, 0

    def place(self, is_new_value: bool, now: int, stamp: int, sent: int, resolution: int) -> bool:
        """Give a sample its time, and return whether it can be used.

        `sent` is the middleware's time of sending, or 0. Unlike `now`, it stays right when messages
        wait in a queue. `resolution` is the last jump of a simulated clock, or 0.
        """
        clocks, time = self.clocks, stamp
        choice = clocks.choose(stamp, now) if clocks.source == AUTO else SAME
        if clocks.source == RECEIPT or clocks.on_receipt:
            time = sent if sent else clocks.receipt_time(now, resolution)
        if choice == CHANGED:
            self.since_start = 0
        elif choice != SAME:  # The stamps were right until now, so the estimate can go on.
            self.time = time - max(1, now - self.received)
        if self.since_start and not self._follows_on(is_new_value, time, now):
            return False

        self.since_gap = min(self.since_gap, self.since_start)
        clocks.relate(time, now, resolution, self.since_gap == 0)
        self.gap = time - self.time
        if self.since_gap:
            self.muted = False
            self.interval_count += 1
            weight = 1.0 / min(self.interval_count, INTERVAL_MEMORY)
            miss = self.gap - self.interval
            self.interval += weight * miss
            self.interval_variance = (1 - weight) * (self.interval_variance + weight * miss * miss)
        self.since_start, self.since_gap = self.since_start + 1, self.since_gap + 1
        self.time, self.received, self.has_earlier = time, now, False
        self.counts.accepted += 1
        return True

    def is_fresh(self, now: int) -> bool:
        return self.since_start > 0 and not self.muted and not self.is_stale(now)

    def is_stale(self, now: int) -> bool:
        return not self._never_stale() and now - self.received > self.timeout()

    def timeout(self) -> int:
        if self.rules.timeout:
            return self.rules.timeout
        by_rate = int(min(TIMEOUT_PERIODS * self.interval, 4e18))
        # A simulated clock cannot tell a silence shorter than its own step.
        return max(MIN_TIMEOUT, by_rate, 2 * self.clocks.clock_step)

    def knows_timeout(self) -> bool:
        """One sample does not show the input's rate."""
        return self.counts.accepted > 1 or self.rules.timeout > 0

    def _never_stale(self) -> bool:
        return self.rules.holds and not self.rules.timeout

    def _follows_on(self, is_new_value: bool, time: int, now: int) -> bool:
        """Drop a sample that is out of order, or restart at one that is too far from the last."""
        rules, clocks, gap, limit = self.rules, self.clocks, time - self.time, self.timeout()
        pending, self.has_earlier = self.has_earlier, False
        # The first repeats of a stamp may yet turn out to be a stuck clock.
        is_running = clocks.source != AUTO or clocks.has_moved or clocks.on_receipt
        if now < self.received or (gap <= 0 and pending and time > self.earlier_time):
            self.counts.add(TIME_JUMPS, now)
        elif gap < 0 or (gap == 0 and not (is_new_value and rules.screening and is_running)):
            # One old stamp is a stray. A second that follows on from it means that time went back.
            self.has_earlier, self.earlier_time = gap < -min(limit, MIN_TIMEOUT), time
            if is_running:
                self.counts.add(OUT_OF_ORDER, now)
            return False
        elif gap > limit and not self._never_stale():
            is_first = not self.knows_timeout()
            if not is_first:
                self.counts.add(GAPS, now)
            if self.since_gap == 1:  # Two gaps in a row: the input has become slower.
                slowest = gap if is_first else 4.0 * max(self.interval, MIN_TIMEOUT)
                self.interval, self.interval_count = min(float(gap), slowest), 0
            if rules.screening and (is_first or gap < 1.0 * LONGEST_STEP * limit):
                self.since_gap = 0
                return True
            self.muted = self.since_gap == 1
        elif 0 < rules.longest_gap < gap:
            self.counts.add(TOO_MANY_STEPS, now)
            self.muted = True
        else:
            return True
        self.since_start = 0
        return True
