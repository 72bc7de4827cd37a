"""The C library's functions, which compiled code calls directly: see maths.pxd.

These are their stand-ins in plain Python. As in C, they give inf or nan where `math` would raise.
"""

import math

INFINITY = math.inf
atan2, copysign, fabs, isfinite = math.atan2, math.copysign, math.fabs, math.isfinite


def exp(x: float) -> float:
    try:
        return math.exp(x)
    except OverflowError:
        return math.inf


def log(x: float) -> float:
    return math.log(x) if x > 0.0 else -math.inf if x == 0.0 else math.nan


def log1p(x: float) -> float:
    return math.log1p(x) if x > -1.0 else -math.inf if x == -1.0 else math.nan


def sqrt(x: float) -> float:
    return math.sqrt(x) if x >= 0.0 else math.nan


def hypot(x: float, y: float) -> float:
    try:
        return abs(complex(x, y))  # This is C's hypot. `math.hypot` rounds otherwise.
    except OverflowError:
        return math.inf


def pow(x: float, y: float) -> float:
    try:
        return math.pow(x, y)
    except (OverflowError, ValueError):
        if x < 0.0 and y % 1.0:
            return math.nan
        return math.copysign(math.inf, x) if y % 2.0 == 1.0 else math.inf


def floor(x: float) -> float:
    return math.copysign(math.floor(x), x) if math.isfinite(x) else x


def sin(x: float) -> float:
    return math.sin(x) if math.isfinite(x) else math.nan


def cos(x: float) -> float:
    return math.cos(x) if math.isfinite(x) else math.nan
