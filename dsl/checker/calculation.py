"""The `calculation` and `corporate actions` blocks. The defaults give every entry that is required."""

from typing import Literal, cast

from attrs import fields_dict

from dsl import limits
from dsl.checker import expressions
from dsl.checker.report import checked
from dsl.checker.scope import Scope
from dsl.checker.steps import fraction
from dsl.checker.usage import Site
from dsl.diagnostics import did_you_mean, fault
from dsl.plan.calculation import TREATMENTS, Calculation, Outage, Rounding, Treatment
from dsl.plan.expressions import Expression
from dsl.syntax.tree import Phrase, Statement
from dsl.wording import choose_from, quoted

_OTHER_EVENTS = {"nationalization": "nationalisation", "bankruptcy": "insolvency", "acquisition": "merger"}


def check_calculation(scope: Scope) -> Calculation:
    draft = scope.draft

    formula = scope.entry(
        lambda _, statement: cast(Literal["divisor", "shares"], statement.words[1]), "calculation", "formula"
    )
    rounding = Rounding(
        **{what: scope.report.attempt(_places, scope, what) for what in fields_dict(Rounding)}
    )
    disruption, missing_price = (
        scope.entry(_outage, "calculation", "disruption"),
        scope.entry(_outage, "calculation", "missing_price"),
    )
    days, fee = (
        scope.entry(_candidate_days, "calculation", "candidates"),
        scope.entry(_fee, "calculation", "charge"),
    )
    given = scope.report.passing(lambda event: _treatment(scope, event), draft.keys_after("actions"))
    treatments = {treatment.event: treatment for treatment in given}
    return Calculation(
        checked(formula),
        rounding,
        draft.get("calculation", "carry") is not None,
        checked(disruption),
        checked(missing_price),
        checked(days),
        tuple(checked(treatments.get(event)) for event in TREATMENTS),
        fee,
        span=checked(draft.get("calculation")).span,
    )


def rounded(statement: Statement, what: str) -> Phrase:
    """The part of a `round` statement that is about `what`."""
    return next(places for places in statement.parts if places.words[0] == what)


def _places(scope: Scope, what: str) -> int | None:
    statement = scope.draft.get("calculation", f"round {what}")
    if statement is None:
        return None
    places = rounded(statement, what).parts[0]
    return expressions.whole_number(scope, places, "the number of decimals", 0, limits.DECIMALS)


def _outage(scope: Scope, statement: Statement) -> Outage:
    if not statement.parts:
        return Outage(None if "no" in statement.words else 0, span=statement.span)
    days = expressions.duration(scope, statement.parts[0], "the time with no level", "days").count
    return Outage(
        days, "refer to committee" if "refer" in statement.words else "use last prices", span=statement.span
    )


def _candidate_days(scope: Scope, statement: Statement) -> int:
    return expressions.duration(scope, statement.parts[0], "the age of a close", "calendar days").count


def _fee(scope: Scope, statement: Statement) -> Expression:
    return fraction(Site(scope, "step"), statement.parts[0], "a fee", zero=True)


def _treatment(scope: Scope, event: str) -> Treatment:
    statement = checked(scope.draft.get("actions", event))
    phrase, span = statement.parts[-1], next(word.span for word in statement.parts if word.text == event)
    if event == "disruption":
        raise fault("`on disruption` belongs in the `calculation` block", "move it there", span)
    if event not in TREATMENTS:
        raise fault(
            f"there is no event called `{event}`",
            choose_from(_OTHER_EVENTS.get(event, event), TREATMENTS),
            span,
        )
    treatment, known = " ".join(word.text for word in phrase.parts), TREATMENTS[event]
    if treatment not in known:
        is_of_another = any(treatment in others for others in TREATMENTS.values())
        remedy = (None if is_of_another else did_you_mean(treatment, known)) or f"write {quoted(known)}"
        raise fault(f"`{treatment}` is not a treatment for `{event}`", remedy, phrase.span)
    return Treatment(event, treatment, span=statement.span)
