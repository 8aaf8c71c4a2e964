"""The table of figures that `run` and `demo` end with."""

from collections.abc import Sequence

from idxlang.cli.output import print_table
from idxlang.family.harvests import Calculated

_HEADER = ("Rulebook", "Variant", "Last day", "Level", "A year", "Volatility", "Drawdown")


def print_summary(runs: Sequence[tuple[str, Calculated]]) -> None:
    rows = [
        (
            label,
            one.variant,
            str(one.last_day),
            one.level,
            *map(_percent, (one.annual_return, one.volatility, one.drawdown)),
        )
        for label, calculated in runs
        for one in calculated.figures
    ]
    print_table(_HEADER, rows, _HEADER[3:])


def _percent(fraction: float) -> str:
    return f"{fraction:.1%}" if fraction == fraction else "–"
