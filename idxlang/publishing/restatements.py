"""What a new run changes in the levels that a folder has already published."""

import csv
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from pathlib import Path

from dsl.diagnostics import Diagnostic, warning
from dsl.wording import counted

TOPIC = "restatements"
_REMEDY = "`idx reconcile` against a copy of the earlier results shows the likely cause"

Levels = dict[str, dict[date, Decimal]]


def restatements(published: Path, new: bytes) -> list[Diagnostic]:
    try:
        old = published.read_bytes()
        return [] if new.startswith(old) else list(_compared(_levels(old), _levels(new), str(published)))
    except (FileNotFoundError, NotADirectoryError):
        return []
    except (OSError, ValueError, ArithmeticError, csv.Error):
        message = "the earlier levels are not as they were written, so a restatement would go unnoticed"
        return [warning(TOPIC, message, "keep a spreadsheet's copy under another name", place=str(published))]


def _compared(old: Levels, new: Levels, place: str) -> Iterator[Diagnostic]:
    dropped: set[date] = set()
    for code, before in old.items():
        if code not in new:
            message = f"the published levels of {code} are dropped: the rulebook has no such variant"
            yield warning(TOPIC, message, "to keep them, write to another folder", place=place)
            continue
        after, last = new[code], max(before, default=date.min)
        dropped |= before.keys() - after.keys()
        if changed := [day for day in after if day <= last and before.get(day) != after[day]]:
            first = changed[0]
            message = f"this run restates {counted(len(changed), 'published level')} of {code}, "
            message += f"first on {first}: {before.get(first, 'no level')} becomes {after[first]}"
            yield warning(TOPIC, message, _REMEDY, place=place)
    if dropped:
        days = f"from {min(dropped)} to {max(dropped)}" if len(dropped) > 1 else str(min(dropped))
        message = f"this run drops {counted(len(dropped), 'published day')}, {days}"
        yield warning(
            TOPIC, message, "to keep them, run to a later day or write to another folder", place=place
        )


def _levels(content: bytes) -> Levels:
    (key, *codes), *rows = (row for row in csv.reader(content.decode("utf-8-sig").splitlines()) if row)
    if key != "date":
        raise ValueError(key)
    levels: Levels = {code: {} for code in codes}
    for day, *cells in rows:
        for code, cell in zip(codes, cells, strict=True):
            levels[code][date.fromisoformat(day)] = Decimal(cell)
    return levels
