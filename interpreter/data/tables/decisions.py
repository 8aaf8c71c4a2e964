"""The `decisions` table."""

import math
from collections.abc import Collection, Iterator, Sequence

import numpy as np
from attrs import evolve

from dsl.diagnostics import did_you_mean, warning
from interpreter.arrays import Floats
from interpreter.data.columns import Coded, coded
from interpreter.data.journal import Journal
from interpreter.data.model import OF_LISTINGS, Decision
from interpreter.data.shapes import read_table
from interpreter.data.source import Source
from interpreter.data.spelling.text import NO_TEXT, is_missing, key_of, listed, quoted, text_of
from interpreter.data.table import Reader, Table
from interpreter.data.values.days import NO_DAY
from interpreter.days import iso

# The cells that each decision needs, then those that it may have.
TERMS = {
    "remove": (("id",), ("value",)),
    "replace": (("id", "other_id"), ()),
    "include": (("id",), ()),
    "exclude": (("id",), ()),
    "weight": (("id", "value"), ()),
    "price": (("id", "value"), ()),
    "spin_off": (("id", "value"), ("other_id",)),
    "disruption": ((), ()),
}
TREATMENTS = ("keep", "delete", "cash")
_SPELLINGS = {key_of(name): name for name in TERMS}


def read_decisions(sources: Sequence[Source], journal: Journal, ids: Collection[str]) -> tuple[Decision, ...]:
    table = read_table("decisions", sources)
    days, names = table.days("date"), table.texts("decision", lambda text: _SPELLINGS.get(key_of(text), text))
    own, others = (
        table.texts(name, lambda text: "" if is_missing(text) and text not in ids else text)
        for name in ("id", "other_id")
    )
    reasons = table.texts("reason", lambda text: "" if is_missing(text, NO_TEXT) else text)
    words = table.texts("value", str.lower)
    numbers = _numbers(table)
    if signs := table.signs("value"):
        table.note_signs(OF_LISTINGS, own, signs, ~np.isnan(numbers))
    table.need("date", days == NO_DAY)
    decisions = []
    for row in np.flatnonzero(days != NO_DAY).tolist():
        number = None if math.isnan(numbers[row]) else float(numbers[row])
        value = words[row] if words[row] in TREATMENTS else number
        decision = Decision(
            int(days[row]),
            names[row],
            own[row] or None,
            others[row] or None,
            value,
            reasons[row],
            table.place(row),
        )
        for message, remedy in _faults(decision, words[row]):
            table.problems.add(message, remedy, decision.place)
        decisions.append(decision)
    table.problems.raise_any()
    return _without_repeats(table, decisions, journal)


def _numbers(table: Table) -> Floats:
    """The `value` column holds words for spin-offs, which `_faults` checks, among its numbers."""
    parts = []
    for part in table.parts:
        sheet = part.reader.sheet
        if "value" in part.columns:
            n, columns = part.columns["value"], list(sheet.columns)
            cells = coded(columns[n])
            columns[n] = Coded(
                cells.codes, ["" if text_of(cell).isalpha() else cell for cell in cells.labels]
            )
            sheet = evolve(sheet, columns=columns)
        parts.append(evolve(part, reader=Reader(sheet, table.problems)))
    return Table(parts, table.problems).numbers("value", "number")


def _faults(decision: Decision, written: str) -> Iterator[tuple[str, str]]:
    name, value = decision.decision, decision.value
    if not decision.reason:
        yield "the decision has no reason", "record why it was taken in the `reason` column"
    if name not in TERMS:
        message = f"{quoted(name)} is not a decision" if name else "the row has no `decision`"
        yield message, did_you_mean(name, TERMS) or f"the decisions are {listed(list(TERMS))}"
        return
    needs, may = TERMS[name]
    for term, given in (
        ("id", decision.id),
        ("other_id", decision.other_id),
        ("value", not is_missing(written)),
    ):
        if term in needs and not given:
            yield f"a `{name}` decision needs its `{term}`", "fill it in"
        if given and term not in needs + may:
            yield f"a `{name}` decision has no use for `{term}`", "empty the cell, or correct the decision"
    if decision.id and decision.id == decision.other_id:
        yield f"`{decision.id}` is both `id` and `other_id`", "name the other security"
    if is_missing(written) or "value" not in needs + may:
        return
    if name == "spin_off":
        fits, remedy = value in TREATMENTS, f"write one of {listed(TREATMENTS)}"
    elif name == "weight":
        fits, remedy = isinstance(value, float) and 0 <= value <= 1, "write 5 per cent as `0.05` or `5%`"
    else:
        fits = (
            isinstance(value, float)
            and "%" not in written
            and (value > 0 or (value == 0 and name == "remove"))
        )
        remedy = "write a price above zero, in the listing's currency"
    if not fits and (value is not None or written.isalpha()):
        yield f"{quoted(written)} cannot be the `value` of a `{name}` decision", remedy


def _without_repeats(table: Table, decisions: list[Decision], journal: Journal) -> tuple[Decision, ...]:
    kept: dict[tuple[int, str, str], Decision] = {}
    for decision in sorted(decisions, key=lambda decision: decision.reason):
        first = kept.setdefault((decision.day, decision.decision, decision.id or ""), decision)
        about = f"the `{decision.decision}` decision of {iso(decision.day)}"
        if (first.other_id, first.value) != (decision.other_id, decision.value):
            table.problems.add(
                f"{about} contradicts {first.place}", "correct or remove one of the two", decision.place
            )
        elif first is not decision:
            message = f"{about} repeats {first.place}, and is applied once"
            journal.warn(warning("decisions given twice", message, "remove one row", place=decision.place))
    for (day, name, security), decision in kept.items():
        opposite = {"include": "exclude", "replace": "remove"}.get(name)
        if opposite and (other := kept.get((day, opposite, security))):
            message = f"`{name}` for `{security}` on {iso(day)} contradicts the `{opposite}` in {other.place}"
            table.problems.add(message, "remove one of the two", decision.place)
    table.problems.raise_any()
    return tuple(kept[key] for key in sorted(kept))
