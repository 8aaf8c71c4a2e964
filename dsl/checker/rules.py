"""One draft to the `Rules` in force."""

from functools import partial

from dsl.checker.calculation import check_calculation
from dsl.checker.draft import name_of
from dsl.checker.inputs import check_securities
from dsl.checker.report import checked
from dsl.checker.schedule import check_schedule
from dsl.checker.scope import Scope
from dsl.checker.selection import check_selection, orders, refuse_previous_position
from dsl.checker.series import check_order, finish_series
from dsl.checker.steps import Flow
from dsl.checker.tables import check_shared_columns
from dsl.checker.variants import check_variants
from dsl.checker.weighting import check_weighting
from dsl.plan.declarations import Definition, FieldInput, IndexInput, Parameter, SeriesInput, Table
from dsl.plan.rulebook import Rules
from dsl.plan.steps import Pool, Selection, Weighting
from dsl.source import Span


def check_rules(scope: Scope, span: Span) -> Rules:
    """Without the notes, which can print details of the index."""
    report = scope.report
    statements = scope.draft.under("name")
    declared = report.passing(lambda one: scope.declaration(name_of(one).text, one.span), statements)
    definitions = report.passing(
        partial(finish_series, scope), (one for one in declared if isinstance(one, Definition))
    )
    tables = tuple(one for one in declared if isinstance(one, Table))
    report.attempt(check_shared_columns, tables)
    selection, weighting = _basket(scope)
    schedule, calculation = report.attempt(check_schedule, scope), report.attempt(check_calculation, scope)
    variants = check_variants(scope)
    for variant in variants:
        report.attempt(check_order, scope, definitions, variant)
    if selection and not report.failed and not orders(selection.steps):
        series = tuple(one for one in definitions if one.start)
        users = (selection, weighting, schedule, calculation, variants, series)
        report.attempt(refuse_previous_position, scope, users, "and the selection has none")
    inputs = tuple(one for one in declared if isinstance(one, FieldInput | SeriesInput | IndexInput))
    report.attempt(check_securities, inputs)
    return Rules(
        inputs=inputs,
        parameters=tuple(one for one in declared if isinstance(one, Parameter)),
        definitions=definitions,
        tables=tables,
        pools=tuple(one for one in declared if isinstance(one, Pool)),
        schedule=checked(schedule),
        selection=selection,
        weighting=weighting,
        calculation=checked(calculation),
        variants=variants,
        notes=(),
        span=span,
    )


def _basket(scope: Scope) -> tuple[Selection | None, Weighting | None]:
    selecting, weighing = scope.draft.get("selection"), scope.draft.get("weighting")
    selection, flow = None, Flow(ordered=True)
    if selecting:
        steps, flow = check_selection(scope, selecting)
        selection = Selection(steps, span=selecting.span)
    if selecting and not weighing:
        remedy = "add one, such as `weighting { equal }`"
        scope.report.missing(
            "weighting", "there is a selection but no weighting", remedy, selecting.head.span
        )
    if weighing and not selecting:
        remedy = "add one, such as `selection { from all }`"
        scope.report.missing("selection", "there is a weighting but no selection", remedy, weighing.head.span)
    return selection, check_weighting(scope, weighing, flow) if weighing else None
