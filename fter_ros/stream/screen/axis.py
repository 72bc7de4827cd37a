"""One channel as a story knows it: its estimators, and how a reading compares with them."""

from fter_ros.core import maths
from fter_ros.core.auto.estimator import Auto
from fter_ros.stream.rules import Rules
from fter_ros.stream.screen.habits import Habits

FITTED = 4  # Steps after a start in which `auto` fits any samples, and cannot judge them.
ROUNDING = 1e-14


class Axis:
    """`auto` forecasts the readings. The estimator that is published is that, or another."""

    def __init__(self, rules: Rules, channel: int, floor: float) -> None:
        self.rules, self.floor, self.habits = rules, floor, Habits()
        self.forecaster, self.estimator = rules.new_estimators(channel)
        self.reading = self.previous = self.value = 0.0  # The new one, the last, the last taken.
        self.is_repeat = self.is_stuck = False  # The new one. Stuck: and it is not known to rest.
        self.is_resting = self.keeps_noise = False
        self.since = self.unticked = 0.0  # Seconds since `auto` last stepped, and a held scheme.
        self.wild = 0.0  # The size of the wild errors lately.

    def copy_from(self, other: "Axis", with_estimator: bool) -> None:
        self.habits.copy_from(other.habits)
        self.forecaster.copy_from(other.forecaster)
        if with_estimator and self.estimator is not self.forecaster:
            self.estimator.copy_from(other.estimator)
        self.reading, self.previous, self.value = other.reading, other.previous, other.value
        self.is_repeat, self.is_stuck, self.wild = other.is_repeat, other.is_stuck, other.wild
        self.is_resting, self.keeps_noise = other.is_resting, other.keeps_noise
        self.since, self.unticked = other.since, other.unticked

    def resolution(self) -> float:
        """Return the change below which two readings are the same."""
        return max(self.floor, ROUNDING * abs(self.reading) + 1e-300)

    def is_unchanged(self) -> bool:
        return abs(self.reading - self.previous) <= self.resolution()

    def is_young(self) -> bool:
        return self.forecaster.age <= FITTED and not self.is_resting

    def is_noisy(self) -> bool:
        """Noise never gives the same number for long, unless it has died down with the motion."""
        habits, noise = self.habits, self.forecaster.noise()
        least = max(habits.quantum, habits.finest, 10 * self.resolution())
        has_died_down = 2 * (abs(habits.step) + abs(habits.bend)) < noise
        is_quiet = habits.has_rested or has_died_down
        return noise > least and abs(habits.step) > 2.5 * least and not is_quiet

    def forecast(self, dt: float) -> float:
        self.forecaster.predict(self.since + dt)
        return self.forecaster.z[0]

    def judge(self, dt: float) -> None:
        """Find the reading's error and its size, and how far it is beyond all motion so far."""
        model, habits = self.forecaster, self.habits
        self.error = self.reading - self.forecast(dt)
        if self.is_young():
            self.scale = abs(self.error) + 0.3 * self.move()
        else:
            model.error_bars(self.since + dt)
            usual = max(model.unit, 0.4 * habits.quantum, self.resolution())
            if model.errors < FITTED:  # The first errors may be small by chance.
                usual = max(usual, abs(habits.bend) * maths.pow(0.3, model.errors))
            self.scale = maths.hypot(usual, 0.45 * model.bars[0])
        self.size = max(abs(self.error) - habits.quantum / 2, 0.0) / self.scale
        self.novelty = 0.0
        if self.size > 1 and model.errors:  # An exact rest gives no measure of what is too fast.
            known = habits.speed * (self.since + dt) + 3 * self.scale
            self.novelty = maths.log(max(abs(self.reading - self.value) / known, 1.0))

    def move(self) -> float:
        """Return the size of the step to the reading, or of an earlier one if that is 0."""
        if abs(self.reading - self.value) > self.resolution():
            return abs(self.reading - self.value)
        return max(abs(self.reading - self.previous), abs(self.habits.move), self.resolution())

    def start(self, forgets: bool) -> None:
        habits = self.habits
        span = habits.highest - habits.lowest
        if forgets:
            self.forecaster.forget_noise()
            if self.rules.is_auto:
                limited: Auto = self.estimator  # type: ignore[assignment]
                limited.forget_noise()
            span = habits.speed = habits.settled_speed = habits.quantum = 0.0
            habits.has_rested = False
        habits.lowest, habits.highest = self.reading - span / 2, self.reading + span / 2
        self.value, self.is_resting = self.reading, False
        self.since = self.unticked = habits.step = 0.0
        self.forecaster.start(self.value)
        self.estimator.start(self.value)

    def rest(self) -> None:
        """A noisy sensor at its limit will be as noisy when it leaves it."""
        self.is_resting, self.keeps_noise = True, self.is_noisy() or not self.forecaster.errors
        self.forecaster.rest(self.reading)
        if self.rules.is_auto:
            self.estimator.rest(self.reading)

    def learn_count(self, dt: float) -> None:
        step, is_even = self.reading - self.value, abs(dt - self.forecaster.dt) < dt / 3
        if abs(step) > self.resolution():
            self.habits.learn_count(step, self.resolution(), not self.since, is_even)

    def take(self, dt: float) -> bool:
        """Step the estimators on the reading. Returns False if the published one ran away."""
        rules, model, habits = self.rules, self.forecaster, self.habits
        if abs(self.reading - self.value) > self.resolution():
            habits.step, self.is_resting = self.reading - self.value, False
        habits.has_rested |= self.is_resting and habits.repeats > rules.odds.settle
        dt, self.since, self.value = dt + self.since, 0.0, self.reading
        quantum, is_sound = habits.quantum if habits.has_repeated or rules.holds else 0.0, True
        if rules.screening or (rules.is_auto and not rules.is_idle):
            is_sound = model.step(self.value, dt, quantum)
        if self.is_resting and self.keeps_noise:
            model.lesson = -1.0
        elif rules.screening and model.errors > 3:
            model.lesson = min(model.lesson, rules.odds.clip)
        if self.estimator is model or rules.is_idle:
            return is_sound
        if rules.is_auto:
            return self.estimator.step(self.value, dt, quantum)
        is_long = dt > max(0.2, 5 * model.period, rules.timeout * 1e-9)
        if rules.screening and (is_long or 0 < rules.longest_gap < dt * 1e9):
            self.estimator.start(self.value)  # A scheme cannot take a long step.
            self.unticked = 0.0
            return True
        return rules.steps_at_ticks or self.estimator.step(self.value, dt, quantum)

    def learn_motion(self, is_settled: bool) -> None:
        model = self.forecaster
        model.predict(0.0)
        speed = min(abs(model.z[1]), abs(self.habits.step) / model.dt)
        self.habits.learn_motion(self.value, speed, is_settled)

    def note_reading(self, dt: float) -> None:
        habits = self.habits
        if self.is_repeat:
            habits.note_repeat()
        else:
            was_rest = habits.repeats * dt > self.rules.odds.longest_fault
            habits.note_change(self.reading - self.previous, was_rest)
        self.previous = self.reading
