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
CELL = 0.02  # Of the usual error: how near two readings must be to come out the same, if no count.
PRECISION = 1e-4  # Of its step: no reading is foreseen better, or an exact fit would outweigh all.


def price(costs: Numbers, story: Story, numbers: Numbers, dt: float, is_silence: bool) -> None:
    """Write each event's cost for the reading, `dt` after the last. It is infinite if ruled out."""
    odds, first = story.rules.odds, story.axis(0)
    ordinary = event = moving = start = size = novelty = 0.0
    is_young = is_stuck = has_changed = False
    for axis in story.axes:
        axis.judge(dt)
        cost = _ordinary(axis, axis.error)
        ordinary, moving = ordinary + cost, moving + (0.0 if axis.is_stuck else cost)
        is_young, is_stuck = is_young or axis.is_young(), is_stuck or axis.is_stuck
        if not axis.is_repeat:
            size, novelty, has_changed = max(size, axis.size), max(novelty, axis.novelty), True
            start += maths.log(axis.move())
            if axis.size > odds.odd or axis.is_young():  # Each decade of its size is as likely.
                cost = maths.log(max(maths.fabs(axis.error), axis.scale))
        event += cost
    for i in range(EVENTS):
        costs[i] = maths.INFINITY

    is_new = is_young or (size > odds.sharp and first.forecaster.errors < 2 * odds.settle)
    patience = story.bridge() if has_changed else max(story.bridge(), odds.longest_fault)
    if story.unsound + dt > patience or (has_changed and is_new):
        costs[START] = start + odds.restart
    if story.cause == WILD and not has_changed:  # A driver's value for "none", such as zeros.
        is_free = _may_last(story) and first.habits.repeats > 0 and not is_silence
        costs[WILD] = 0.0 if is_free else odds.again
        return
    costs[ORDINARY] = ordinary
    if is_stuck:
        _price_repeats(costs, story, moving, numbers[0], is_silence)
    if has_changed and (size > odds.odd or is_young or not dt):
        costs[WILD] = min(event + _rarity(story, WILD, odds.wild), _like_the_last_wild(story))
    if size > odds.odd and not is_young:
        _price_jumps(costs, story, event, size)
    if size > max(odds.sharp / (1 + odds.c * story.seen[CORNER]), odds.odd):
        usual = _rarity(story, CORNER, odds.corner)
        usual = max(
            usual, odds.corner * min(novelty / odds.gross, 1.0)
        )  # Habit knows only known speeds.
        usual = min(usual, odds.again) if story.cause == CORNER else usual
        costs[CORNER] = event + usual + min(novelty, odds.abrupt)
    if story.may_turn and 0 < maths.fabs(story.turns()) <= 2:
        cost = _ordinary(first, first.error - story.turns() * WHOLE_TURN)
        costs[TURN] = cost + _rarity(story, TURN, odds.repeat)

    extra = 0.0
    if first.is_resting and has_changed and story.cause != WILD and not story.is_pose:
        extra = odds.move_off if first.habits.step else 0.0
    elif story.left_rest and not has_changed and story.event == CORNER:
        extra = odds.jump - odds.corner  # One step between two rests is no motion.
    for i in range(EVENTS):  # A new value under the last stamp has no time.
        costs[i] = costs[i] + extra if dt or i == WILD else maths.INFINITY


def _ordinary(axis: Axis, error: float) -> float:
    quantum = axis.habits.quantum
    if axis.is_repeat and axis.is_resting:
        return 0.0
    if axis.is_young():
        cost = maths.log(maths.fabs(error) + 0.3 * axis.move()) + 2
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
    return -maths.log(
        maths.exp(-prior) + story.seen[event] / (2 * story.samples + 100 * story.rules.odds.d)
    )


def _may_last(story: Story) -> bool:
    """A gross fault may go on for a while. At an exact rest it is rather a step."""
    odds, is_still = story.rules.odds, story.axis(0).is_resting and not story.is_pose
    return story.novelty > odds.gross and story.unsound < odds.longest_fault and not is_still


def _like_the_last_wild(story: Story) -> float:
    """Wild readings come in runs, and above all those far outside the signal's range."""
    if story.cause != WILD:
        return maths.INFINITY
    cost, is_outside = 0.0, False
    for axis in story.axes:
        own, span = _ordinary(axis, axis.error), axis.habits.highest - axis.habits.lowest
        if not axis.is_repeat:
            own = min(own, _student(axis, axis.error, max(axis.wild, axis.scale)))
        cost, is_outside = cost + own, is_outside or axis.wild > 2 * span > 60 * axis.scale
    return (
        cost
        if is_outside and story.unsound < story.rules.odds.longest_fault
        else cost + story.rules.odds.again
    )


def _price_jumps(costs: Numbers, story: Story, event: float, size: float) -> None:
    odds, first = story.rules.odds, story.axis(0)
    # However common wild readings are, a jump must stay within the margin to show itself.
    usual = min(odds.jump, _rarity(story, WILD, odds.wild) + odds.margin - odds.stay)
    if story.cause == WILD and story.novelty > odds.gross:
        usual = odds.margin - odds.stay
    costs[JUMP] = event + usual + story.seen[JUMP]  # Frequent jumps are motion.
    if story.is_pose:
        costs[TURN] = costs[JUMP] + odds.beat
    misfit = maths.fabs(first.error) - maths.fabs(story.jump)
    is_alike = size > odds.sharp and maths.fabs(misfit) < 0.15 * maths.fabs(story.jump)
    if is_alike and first.error * first.forecaster.z[1] < 0:  # A wrap takes it back, as before.
        costs[JUMP] = min(costs[JUMP], _ordinary(first, misfit / 2) + odds.stop)
    is_exact = not first.forecaster.errors or first.forecaster.unit < 100 * first.resolution()
    if is_exact and not first.habits.quantum:
        costs[COUNT] = event + _rarity(story, WILD, odds.jump) + odds.stay


def _price_repeats(
    costs: Numbers, story: Story, moving: float, sensed: float, is_silence: bool
) -> None:
    """A reading that is sent again was not renewed, or else the signal stands still."""
    odds, repeat, stop = story.rules.odds, 0.0, 0.0
    for axis in story.axes:
        if axis.is_stuck:
            habits, is_limit = axis.habits, not story.is_pose and _is_round(axis, sensed)
            may_rest = is_silence or is_limit or story.cause == CORNER or not axis.is_noisy()
            if not (axis.forecaster.age or habits.is_due()):  # It stands still from the start.
                repeat = costs[ORDINARY] = maths.INFINITY
                continue
            if habits.is_counting() or (
                may_rest and story.unsound and 2 * story.unsound > story.bridge() * 1.5
            ):
                repeat = maths.INFINITY
            elif story.event != REPEAT:
                repeat = max(repeat, odds.again - maths.log(habits.share + maths.exp(-odds.repeat)))
            elif may_rest and not habits.is_due():
                repeat = max(repeat, odds.stay)
            if habits.is_due() or not may_rest:
                stop = maths.INFINITY
            else:
                prior = odds.stop + (
                    0.0
                    if is_limit or story.cause == CORNER
                    else min(2.5 * maths.log1p(axis.size), odds.abrupt)
                )
                prior += odds.abrupt * (axis.is_young() and story.calm < 2)
                stop = max(stop, max(_rarity(story, STOP, prior), odds.stop) + 20 * habits.share)
    costs[REPEAT], costs[STOP] = moving + repeat, moving + stop


def _is_round(axis: Axis, sensed: float) -> bool:
    """A limit is a round number, and a frozen reading seldom is."""
    digits = maths.log(max(axis.habits.quantum, min(axis.habits.finest, axis.scale))) / maths.log(
        10.0
    )
    whole = sensed / maths.pow(10.0, maths.floor(digits + 2.5))
    return sensed == 0.0 or maths.fabs(whole) > 0.5 > 1e6 * maths.fabs(
        whole - maths.floor(whole + 0.5)
    )
