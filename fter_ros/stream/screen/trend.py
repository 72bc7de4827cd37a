"""Screening's own short forecast of an axis, and how far off it usually is.

It does not ask the estimator, whose forecast a badly chosen bound would spoil. It is a parabola
with a fading memory, which shortens while the misses keep their sign and lengthens while they
alternate. Times are in seconds.
"""

from dataclasses import dataclass, field

from fter_ros.core.compiled import kernel

SLOTS = 6  # The samples that screening can hold at once.
SHORTEST_MEMORY, LONGEST_MEMORY = 0.2, 0.8  # The weight that a sample keeps at each step.
MEMORY_STEP = 0.02
SCATTER_SAMPLES = 60
GATE = 7.0  # Mean misses. Gaussian noise gets this far about once in a million samples.
RECENT_GATE = 3.0  # Times the largest recent miss, which lets a growing motion through.
RECENT_FADE = 0.8
PEAK_FADE = 0.9995
HARMLESS = 0.01  # Of the largest step: a miss so small cannot spoil the velocity.
COUNTS_GATE = 2.5


@dataclass
class Axis:
    values: list[float] = field(default_factory=lambda: [0.0] * SLOTS)  # The samples in hand.
    last: float = 0.0  # The last one learnt from,
    change: float = 0.0  # its step from the one before,
    previous_change: float = 0.0  # and that one's.

    level: float = 0.0
    slope: float = 0.0
    curve: float = 0.0
    memory: float = 0.0
    miss: float = 0.0
    samples: int = 0
    scatter: float = 0.0  # The mean size of a miss.
    recent: float = 0.0  # The largest recent one.
    peak_speed: float = 0.0
    flickers: int = 0  # Samples at which noise outweighed motion.

    # For `stamps`: how the axis moves if the stamps are right, and if the samples are even.
    stride: float = 0.0
    stamped_miss: float = 0.0
    even_miss: float = 0.0
    roughness: float = 0.0


@kernel
def expected(axis: Axis, dt: float) -> float:
    return axis.level + dt * (axis.slope + 0.5 * dt * axis.curve)


@kernel
def tolerance(axis: Axis, dt: float, period: float, quantum: float) -> float:
    """Return the largest miss that needs no second look."""
    limit = max(
        (GATE + 40.0 / axis.samples) * axis.scatter,  # Wider while few samples show the scatter.
        RECENT_GATE * axis.recent,
        HARMLESS * axis.peak_speed * period,
        COUNTS_GATE * quantum,
        1e-14 * abs(axis.last),
    )
    if dt <= period:
        return limit
    return limit * (1.0 + 0.5 * (1.0 - axis.memory) * ((dt / period) * (dt / period) - 1.0))


@kernel
def learn(axis: Axis, value: float, dt: float, period: float) -> None:
    miss = value - (axis.level + dt * (axis.slope + 0.5 * dt * axis.curve))
    size, keep = abs(miss), axis.memory
    if (miss > 0.0) == (axis.miss > 0.0):
        axis.memory = max(keep - MEMORY_STEP, SHORTEST_MEMORY)
    else:
        axis.memory = min(keep + MEMORY_STEP, LONGEST_MEMORY)
    if dt > 1.5 * period:
        keep **= dt / period
        size *= period / dt
    gain = (1.0 - keep) / max(dt, period)
    axis.level = value - keep * keep * keep * miss
    axis.slope += dt * axis.curve + 1.5 * (1.0 - keep * keep) * gain * miss
    axis.curve += (1.0 - keep) * gain * gain * miss
    axis.miss = miss

    axis.samples += 1
    axis.scatter += (size - axis.scatter) / min(axis.samples, SCATTER_SAMPLES)
    axis.recent = max(size, RECENT_FADE * axis.recent)
    speed = abs(axis.slope)
    axis.peak_speed = max(speed, PEAK_FADE * axis.peak_speed)
    if keep > 0.5 and speed * period < axis.scatter:
        axis.flickers += 1
    axis.previous_change, axis.change, axis.last = axis.change, value - axis.last, value


@kernel
def is_noisy(axis: Axis, quantum: float) -> bool:
    """Tell an axis that noise keeps from ever reading the same for long."""
    has_memory = axis.memory > SHORTEST_MEMORY + 5 * MEMORY_STEP
    return has_memory and axis.scatter > max(2.0 * quantum, 1e-4 * abs(axis.change))


@kernel
def is_stopping(axis: Axis, period: float, quantum: float) -> bool:
    """Tell whether the motion so far makes a step of zero likely."""
    step = abs(axis.change)
    slowing = abs(axis.previous_change) - step
    return step <= max(
        2.0 * slowing, 0.05 * axis.peak_speed * period, 3.0 * axis.scatter, 1.5 * quantum
    )
