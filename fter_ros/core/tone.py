"""Find steady tones that ride on a far slower motion and spoil its velocity."""

from fter_ros.core import maths

TURN = 6.283185307179586
SLOWEST = 5.0  # Hz. Below this lie gaits.
FASTER = 5.0  # What is this many times slower than a tone is the motion.
STANDS_OUT = 20.0  # A tone's power over that of its neighbours. Noise seldom reaches 10.
SHARE = 0.1  # A power counts if it is this share of another.


class ToneFinder:
    """Takes the spectrum of the velocity over windows of 1.5 to 3 s. Three in a row must agree."""

    def __init__(self, delay: float = 0.0) -> None:
        """Each channel waits a `delay` of its own, so that their windows do not end at once."""
        self.times, self.values, self.power = [0.0] * 2048, [0.0] * 2048, [0.0] * 2048
        self.bins = [0j] * 2048
        self.count, self.agreed, self.waited, self.candidate, self.travel = 0, 0, -delay, 0.0, 0.0
        self.tones: tuple[float, ...] = ()  # In Hz. It keeps the last that were found.

    def take(self, value: float, dt: float) -> bool:
        """Return whether `tones` was set at this sample, which comes `dt` after the last."""
        n = self.count
        self.waited += dt
        if self.waited < 0 or (n and value == self.values[n - 1]):  # Stairs are no tone.
            return False
        self.times[n], self.values[n], self.count = self.waited, value, n + 1
        if n < 63 or n & (n + 1) or (self.waited < 1.5 and n < 2047):
            return False
        self.count, self.waited = 0, 0.0
        tones = self._find(n + 1)
        first = tones[0] if tones else 0.0
        self.agreed = self.agreed + 1 if abs(first - self.candidate) < 0.05 * first else 0
        self.candidate = first
        if self.agreed >= 2:
            self.tones = tuple(tones[:8])
        return self.agreed >= 2

    def _find(self, n: int) -> list[float]:
        span, grain = self.times[n - 1] - self.times[0] + 1e-12, self._transform(n)
        travel = maths.pow(self.values[n - 1] - self.values[0], 2) / 12  # The motion's variance.
        tones, first, size, slow, below, edge = [], 0.0, 0.0, 0.0, 0.0, 0
        for k in range(6, n // 2 + 1):
            below += self.power[k - 5]
            if not first and edge + 1 < k / FASTER:
                edge += 1
                slow += self.power[edge]
                travel += self.power[edge] / maths.pow(TURN * edge / n, 2)
            power, moment, around = 0.0, 0.0, 0.0
            for i in range(k - 2, k + 3):
                power, moment = power + self.power[i], moment + self.power[i] * min(i, n - i)
            for i in range(3, 6):
                around += self.power[k - i] + self.power[k + i]
            is_peak = self.power[k - 1] < self.power[k] >= self.power[k + 1]
            if not (is_peak and power > STANDS_OUT * around and k > SLOWEST * span):
                continue
            variance = power / maths.pow(2 * maths.sin(TURN * k / n / 2), 2)
            if not first and power > max(SHARE * slow, (below - slow) / SHARE):
                first = power if 8 * variance > grain * grain else maths.INFINITY
            if power > SHARE * SHARE * first > 0:
                tones.append(float(f"{moment / power * (n - 1) / n / span:.3g}"))
                size += variance
        self.travel = max(travel, self.travel / 2)  # A motion may pause.
        return tones if size < SHARE * self.travel else []

    def _transform(self, n: int) -> float:
        """Fill `power` from even steps. Return the size of a count, whose rounding is no tone."""
        t, x, grain, at, place = self.times, self.values, maths.INFINITY, 1, 0
        before, mean = x[0], (x[n - 1] - x[0]) / (n - 1)
        self.bins[0] = 0
        for k in range(1, n):
            now = t[0] + (t[n - 1] - t[0]) * k / (n - 1)
            while at < n - 1 and t[at] < now:
                at += 1
            value = x[at] - (x[at] - x[at - 1]) * (t[at] - now) / (t[at] - t[at - 1] + 1e-12)
            bit = n // 2
            while place & bit:  # The FFT wants its input in the order of the reversed bits.
                place, bit = place ^ bit, bit // 2
            place |= bit
            self.bins[place] = (value - before - mean) * (1 - maths.cos(TURN * k / n))
            before, step = value, maths.fabs(x[k] - x[k - 1])
            bend = maths.fabs(step - maths.fabs(x[k - 1] - x[max(k - 2, 0)]))
            grain = min(grain, step, bend if bend > 1e-3 * step else step)
        half = 1
        while half < n:
            for k in range(half):
                twiddle = maths.cos(TURN * k / half / 2) - 1j * maths.sin(TURN * k / half / 2)
                for pair in range(n // half // 2):
                    i = k + 2 * half * pair
                    even, odd = self.bins[i], twiddle * self.bins[i + half]
                    self.bins[i], self.bins[i + half] = even + odd, even - odd
            half *= 2
        for k in range(n):
            self.power[k] = (self.bins[k] * self.bins[k].conjugate()).real * 4 / 3 / n / n
        return grain
