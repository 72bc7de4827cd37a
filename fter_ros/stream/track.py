"""The way of one source's samples, and of a tick. Times are in ns; `now` is the node's clock."""

from fter_ros.core import maths
from fter_ros.stream import frames
from fter_ros.stream.counts import (
    JUMPS,
    MAX_STEPS,
    NON_FINITE,
    OUT_OF_RANGE,
    OVERFLOWS,
    SILENT_STOPS,
    STEADIED,
    TIME_JUMPS,
    Counts,
)
from fter_ros.stream.rules import MIN_TIMEOUT, Rules
from fter_ros.stream.screen.odds import START
from fter_ros.stream.screen.search import Search
from fter_ros.stream.silence import Silence
from fter_ros.stream.sources import POSE, Source
from fter_ros.stream.timing import Timing
from fter_ros.stream.tones import Tones

# After a gap or a fault, the output resumes once the velocity's error bar is within some of its old
# ones and a share of the top speed. After both so many samples and so long, it does in any case.
OLD_BARS, TOP_SPEED_SHARE = 3.0, 0.02
RECOVERY_SAMPLES, RECOVERY_TIME = 3, 300_000_000


class Track:
    def __init__(self, rules: Rules, source: Source, first: int, time_source: int) -> None:
        self.rules, self.is_pose = rules, source.kind == POSE
        self.first, self.end = first, first + len(source.channels)  # Among all the channels.
        self.counts, self.silence = Counts(), Silence()
        self.timing = Timing(rules, self.counts, time_source)
        self.search = Search(rules, source, first, self.counts)
        self.tones = Tones(self.rules.notch, self.rules.wrap, first, self.end)
        self.incoming, self.numbers = [0.0] * 7, [0.0] * 7  # For `take`, and the last it accepted.
        self.cleaned = [0.0] * 7  # That one without its tones.
        self.z, self.bars, self.other = [0.0] * 78, [0.0] * 78, [0.0] * 78  # By channel and order.
        self.is_dropping = self.has_stopped = False
        self.filled = self.tick = 0  # Under hold: the silence stepped over, and the last tick.
        self.old_bar, self.recovery_start, self.recovery_samples = 0.0, 0, 0

    def take(self, now: int, stamp: int, sent: int, resolution: int) -> bool:
        """Take the reading in `incoming`, and return whether it had a usable value and time."""
        timing, search = self.timing, self.search
        was_interrupted = timing.since_start > 0 and self.is_interrupted(now)
        self.is_dropping = not self._is_usable(now)
        if self.is_dropping:
            return False
        move = self.incoming[0] - self.numbers[0]
        for i in range(1, 7 if self.is_pose else 1):
            move = maths.hypot(move, self.incoming[i] - self.numbers[i])
        if not timing.place(move != 0.0, now, stamp, sent, resolution):
            return False
        for i in range(7):
            self.numbers[i] = self.cleaned[i] = self.incoming[i]
        self.tones.remove(self.cleaned, timing.gap / 1e9, timing.since_start == 1)

        if was_interrupted or (
            timing.since_gap == 1 < timing.since_start and self.counts.accepted > 2
        ):
            self._await_recovery(now)
        if timing.since_start == 1:
            search.begin(self.cleaned, self.counts.accepted - 1, now)
            self.tick = now
        else:
            gap = timing.gap - self.filled
            gap = gap if gap > 0 or not self.filled else self.rules.tau
            if self.has_stopped and self.rules.holds and gap > MIN_TIMEOUT:
                self._move_off(move, now)
            search.take(self.cleaned, gap / 1e9, self.counts.accepted - 1, now)
            self.silence.note(move, timing.gap)
            for i in range(0 if self.rules.is_idle else self.end - self.first):
                self.tones.listen(i, search.published.axis(i).reading, timing.gap / 1e9)
        self.filled, self.has_stopped = 0, False
        self._check_recovery(now)
        return self._is_sound(now)

    def answer(self, now: int, instant: int) -> bool:
        """Write the estimates for `instant` to `z`. Returns whether there are any."""
        if not (self.rules.on_message or self._meet_tick(now)):
            return False
        if not self.timing.is_fresh(now) or self.is_interrupted(now) or self.is_starting():
            return False
        return self.predict(now, instant)

    def predict(self, now: int, instant: int) -> bool:
        story, width, total = self.search.published, self.rules.width, 0.0
        if self.has_stopped:
            for i in range((self.end - self.first) * width):
                reading = story.axis(i // width).reading
                self.z[i] = 0.0 if i % width else reading
            if story.frame.has_jumped:
                story.frame.restore(self.z, width)
        else:
            story.write(self.z, self._horizon(instant), False)
        for i in range((self.end - self.first) * width):
            total += self.z[i]
        story.has_run_away |= not maths.isfinite(total)
        return self._is_sound(now)

    def write_bars(self, instant: int) -> None:
        """Write the error bars of `z`. They cover the other stories, as far as those are likely."""
        published, horizon = self.search.published, self._horizon(instant)
        is_known = self.has_stopped and self.rules.holds  # The user has said what a silence means.
        published.write(self.bars, 0.0 if is_known else horizon, True)
        if is_known:
            return
        for story in self.search.stories:
            if (story is not published or self.has_stopped) and story.unsound <= story.bridge():
                share = min(maths.exp((published.cost - story.cost) / 6), 1.0)
                story.write(self.other, horizon, False)
                for i in range((self.end - self.first) * self.rules.width):
                    apart = share * abs(self.other[i] - self.z[i])
                    self.bars[i] = apart if self.bars[i] < apart < maths.INFINITY else self.bars[i]

    def pose(self) -> list[float]:
        """Return the last pose that screening passed, and then the attitude that goes with `z`."""
        frame: frames.PoseFrame = self.search.published.frame  # type: ignore[assignment]
        z, width = self.z, self.rules.width
        estimated = frame.attitude_at((z[3 * width], z[4 * width], z[5 * width]))
        return list(frame.position) + list(frame.attitude) + list(estimated)

    def is_interrupted(self, now: int) -> bool:
        """Tell whether readings come, but none has been usable for longer than can be bridged."""
        story = self.search.published
        is_left_out = self.is_dropping and self.rules.screening and not self.rules.holds
        unsound = story.unsound + is_left_out * (now - self.timing.received) * 1e-9
        return unsound > story.bridge() and not self.has_stopped

    def is_starting(self) -> bool:
        """Tell whether more samples are needed, after a start, a gap or a fault."""
        if self.has_stopped:
            return False
        if self.recovery_samples or self.rules.is_idle or not self.rules.is_auto:
            return self.recovery_samples > 0
        is_under_way = self.timing.since_start > 8
        for axis in self.search.published.axes:
            if axis.forecaster.is_ready() or (
                is_under_way and (axis.habits.has_repeated or self.rules.holds)
            ):
                return False
        return True

    def condition(self) -> int:
        worst = 0
        for axis in self.search.published.axes:
            worst = max(worst, axis.estimator.condition())
        return worst

    def reconfigure(self, rules: Rules) -> None:
        was = self.rules
        if rules.steps_at_ticks and not was.steps_at_ticks:  # A sample is used a tick later.
            self.tick = self.timing.received + was.tau - 1
        elif was.steps_at_ticks and not rules.steps_at_ticks and self.tick < self.timing.received:
            self.search.published.hold(was.tau / 1e9)
        self.has_stopped = self.has_stopped and rules.screening and rules.holds
        self.rules = self.timing.rules = rules
        if rules.notch != self.tones.frequencies or rules.wrap != self.tones.wrap:
            self.tones = Tones(rules.notch, rules.wrap, self.first, self.end)
        if self.search.reconfigure(rules):
            return
        if rules.is_auto or was.is_auto:
            self.restart()
        else:  # The scheme goes on, and only screening is new.
            for i in range(self.end - self.first):
                axis = self.search.published.axis(i)
                axis.forecaster.start(axis.value)

    def restart(self) -> None:
        """Start again from the next sample."""
        self.timing.since_start = self.recovery_samples = 0

    def finish(self) -> None:
        """Count what is still in doubt as the published story has it."""
        self.search.drop_doubts()

    def _is_usable(self, now: int) -> bool:
        numbers = self.incoming
        if self.is_pose:  # Drivers send a quaternion of zeros for "unknown".
            is_finite = maths.isfinite(numbers[0] + numbers[1] + numbers[2])
            is_finite = is_finite and 1e-6 < frames.quaternion_norm(numbers) < 1e6
        else:
            is_finite = maths.isfinite(numbers[0])
        if is_finite and (self.is_pose or self.rules.lowest <= numbers[0] <= self.rules.highest):
            return True
        self.counts.add(OUT_OF_RANGE if is_finite else NON_FINITE, now)
        return False

    def _meet_tick(self, now: int) -> bool:
        rules, timing, periods = self.rules, self.timing, 0
        if rules.steps_at_ticks and timing.is_fresh(now):
            periods = rules.tick_number(now) - rules.tick_number(self.tick)
        if timing.since_start and (now < timing.received or periods > MAX_STEPS):
            self.counts.add(TIME_JUMPS, now)
            self.restart()
        if timing.clocks.behind or not timing.is_fresh(now):
            return False
        silence = now - timing.received
        if rules.holds:
            self._hold(silence, periods, now)
        elif rules.screening and not (self.has_stopped or self.is_dropping):
            # Stamps in clumps also give like moves after unlike gaps.
            is_regular = 2 * self.counts.totals[STEADIED] > self.counts.accepted
            self.has_stopped = self.silence.is_stop(silence) and not is_regular
            if self.has_stopped:
                self.counts.add(SILENT_STOPS, now)
        return self._is_sound(now)

    def _hold(self, silence: int, periods: int, now: int) -> None:
        """Take the last reading to be still true."""
        rules = self.rules
        is_silent = self.silence.is_overdue(silence, self.timing.interval, rules.tau)
        if rules.screening:
            self.has_stopped = is_silent
        elif is_silent and silence > self.filled and rules.is_auto:
            self.search.take(self.cleaned, (silence - self.filled) / 1e9, -1, now)
            self.filled = silence
        if periods > 0:
            for story in self.search.stories:
                story.hold(periods * rules.tau / 1e9)
        self.tick = now

    def _move_off(self, move: float, now: int) -> None:
        """After a rest the old motion says nothing, and a step that it hid is a jump."""
        self.search.drop_doubts()
        for i in range(self.end - self.first):
            self.search.published.axis(i).start(False)
        self.search.published.unsound, self.search.published.cause = 0.0, START
        self.recovery_samples = 0
        if self.silence.is_step(move):
            self.counts.add(JUMPS, now)

    def _horizon(self, instant: int) -> float:
        if self.rules.steps_at_ticks:
            return (instant - self.tick) * 1e-9
        return (instant - self.timing.clocks.offset - self.timing.time - self.filled) * 1e-9

    def _await_recovery(self, now: int) -> None:
        if self.rules.screening:
            if not self.recovery_samples:
                self.old_bar = self._velocity_bar()
            self.recovery_start, self.recovery_samples = now, 1

    def _check_recovery(self, now: int) -> None:
        if not self.recovery_samples:
            return
        self.recovery_samples += 1
        story, useful = self.search.published, OLD_BARS * self.old_bar
        for axis in story.axes:
            useful += TOP_SPEED_SHARE * axis.habits.speed
        is_useful = self._velocity_bar() <= useful or story.axis(0).is_resting
        is_late = (
            self.recovery_samples > RECOVERY_SAMPLES and now - self.recovery_start > RECOVERY_TIME
        )
        if is_late or (is_useful and self.recovery_samples > 2 and not story.unsound):
            self.recovery_samples = 0

    def _velocity_bar(self) -> float:
        total = 0.0
        for axis in self.search.published.axes:
            axis.estimator.error_bars(0.0)
            total += axis.estimator.bars[1]
        return total

    def _is_sound(self, now: int) -> bool:
        """Restart if the estimator has run away."""
        if not (self.search.published.has_run_away and self.timing.since_start):
            return True
        self.counts.add(OVERFLOWS, now)
        self.timing.muted = self.timing.since_start <= 3
        self.restart()
        return False
