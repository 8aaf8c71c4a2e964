"""The composition that each review decides, worked out once for all variants."""

from functools import partial

import numpy as np
from attrs import frozen

from dsl.diagnostics import fault, warning
from dsl.plan.expressions import Name
from dsl.plan.rulebook import Rules
from dsl.plan.steps import From, Pool
from interpreter.arrays import NOTHING, Ints
from interpreter.calendars.schedule import Review
from interpreter.composition.committee import committee_weights, rulings_for
from interpreter.composition.ordering import Ordering
from interpreter.composition.selection import Outcome, Selector
from interpreter.composition.weighting import Weigher, Weights
from interpreter.context import Context
from interpreter.data.model import Decision
from interpreter.days import NEVER, iso
from interpreter.expressions.evaluator import Evaluator
from interpreter.expressions.frame import Frame, spread
from interpreter.past import Chosen, Weighed

_OF_HOLDINGS = ("is_member", "current_weight", "is_rebalance_day")


@frozen(eq=False)
class Composition:
    review: Review
    outcome: Outcome | None  # None for a reweighting, or where the committee chose
    weights: Weights
    decisions: tuple[Decision, ...] = ()  # the committee's weights, one for each member

    @property
    def selected(self) -> Ints:
        """Without a security that is there only to take the remainder."""
        return self.weights.strides[0].frame.columns if self.weights.strides else self.weights.members


class Composer:
    def __init__(self, context: Context) -> None:
        self.context = context
        self.compositions: dict[Review, Composition] = {}
        self._evaluators = {
            id(rules): Evaluator(context, rules, partial(self.pool_members, rules))
            for rules in context.plan.all_rules
        }
        self._outcomes: dict[tuple[int, str | None, int, bool], Outcome] = {}
        self._triggered: dict[int, Review | None] = {}
        self._last_ordering: Ordering | None = None

    def evaluator(self, rules: Rules) -> Evaluator:
        return self._evaluators[id(rules)]

    def compose(self, review: Review, roster: Ints = NOTHING) -> Composition:
        """`roster` holds the current components, which a reweighting keeps."""
        if review not in self.compositions:
            self.context.calendar.require(min(review.selection, review.weighing), review.rebalance)
            past, known = self.context.past, self.context.past.rebalance_days
            past.reviews_on |= {review.selection: review, review.weighing: review}
            # A composition counts its own rebalance day, which is not on record until it has taken place.
            past.rebalance_days = [*known, review.rebalance] if review.rebalance > known[-1] else known
            try:
                composition = self.compositions[review] = self._compose(review, roster)
            finally:
                past.rebalance_days = known
            weights, outcome = composition.weights, composition.outcome
            past.weighings.append(Weighed(review.weighing, weights.members, weights.weights))
            if not review.reweight_only:
                self._last_ordering = outcome.ordering if outcome else None
                past.selections.append(
                    Chosen(review.selection, composition.selected, outcome.ranking if outcome else NOTHING)
                )
        return self.compositions[review]

    def outcome(self, rules: Rules, pool: str | None, day: int) -> Outcome:
        """Of a pool, or of the selection."""
        review = self.context.past.reviews_on.get(day)
        key = (id(rules), pool, day, bool(review and review.is_triggered))
        if key not in self._outcomes:
            block = rules.selection if pool is None else rules.declarations[pool]
            assert block is rules.selection or isinstance(block, Pool)
            selector = Selector(self.evaluator(rules), day, rulings_for(self.context, day), pool is not None)
            self._outcomes[key] = selector.run(block.steps)  # type: ignore[union-attr]
        return self._outcomes[key]

    def judged(self) -> Ints:
        """The securities whose data has been looked at by any step."""
        seen = np.zeros(len(self.context.market.closes.ids), bool)
        for verdict in (verdict for outcome in self._outcomes.values() for verdict in outcome.verdicts):
            seen[verdict.remaining if isinstance(verdict.step, From) else verdict.frame.columns] = True
        return np.flatnonzero(seen)

    def triggered(self, day: int) -> Review | None:
        """The review that a trigger calls for at this day's close. A rebalance outranks a reweighting."""
        if day not in self._triggered:
            rules, self._triggered[day] = self.context.rules_on(day), None
            for trigger in sorted(rules.schedule.triggers, key=lambda trigger: trigger.reweight_only):
                if self.evaluator(rules).number(trigger.condition, Frame.on(day)) == 1:
                    self._triggered[day] = self.context.schedule.set_off(trigger, day)
                    break
        return self._triggered[day]

    def pass_over_triggers(self, day: int) -> None:
        """While a rebalance is under way. A condition on a change in the data will not hold again later."""
        rules, frame = self.context.rules_on(day), Frame.on(day).lenient()
        evaluate = self.evaluator(rules)
        for trigger in rules.schedule.triggers:
            words = evaluate.reach.words(trigger.condition)
            if (
                "previous" in words
                and words.isdisjoint(_OF_HOLDINGS)
                and evaluate.number(trigger.condition, frame) == 1
            ):
                message = f"this holds on {iso(day)}, but sets nothing off, as a rebalance is under way"
                remedy = "compare with `is_member` or `at_last_rebalance(…)` instead of `previous(…)`"
                self.context.warn(warning("triggers", message, remedy, trigger.span))

    def _compose(self, review: Review, roster: Ints) -> Composition:
        if chosen := self._committee_choice(review):
            return chosen
        ordering: Ordering | None
        if review.reweight_only:
            outcome, members, ordering = None, roster, self._in_last_order(roster)
        else:
            outcome = self.outcome(review.rules, None, review.selection)
            members, ordering = outcome.members, outcome.ordering
            self._check(outcome, review.rules)
        if review.reweight_only or review.weighing > review.selection:
            members = members[self.context.market.events.end_days[members] > review.weighing]
            ordering = ordering and ordering.within(np.isin(self.context.market.closes.columns, members))
        assert review.rules.weighting
        if not len(members) and not review.rules.weighting.refuge:
            message = f"no selected security is left to weight on {iso(review.weighing)}"
            raise fault(message, "record the committee's weights in `decisions`", review.rules.weighting.span)
        weigher = Weigher(self.evaluator(review.rules), review.weighing, members, ordering)
        return Composition(review, outcome, weigher.run(review.rules.weighting))

    def _committee_choice(self, review: Review) -> Composition | None:
        """Its weights are for the first rebalance on or after their date."""
        if not self.context.market.decisions("weight"):
            return None
        done = list(self.compositions) or [
            one for one in self.context.schedule.reviews if one.rebalance < review.rebalance
        ]
        since = min(done[-1].rebalance if done else -NEVER, review.weighing - 1)
        if chosen := committee_weights(self.context, since, review.rebalance):
            members, weights, decisions = chosen
            return Composition(review, None, Weights(members, weights, None), decisions)
        return None

    def _in_last_order(self, roster: Ints) -> Ordering:
        last = self._last_ordering.columns if self._last_ordering else NOTHING
        places = spread(np.arange(len(last), dtype=float), last, roster, len(last))[0]
        return Ordering.of(roster, places.astype(np.int64))

    def _check(self, outcome: Outcome, rules: Rules) -> None:
        day, ids = iso(outcome.day), self.context.market.ids
        for column, decision in outcome.rulings.included.items():
            if column not in outcome.members:
                why = "ranks too low" if column in outcome.candidates else "is not trading"
                message = f"the committee includes `{ids[column]}`, but on {day} it {why}"
                remedy = "`include` overrides only the screens; `weight` decisions set a whole composition"
                self.context.warn(warning("decisions", message, remedy, place=decision.place))
        if len(outcome.members) or (len(outcome.candidates) and rules.weighting and rules.weighting.refuge):
            return
        assert rules.selection
        if not len(outcome.candidates):
            raise fault(
                f"no security has a close in the {rules.calculation.candidate_days} days "
                f"up to the selection day {day}",
                "supply earlier prices, or give the start day its own selection with `rebalance on start`",
                rules.selection.span,
            )
        while (
            outcome.verdicts
            and isinstance(step := outcome.verdicts[-1].step, From)
            and (pool := pool_of(step))
        ):
            outcome = self.outcome(rules, pool, outcome.day)
        last = outcome.verdicts[-1] if outcome.verdicts else None
        raise fault(
            f"nothing is selected on {day}"
            + (f": this step leaves none of the {len(last.frame.columns)} that reach it" if last else ""),
            "check the rule against the data, or say what applies then with `when … otherwise …`",
            last.step.span if last else rules.selection.span,
        )

    def pool_members(self, rules: Rules, pool: str, day: int) -> Ints:
        return self.outcome(rules, pool, day).members


def pool_of(step: From) -> str | None:
    source = step.source
    return source.name if isinstance(source, Name) and source.origin == "pool" else None
