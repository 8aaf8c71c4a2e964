"""A day's published level from the one before, as contributions that add up to the last digit."""

from contextlib import suppress
from decimal import Decimal

from attrs import evolve, frozen

from dsl.diagnostics import IdxError, fault
from dsl.plan.expressions import Call, Expression, Name
from dsl.source import Span
from interpreter.citations import label_of
from interpreter.days import iso
from interpreter.explain.basket import Effect, basket_effects
from interpreter.explain.formula import BASKET, Formula, driver_name, has_formula, parts_of
from interpreter.explain.values import Shown, shown
from interpreter.run import Run

KINDS = ("prices", "currencies", "inputs", "events", "fees", "formula", "rounding")
_EXTRA_PLACES = 4
_UNROUNDED_PLACES = 9
_NUDGE = 1e-6


@frozen
class Contribution:
    kind: str
    subject: str
    detail: str
    points: Decimal


@frozen
class LevelChange:
    variant: str
    day: int
    level: Decimal
    previous_day: int | None  # None on the start day
    previous_level: Decimal | None
    contributions: tuple[Contribution, ...] = ()  # by kind, the largest first
    formula: Span | None = None
    terms: tuple[Shown, ...] = ()
    scale: float = 1.0


class LevelExplainer:
    """For one variant, on any of its days."""

    def __init__(self, run: Run, code: str) -> None:
        self._run, self._code = run, code
        self._formula = Formula(run, code) if has_formula(run, code) else None
        places = run.plan.rules.calculation.rounding.level
        self._level_places = _UNROUNDED_PLACES if places is None else places
        self._places = _UNROUNDED_PLACES if places is None else max(places + _EXTRA_PLACES, 6)

    def on(self, day: int) -> LevelChange:
        run, place = self._run, self._place(day)
        levels = run.published(self._code).values
        formula = run.context.rules_on(day).variant(self._code).level
        change = LevelChange(
            self._code,
            day,
            _decimal(levels[place], self._level_places),
            None,
            None,
            formula=formula.span if formula else None,
            terms=self._terms(formula, place),
            scale=run.scales[self._code],
        )
        if place == 0:
            return change
        before = _decimal(levels[place - 1], self._level_places)
        found = [
            Contribution(one.kind, one.subject, one.detail, _decimal(one.points * change.scale, self._places))
            for one in self._effects(place)
        ]
        rest = change.level - before - sum(one.points for one in found)
        found.append(Contribution("rounding", "", "", rest + _decimal(0, self._places)))
        found.sort(key=lambda one: (KINDS.index(one.kind), -abs(one.points)))
        return evolve(
            change, previous_day=int(run.days[place - 1]), previous_level=before, contributions=tuple(found)
        )

    def _place(self, day: int) -> int:
        days, context = self._run.days, self._run.context
        place = int(days.searchsorted(day))
        if place < len(days) and days[place] == day:
            return place
        if day < context.start:
            raise fault(f"the index starts on {iso(context.start)}", "ask for that day or a later one")
        if day > context.end:
            raise fault(f"the levels end on {iso(days[-1])}", f"supply data up to {iso(day)}")
        why = (
            "a disruption or a missing price left none" if day in context.days else "it is no calculation day"
        )
        raise fault(
            f"there is no level on {iso(day)}: {why}", f"the last one before it is of {iso(days[place - 1])}"
        )

    def _effects(self, place: int) -> list[Effect]:
        run, code = self._run, self._code
        previous, day = run.days[place - 1 : place + 1].tolist()
        of_basket = basket_effects(run, code, previous, day) if run.walks else []
        if self._formula is None:
            return of_basket
        levels = run.unscaled[code]
        with suppress(IdxError):  # the formula may have no value while an input stands still
            return self._by_driver(self._formula, place, of_basket)
        return [Effect("formula", "", "all its terms together", levels[place] - levels[place - 1])]

    def _by_driver(self, formula: Formula, place: int, of_basket: list[Effect]) -> list[Effect]:
        """Every input is held at yesterday's value, and then they are let go one by one."""
        held, now = self._drivers(formula, place - 1, place), self._drivers(formula, place, place)
        level = formula.level(place, held)
        detail = "with its inputs unchanged: fees, interest and the like"
        effects = [Effect("formula", "", detail, level - self._run.unscaled[self._code][place - 1])]
        for name, before in list(held.items()):
            if name == BASKET:
                # A basket that ends where it began still has contributions, which cancel.
                moved = now[name] if abs(now[name] - before) > _NUDGE * before else before * (1 + _NUDGE)
                slope = (formula.level(place, held | {name: moved}) - level) / (moved - before)
                effects += [evolve(one, points=one.points * slope) for one in of_basket]
            del held[name]
            earlier, level = level, formula.level(place, held)
            if name != BASKET and level != earlier:
                effects.append(
                    Effect("inputs", name, f"from {before:.10g} to {now[name]:.10g}", level - earlier)
                )
        return effects

    def _drivers(self, formula: Formula, place: int, rules_place: int) -> dict[str, float]:
        """The values at one place in the days, of the inputs of the formula in force at another."""
        run = self._run
        rules = run.context.rules_on(int(run.days[rules_place]))
        values = {BASKET: float(run.baskets[self._code].values[place])} if run.walks else {}
        for part in parts_of(rules, rules.variant(self._code).level):
            if (name := driver_name(rules, part)) and name not in values:
                values[name] = float(formula.value(part, rules_place, place) or 0)
        return values

    def _terms(self, formula: Expression | None, place: int) -> tuple[Shown, ...]:
        if formula is None or self._formula is None:
            return ()
        rules, terms = self._run.context.rules_on(int(self._run.days[place])), dict[str, Shown]()
        for part in parts_of(rules, formula, look_back=False):
            if _is_term(part) and (label := label_of(part)) not in terms:
                terms[label] = shown(label, self._formula.value(part, place, place), part.type)
        return tuple(terms.values())


def _is_term(part: Expression) -> bool:
    is_whole = isinstance(part, Name) and (part.origin, part.name) == ("field", "level")
    has_value = not part.type.per_security and part.type.kind not in ("list", "index", "duration")
    return isinstance(part, Name | Call) and has_value and not is_whole


def _decimal(number: float, places: int) -> Decimal:
    return Decimal(f"{number:z.{places}f}")
