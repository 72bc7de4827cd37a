"""What each event would cost a story: how surprising the reading is then, and how rare the event.

A new value has a density, and a repeat has a probability. All stories agree on which it is.
"""

import math

from fter_ros.core import maths
from fter_ros.stream.frames import Numbers
from fter_ros.stream.screen.axis import Axis
from fter_ros.stream.screen.odds import (
    CORNER,
    COUNT,
    EVENTS,
    JUMP,
    ORDINARY,
    REPEAT,
    START,
    STOP,
    TURN,
    WILD,
)
from fter_ros.stream.screen.story import Story

WHOLE_TURN = math.tau
YOUNG = 2.0  # What a reading costs beyond the log of its size, while nothing is known.
CELL = 0.02  # Of the usual error: how near two readings must be to come out the same, if no count.
PRECISION = 1e-4  # Of its step: no reading is foreseen better, or an exact fit would outweigh all.


def price(costs: Numbers, story: Story, numbers: Numbers, dt: float) -> None:
    """Write each event's cost for the reading, `dt` after the last. It is infinite if ruled out."""
    odds, first = story.rules.odds, story.axis(0)
    ordinary = event = start = size = novelty = 0.0
    is_young = is_stuck = has_changed = False
    for axis in story.axes:
        axis.judge(dt)
        cost = _ordinary(axis, axis.error)
        ordinary += cost
        is_young, is_stuck = is_young or axis.is_young(), is_stuck or axis.is_stuck
        if not axis.is_repeat:
            size, novelty, has_changed = max(size, axis.size), max(novelty, axis.novelty), True
            start += maths.log(axis.move()) + YOUNG
            if (
                axis.size > odds.odd and not axis.is_young()
            ):  # Each decade of its size is as likely.
                cost = maths.log(max(maths.fabs(axis.error), axis.scale))
        event += cost
    for i in range(EVENTS):
        costs[i] = maths.INFINITY

    is_new = is_young or (size > odds.sharp and first.forecaster.errors < 2 * odds.settle)
    patience = story.bridge() if has_changed else max(story.bridge(), odds.longest_fault)
    if story.unsound + dt > patience or (has_changed and is_new):
        costs[START] = start + odds.restart
    if story.cause == WILD and not has_changed:  # A driver's value for "none", all along the run.
        is_free = _may_last(story) and first.habits.repeats >= max(story.wilds - 1, 1.0)
        costs[WILD] = 0.0 if is_free else odds.again
        return
    costs[ORDINARY] = ordinary
    if is_stuck:
        _price_repeats(costs, story, numbers[0])
    if has_changed and (size > odds.odd or is_young or not dt):
        costs[WILD] = min(event + _rarity(story, WILD, odds.wild), _like_the_last_wild(story))
    if size > odds.odd and not is_young:
        _price_jumps(costs, story, event, size)
    if size > max(odds.sharp / (1 + 3 * story.seen[CORNER]), odds.odd):
        costs[CORNER] = event + _corner(story, novelty)
    if story.may_turn and 0 < maths.fabs(story.turns()) <= 2:
        cost = _ordinary(first, first.error - story.turns() * WHOLE_TURN)
        costs[TURN] = cost + _rarity(story, TURN, odds.repeat)

    extra = 0.0
    if first.is_resting and has_changed and story.cause != WILD and not story.is_pose:
        extra = odds.move_off if first.habits.step else 0.0
    for i in range(EVENTS):  # A new value under the last stamp has no time.
        costs[i] = costs[i] + extra if dt or i == WILD else maths.INFINITY


def _ordinary(axis: Axis, error: float) -> float:
    quantum = axis.habits.quantum
    if axis.is_repeat and axis.is_resting:
        return 0.0
    if axis.is_young():
        cost = maths.log(maths.fabs(error) + 0.3 * axis.move()) + YOUNG
    else:
        cost = _student(axis, max(maths.fabs(error) - quantum / 2, 0.0), axis.scale)
    if axis.is_repeat:
        return max(cost - maths.log(max(quantum, CELL * axis.scale)), 0.0)
    least = (5 * CELL if axis.is_resting else PRECISION) * maths.fabs(axis.reading - axis.previous)
    return cost if axis.scale > least else max(cost, maths.log(least))


def _student(axis: Axis, error: float, scale: float) -> float:
    size, tails = error / scale, axis.rules.odds.tails
    return maths.log(scale) + 1 + (tails + 1) / 2 * maths.log1p(size * size / tails)


def _rarity(story: Story, event: int, prior: float) -> float:
    rate = story.seen[event] / (2 * story.samples + story.rules.odds.first_samples)
    return -maths.log(maths.exp(-prior) + rate)


def _corner(story: Story, novelty: float) -> float:
    """Corners come in runs and become a habit, but only at the speeds that are known."""
    odds, first = story.rules.odds, story.axis(0)
    cost = max(_rarity(story, CORNER, odds.corner), odds.corner * min(novelty / odds.gross, 1.0))
    if _is_outside(first, first.reading - (first.habits.lowest + first.habits.highest) / 2):
        return odds.corner + 0.75 * odds.margin
    return (min(cost, odds.again) if story.cause == CORNER else cost) + min(novelty, odds.abrupt)


def _may_last(story: Story) -> bool:
    """A gross fault may go on for a while. At an exact rest it is rather a step."""
    odds, is_still = story.rules.odds, story.axis(0).is_resting and not story.is_pose
    return story.novelty > odds.gross and story.unsound < odds.longest_fault and not is_still


def _is_outside(axis: Axis, error: float) -> bool:
    """Tell whether the signal has moved, and yet never by half as much as this."""
    span = axis.habits.highest - axis.habits.lowest
    noise = min(axis.forecaster.unit, maths.fabs(axis.habits.bend))
    return maths.fabs(error) > 2 * span > 60 * noise


def _like_the_last_wild(story: Story) -> float:
    """Wild readings come in runs: above all those far outside the signal's range, and long ones."""
    if story.cause != WILD:
        return maths.INFINITY
    odds, cost, is_outside = story.rules.odds, 0.0, False
    for axis in story.axes:
        own = _ordinary(axis, axis.error)
        if not (axis.is_repeat or axis.is_young()):
            own = min(own, _student(axis, axis.error, max(axis.wild, axis.scale)))
        cost, is_outside = cost + own, is_outside or _is_outside(axis, axis.wild)
    if is_outside and story.unsound < odds.longest_fault:
        return cost
    return cost + odds.again * (min(odds.settle / story.wilds, 1.0) if _may_last(story) else 1.0)


def _price_jumps(costs: Numbers, story: Story, event: float, size: float) -> None:
    odds, first = story.rules.odds, story.axis(0)
    # However common wild readings are, a jump must stay within the margin to show itself.
    usual = min(odds.jump, _rarity(story, WILD, odds.wild) + odds.margin - odds.stay)
    usual += story.seen[JUMP]  # Frequent jumps are motion.
    costs[JUMP] = event + usual
    if story.is_pose:
        costs[TURN] = costs[JUMP] + odds.beat
    misfit = maths.fabs(maths.fabs(first.error) - maths.fabs(story.jump))
    # A wrap goes against the motion by as much as before, and a long glitch ends as it began.
    is_back = first.error * first.forecaster.z[1] < 0 or first.error * story.jump < 0
    if (
        is_back
        and size > odds.sharp
        and first.novelty > 0
        and misfit < 0.15 * maths.fabs(story.jump)
    ):
        costs[JUMP] = min(costs[JUMP], _ordinary(first, misfit / 2) + odds.stop)
    is_exact = not first.forecaster.errors or first.forecaster.unit < 100 * first.resolution()
    novelty = max(first.novelty, story.novelty * (story.cause == JUMP))
    if (is_exact or first.is_resting) and not first.habits.quantum and novelty < odds.gross:
        costs[COUNT] = event + _rarity(story, WILD, odds.jump) + odds.stay


def _price_repeats(costs: Numbers, story: Story, sensed: float) -> None:
    """A reading that is sent again was not renewed, or else the signal stands still."""
    repeat = stop = moving = 0.0
    for axis in story.axes:
        if not axis.is_stuck:
            moving += _ordinary(axis, axis.error)
        elif not (axis.forecaster.age or axis.habits.is_due()):  # It stands still from the start.
            repeat = costs[ORDINARY] = maths.INFINITY
        else:
            # A frozen reading begins with no part of a step, and at no round number.
            is_likely = story.cause == CORNER or (not story.is_pose and _is_round(axis, sensed))
            may_rest = is_likely or not axis.is_noisy()
            repeat = max(repeat, _repeat(story, axis, may_rest))
            stop = max(stop, _stop(story, axis, is_likely) if may_rest else maths.INFINITY)
    costs[REPEAT], costs[STOP] = moving + repeat, moving + stop


def _repeat(story: Story, axis: Axis, may_rest: bool) -> float:
    """An encoder's wait for a count is a measurement, and a rest is no reason to fall silent."""
    odds, habits = story.rules.odds, axis.habits
    if habits.is_counting() or (may_rest and story.unsound > 0.75 * story.bridge()):
        return maths.INFINITY
    if story.event != REPEAT:
        return odds.again * (1 - habits.share) - maths.log(habits.share + maths.exp(-odds.repeat))
    return odds.stay if may_rest and not habits.is_due() else 0.0


def _stop(story: Story, axis: Axis, is_likely: bool) -> float:
    odds, prior = story.rules.odds, story.rules.odds.stop
    if axis.habits.is_due():
        return maths.INFINITY
    if not is_likely:
        prior += min(odds.again * maths.log1p(axis.size), odds.abrupt)
    if axis.is_young() and story.calm < 2:  # One step and then a rest is no motion.
        prior += odds.abrupt
    return max(_rarity(story, STOP, prior), odds.stop) + odds.chance * axis.habits.share


def _is_round(axis: Axis, sensed: float) -> bool:
    finest = max(axis.habits.quantum, min(axis.habits.finest, axis.scale))
    whole = sensed / maths.pow(10.0, maths.floor(maths.log(finest) / maths.log(10.0) + 2.5))
    is_whole = maths.fabs(whole - maths.floor(whole + 0.5)) < 1e-6
    return sensed == 0.0 or (is_whole and maths.fabs(whole) > 0.5)
