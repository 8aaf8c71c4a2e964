"""One example, run."""

from collections.abc import Iterator
from functools import partial

from attrs import frozen

from dsl.diagnostics import Diagnostic, IdxError, fault
from dsl.plan.examples import LEVELS, Example
from dsl.plan.rulebook import Plan
from interpreter.calendars.schedule import Review
from interpreter.context import Context
from interpreter.days import to_day
from interpreter.examples.comparison import Comparison, compare_composition, compare_levels
from interpreter.examples.needs import Needs, idle_values, names_in, uses
from interpreter.examples.staging import Stage, rules_of
from interpreter.examples.strictness import MORE_HISTORY, ExampleComposer
from interpreter.examples.tables import Tables
from interpreter.run import Calculator, Run

# The readers' doubts that mean a row of the example does not do what it says.
_SLIPS = ("unknown ids", "unused terms", "actions given twice", "decisions given twice")


@frozen
class Trial:
    example: Example
    comparisons: tuple[Comparison, ...]
    diagnostics: tuple[Diagnostic, ...]  # with an error, nothing was compared

    @property
    def differences(self) -> list[Comparison]:
        return [comparison for comparison in self.comparisons if not comparison.agrees]

    @property
    def passed(self) -> bool:
        return bool(self.comparisons) and not self.differences


def run_example(plan: Plan, example: Example) -> Trial:
    plan = example.plan or plan
    found = [(rules, uses(rules, example)) for rules in rules_of(plan, example)]
    if unmet := [lack for rules, used in found for lack in Needs(rules, example).unmet(used)]:
        return Trial(example, (), tuple(dict.fromkeys(unmet)))
    doubts = list(idle_values(example, names_in([use for _, used in found for use in used])))
    tables = Tables(example)
    try:
        comparisons = tuple(_compared(plan, example, tables))
    except IdxError as error:
        return Trial(example, (), tuple(map(tables.located, error.diagnostics)))
    doubts += (tables.located(one) for one in tables.data.warnings if one.topic in _SLIPS)
    return Trial(example, comparisons, tuple(doubts))


def _compared(plan: Plan, example: Example, tables: Tables) -> Iterator[Comparison]:
    stage, calculator = Stage(example), Calculator(tables.data)
    plan, grids = stage.plan(plan), stage.replaced(example.expected)
    if example.start is None:
        context, day = Context(plan, calculator.market, calculator.input, None), to_day(example.day)
        composer = ExampleComposer(example, context)
        composition = composer.compose(Review(day, day, day, None, False, plan.rules))
        for grid in grids:
            yield from compare_composition(composer, composition, plan.rules, grid)
    else:
        run = Run(plan, calculator, None, partial(ExampleComposer, example))
        context = run.context
        for grid in grids:
            if grid.subject == LEVELS:
                yield from compare_levels(run, grid)
                continue
            on = grid.on or example.day
            if not (done := [targets for targets in run.targets if targets.day <= to_day(on)]):
                raise fault(
                    f"this example starts on {example.start}", "expect that day or a later one", grid.span
                )
            yield from compare_composition(run.composer, done[-1].composition, plan.rules_on(on), grid)
    # Trades and dividends from before the prices would count as none.
    for doubt in (one for one in context.warnings if one.topic == "short history"):
        raise fault("the example has too little history for this", MORE_HISTORY, doubt.span)
