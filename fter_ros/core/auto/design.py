"""The constants of `auto`, and the members that follow from them. docs/auto.md explains them."""

import math

# Each member's order, its rung on the ladder of time scales, and whether it expects colour.
ROSTER = (
    (0, 5, False),
    (1, 9, False),
    *[(1, rung, False) for rung in (0, 3)],
    *[(2, rung, False) for rung in (2, 4, 8, 9)],
    *[(3, rung, False) for rung in range(8)],
    *[(order, rung, True) for order, rung in ((1, 4), (2, 4), (2, 8), (3, 7))],
)
STEADY = 2  # The first members stand for rest and for a steady speed.


class Design:
    """Times are in samples, and errors in units of the usual prediction error."""

    def __init__(self, **changes: float) -> None:
        self.fastest = 0.32  # The time scale of rung 0. It doubles from rung to rung.
        self.colour = 16.0  # The variance of the coloured noise, over that of the white.
        self.colour_memory = 0.65  # The share of it that lasts from one sample to the next.
        self.band = 1.3  # Where Levant's powers take over from the linear correction.
        self.tails = 28.0  # Errors whose square is well beyond this are no longer told apart.
        self.colour_cost = 0.03  # What expecting colour costs at each sample.
        self.haste = 0.05  # What the fastest member gains at each sample.
        self.leave = 0.1  # The share of its weight that a fast member gives up at each sample.
        self.patience = 6.0  # The time scale beyond which members give up less.
        self.stray = 0.003  # What goes to each other member, over what goes to a steady one.
        self.long_memory = 300.0  # Of which members did well.
        self.short_memory = 22.0  # Of the usual error, and of the period.
        self.bend = 20.0  # At a start: how far z_2 and z_3 may move the signal in a time scale.
        self.overlap = 1.7  # The members' errors add up to this much more than independent ones.
        self.ready = 8.0  # Steps from the first start to the first estimate.
        self.reach = 10.0  # Samples say nothing of what comes this many times their span later.
        self.count_share = 0.29  # The share of a count within which errors say nothing.
        for name, value in changes.items():
            setattr(self, name, value)
        self._tabulate_members()

    def _tabulate_members(self) -> None:
        orders, rungs, coloured = zip(*ROSTER, strict=True)
        scales = [self.fastest * 2**rung for rung in rungs]
        prior = [1.0] * STEADY + [self.stray] * (len(ROSTER) - STEADY)
        leave = [self.leave * math.pow(1 + scale / self.patience, -1.5) for scale in scales]
        self.order = list(orders)
        self.pace = [1 / scale for scale in scales]
        # The intensity of the white noise that drives the highest derivative, and the colour's.
        self.drive = [math.pow(s, -2 * n - 2) for n, s in zip(orders, scales, strict=True)]
        self.colour_drive = [self.colour * is_coloured for is_coloured in coloured]
        self.favour = [  # What the weight is multiplied by at each sample.
            math.exp(self.haste / (1 + scale) - self.colour_cost * is_coloured)
            for scale, is_coloured in zip(scales, coloured, strict=True)
        ]
        self.leaving = [share / (1 + share) for share in leave]
        self.prior = [share / sum(prior) for share in prior]
        # Less for fast members, whose first estimates are the noisiest.
        self.first_habit = [(rung + 1.0) / (sum(rungs) + len(rungs)) for rung in rungs]
        self.has = [[float(i <= n) for n in orders] for i in range(4)] + [list(coloured)]
