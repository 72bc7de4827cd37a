"""A story: the estimators of one source, which have been told one event for each sample."""

import math

from fter_ros.core import maths
from fter_ros.stream.frames import Frame, Numbers, PoseFrame
from fter_ros.stream.rules import Rules
from fter_ros.stream.screen.axis import Axis
from fter_ros.stream.screen.odds import (
    CORNER,
    COUNT,
    EVENTS,
    JUMP,
    ORDINARY,
    REPEAT,
    START,
    STOP,
    TURN,
    WILD,
)
from fter_ros.stream.sources import ANGLE, POSE, Source

WHOLE_TURN = math.tau


class Story:
    def __init__(self, rules: Rules, source: Source, first_channel: int) -> None:
        self.rules = rules
        channels = range(first_channel, first_channel + len(source.channels))
        self.axes = [Axis(rules, channel, source.floor) for channel in channels]
        self.is_pose, self.may_turn = source.kind == POSE, source.is_joint and not self.rules.wrap
        wrap = WHOLE_TURN if source.kind == ANGLE else self.rules.wrap
        self.frame: Frame = PoseFrame() if self.is_pose else Frame(wrap)
        self.values = [0.0] * 6
        self.cost = 0.0  # Over the best story's.
        self.seen, self.samples = [0.0] * 9, 0.0  # How often each event has happened, in how many.
        self.event = self.cause = self.odd_event = START  # The last; but repeats; but ordinary.
        self.calm = self.novelty = 0.0  # The samples since the odd event, and its novelty.
        self.boldness = 0.0  # What counts against publishing it.
        self.jump = 0.0  # The size of the last jump.
        self.unsound = 0.0  # Seconds for which the readings have been left out as faults.
        self.wilds = 0.0  # In a row.
        self.on_beat, self.delay = False, 0.0  # The last stamp was `delay` late for the beat.
        self.is_fault = self.has_run_away = False
        self.verdict: object = None

    def copy_from(self, other: "Story", with_estimators: bool) -> None:
        for i in range(len(self.axes)):
            self.axis(i).copy_from(other.axis(i), with_estimators)
        self.frame.copy_from(other.frame)
        for event in range(EVENTS):
            self.seen[event] = other.seen[event]
        self.event, self.cause, self.odd_event = other.event, other.cause, other.odd_event
        self.samples, self.calm, self.novelty = other.samples, other.calm, other.novelty
        self.jump, self.wilds, self.verdict = other.jump, other.wilds, other.verdict
        self.unsound, self.on_beat, self.delay = other.unsound, other.on_beat, other.delay
        self.has_run_away, self.boldness = other.has_run_away, other.boldness

    def axis(self, i: int) -> Axis:
        return self.axes[i]

    def bridge(self) -> float:
        """Return the seconds for which a prediction may stand in for the readings."""
        if self.rules.timeout:
            return self.rules.timeout * 1e-9
        return max(0.1, 4.5 * self.axis(0).forecaster.period)

    def turns(self) -> float:
        """Return the whole turns in the first axis's error."""
        return maths.floor(self.axis(0).error / WHOLE_TURN + 0.5)

    def begin(self, numbers: Numbers) -> None:
        """Start afresh. What is known of the sensor stays."""
        self.frame.begin(numbers)
        self.values[0] = numbers[0]
        self._measure(numbers)
        for axis in self.axes:
            axis.start(False)
            axis.previous, axis.habits.repeats = axis.reading, 0.0
        self._accept(numbers)
        self.event, self.cause, self.odd_event = START, START, ORDINARY  # Unlike a later start.
        self.calm = self.unsound = self.delay = self.jump = 0.0
        self.has_run_away = self.is_fault = False

    def read(self, numbers: Numbers, dt: float) -> None:
        """Measure a reading, with the wrap that is nearest to the forecast."""
        axis = self.axis(0)
        is_foreseen = self.rules.screening and self.frame.wrap > 0 and not axis.is_young()
        self.values[0] = axis.forecast(dt) if is_foreseen else axis.value
        self._measure(numbers)

    def take_as_it_comes(self, numbers: Numbers, dt: float) -> None:
        self.read(numbers, dt)
        for axis in self.axes:
            self.has_run_away |= not axis.take(dt)
            axis.previous = axis.reading
        self._accept(numbers)
        self.event, self.cause, self.unsound, self.on_beat = ORDINARY, ORDINARY, 0.0, False

    def tell(self, event: int, numbers: Numbers, dt: float) -> None:
        """Apply an event to the reading that was read, `dt` after the last."""
        odds, first = self.rules.odds, self.axis(0)
        has_leapt = self.event == START and self.jump > odds.sharp * maths.fabs(
            first.reading - first.value
        )
        if event == START:  # Unless it ends a gap or a fault, what came before may have been wrong.
            leap = max(first.move(), maths.fabs(first.habits.step))
            self.jump = leap if self.unsound + dt <= self.bridge() else 0.0
        if event != ORDINARY:
            self._make_fit(event, numbers, dt)
        is_taken = event != WILD and event != JUMP and not (event == TURN and self.is_pose)
        unsound = self.unsound + dt if event == WILD else 0.0
        for axis in self.axes:
            if not is_taken or (event == REPEAT and axis.is_stuck):
                axis.since += dt
                if event == REPEAT and not axis.habits.is_due():
                    unsound = axis.since
            elif event != START:
                self._step(axis, event, dt)
            if self.cause == WILD and not axis.is_repeat:  # A fault's length is no habit.
                axis.habits.repeats = min(axis.habits.repeats, axis.habits.wait)
            axis.note_reading(dt)
        if is_taken:
            self._accept(numbers)

        # An event is a fault if the estimate would have been much worse without the remedy.
        if is_taken and event != REPEAT:
            self.is_fault = has_leapt
        elif event == WILD:
            self.is_fault = self.novelty > odds.gross or unsound > self.bridge()
        else:
            self.is_fault = unsound > self.bridge() or (unsound > 0 and first.size > odds.sharp)
        for other in range(EVENTS):
            self.seen[other] *= 1 - 1 / odds.memory
        self.seen[event] += event != self.event or event == TURN
        self.samples += 1 - self.samples / odds.memory
        self.event, self.unsound = event, unsound
        if event != REPEAT:
            self.wilds = self.wilds + 1 if event == WILD else 0.0
        if event == ORDINARY:
            self.cause, self.calm = event, self.calm + self.progress()
        elif event != REPEAT:
            self.cause, self.odd_event, self.calm = event, event, 0.0

    def progress(self) -> float:
        """A repeat tells stories apart much less than a new reading does."""
        return 0.1 if self.axis(0).is_repeat and not self.is_pose else 1.0

    def _make_fit(self, event: int, numbers: Numbers, dt: float) -> None:
        """Change the story so that the reading fits it."""
        odds, first, novelty = self.rules.odds, self.axis(0), 0.0
        forgets = first.forecaster.errors < 10 or self.unsound > odds.longest_fault
        for i in range(len(self.axes)):
            axis = self.axis(i)
            axis.judge(dt)
            size = maths.fabs(axis.error)
            self.values[i], novelty = axis.forecaster.z[0], max(novelty, axis.novelty)
            if event == WILD:
                axis.wild += (size - axis.wild) / (4.0 if self.cause == WILD else 1.0)
            elif event == CORNER:
                axis.forecaster.expect_noise(odds.roughness * size)
                axis.forecaster.expect_corner(size, axis.since + dt, odds.bend)
            elif event == COUNT:
                axis.forecaster.expect_noise(0.4 * size)
            elif event == STOP and axis.is_stuck:
                axis.rest()
            elif event == START:
                axis.start(forgets)
        if event != REPEAT and not (event == WILD and self.cause == WILD):
            self.novelty = novelty
        if event == TURN and not self.is_pose:
            self.values[0] = first.reading - self.turns() * WHOLE_TURN
        elif event == JUMP and not self.is_pose:
            self.jump = first.error
        if event in (JUMP, TURN):
            self.frame.absorb(numbers, self.values, event == TURN)
            for i in range(len(self.axes)):
                self.axis(i).reading = self.values[i]

    def _step(self, axis: Axis, event: int, dt: float) -> None:
        if event in (ORDINARY, COUNT):
            axis.learn_count(axis.since + dt)
        is_long = self.unsound > self.bridge() and not axis.is_young()
        error = axis.reading - axis.forecast(dt) if is_long or event == CORNER else 0.0
        self.has_run_away |= not axis.take(dt)
        if error:  # A corner lies between two samples, so the next step shows the rest of it.
            axis.forecaster.expect_corner(error, axis.forecaster.dt, 1.0 * is_long)
        elif event == ORDINARY and not axis.is_young():
            axis.learn_motion(self.calm >= self.rules.odds.settle - 1)

    def _measure(self, numbers: Numbers) -> None:
        self.frame.measure(numbers, self.values)
        for i in range(len(self.axes)):
            self.axis(i).reading = self.values[i]

    def _accept(self, numbers: Numbers) -> None:
        for i in range(len(self.axes)):
            self.values[i] = self.axis(i).reading
        self.frame.accept(numbers, self.values)

    def hold(self, dt: float) -> None:
        """Step the schemes on the values last taken, unless a prediction stands in."""
        for axis in self.axes:
            axis.unticked += dt
            if not (self.unsound or self.rules.is_idle):
                stair = maths.fabs(axis.habits.step)
                self.has_run_away |= not axis.estimator.step(axis.value, axis.unticked, stair)
                axis.unticked = 0.0

    def write(self, z: Numbers, horizon: float, as_bars: bool) -> None:
        """Write the estimates or their error bars, for `horizon` after the last reading or tick."""
        width = self.rules.width
        for i in range(len(self.axes)):
            axis = self.axis(i)
            age = axis.unticked if self.rules.steps_at_ticks else axis.since + self.delay
            if as_bars:
                axis.estimator.error_bars(age + horizon)
            else:
                axis.estimator.predict(age + horizon)
            for k in range(width):
                z[i * width + k] = axis.estimator.bars[k] if as_bars else axis.estimator.z[k]
        if self.frame.has_jumped and as_bars:
            self.frame.restore_bars(z, width)
        elif self.frame.has_jumped:
            self.frame.restore(z, width)
