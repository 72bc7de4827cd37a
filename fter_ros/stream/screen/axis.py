"""One channel as a story knows it: its estimators, its sensor's habits, and a reading's price."""

from fter_ros.core import maths
from fter_ros.core.auto.estimator import Auto
from fter_ros.core.estimator import Estimator
from fter_ros.stream.rules import Rules

FITTED = 4  # Steps after a start in which `auto` fits any samples, and cannot judge them.
ROUNDING = 1e-14
SAME_SIZE = 0.03


class Axis:
    def __init__(self, rules: Rules, channel: int, floor: float) -> None:
        self.rules, self.floor = rules, floor
        self.odds = self.rules.odds
        self.auto: Auto = rules.new_auto()
        self.estimator: Estimator = self.auto if rules.is_auto else rules.new_scheme(channel)
        self.reading = self.previous = self.value = 0.0  # The new one, the last, the last taken.
        self.since = self.unticked = 0.0  # Seconds since `auto` last stepped, and a held scheme.
        self.speed = 0.0  # The highest lately.
        self.wild = 0.0  # The size of the wild errors lately.
        self.is_resting = self.has_rested = self.is_repeat = self.is_stuck = False
        self.repeats = self.wait = 0.0  # In a row, and how many are usual.
        self.step = self.last_move = self.bend = self.stride = 0.0
        self.quantum, self.has_repeated = 0.0, False

    def copy_from(self, other: "Axis") -> None:
        self.auto.copy_from(other.auto)
        if self.estimator is not self.auto:
            self.estimator.copy_from(other.estimator)
        self.copy_habits(other)

    def copy_habits(self, other: "Axis") -> None:
        self.reading, self.previous, self.value = other.reading, other.previous, other.value
        self.since, self.unticked = other.since, other.unticked
        self.speed, self.wild = other.speed, other.wild
        self.is_resting, self.has_rested = other.is_resting, other.has_rested
        self.is_repeat, self.is_stuck = other.is_repeat, other.is_stuck
        self.repeats, self.wait = other.repeats, other.wait
        self.step, self.last_move = other.step, other.last_move
        self.bend, self.stride = other.bend, other.stride
        self.quantum, self.has_repeated = other.quantum, other.has_repeated

    def resolution(self) -> float:
        """Return the change below which two readings are the same."""
        return max(self.floor, ROUNDING * abs(self.reading) + 1e-300)

    def is_unchanged(self) -> bool:
        return abs(self.reading - self.previous) <= self.resolution()

    def is_young(self) -> bool:
        return self.auto.age <= FITTED and not self.is_resting

    def forecast(self, dt: float) -> float:
        self.auto.predict(self.since + dt)
        return self.auto.z[0]

    def judge(self, dt: float) -> None:
        """Find the reading's error, its scale, and how far the known speeds would have gone."""
        auto = self.auto
        self.error = self.reading - self.forecast(dt)
        if self.is_young():
            self.scale = abs(self.error) + 0.3 * self.move()
        else:
            auto.error_bars(self.since + dt)
            usual = max(auto.unit, 0.4 * self.quantum, self.resolution())
            self.scale = maths.hypot(usual, auto.bars[0] / 2)
        self.novelty = maths.log1p(
            abs(self.error) / (self.speed * (self.since + dt) + 3 * self.scale)
        )

    def move(self) -> float:
        """Return the size of the step to the reading, or of the last one if it stands still."""
        move = abs(self.reading - self.value)
        return (
            move
            if move > self.resolution()
            else max(abs(self.reading - self.previous), abs(self.last_move), self.resolution())
        )

    def size(self, error: float) -> float:
        return max(abs(error) - self.quantum / 2, 0.0) / self.scale

    def ordinary_cost(self, error: float) -> float:
        """A new value has a density, and a repeat has the probability of its cell."""
        if self.is_repeat and self.is_resting:
            return 0.0
        if self.is_young():
            scale = self.scale - abs(self.error) + abs(error)
            cost = maths.log(scale) + 2
        else:
            cost = student_cost(self.size(error), self.scale, self.odds.tails)
        if self.is_repeat:
            return max(cost - maths.log(max(self.quantum, 0.02 * self.scale)), 0.0)
        return max(cost, maths.log(1e-4 * self.odds.f * abs(self.reading - self.previous)))

    def event_cost(self) -> float:
        """An event may be of any size: each decade is as likely."""
        ordinary = self.ordinary_cost(self.error)
        if self.is_repeat:
            return ordinary
        return min(
            ordinary, maths.log(maths.hypot(self.error, self.scale)) + (self.size(self.error) < 3)
        )

    def is_due(self) -> bool:
        """Tell whether the driver's habit of repeating explains one more."""
        return self.repeats < 1.5 * self.wait

    def is_noisy(self) -> bool:
        """Noise never gives the same number for long, unless it has died down with the motion."""
        noise = self.auto.noise()
        if self.has_rested or not self.auto.errors or noise < self.odds.noisy * self.auto.unit:
            return False
        return self.stride > max(noise / 2, 3 * self.quantum) and noise > max(
            self.quantum, 10 * self.resolution()
        )

    def is_round(self, sensed: float) -> bool:
        """A limit is a round number, and a frozen reading seldom is."""
        decade = maths.pow(
            10.0,
            maths.floor(maths.log(max(self.quantum, self.resolution())) / maths.log(10.0) + 2.5),
        )
        whole = sensed / decade
        return sensed == 0.0 or (abs(whole) > 0.5 and abs(whole - maths.floor(whole + 0.5)) < 1e-6)

    def start(self, forgets: bool) -> None:
        if forgets:
            self.auto.forget_noise()
            self.speed, self.has_rested = 0.0, False
        self.value, self.since, self.unticked, self.is_resting = self.reading, 0.0, 0.0, False
        self.step = self.stride = 0.0
        self.auto.start(self.value)
        if self.estimator is not self.auto:
            self.estimator.start(self.value)

    def rest(self) -> None:
        self.is_resting = True
        self.auto.rest(self.reading)

    def take(self, dt: float) -> bool:
        """Step the estimators on the reading. Returns False if the published one ran away."""
        rules, auto, step = self.rules, self.auto, self.reading - self.value
        dt, self.since, self.value = dt + self.since, 0.0, self.reading
        is_sound = True
        if rules.is_idle:
            return True
        if rules.screening:
            self.is_resting = self.is_resting and self.is_repeat
            self.has_rested = self.has_rested or (
                self.is_resting and self.repeats > self.odds.settle
            )
            if abs(step) > self.resolution():
                self.step, self.stride = step, (self.stride + abs(step)) / 2
        elif step and rules.steps_at_ticks:
            self.step = self.last_move = step
        if rules.screening or rules.is_auto:
            is_sound = auto.step(self.value, dt, self.quantum)
            if self.is_resting and not self.quantum:
                auto.lesson = -1.0  # An exact rest says nothing of the noise.
            elif rules.screening and auto.errors > 3:
                auto.lesson = min(auto.lesson, self.odds.clip)
        if rules.is_auto:
            return is_sound
        longest = max(0.2, 5 * auto.period, rules.timeout * 1e-9)
        if rules.screening and (dt > longest or 0 < rules.longest_gap < dt * 1e9):
            self.estimator.start(self.value)  # A scheme cannot take a long step.
            self.unticked = 0.0
            return True
        return rules.steps_at_ticks or self.estimator.step(self.value, dt, self.quantum)

    def is_ready(self) -> bool:
        return self.auto.is_ready()

    def learn_speed(self, dt: float) -> None:
        self.auto.predict(0.0)
        self.speed = max(0.9995 * self.speed, min(abs(self.auto.z[1]), abs(self.step) / dt))

    def note_reading(self, dt: float) -> None:
        """Learn how often the driver sends a reading again. A long wait is a rest."""
        if self.is_repeat:
            self.repeats, self.has_repeated = self.repeats + 1, True
        else:
            move = self.reading - self.previous
            is_return = abs(move + self.last_move) < SAME_SIZE * abs(move)
            is_habit = not is_return and self.repeats * dt < self.odds.longest_fault
            self.wait, self.repeats = max(0.7 * self.wait, self.repeats * is_habit), 0.0
            self.last_move = move
        self.previous = self.reading

    def learn_quantum(self, dt: float) -> None:
        """A count is the least step after a wait, or the least by which steps go up and down."""
        step, least = self.reading - self.value, max(self.resolution(), SAME_SIZE * self.quantum)
        if abs(step) > least:
            bend, size = step - self.step, maths.INFINITY
            if self.repeats or abs(dt - self.auto.dt) > 0.1 * dt:
                size = abs(step)
            if abs(bend) > least:
                if bend * self.bend < 0 or self.repeats:  # A steady acceleration bends one way.
                    size = min(size, abs(bend))
                self.bend = bend
            if size < maths.INFINITY:  # It creeps up, so that one odd step is forgotten.
                self.quantum = min(size, 1.02 * self.quantum) if self.quantum else size


def student_cost(size: float, scale: float, tails: float) -> float:
    return maths.log(scale) + 1 + (tails + 1) / 2 * maths.log1p(size * size / tails)
