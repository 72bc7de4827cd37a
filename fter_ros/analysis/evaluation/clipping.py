"""The loop of the Kalman filter that clips outliers."""

from typing import Any

GLITCH = 4  # Clipped samples in a row. More of them are no glitch.
WILD = 10.0  # Clips. A sample so far off is left out, or is a jump if the offset stays.


def run_clipped(
    values: Any, transition: list[float], gains: list[float], clip: float, out: Any
) -> None:
    """A plain clip would never catch up with a jump or a sharp move, so it gives way to both.

    `transition` is the first row of that matrix. `out` takes the first states, one after another.
    """
    size, count = len(gains), len(values)
    x, taylor, gain = [0.0] * 13, [0.0] * 13, [0.0] * 13
    for i in range(size):
        taylor[i], gain[i] = transition[i], gains[i]
    in_a_row, total, limit = 0, 0.0, clip
    for k in range(count):
        for i in range(size):
            for j in range(i + 1, size):
                x[i] += taylor[j - i] * x[j]
        miss = values[k] - x[0]
        in_a_row, total = (in_a_row + 1, total + miss) if abs(miss) > clip else (0, 0.0)
        limit = min(2 * limit, 1e300) if in_a_row > GLITCH else max(0.7 * limit, clip)
        if in_a_row <= GLITCH and abs(miss) > WILD * limit:
            if in_a_row == GLITCH and abs(total / GLITCH - miss) < abs(miss) / 8:
                x[0] += total / GLITCH
                in_a_row, total = 0, 0.0
            miss = 0.0
        miss = min(max(miss, -limit), limit)
        for i in range(size):
            x[i] += gain[i] * miss
        for i in range(len(out) // count):
            out[i * count + k] = x[i]
