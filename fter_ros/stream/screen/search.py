"""Keep a few stories of what the samples were, and believe the likeliest. Times are in seconds."""

from typing import Any

from fter_ros.core import maths
from fter_ros.stream.counts import JUMPS, REPUBLISHED, Counts
from fter_ros.stream.frames import Numbers
from fter_ros.stream.rules import Rules
from fter_ros.stream.screen import prices
from fter_ros.stream.screen.beat import Beat
from fter_ros.stream.screen.ledger import Ledger, Verdict
from fter_ros.stream.screen.odds import EVENTS, JUMP, ORDINARY, REPEAT, START, TURN, WILD
from fter_ros.stream.screen.story import Story
from fter_ros.stream.sources import Source

KINDS = 54  # Each event, with nothing, a new reading or a repeat after it, and on the beat or not.
STAMPED, AFTER_LOSS = 0, 2  # How a sample is timed. Between the two is the next beat.
DELAY_FADE = 0.98  # For each sample, so that a wrong period cannot add up.


class Search:
    def __init__(self, rules: Rules, source: Source, first_channel: int, counts: Counts) -> None:
        self.rules, self.source, self.first_channel = rules, source, first_channel
        self.beat, self.ledger = Beat(), Ledger(counts)
        self.published = Story(rules, source, first_channel)
        self.stories = [self.published]
        self.spare: list[Story] = []
        self.owed = self.patience = 0.0  # The way that no velocity has shown, and for how long.
        # The cheapest way of each kind in which a story may go on.
        self.costs, self.way_costs, self.way_steps = [0.0] * 9, [0.0] * 54, [0.0] * 54
        self.way_parents, self.way_events = [0] * 54, [0] * 54

    def begin(self, numbers: Numbers, number: int, received: int) -> None:
        self.drop_doubts()
        self.beat.late = 0.0
        self.published.begin(numbers)
        self._record(self.published, number, received, -1.0)
        self.ledger.settle(self.published, self.stories)

    def take(self, numbers: Numbers, gap: float, number: int, received: int) -> None:
        """Extend each story in every plausible way, keep the best of each kind, and choose one.

        A `number` of −1 stands for a held reading, which comes only without screening.
        """
        if not self.rules.screening:
            self.published.take_as_it_comes(numbers, gap)
            self._record(self.published, number, received, gap)
        else:
            self._read(numbers, gap)
            best = self._price(numbers, gap)
            if not maths.isfinite(self.way_costs[best]):  # The numbers have overflowed.
                self.published.has_run_away = True
                return
            self.beat.extend(gap, self.way_steps[best] if best % 2 else 0.0)
            self._keep(self.way_costs[best], numbers, gap, number, received)
        self.ledger.settle(self.published, self.stories)

    def drop_doubts(self) -> None:
        """Keep only the published story, and count what it has to say."""
        self.ledger.count_earlier(self.published.verdict, 0, 0)
        self.ledger.end_repeats(REPUBLISHED)
        self.spare += [story for story in self.stories if story is not self.published]
        self.stories, self.published.cost = [self.published], 0.0

    def reconfigure(self, rules: Rules) -> bool:
        """Go on from the published story with other settings. Returns False if it cannot."""
        self.drop_doubts()
        old, was, self.rules = self.published, self.rules, rules
        self.published = Story(rules, self.source, self.first_channel)
        self.stories, self.spare = [self.published], []
        self.published.copy_from(old, False)
        for i in range(len(old.axes)):
            estimator: Any = self.published.axis(i).estimator
            before = old.axis(i)
            if rules.is_auto:
                estimator.copy_from(before.estimator if was.is_auto else before.forecaster)
            elif was.is_auto:
                before.estimator.predict(0.0)
                estimator.carry_on(
                    [before.estimator.z[k] for k in range(min(rules.width, 4))], before.value
                )
            else:
                estimator.inherit(before.estimator)
        if was.is_auto:
            return rules.is_auto or old.axis(0).forecaster.is_ready()
        return was.screening or not (rules.is_auto or rules.screening)

    def _read(self, numbers: Numbers, gap: float) -> None:
        for story in self.stories:
            story.read(numbers, gap)
        for i in range(len(self.published.axes)):
            is_repeat = self.published.axis(i).is_unchanged()
            for story in self.stories:
                axis = story.axis(i)
                axis.is_repeat = is_repeat
                axis.is_stuck = is_repeat and not axis.is_resting and axis.is_unchanged()

    def _price(self, numbers: Numbers, gap: float) -> int:
        """Find the cheapest way of each kind, and return the kind of the cheapest of all."""
        odds, best = self.rules.odds, 0
        for kind in range(KINDS):
            self.way_costs[kind] = maths.INFINITY
        for parent in range(len(self.stories)):
            story = self.stories[parent]
            for timing in range(1 if self.rules.holds else 3):  # Changes keep no beat.
                dt, on_beat = gap + story.delay, timing != STAMPED
                if on_beat:
                    dt = self.beat.step(gap, story.delay, story.on_beat, timing == AFTER_LOSS)
                    if not dt:
                        continue
                cost = story.cost + (odds.retime if on_beat != story.on_beat else 0.0)
                cost += odds.repeat if timing == AFTER_LOSS else odds.beat if on_beat else 0.0
                prices.price(self.costs, story, numbers, dt)
                for event in range(EVENTS):
                    kind = 2 * self._kind(story, event) + on_beat
                    if cost + self.costs[event] < self.way_costs[kind]:
                        self.way_costs[kind], self.way_steps[kind] = cost + self.costs[event], dt
                        self.way_parents[kind], self.way_events[kind] = parent, event
                        best = kind if self.way_costs[kind] < self.way_costs[best] else best
        return best

    def _kind(self, story: Story, event: int) -> int:
        """Stories differ in kind by their last odd event, until that has settled."""
        if event == WILD and story.boldness > self.rules.odds.bold:
            return 0  # A free kind, so that it cannot oust a story that took no risk.
        if event != ORDINARY and event != REPEAT:
            return 3 * event
        calm = story.calm + (story.progress() if event == ORDINARY else 0.0)
        last = story.odd_event if calm < self.rules.odds.settle else ORDINARY
        return 3 * last + (1 if event == ORDINARY else 2)

    def _keep(self, least: float, numbers: Numbers, gap: float, number: int, received: int) -> None:
        before, parents, self.stories = self.published, self.stories, []
        lowest, has_switched, ways = maths.INFINITY, False, 0
        limit = least + self.rules.odds.margin
        for kind in range(KINDS):
            ways += self.way_costs[kind] <= limit
        is_plain = ways == 1 and len(parents) == 1 and not self.owed  # Then nothing needs a copy.
        for kind in range(KINDS):
            if self.way_costs[kind] <= limit:
                story = before if is_plain else self._copy(parents[self.way_parents[kind]])
                story.cost, story.on_beat = self.way_costs[kind] - least, kind % 2 == 1
                dt = self.way_steps[kind]
                story.delay = max(story.delay + gap - dt, 0.0) * DELAY_FADE * story.on_beat
                story.tell(self.way_events[kind], numbers, dt)
                self._record(story, number, received, gap)
                self.stories.append(story)
                story.boldness = self._caution(story)
                risk = story.cost + story.boldness
                if risk < lowest or len(self.stories) == 1:
                    lowest, self.published = risk, story
                    has_switched = parents[self.way_parents[kind]] is not before
        if has_switched or self.owed:
            self._account_for_motion(before, has_switched, gap, received)
        if not is_plain:
            self.spare += parents

    def _copy(self, parent: Story) -> Story:
        story = (
            self.spare.pop() if self.spare else Story(self.rules, self.source, self.first_channel)
        )
        story.copy_from(parent, True)
        return story

    def _caution(self, story: Story) -> float:
        """Be slow to publish a jump, or a speed that was never seen before."""
        odds, caution = self.rules.odds, 0.0
        is_jump = story.odd_event == JUMP or (story.odd_event == TURN and story.is_pose)
        if is_jump and story.calm < 2:
            return odds.caution * (story.novelty > odds.gross)
        for axis in story.axes:
            known = axis.habits.settled_speed
            if story.calm < (odds.settle if known else 1.0):  # A first move has nothing to exceed.
                axis.forecaster.predict(axis.since)
                speed = maths.fabs(axis.forecaster.z[1])
                caution = max(caution, maths.log(speed / (known + 1e-300)))
        earlier = story.boldness if story.calm < 2 else 0.0  # A further event must not hide it.
        return min(max(caution, earlier), odds.caution)

    def _account_for_motion(
        self, before: Story, has_switched: bool, gap: float, received: int
    ) -> None:
        """A move that is mostly over by the time it is believed was a jump to whoever listens."""
        story, odds, missed, shown = self.published, self.rules.odds, 0.0, 0.0
        jumps = story.seen[JUMP] + story.seen[START] - before.seen[JUMP] - before.seen[START]
        is_jump = jumps > 0.5 or story.odd_event in (JUMP, TURN, START)  # The ledger counts those.
        for i in range(len(story.axes)):
            axis, old = story.axis(i), before.axis(i)
            way = maths.fabs(axis.forecast(0.0) - old.forecast(gap))
            usual = old.habits.speed * gap + odds.odd * max(old.scale, axis.forecaster.unit)
            stride = maths.fabs(axis.forecaster.z[1]) * gap
            shown += stride
            if has_switched and way > stride + odds.settle * usual:
                missed += way - stride
        if missed:
            self.patience = 5 * odds.settle
        self.owed = 0.0 if is_jump else max(self.owed + missed - shown / 3, 0.0)
        self.patience -= 1
        if self.owed and self.patience <= 0:
            self.owed = 0.0
            self.ledger.counts.add(JUMPS, received)

    def _record(self, story: Story, number: int, received: int, gap: float) -> None:
        verdict = Verdict()
        verdict.fill(story, number, received, gap)
        story.verdict = verdict
