"""The `index` block."""

from datetime import date

from dsl.checker import expressions
from dsl.checker.prose import Details
from dsl.checker.report import checked
from dsl.checker.scope import Scope
from dsl.diagnostics import fault
from dsl.plan.expressions import Constant, Kind, Type, Value
from dsl.plan.rulebook import Index, Rules


def check_index(scope: Scope) -> Index:
    def text(key: str) -> str | None:
        statement = scope.draft.get("index", key)
        return statement.parts[0].text if statement else None

    def day(key: str, what: str) -> date | None:
        statement = scope.draft.get("index", key)
        if statement is None:
            return None
        phrase = (statement.head.find("dated") or statement.head).parts[0]
        return scope.report.attempt(expressions.day, scope, phrase, what)

    start, dated = day("start", "the start"), day("dated", "the day of the version")
    live, heading = day("live", "the day of going live"), checked(scope.draft.get("index"))
    name = heading.parts[0]
    if not name.text.strip():
        raise fault("the index has no name", "write it between the quotes", name.span)
    if start and live and live < start:
        span = checked(scope.draft.get("index", "live")).span
        raise fault(f"the index cannot be live before its start on {start}", "change one of the dates", span)
    version, administrator, notice = text("version"), text("administrator"), text("notice")
    return Index(
        name.text,
        scope.currency,
        checked(start),
        version,
        dated,
        live,
        administrator,
        notice,
        span=heading.span,
    )


def details_of(index: Index | None, rules: Rules | None) -> Details:
    levels = {variant.start_level for variant in (rules.variants if rules else ())}
    values: dict[str, tuple[Kind, Value | None]] = {
        "index_name": ("text", index.name if index else None),
        "version": ("text", index.version if index else None),
        "administrator": ("text", index.administrator if index else None),
        "index_currency": ("text", index.currency if index else None),
        "start_date": ("date", index.start if index else None),
        "start_level": ("number", levels.pop() if len(levels) == 1 else None),
        "live_date": ("date", index.live_from if index else None),
    }
    return {
        name: Constant(Type(kind), value, span=index.span) if index and value is not None else None
        for name, (kind, value) in values.items()
    }
