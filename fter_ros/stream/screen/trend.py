"""Screening's own short forecast of an axis, and how far off it usually is.

It does not ask the estimator, whose forecast a badly chosen bound would spoil. It is a parabola
with a fading memory, which shortens while the misses keep their sign and lengthens while they
alternate. Times are in seconds.
"""

from dataclasses import dataclass, field

from fter_ros.core.compiled import kernel

SLOTS = 6  # The samples that screening can hold at once.
SHORTEST_MEMORY, LONGEST_MEMORY = 0.21, 0.79  # The weight that a sample keeps at each step.
MEMORY_STEP = 0.02
SCATTER_SAMPLES = 60
GATE = 7.0  # Mean misses. Gaussian noise gets this far about once in a million samples.
RECENT_GATE = 3.0  # Times the largest recent miss, which lets a growing motion through.
RECENT_FADE = 0.8
PEAK_FADE = 0.9995
HARMLESS = 0.01  # Of the largest step: a miss so small cannot spoil the velocity.
COUNTS_GATE = 2.5
DUST = 1e-9  # Of the value: what a simulator's arithmetic stirs up at rest.
SCATTER_CLIP = 10.0  # One corner must not open the gate for long.
SETTLING = 15  # Samples. A new forecast, or one corner, wobbles for so long without any noise.
SPIKE = 20.0  # Largest steps.


@dataclass
class Axis:
    values: list[float] = field(default_factory=lambda: [0.0] * SLOTS)  # The samples in hand.
    last: float = 0.0  # The last one learnt from,
    change: float = 0.0  # its step from the one before,
    previous_change: float = 0.0  # and that one's.
    floor: float = 0.0  # Of the tolerance.

    level: float = 0.0
    slope: float = 0.0
    curve: float = 0.0
    memory: float = 0.0
    miss: float = 0.0
    samples: int = 0
    scatter: float = 0.0  # The mean size of a miss.
    recent: float = 0.0  # The largest recent one.
    peak_speed: float = 0.0
    corner: float = 0.0  # The largest sudden change of step that has proved to be motion.
    wobble: float = 0.0  # The miss's last change,
    wobble_size: float = 0.0  # the mean size of that,
    wobble_turns: float = 0.0  # and how often it changes sign, which smooth motion seldom does.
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
        DUST * abs(axis.last) + axis.floor,
    )
    if dt <= period:
        return limit
    growth = 0.5 * (1.0 - axis.memory) * ((dt / period) * (dt / period) - 1.0)
    return limit + min(limit * growth, 2.0 * limit + 2.0 * axis.peak_speed * dt)


@kernel
def learn(axis: Axis, value: float, dt: float, period: float) -> None:
    """This runs for every sample of every joint, so it avoids min and max, which are slow calls."""
    slope, curve, keep, scatter = axis.slope, axis.curve, axis.memory, axis.scatter
    miss = value - (axis.level + dt * (slope + 0.5 * dt * curve))
    size, wobble = abs(miss), miss - axis.miss
    if miss * axis.miss >= 0.0:
        axis.memory = keep - MEMORY_STEP if keep > SHORTEST_MEMORY else keep
    elif keep < LONGEST_MEMORY:
        axis.memory = keep + MEMORY_STEP
    if dt > 1.5 * period:
        keep **= dt / period
        size *= period / dt
    span = dt if dt > period else period
    gain = (1.0 - keep) / span
    axis.level = value - keep * keep * keep * miss
    axis.slope = slope = slope + dt * curve + 1.5 * (1.0 - keep * keep) * gain * miss
    axis.curve = curve + (1.0 - keep) * gain * gain * miss

    samples = axis.samples = axis.samples + 1
    rate = 1.0 / samples if samples < SCATTER_SAMPLES else 1.0 / SCATTER_SAMPLES
    clip, recent = SCATTER_CLIP * scatter, RECENT_FADE * axis.recent
    axis.scatter = scatter + rate * ((clip if 0.0 < clip < size else size) - scatter)
    axis.recent = size if size > recent else recent
    axis.wobble_size += rate * (abs(wobble) - axis.wobble_size)
    axis.wobble_turns += rate * ((wobble * axis.wobble < 0.0) - axis.wobble_turns)
    axis.miss, axis.wobble = miss, wobble
    speed = abs(slope)
    if speed * period < scatter and keep > 0.5:
        axis.flickers += 1

    before, change = axis.change, value - axis.last
    axis.previous_change, axis.change, axis.last = before, change, value
    peak = axis.peak_speed = PEAK_FADE * axis.peak_speed
    if change * before >= 0.0:  # A speed counts once two steps show it.
        if speed > peak:
            axis.peak_speed = max(peak, min(speed, abs(change) / span, abs(before) / span))
    elif abs(change) > SPIKE * (peak * period + abs(change + before)) and samples > SLOTS:
        # The last sample was an outlier that got through. It must not hold the gate open.
        axis.level, axis.slope, axis.curve = value, (change + before) / (dt + period), 0.0
        axis.change, axis.recent = axis.slope * period, 2.0 * peak * period + abs(change + before)
        axis.scatter = min(scatter, axis.recent)


@kernel
def is_noisy(axis: Axis, quantum: float) -> bool:
    """Tell an axis that noise keeps from ever reading the same for long."""
    rounding = max(4.0 * quantum, 1e-4 * abs(axis.change), DUST * abs(axis.last))
    return (
        axis.samples > SETTLING
        and axis.wobble_turns > 0.3
        and axis.wobble_size > rounding + axis.floor
    )


@kernel
def is_rounding(axis: Axis, change: float) -> bool:
    """Tell a change in the last bits, as odometry's sums give at rest. It is no count."""
    return 0.0 < abs(change) < 1e-3 * DUST * abs(axis.last)


@kernel
def is_within_reach(axis: Axis, value: float, dt: float, speed: float) -> bool:
    """Tell whether a speed explains the way from the last sample to a value."""
    return abs(value - axis.last) <= speed * dt + 3.0 * axis.scatter


@kernel
def is_stopping(axis: Axis, period: float, quantum: float, has_noise: bool) -> bool:
    """Tell whether the motion so far makes a step of zero likely."""
    step = abs(axis.change)
    if has_noise:  # Then single steps say little.
        speed = min(abs(axis.slope), max(step, abs(axis.previous_change)) / period)
        braking = abs(axis.curve) if axis.curve * axis.slope < 0.0 else 0.0
        return speed <= max(0.15 * axis.peak_speed, 4.0 * braking * period, axis.scatter / period)
    slowing = abs(axis.previous_change) - step
    return step <= max(
        1.5 * axis.corner,
        2.0 * slowing,
        0.05 * axis.peak_speed * period,
        3.0 * axis.scatter,
        1.5 * quantum,
    )
