"""What an amendment can change, and from when."""

from datetime import date

from dsl import limits
from dsl.checker import expressions
from dsl.checker.draft import Key, entries_of
from dsl.checker.index import check_index
from dsl.checker.scope import Scope
from dsl.plan.rulebook import Index, Rules
from dsl.syntax.tree import Statement

_FIXED = ("language", "include", "index", "section", "term", "formula", "round", "carry")
_FIXED_IN_VARIANT = ("currency", "start_at", "scale")
_REMEDY = "it holds for the whole history: change it outside the amendment, or start a new index"


def dated_amendments(scope: Scope, index: Index | None) -> list[tuple[date, Statement]]:
    """In order of date."""
    dated: dict[date, Statement] = {}
    statements = scope.draft.under("amendment")
    for statement in statements[: limits.AMENDMENTS]:
        phrase = statement.parts[1]
        day = scope.report.attempt(expressions.day, scope, phrase, "the day of an amendment")
        if day and index and day <= index.start:
            remedy = "date it later, or change the rules themselves"
            scope.report.error(f"this amendment is not after the start on {index.start}", remedy, phrase.span)
        if day and (first := dated.setdefault(day, statement)) is not statement:
            scope.report.error(
                f'amendment "{first.parts[0].text}" has the same date', "join the two", phrase.span
            )
    for statement in statements[limits.AMENDMENTS :][:1]:
        scope.report.error(
            f"there are more than {limits.AMENDMENTS} amendments", "join some", statement.head.span
        )
    return sorted(dated.items())


def is_allowed(scope: Scope, amendment: Statement) -> bool:
    """Reports each of its statements that cannot be amended."""
    refused = [
        (statements[0], what)
        for key, statements in entries_of(amendment.body, scope.report).items()
        if (what := _fixed(scope, key, statements[0]))
    ]
    for statement, what in refused:
        remedy = "move it out, and give it a day with `on`" if statement.kind == "example" else _REMEDY
        scope.report.error(f"an amendment cannot {what}", remedy, statement.head.span)
    return not refused


def _fixed(scope: Scope, key: Key, statement: Statement) -> str | None:
    if statement.kind == "amendment":
        return "hold another"
    if statement.kind == "example":
        return "hold an example"
    if statement.kind in _FIXED or (key[0] == "variant" and statement.kind in _FIXED_IN_VARIANT):
        return f"change `{statement.words[0]}`"
    if statement.kind == "variant" and not scope.report.may_hide(key[1]) and not scope.draft.get(*key):
        return f"add the variant `{key[1]}`"
    if statement.kind in ("selection", "weighting") and scope.lacks_basket:
        return "give a basket to an index that has none"
    return None


def check_unchanged(scope: Scope, amendment: Statement, before: tuple[Index, Rules], after: Rules) -> None:
    """A parameter can reach what the amendment itself may not."""

    def fixed(index: Index | None, rules: Rules) -> object:
        return index, rules.calculation.rounding, [(one.start_level, one.scaling) for one in rules.variants]

    if fixed(*before) != fixed(scope.report.attempt(check_index, scope), after):
        message = "an amendment cannot change a parameter of the `index` block, rounding, starts or scaling"
        scope.report.error(message, _REMEDY, amendment.head.span)
    if before[1].held_inputs != after.held_inputs:  # an id has one history of closes
        remedy = "declare all of them outside it, and let it change the selection"
        scope.report.error(
            "an amendment cannot add or change an input that is `as security`", remedy, amendment.head.span
        )
