from decimal import Decimal
from typing import TYPE_CHECKING

import click

from dsl.diagnostics import Diagnostic, IdxError
from dsl.plan.expressions import Type, Value
from dsl.wording import counted
from idxlang.cli.options import BOOK, example, json_option
from idxlang.cli.output import print_json, print_table, report
from idxlang.rulebook import load, plan_of

if TYPE_CHECKING:
    from interpreter.examples.comparison import Comparison
    from interpreter.examples.trial import Trial

_HEADER = ("Place", "Row", "Column", "Expected", "Actual", "Difference")
_FINER = 2  # places beyond those written, to show how near a miss is


@click.command("test", epilog=example("idx test my-index.idx"))
@click.argument("books", metavar="BOOK...", type=BOOK, nargs=-1, required=True)
@json_option
def command(books: tuple[str, ...], as_json: bool) -> None:
    """Run the examples of rulebooks, and show where a result is not the one expected.

    The exit status is 1 if an example fails.
    """
    reports = [_test(book, as_json) for book in books]
    ok = all(one["ok"] for one in reports)
    if as_json:
        print_json({"ok": ok, "rulebooks": reports})
    raise SystemExit(0 if ok else 1)


def _test(book: str, as_json: bool) -> dict[str, object]:
    from interpreter.examples.trial import run_example

    trials: list[Trial] = []
    errors: tuple[Diagnostic, ...] = ()
    try:
        plan = plan_of(load(book))
        trials = [run_example(plan, one) for one in plan.examples]
    except IdxError as error:
        errors = error.diagnostics
    if not as_json:
        report(errors)
        for trial in trials:
            _print(trial)
        click.echo(f"{book}: {'not tested, as it has errors' if errors else _summary(trials)}")
    return {
        "rulebook": book,
        "ok": not errors and all(trial.passed for trial in trials),
        "examples": list(map(_as_json, trials)),
        "diagnostics": [one.as_json() for one in errors],
    }


def _summary(trials: list["Trial"]) -> str:
    if not trials:
        return 'no examples; add one with `example "Title" { … }`'
    failed, total = sum(not trial.passed for trial in trials), counted(len(trials), "example")
    return f"{failed} of {total} failed" if failed else f"{total} passed"


def _print(trial: "Trial") -> None:
    verdict = click.style("passed", "green") if trial.passed else click.style("FAILED", "red", bold=True)
    click.echo(f"{verdict}  {trial.example.title}")
    report(trial.diagnostics)
    if trial.differences:
        click.echo()
        print_table(_HEADER, map(_row, trial.differences), _HEADER[3:])
        click.echo()


def _row(one: "Comparison") -> tuple[str, ...]:
    cell, difference = one.expected, ""
    place, actual = f"{cell.span.source.shown}:{cell.span.line}", _shown(one.actual, cell.type, 0)
    if isinstance(one.actual, Decimal) and isinstance(cell.value, Decimal):
        finer = max(cell.places + _FINER, 0)
        near = one.rounded(finer)
        places = max(cell.places, -int(near.normalize().as_tuple().exponent))
        actual = _shown(near, cell.type, places)
        difference = _shown(near - cell.value, cell.type, places, "+")
    return place, one.row, one.column, _shown(cell.value, cell.type, cell.places), actual, difference


def _shown(value: Value | None, type: Type, places: int, sign: str = "") -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if not isinstance(value, Decimal):
        return "none" if value is None else str(value)
    if type.kind == "percent":
        return f"{value:{sign}.{max(places - 2, 0)}%}"
    return f"{type.currency or ''} {value:{sign},.{max(places, 0)}f}".lstrip()


def _as_json(trial: "Trial") -> dict[str, object]:
    span = trial.example.span
    return {
        "title": trial.example.title,
        "file": span.source.name,
        "line": span.line,
        "ok": trial.passed,
        "compared": len(trial.comparisons),
        "differences": list(map(_difference, trial.differences)),
        "diagnostics": [one.as_json() for one in trial.diagnostics],
    }


def _difference(one: "Comparison") -> dict[str, object]:
    expected, actual = one.expected.value, one.actual
    gap = actual - expected if isinstance(actual, Decimal) and isinstance(expected, Decimal) else None
    values = {"expected": expected, "actual": actual, "difference": gap}
    return {"line": one.expected.span.line, "row": one.row, "column": one.column} | {
        name: float(value) if isinstance(value, Decimal) else value for name, value in values.items()
    }
