"""A story: the estimators of one source, which have been told one event for each sample."""

import math

from fter_ros.core import maths
from fter_ros.stream.frames import Frame, Numbers, PoseFrame
from fter_ros.stream.rules import Rules
from fter_ros.stream.screen import axis as pricing
from fter_ros.stream.screen.axis import Axis
from fter_ros.stream.screen.odds import (
    CORNER,
    JUMP,
    NOISE,
    ORDINARY,
    REPEAT,
    START,
    STOP,
    TURN,
    WILD,
)
from fter_ros.stream.sources import ANGLE, POSE, Source

EVENTS = 9
WHOLE_TURN = math.tau


class Story:
    def __init__(self, rules: Rules, source: Source, first_channel: int) -> None:
        self.rules = rules
        self.odds = self.rules.odds
        channels = range(first_channel, first_channel + len(source.channels))
        self.axes = [Axis(rules, channel, source.floor) for channel in channels]
        self.is_pose, self.may_turn = source.kind == POSE, source.is_joint and not self.rules.wrap
        wrap = math.tau if source.kind == ANGLE else self.rules.wrap
        self.frame: Frame = PoseFrame() if self.is_pose else Frame(wrap)
        self.values, self.costs = [0.0] * 6, [0.0] * 9  # Of the new sample, and of each event.
        self.seen = [0.0] * 9  # How often each event has happened lately.
        self.event = self.cause = self.odd_event = START  # The last; but repeats; but ordinary.
        self.cost = self.samples = self.calm = self.novelty = (
            0.0  # `calm`: samples since the odd event.
        )
        self.unsound = 0.0  # Seconds since a sample was taken as it came.
        self.on_beat, self.delay = False, 0.0  # The last stamp was `delay` late for the beat.
        self.has_run_away = self.is_fault = False  # The second: the last event is worth a warning.
        self.verdict = None

    def copy_from(self, other: "Story") -> None:
        for i in range(len(self.axes)):
            self.axis(i).copy_from(other.axis(i))
        self.copy_history(other)

    def copy_history(self, other: "Story") -> None:
        self.frame.copy_from(other.frame)
        self.samples = other.samples
        for event in range(EVENTS):
            self.seen[event] = other.seen[event]
        self.event, self.cause, self.odd_event = other.event, other.cause, other.odd_event
        self.cost, self.calm, self.novelty = other.cost, other.calm, other.novelty
        self.unsound, self.on_beat, self.delay = other.unsound, other.on_beat, other.delay
        self.has_run_away, self.verdict = other.has_run_away, other.verdict

    def axis(self, i: int) -> Axis:
        return self.axes[i]

    def begin(self, numbers: Numbers) -> None:
        """Start afresh. What is known of the sensor stays."""
        self.frame.begin(numbers)
        self.read(numbers, -1.0)
        for axis in self.axes:
            axis.start(False)
            axis.previous, axis.repeats = axis.reading, 0.0
        self._accept(numbers)
        self.event = self.cause = self.odd_event = START
        self.calm = self.unsound = self.delay = 0.0
        self.has_run_away = self.is_fault = False

    def read(self, numbers: Numbers, dt: float) -> None:
        """Measure a reading. A wrap is undone towards the forecast for `dt`, if that is given."""
        axis = self.axis(0)
        is_foreseen = dt >= 0 and self.frame.wrap and not axis.is_young()
        self.values[0] = axis.forecast(dt) if is_foreseen else axis.value
        self.frame.measure(numbers, self.values)
        for i in range(len(self.axes)):
            self.axis(i).reading = self.values[i]

    def price(self, numbers: Numbers, dt: float, is_silence: bool) -> None:
        """Write to `costs` what each event would cost for the reading, `dt` after the last."""
        odds, costs = self.odds, self.costs
        ordinary = event = moving = size = novelty = 0.0
        is_young = is_stuck = has_changed = False
        for axis in self.axes:
            axis.judge(dt)
            cost = axis.ordinary_cost(axis.error)
            ordinary, event = ordinary + cost, event + axis.event_cost()
            moving += 0.0 if axis.is_stuck else cost
            is_young, is_stuck = is_young or axis.is_young(), is_stuck or axis.is_stuck
            if not axis.is_repeat:
                size, novelty = max(size, axis.size(axis.error)), max(novelty, axis.novelty)
                has_changed = True
        for i in range(EVENTS):
            costs[i] = maths.INFINITY

        is_lost = self.unsound + dt > max(self.bridge(), odds.longest_fault * (not has_changed))
        if is_lost or (has_changed and self.axis(0).auto.age < 2 * odds.settle):
            costs[START] = odds.jump - 3 + self._start_cost()
        if self.cause == WILD and not has_changed:  # A driver's value for "none", such as zeros.
            is_free = self._may_last() and self.axis(0).repeats and not is_silence
            costs[WILD] = 0.0 if is_free else odds.stay if self.axis(0).is_due() else odds.again
            return
        costs[ORDINARY] = ordinary
        if is_stuck:
            self._price_repeats(numbers, moving, is_silence)
        if has_changed and (size > odds.odd or is_young or not dt):
            costs[WILD] = event + self._rarity(WILD, odds.wild)
            if self.cause == WILD:
                costs[WILD] = min(
                    costs[WILD],
                    self._like_wild() + (0.2 * odds.e if self._may_last() else odds.again),
                )
        if size > odds.odd and not is_young:
            costs[JUMP] = event + odds.jump + self.seen[JUMP]  # Frequent jumps are motion.
            costs[JUMP] -= (odds.wild - odds.again) * (self.cause == WILD)
            axis = self.axis(0)
            if self.is_pose:
                costs[TURN] = costs[JUMP] + 0.1
            if axis.is_resting and not axis.quantum:
                costs[NOISE] = event + odds.jump + odds.stay
            elif size > odds.sharp * odds.a:
                costs[NOISE] = event + self._rarity(NOISE, odds.noise) + odds.loud * novelty
        if size > odds.sharp:
            usual = self._rarity(CORNER, odds.corner)
            if self.cause == CORNER:
                usual = min(usual, odds.again)
            costs[CORNER] = event + usual + min(novelty, odds.novelty)
        if self.may_turn and 0 < abs(self._turns()) <= 2:
            axis = self.axis(0)
            cost = axis.ordinary_cost(axis.error - self._turns() * WHOLE_TURN)
            costs[TURN] = cost + self._rarity(TURN, odds.stop)
        if not dt:  # A new value under the last stamp has no time.
            for i in range(EVENTS):
                costs[i] = costs[i] if i == WILD else maths.INFINITY

    def _price_repeats(self, numbers: Numbers, moving: float, is_silence: bool) -> None:
        """A reading that is sent again was not renewed, or else the signal stands still."""
        odds, abruptness = self.odds, 0.0
        is_due = may_rest = is_first = True
        for i in range(len(self.axes)):
            axis = self.axis(i)
            if axis.is_stuck:
                is_limit = not self.is_pose and axis.is_round(numbers[0])
                is_due = is_due and axis.is_due() and not is_silence
                is_first = is_first and not axis.last_move
                may_rest = may_rest and (is_silence or is_limit or not axis.is_noisy())
                if not is_limit and axis.auto.age:
                    abruptness = max(abruptness, maths.log1p(axis.size(axis.error)))
        if self.event != REPEAT:
            self.costs[REPEAT] = moving + max(self._rarity(REPEAT, odds.repeat), odds.stay)
        else:
            self.costs[REPEAT] = moving + odds.stay * (
                maths.pow(self.axis(0).repeats + 1, -0.7 * odds.d) if is_due else 1.0 * may_rest
            )
        if is_first:
            self.costs[STOP] = moving
        elif may_rest and not is_due:
            self.costs[STOP] = moving + odds.stop + min(abruptness, odds.settle)

    def _rarity(self, event: int, prior: float) -> float:
        return -maths.log(
            maths.exp(-prior) + self.seen[event] / (2 * self.samples + 20 * self.odds.c)
        )

    def _may_last(self) -> bool:
        """A gross fault may go on for a while. At an exact rest it is rather a step."""
        axis = self.axis(0)
        is_still = axis.is_resting and not self.is_pose
        return (
            self.novelty > self.odds.gross
            and self.unsound < self.odds.longest_fault
            and not is_still
        )

    def _like_wild(self) -> float:
        cost = 0.0
        for axis in self.axes:
            scale = max(axis.wild, axis.scale)
            like = pricing.student_cost(axis.error / scale, scale, self.odds.tails)
            ordinary = axis.ordinary_cost(axis.error)
            cost += ordinary if axis.is_repeat else min(like, ordinary)
        return cost

    def _start_cost(self) -> float:
        cost = 0.0
        for axis in self.axes:
            if not axis.is_repeat:
                cost += maths.log(axis.move())
        return cost

    def _turns(self) -> float:
        return maths.floor(self.axis(0).error / WHOLE_TURN + 0.5)

    def tell(self, event: int, numbers: Numbers, dt: float) -> None:
        """Apply an event to the reading that was read."""
        odds = self.odds
        if event != ORDINARY:
            self._prepare(event, numbers, dt)
        if event == START:
            forgets = self.axis(0).auto.errors < 10 or self.unsound > odds.longest_fault
            for axis in self.axes:
                axis.start(forgets)
        is_taken = event != WILD and event != JUMP and not (event == TURN and self.is_pose)
        unsound = 0.0
        for axis in self.axes:
            if event == START:
                pass
            elif not is_taken or (event == REPEAT and axis.is_stuck):
                axis.since += dt
                if event == WILD or not axis.is_due():
                    unsound = max(unsound, axis.since if event != WILD else self.unsound + dt)
            else:
                if event == ORDINARY or event == NOISE:
                    axis.learn_quantum(axis.since + dt)
                self.has_run_away |= not axis.take(dt)
                if event == ORDINARY and not axis.is_young():
                    axis.learn_speed(axis.auto.dt)
            axis.note_reading(dt)
        if is_taken:
            self._accept(numbers)
        if event == START:  # Unless it ends a gap or a fault, what came before was wrong.
            self.is_fault = self.unsound + dt <= self.bridge()
        else:
            self.is_fault = (
                self.novelty > odds.gross
                if event == WILD
                else unsound > self.bridge()
                or (unsound > 0 and self.axis(0).size(self.axis(0).error) > odds.sharp)
            )
        self.unsound = unsound

        for other in range(EVENTS):
            self.seen[other] *= 1 - 1 / odds.memory
        self.samples += 1 - self.samples / odds.memory
        self.seen[event] += event != self.event or event == TURN
        self.event = event
        if event == ORDINARY:
            self.cause, self.calm = event, self.calm + 1
        elif event != REPEAT:
            self.cause = self.odd_event = event
            self.calm = 0.0

    def _prepare(self, event: int, numbers: Numbers, dt: float) -> None:
        """Change the story so that the reading fits it."""
        odds, novelty = self.odds, 0.0
        for i in range(len(self.axes)):
            axis = self.axis(i)
            axis.judge(dt)
            self.values[i], novelty = axis.auto.z[0], max(novelty, axis.novelty)
            if event == WILD:
                axis.wild += (abs(axis.error) - axis.wild) / (4 if self.cause == WILD else 1)
            elif event == CORNER:
                least = odds.roughness * abs(axis.error)
                axis.auto.expect_corner(axis.error, axis.since + dt, odds.bend, least)
            elif event == STOP and axis.is_stuck:
                axis.rest()
            elif event == NOISE:
                axis.auto.expect_corner(0.0, 1.0, 0.0, 0.4 * odds.b * abs(axis.error))
        if event != REPEAT and not (event == WILD and self.cause == WILD):
            self.novelty = novelty
        if event == TURN and not self.is_pose:
            self.values[0] = self.axis(0).reading - self._turns() * WHOLE_TURN
        if event == JUMP or event == TURN:
            self.frame.absorb(numbers, self.values, event == TURN)
            for i in range(len(self.axes)):
                self.axis(i).reading = self.values[i]

    def _accept(self, numbers: Numbers) -> None:
        for i in range(len(self.axes)):
            self.values[i] = self.axis(i).reading
        self.frame.accept(numbers, self.values)

    def take_as_it_comes(self, numbers: Numbers, dt: float) -> None:
        self.read(numbers, -1.0)
        for axis in self.axes:
            self.has_run_away |= not axis.take(dt)
        self._accept(numbers)
        self.event = self.cause = ORDINARY

    def bridge(self) -> float:
        """Return the seconds for which a prediction may stand in for the readings."""
        if self.rules.timeout:
            return self.rules.timeout * 1e-9
        return max(0.1, 4.5 * self.axis(0).auto.period)

    def write(self, z: Numbers, horizon: float, as_bars: bool) -> None:
        """Write the estimates or their error bars, for `horizon` after the last reading or tick."""
        width = self.rules.width
        for i in range(len(self.axes)):
            axis = self.axis(i)
            estimator = axis.estimator
            ahead = horizon + (
                axis.unticked if self.rules.steps_at_ticks else axis.since + self.delay
            )
            if as_bars:
                estimator.error_bars(ahead)
            else:
                estimator.predict(ahead)
            for k in range(width):
                z[i * width + k] = estimator.bars[k] if as_bars else estimator.z[k]
        if self.frame.has_jumped and as_bars:
            self.frame.restore_bars(z, width)
        elif self.frame.has_jumped:
            self.frame.restore(z, width)

    def hold(self, dt: float) -> None:
        """Step the schemes on the values last taken, unless a prediction stands in."""
        for axis in self.axes:
            axis.unticked += dt
            if not (self.unsound or self.rules.is_idle):
                self.has_run_away |= not axis.estimator.step(
                    axis.value, axis.unticked, abs(axis.last_move)
                )
                axis.unticked = 0.0
