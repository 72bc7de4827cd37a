"""The stories' verdicts on the latest samples, which are counted once they are final."""

from typing import Any

from fter_ros.core import maths
from fter_ros.stream.counts import (
    FROZEN,
    JUMPS,
    OUT_OF_ORDER,
    OUTLIERS,
    REPUBLISHED,
    STEADIED,
    Counts,
)
from fter_ros.stream.screen.odds import JUMP, REPEAT, TURN, WILD
from fter_ros.stream.screen.story import Story

LAG = 32  # Samples, after which the published story's verdict is final.


class Verdict:
    """What a story made of one sample. Stories share their earlier verdicts."""

    def fill(self, story: Story, number: int, received: int, gap: float) -> None:
        self.earlier: Any = story.verdict
        self.number = number  # Among the samples that were accepted, or −1 for a silence.
        self.received, self.gap, self.on_beat, self.delay = (
            received,
            gap,
            story.on_beat,
            story.delay,
        )
        self.event = JUMP if story.event == TURN and story.is_pose else story.event
        self.is_fault, self.wrap = story.is_fault, 0.0
        is_sized = story.event in (WILD, JUMP) and not (
            story.is_pose or story.unsound > story.bridge()
        )
        self.size = abs(story.axis(0).error) if is_sized else maths.INFINITY
        if story.event == JUMP and not story.frame.wrap:
            speed, bar = story.axis(0).forecaster.z[1], story.axis(0).forecaster.bars[1]
            self.wrap = abs(story.jump) if story.jump * speed < 0 and abs(speed) > 4 * bar else 0.0
        self.values = [0.0] * 6
        for i in range(len(story.axes)):
            self.values[i] = story.axis(i).reading
        if story.frame.has_jumped:
            story.frame.restore(self.values, 1)


class Ledger:
    def __init__(self, counts: Counts) -> None:
        self.counts, self.pending = counts, 0
        self.step = 0.0  # The signal's latest. What is no larger was no fault, as it turns out.
        self.repeats = self.repeats_start = 0  # Those whose run has not shown yet what it is.
        self.wrap, self.wraps = 0.0, 0  # The size of the jumps against the motion, and how many.
        self.collected: list[Verdict] | None = None  # A replay may ask for the final verdicts.

    def settle(self, published: Story, stories: list[Story]) -> None:
        """After a sample: a verdict is final once the stories that disagree have died."""
        self.pending, self.step = self.pending + 1, abs(published.axis(0).habits.step)
        depth = 0
        for story in stories:
            mine: Any = published.verdict
            theirs: Any = story.verdict
            apart = 0
            while mine is not theirs and apart < self.pending:
                mine, theirs, apart = mine.earlier, theirs.earlier, apart + 1
            depth = max(depth, apart)
            if apart == self.pending:
                theirs.earlier = None
        self.count_earlier(published.verdict, 0, min(depth, LAG))

    def count_earlier(self, verdict: Any, depth: int, kept: int) -> None:
        """Count the pending verdicts up to this one in their order, but for the last `kept`."""
        if depth < self.pending:
            self.count_earlier(verdict.earlier, depth + 1, kept)
            if depth >= kept:
                verdict.earlier, self.pending = None, depth
                if verdict.number >= 0:
                    self._count(verdict)

    def end_repeats(self, event: int) -> None:
        while self.repeats:
            self.counts.add(event, self.repeats_start)
            self.repeats -= 1

    def _count(self, verdict: Verdict) -> None:
        counts, event, when = self.counts, verdict.event, verdict.received
        if self.collected is not None:
            self.collected.append(verdict)
        if verdict.on_beat:
            counts.add(STEADIED, when)
        if event == REPEAT:
            self.repeats_start = self.repeats_start if self.repeats else when
            self.repeats += 1
        if event != REPEAT or verdict.is_fault:
            self.end_repeats(FROZEN if event == REPEAT else REPUBLISHED)
        is_fault = (verdict.is_fault or event == JUMP) and verdict.size > self.step
        if event == WILD and (is_fault or not verdict.gap):
            counts.add(OUTLIERS if verdict.gap else OUT_OF_ORDER, when)
        elif is_fault and event != REPEAT:
            counts.add(JUMPS, when)
            self.wraps = (
                self.wraps + 1 if abs(verdict.wrap - self.wrap) < 0.05 * verdict.wrap else 1
            )
            self.wrap += (verdict.wrap - self.wrap) / self.wraps
