"""The twenty members of `auto`: Kalman filters of several orders and speeds, and their weights.

Members count time in the last step, and values in the usual prediction error, from the last sample.
Each has five states: z_0 … z_3, and the coloured part of the noise. The last index runs over the
members, so that the loops become vector code.
"""

from typing import TypeAlias

from fter_ros.core import maths
from fter_ros.core.auto.design import Design

# bank.pxd makes these constants of C, so that loops unroll, and a constant cannot be assigned.
# ruff: noqa: F821
MEMBERS: int
DERIVATIVES: int
COLOUR: int
STATES: int
globals().update(MEMBERS=20, DERIVATIVES=4, COLOUR=4, STATES=5)
IGNORANCE = 1e8  # The variance of what no sample has shown yet, over that of the noise.
DOUBT = 1e-10  # The share of its variance that a prediction keeps, so rounding leaves it positive.
NEGLIGIBLE = 1e-100  # A state below this is 0. At rest it would sink to denormals, which are slow.
FACTORIAL = [1.0, 1.0, 2.0, 6.0]
Row: TypeAlias = "list[float]"  # A number for each member.


class Bank:
    def __init__(self, design: Design) -> None:
        self.design = design
        self.x = [[0.0] * MEMBERS for _ in range(STATES)]
        self.p = [[[0.0] * MEMBERS for _ in range(STATES)] for _ in range(STATES)]
        self.cross = [[0.0] * MEMBERS for _ in range(STATES)]  # Of the state and the error.
        self.error, self.scratch = [0.0] * 20, [0.0] * 20
        self.usual = [1.0] * 20  # The variance expected of the error, with no leap after a gap.
        self.weight, self.habit = [0.0] * 20, [0.0] * 20
        self.carried = [0.0] * 20  # The weights after mixing, for the next sample.
        self.mean, self.deviations = [0.0] * 5, [0.0] * 5
        self.forget()

    def forget(self) -> None:
        """Begin at a sample, with the motion unknown. Which members did well is kept."""
        design = self.design
        self.stand_still()
        self.miss = 0.0  # The weighted mean size of the errors.
        for k in range(MEMBERS):
            for i in range(STATES):
                for j in range(STATES):
                    self.p[i][j][k] = 0.0
            colour = design.colour_drive[k]
            self.p[0][0][k], self.p[COLOUR][COLOUR][k] = 1 + colour, colour
            self.p[0][COLOUR][k] = self.p[COLOUR][0][k] = -colour
            self.p[1][1][k] = IGNORANCE * design.has[1][k]
            for i in range(2, DERIVATIVES):
                bend = design.bend * maths.pow(design.pace[k], i)
                self.p[i][i][k] = design.has[i][k] * bend * bend
            habit = self.habit[k] if self.habit[k] > 0 else design.first_habit[k]
            self.weight[k] = self.carried[k] = self.habit[k] = habit
            self.usual[k] = 1.0
        self.find_deviations()

    def stand_still(self) -> None:
        for i in range(STATES):
            self.mean[i] = 0.0
            for k in range(MEMBERS):
                self.x[i][k] = 0.0

    def copy_from(self, other: "Bank") -> None:
        for i in range(STATES):
            self.mean[i], self.deviations[i] = other.mean[i], other.deviations[i]
            for k in range(MEMBERS):
                self.x[i][k] = other.x[i][k]
            for j in range(STATES):
                for k in range(MEMBERS):
                    self.p[i][j][k] = other.p[i][j][k]
        for k in range(MEMBERS):
            self.usual[k], self.weight[k] = other.usual[k], other.weight[k]
            self.habit[k], self.carried[k] = other.habit[k], other.carried[k]
        self.miss = other.miss

    def widen(self, i: int, variance: float) -> None:
        """Allow for a sudden change of z_i."""
        for k in range(MEMBERS):
            self.p[i][i][k] += variance * self.usual[k] * self.design.has[i][k]

    def rescale(self, factor: float) -> None:
        for i in range(STATES):
            for k in range(MEMBERS):
                self.x[i][k] *= factor

    def advance(self, stretch: float, change: float) -> None:
        """Predict a step that is `stretch` times the last, from a sample `change` higher."""
        memory, p = self.design.colour_memory, self.p
        _taylor(self.x[0], self.x[1], self.x[2], self.x[3], self.x[4], stretch, memory)
        for i in range(STATES):
            _taylor(p[i][0], p[i][1], p[i][2], p[i][3], p[i][4], stretch, memory)
        for j in range(STATES):
            _taylor(p[0][j], p[1][j], p[2][j], p[3][j], p[4][j], stretch, memory)
        for k in range(MEMBERS):
            self.x[0][k] -= change

    def diffuse(self, periods: float, slowest: float, fastest: float) -> None:
        """Add what motion and coloured noise may have done. The limits are in radians a period."""
        design = self.design
        least, most, growth = slowest * slowest, fastest * fastest, periods
        for n in range(DERIVATIVES):
            for k in range(MEMBERS):
                drive = min(max(design.drive[k], least), most)
                self.scratch[k] = growth * drive if design.order[k] == n else 0.0
            for j in range(n + 1):
                for i in range(j + 1):
                    share = 1 / ((2 * n + 1 - i - j) * FACTORIAL[n - i] * FACTORIAL[n - j])
                    for k in range(MEMBERS):
                        self.p[i][j][k] += share * self.scratch[k]
            least, most = least * slowest * slowest, most * fastest * fastest
            growth *= periods * periods
        for k in range(MEMBERS):
            if slowest and not design.order[k]:  # However fast it is, its velocity stays 0.
                self.carried[k] = 0.0
        renewed = 1 - design.colour_memory * design.colour_memory
        for k in range(MEMBERS):
            self.p[COLOUR][COLOUR][k] += design.colour_drive[k] * renewed

    def correct(self, per_band: float) -> None:
        """Correct with Kalman's gains within the band, and with Levant's powers beyond it."""
        for i in range(STATES):
            for k in range(MEMBERS):
                self.cross[i][k] = self.p[0][i][k] + self.p[i][COLOUR][k]
        for k in range(MEMBERS):
            # Rounding may take the spread below 0, and only with its sign does it come back.
            spread = (self.cross[0][k] + self.cross[COLOUR][k]) * (1 + DOUBT) + 1
            self.scratch[k] = 1 / spread if spread else 1.0
            self.usual[k] = min(max(maths.fabs(spread), 1.0), 2 * self.usual[k])
            self.error[k] = -self.x[0][k] - self.x[COLOUR][k]
        for k in range(MEMBERS):
            push, shrink = self.error[k] * self.scratch[k], 1.0
            if abs(push) * per_band > 1:
                shrink = 1 / _root(abs(push) * per_band, self.design.order[k] + 1)
            self.x[COLOUR][k] += self.cross[COLOUR][k] * push * shrink
            for i in range(DERIVATIVES):
                push *= shrink
                self.x[i][k] += self.cross[i][k] * push
        for i in range(STATES):
            for j in range(i, STATES):
                for k in range(MEMBERS):
                    self.p[i][j][k] -= self.cross[i][k] * self.scratch[k] * self.cross[j][k]
                for k in range(MEMBERS):
                    self.p[j][i][k] = self.p[i][j][k]

    def weigh(self, dead: float, is_judged: bool) -> bool:
        """Errors within `dead` cost no weight. Returns False after an overflow."""
        total, miss, least = 0.0, 0.0, maths.INFINITY
        per_tails = 1 / self.design.tails if is_judged else 0.0
        for k in range(MEMBERS):
            size = max(abs(self.error[k]) - dead, 0.0)
            surprise = 1 + size * size * per_tails
            surprise *= surprise
            self.weight[k] = self.carried[k] * self.design.favour[k] / (surprise * surprise)
        for k in range(MEMBERS):
            total += self.weight[k]
        if not total > 0:
            return False
        for k in range(MEMBERS):
            self.weight[k] /= total
        for k in range(MEMBERS):
            miss += self.weight[k] * abs(self.error[k])
            least = min(least, abs(self.error[k]))
        self.miss = miss if is_judged else least
        for i in range(STATES):
            mean = 0.0
            for k in range(MEMBERS):
                mean += self.weight[k] * self.x[i][k]
            self.mean[i] = mean
        return maths.isfinite(self.mean[0] + self.mean[1] + self.mean[2] + self.mean[3])

    def mix(self, share: float) -> None:
        """Pass some weight around. It takes the mean state with it."""
        design, leaving = self.design, 0.0
        for k in range(MEMBERS):
            leaving += share * design.leaving[k] * self.weight[k]
        for k in range(MEMBERS):
            self.habit[k] += (self.weight[k] - self.habit[k]) * (1 / design.long_memory)
            arriving = leaving * (design.prior[k] + self.habit[k]) / 2
            self.carried[k] = self.weight[k] * (1 - share * design.leaving[k]) + arriving
            self.scratch[k] = arriving / (self.carried[k] + NEGLIGIBLE)
        for i in range(STATES):
            mean = self.mean[i]
            for k in range(MEMBERS):
                mixed = self.x[i][k] + self.scratch[k] * design.has[i][k] * (mean - self.x[i][k])
                self.x[i][k] = 0.0 if abs(mixed) < NEGLIGIBLE else mixed

    def find_deviations(self) -> None:
        """Those of z_0 … z_3 are the members' own errors, and their disagreement."""
        for k in range(MEMBERS):
            self.scratch[k] = self.weight[k] * self.weight[k] / self.usual[k]
        for i in range(DERIVATIVES):
            own = apart = 0.0
            for k in range(MEMBERS):
                own += self.scratch[k] * self.p[i][i][k]
                apart += self.weight[k] * abs(self.x[i][k] - self.mean[i])
            self.deviations[i] = self.design.overlap * maths.sqrt(abs(own)) + apart

    def noise(self) -> float:
        noise = 0.0
        for k in range(MEMBERS):
            noise += self.weight[k] * maths.sqrt((1 + self.design.colour_drive[k]) / self.usual[k])
        return min(noise, 1.0)

    def pace(self) -> float:
        """Return the members' mean bandwidth, in radians a period."""
        log_pace = 0.0
        for k in range(MEMBERS):
            log_pace += self.weight[k] * maths.log(self.design.pace[k])
        return maths.exp(log_pace)


def _taylor(z0: Row, z1: Row, z2: Row, z3: Row, colour: Row, stretch: float, memory: float) -> None:
    for k in range(MEMBERS):
        v, a, j = (
            z1[k] * stretch,
            z2[k] * (stretch * stretch),
            z3[k] * (stretch * stretch * stretch),
        )
        z0[k] += v + a / 2 + j * (1.0 / 6.0)
        z1[k], z2[k], z3[k] = v + a + j / 2, a + j, j
        colour[k] *= memory


def _root(x: float, degree: int) -> float:
    if degree == 3:
        return maths.pow(x, 1.0 / 3.0)
    return x if degree == 1 else maths.sqrt(x if degree == 2 else maths.sqrt(x))
