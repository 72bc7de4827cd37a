"""Take known tones out of a signal, and follow each as it drifts.

A Kalman filter models a reading as a parabola, plus a turning phasor for each tone, plus noise.
Only the phasors are subtracted, so motion that is a parabola over one cycle passes with no lag.
Variances are in units of the noise's, so the signal's scale plays no part.
"""

from collections.abc import Sequence

from fter_ros.core import maths

TURN = 6.283185307179586
TREND = 0.7  # The parabola's bandwidth, over the slowest tone's frequency.
NARROW = 0.015  # A notch's width over its frequency, when nothing of the tone is left,
WIDE = 0.6  # and when the prediction error is all tone.
FOLLOW = 0.6  # How fast the frequency follows, over how fast the phase does.
REACH = 0.2  # How far a tone may drift, as a share of its frequency.
HOME = 1e-4  # How fast an absent tone returns to that frequency.
SLIP = 1e-4  # The phase that is lost over a gap, per squared radian.
MEMORY = 30.0  # Samples, and radians of a tone, over which errors are averaged.
WILD = 5.0  # An error of this many times the noise teaches nothing about the tones.
SURE = 8.0  # A tone is left in until its power is this many times its variance.
FIRST = 100.0  # The variance of a tone before any sample,
UNKNOWN = 1e8  # and that of the parabola.
TINY = 1e-100


class Notch:
    """The state is a value and two derivatives, and then x and y of each of 1 to 8 phasors."""

    def __init__(self, frequencies: Sequence[float], wrap: float = 0.0) -> None:
        if not 1 <= len(frequencies) <= 8:
            raise ValueError(f"a notch takes 1 to 8 frequencies, not {len(frequencies)}")
        self.size, self.slowest = 3 + 2 * len(frequencies), TURN * min(frequencies)
        self.wrap = wrap
        self.state, self.covariance = [0.0] * 19, [[0.0] * 19 for _ in range(19)]
        self.link = [0.0] * 19  # Each state's covariance with the reading, or with the jerk.
        # At a phasor's index: its frequency in rad/s, the share by which that has drifted, the
        # phasor of what is left of the tone, and the usual change of a reading over a radian.
        self.nominal, self.drift = [0.0] * 19, [0.0] * 19
        self.leftover, self.swing = [0.0] * 19, [0.0] * 19
        for i, frequency in enumerate(frequencies):
            self.nominal[3 + 2 * i] = TURN * frequency
        self.restart()

    def restart(self) -> None:
        for i in range(self.size):
            self.state[i] = self.drift[i] = self.leftover[i] = self.swing[i] = 0.0
            for j in range(self.size):
                self.covariance[i][j] = FIRST if i == j else 0.0
        self.reading, self.cleaned, self.waited = maths.INFINITY, 0.0, 0.0
        self.noise, self.period, self.samples, self.wild_run = TINY, 0.0, 0, 0

    def clean(self, value: float, dt: float) -> float:
        """Return a reading without its tones. It comes `dt` seconds after the last."""
        self.waited += dt
        if value == self.reading:  # Screening must still see that a sensor is at rest or frozen.
            return self.cleaned
        if not maths.fabs(value) < 1 / TINY:
            return value
        if self.samples:
            self._predict(max(self.waited, 1e-12))
        if not (self.samples and self._correct(value)):
            self.restart()
            self.state[0] = value
        self.reading, self.cleaned, self.waited = value, value, 0.0
        self.samples += 1
        for x in range(3, self.size, 2):
            doubt = SURE * self.covariance[x][x] / (self._power(x) + TINY)
            opening = min(self.samples * self._angle(x) / MEMORY, 1.0)  # At once would be a jump.
            if 0 < doubt < 1:
                self.cleaned -= self.state[x] * (1 - doubt * doubt) * opening * opening
        return self.cleaned

    def _predict(self, dt: float) -> None:
        usual = min(dt, 4 * self.period) if self.samples > 2 else dt
        self.period += (usual - self.period) / min(self.samples, MEMORY)
        rate = min(TREND * self.slowest, 1 / self.period)
        if self.samples == 1 or self.wild_run > 2:  # The start, or a sharp corner.
            for i in range(3):
                self.covariance[i][i] += UNKNOWN * maths.pow(rate, 2 * i)
        step = min(dt, MEMORY / rate)
        self._mix(0, step / 2, 1.0, 0.0)  # A leapfrog step, which is exact for a parabola.
        self._mix(1, step, 1.0, 0.0)
        self._mix(0, step / 2, 1.0, 0.0)
        jerk = rate * rate * rate * step
        self.link[0], self.link[1], self.link[2] = jerk * step * step / 6, jerk * step / 2, jerk
        for i in range(3):
            for j in range(3):
                self.covariance[i][j] += self.link[i] * self.link[j]
        for x in range(3, self.size, 2):
            angle, gap = self._angle(x), self.nominal[x] * (dt - self.period)
            self.drift[x] = min(max(self.drift[x], -REACH), REACH) * (1 - HOME * angle)
            turn = self.nominal[x] * (1 + self.drift[x]) * dt
            sine = maths.sin(turn)
            self._mix(x, -sine, maths.cos(turn), sine)
            lost = min(maths.pow(SLIP * gap * gap, 2) * self._power(x), FIRST)
            for i in range(x, x + 2):
                self.covariance[i][i] += maths.pow(self._width(x) * angle, 2) + lost

    def _correct(self, value: float) -> bool:
        """Return False if wild readings at the start, or rounding, have ruined the filter."""
        error, variance = value - self.state[0], 1.0
        for i in range(self.size):
            self.link[i] = self.covariance[i][0]
            for x in range(3, self.size, 2):
                self.link[i] += self.covariance[i][x]
        for x in range(3, self.size, 2):
            error -= self.state[x]
            variance += self.link[x]
        variance += self.link[0]
        if not (1 <= variance < UNKNOWN * UNKNOWN and maths.fabs(error) < 1 / TINY):
            return False
        if self.wrap:
            turns = self.wrap * maths.floor(error / self.wrap + 0.5)
            self.state[0], error = self.state[0] + turns, error - turns
        surprise = error / maths.sqrt(variance)
        limit = WILD * self.noise if self.samples > 6 else maths.INFINITY
        self.wild_run = self.wild_run + 1 if maths.fabs(surprise) > limit else 0
        if self.samples > 2:
            size = 1.25 * min(maths.fabs(surprise), limit)
            self.noise = max(self.noise + (size - self.noise) / min(self.samples - 2, MEMORY), TINY)
        if self.wild_run > 1:  # It was a jump.
            self.state[0] += error
            self.covariance[0][0] += variance
        if self.wild_run:
            return True
        for x in range(3, self.size, 2):
            angle = self._angle(x)
            across = self.state[x] * self.link[x + 1] - self.state[x + 1] * self.link[x]
            doubt = self.covariance[x][x] + self.covariance[x + 1][x + 1]
            slip = across / self.noise * error / self.noise / (self._power(x) + SURE * doubt)
            pull = maths.pow(self._width(x) * angle, 2) / doubt  # The rate of the phase's own loop.
            self.drift[x] += FOLLOW * pull * slip / variance / (self.nominal[x] * self.period)
            share = min(angle, 1.0) / MEMORY
            self.swing[x] += 10 * share * (maths.fabs(value - self.reading) - self.swing[x])
            if maths.fabs(self.state[x]) * angle > MEMORY * self.swing[x]:
                return False  # So large a tone would move the readings more.
            shown = min(max(surprise / self.noise, -WILD), WILD)
            self.leftover[x] += share * (shown - self.leftover[x])
            self.leftover[x + 1] *= 1 - share
        for i in range(self.size):
            self.state[i] += self.link[i] / variance * error
            for j in range(self.size):
                self.covariance[i][j] -= self.link[i] * self.link[j] / variance
        return True

    def _mix(self, x: int, above: float, diagonal: float, below: float) -> None:
        """Multiply states x and x + 1 by a 2 by 2 matrix."""
        a, b = self.state[x], self.state[x + 1]
        self.state[x], self.state[x + 1] = diagonal * a + above * b, below * a + diagonal * b
        a, b = self.leftover[x], self.leftover[x + 1]
        self.leftover[x], self.leftover[x + 1] = diagonal * a + above * b, below * a + diagonal * b
        for i in range(self.size):
            a, b = self.covariance[x][i], self.covariance[x + 1][i]
            self.covariance[x][i] = diagonal * a + above * b
            self.covariance[x + 1][i] = below * a + diagonal * b
        for i in range(self.size):
            a, b = self.covariance[i][x], self.covariance[i][x + 1]
            self.covariance[i][x] = diagonal * a + above * b
            self.covariance[i][x + 1] = below * a + diagonal * b

    def _angle(self, x: int) -> float:
        """How far a phasor seems to turn in a sample. Above Nyquist, that is its alias."""
        return 2 * maths.fabs(maths.sin(self.nominal[x] * self.period / 2))

    def _width(self, x: int) -> float:
        left = self.leftover[x] * self.leftover[x] + self.leftover[x + 1] * self.leftover[x + 1]
        return NARROW + WIDE * min(4 * left, 1.0)

    def _power(self, x: int) -> float:
        return maths.pow(maths.hypot(self.state[x], self.state[x + 1]) / self.noise, 2)
