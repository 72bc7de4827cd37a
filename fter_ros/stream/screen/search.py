"""Keep a few stories of what the samples were, and believe the likeliest. Times are in seconds."""

from fter_ros.core import maths
from fter_ros.core.fixed import Fixed
from fter_ros.stream.frames import Numbers
from fter_ros.stream.rules import Rules
from fter_ros.stream.screen.beat import Beat
from fter_ros.stream.screen.odds import CORNER, JUMP, ORDINARY, REPEAT, TURN
from fter_ros.stream.screen.story import Story
from fter_ros.stream.sources import Source

EVENTS, KINDS = 9, 72
STAMPED, ON_BEAT, AFTER_LOSS = 0, 1, 2  # How a sample is timed.
LAG = 32  # Samples, after which the best story's verdict is final.
DELAY_FADE = 0.98  # For each sample, so that a wrong period cannot add up.


class Verdict:
    """What a story made of one sample."""

    earlier: "Verdict | None"
    number: int  # Among the samples that were accepted, or −1 for a silence.
    received: int
    event: int
    is_fault: bool
    on_beat: bool
    gap: float
    delay: float
    jump: float

    def __init__(self) -> None:
        self.values = [0.0] * 6


class Search:
    def __init__(self, rules: Rules, source: Source, first_channel: int) -> None:
        self.rules, self.source, self.first_channel = rules, source, first_channel
        self.published = self._new_story()
        self.stories, self.spare = [self.published], []
        self.beat = Beat()
        self.settled: list[Verdict] = []  # For the owner to take.
        self.pending = 0
        # The cheapest way of each kind in which a story may go on.
        self.way_costs, self.way_steps = [0.0] * 72, [0.0] * 72
        self.way_parents, self.way_events, self.way_timings = [0] * 72, [0] * 72, [0] * 72

    def _new_story(self) -> Story:
        return Story(self.rules, self.source, self.first_channel)

    def story(self, i: int) -> Story:
        return self.stories[i]

    def reconfigure(self, rules: Rules) -> bool:
        """Go on from the published story with other settings. Returns False if it cannot."""
        self.settle_all()
        old, was = self.published, self.rules
        self.rules = rules
        new = self.published = self._new_story()
        self.stories, self.spare = [new], []
        new.copy_history(old)
        for i in range(len(new.axes)):
            axis, before = new.axis(i), old.axis(i)
            axis.copy_habits(before)
            axis.auto.copy_from(before.auto)
            if isinstance(axis.estimator, Fixed):
                _hand_over(axis.estimator, before.estimator, before.value)
        had_auto = was.is_auto or was.screening
        if rules.is_auto or rules.screening:
            return had_auto and (rules.is_auto or not was.is_auto or old.axis(0).auto.is_ready())
        return not was.is_auto or old.axis(0).auto.is_ready()

    def begin(self, numbers: Numbers, number: int, received: int) -> None:
        self.settle_all()
        self.beat.late = 0.0
        self.published.begin(numbers)
        self._record(self.published, number, received, -1.0)
        self.pending = 1
        self.settle_all()

    def take(self, numbers: Numbers, gap: float, number: int, received: int) -> None:
        """Extend each story in every plausible way, keep the best of each kind, and choose one."""
        if not self.rules.screening:
            self.published.take_as_it_comes(numbers, gap)
            self._record(self.published, number, received, gap)
            self._settle()
            return
        self._read(numbers, gap)
        for kind in range(KINDS):
            self.way_costs[kind] = maths.INFINITY
        for parent in range(len(self.stories)):
            for timing in range(3 if number >= 0 else 1):
                self._price(parent, timing, numbers, gap, number < 0)
        self._keep_the_best(numbers, gap, number, received)

    def _read(self, numbers: Numbers, gap: float) -> None:
        """All stories must agree on what is a repeat, or their costs would be in different units."""
        for story in self.stories:
            story.read(numbers, gap)
        for i in range(len(self.published.axes)):
            is_repeat = self.published.axis(i).is_unchanged()
            for story in self.stories:
                axis = story.axis(i)
                axis.is_repeat = is_repeat
                axis.is_stuck = is_repeat and not axis.is_resting and axis.is_unchanged()

    def _price(
        self, parent: int, timing: int, numbers: Numbers, gap: float, is_silence: bool
    ) -> None:
        story, odds, period = self.story(parent), self.rules.odds, self.beat.period
        cost, dt = story.cost, gap + story.delay
        if timing != STAMPED:
            is_even = abs(gap - period) < 0.02 * period and not story.on_beat
            if is_even or self.beat.samples < 3 or not period > 0:
                return
            periods = maths.floor(dt / period + 0.3) if timing == AFTER_LOSS else 1.0
            if timing == AFTER_LOSS and not (story.on_beat and periods > 1):
                return
            if dt - periods * period > max(0.25, 4 * period):
                return
            cost, dt = cost + odds.beat + odds.stop * (timing == AFTER_LOSS), periods * period
        if story.on_beat != (timing != STAMPED):
            cost += odds.switch
        story.price(numbers, dt, is_silence)
        for event in range(EVENTS):
            if story.costs[event] < maths.INFINITY:
                kind = 2 * self._kind(story, event) + (timing != STAMPED)
                if cost + story.costs[event] < self.way_costs[kind]:
                    self.way_costs[kind], self.way_steps[kind] = cost + story.costs[event], dt
                    self.way_parents[kind], self.way_events[kind] = parent, event
                    self.way_timings[kind] = timing

    def _kind(self, story: Story, event: int) -> int:
        """Stories differ in kind by their last odd event, and by whether it is new."""
        if event != ORDINARY and event != REPEAT:
            return 2 * event
        calm = story.calm + (event == ORDINARY)
        kind = story.odd_event + EVENTS * (calm > 0) if calm < self.rules.odds.settle else ORDINARY
        return 2 * kind + (event == REPEAT)

    def _keep_the_best(self, numbers: Numbers, gap: float, number: int, received: int) -> None:
        best = 0
        for kind in range(KINDS):
            if self.way_costs[kind] < self.way_costs[best]:
                best = kind
        least, parents = self.way_costs[best], self.stories
        if not maths.isfinite(least):  # The numbers have overflowed.
            self.published.has_run_away = True
            return
        if number >= 0:
            beat, periods = self.beat, self.beat.periods_in(gap)
            if self.way_timings[best] != STAMPED:
                periods = self.way_steps[best] / beat.period
            beat.extend(gap, periods)
        self.stories = []
        for kind in range(KINDS):
            if self.way_costs[kind] <= least + self.rules.odds.margin:
                story = self.spare.pop() if self.spare else self._new_story()
                story.copy_from(parents[self.way_parents[kind]])
                dt = self.way_steps[kind]
                story.cost, story.on_beat = (
                    self.way_costs[kind] - least,
                    self.way_timings[kind] != STAMPED,
                )
                story.delay = max(story.delay + gap - dt, 0.0) * DELAY_FADE * story.on_beat
                story.tell(self.way_events[kind], numbers, dt)
                self._record(story, number, received, gap)
                self.stories.append(story)
        self.spare += parents
        self._choose()
        self._settle()

    def _choose(self) -> None:
        """Publish the likeliest story, but be slow to publish a novel corner or a new start."""
        least = maths.INFINITY
        for story in self.stories:
            risk = 3.0 * story.axis(0).is_young()
            if story.odd_event == CORNER and story.calm < 2:
                risk += min(story.novelty, self.rules.odds.novelty)
            if story.cost + self.rules.odds.caution * risk < least:
                least, self.published = story.cost + self.rules.odds.caution * risk, story

    def _record(self, story: Story, number: int, received: int, gap: float) -> None:
        verdict, axis = Verdict(), story.axis(0)
        verdict.earlier, verdict.number, verdict.received = story.verdict, number, received
        verdict.event, verdict.gap = story.event, gap
        verdict.on_beat, verdict.delay = story.on_beat, story.delay
        verdict.is_fault = story.is_fault
        if story.event == TURN and story.is_pose:
            verdict.event = JUMP
        verdict.jump = (
            axis.error if story.event == JUMP and axis.error * axis.auto.z[1] < 0 else 0.0
        )
        for i in range(len(story.axes)):
            verdict.values[i] = story.axis(i).reading
        if story.frame.has_jumped:
            story.frame.restore(verdict.values, 1)
        story.verdict = verdict

    def _settle(self) -> None:
        """A verdict is final once the stories that disagree have died, or after `LAG` samples."""
        self.pending += 1
        depth = 0
        for story in self.stories:
            mine, theirs, apart = self.published.verdict, story.verdict, 0
            while mine is not theirs and apart < self.pending:
                mine, theirs, apart = mine.earlier, theirs.earlier, apart + 1
            depth = max(depth, apart)
            if apart == self.pending:
                theirs.earlier = None
        self._finalise(min(depth, LAG))

    def settle_all(self) -> None:
        """Drop all stories but the published one."""
        self._finalise(0)
        self.spare += [story for story in self.stories if story is not self.published]
        self.stories, self.published.cost = [self.published], 0.0

    def _finalise(self, kept: int) -> None:
        verdict, first = self.published.verdict, len(self.settled)
        for depth in range(self.pending):
            earlier = verdict.earlier
            if depth >= kept:
                self.settled.insert(first, verdict)
                verdict.earlier = None
            verdict = earlier
        self.pending = min(self.pending, kept)


def _hand_over(scheme: Fixed, old: object, value: float) -> None:
    if isinstance(old, Fixed):
        scheme.inherit(old)
    else:
        old.predict(0.0)
        scheme.carry_on(old.z, value)
