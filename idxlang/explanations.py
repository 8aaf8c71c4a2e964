"""Explanations as text and as JSON."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from attrs import asdict

from docgen import describe
from dsl.plan.steps import Tier
from interpreter.citations import line_of, one_line
from interpreter.days import iso
from interpreter.explain.level import KINDS, Contribution, LevelChange
from interpreter.explain.security import Standing
from interpreter.explain.steps import Finding
from interpreter.explain.values import percent

_LISTED = 8


def change_json(change: LevelChange) -> dict[str, object]:
    before = change.previous_level
    return {
        "variant": change.variant,
        "previous_date": None if change.previous_day is None else iso(change.previous_day),
        "previous_level": None if before is None else float(before),
        "level": float(change.level),
        "change": None if before is None else float(change.level - before),
        "totals": {kind: float(_total(_of_kind(change, kind))) for kind in KINDS},
        "contributions": [asdict(one) | {"points": float(one.points)} for one in change.contributions],
        "formula": change.formula and {"rule": line_of(change.formula), "text": one_line(change.formula)},
        "terms": [asdict(term) for term in change.terms],
        "scale": change.scale,
    }


def change_text(change: LevelChange) -> str:
    lines = [f"{change.variant} on {iso(change.day)}: {change.level:f}"]
    if change.previous_day is None or change.previous_level is None:
        lines[0] += ", its start level"
    else:
        move = change.level - change.previous_level
        lines[0] += f", {move:+f}" + (
            f" ({move / change.previous_level:+z.3%})" if change.previous_level else ""
        )
        rows = [(f"Level on {iso(change.previous_day)}", "", f"{change.previous_level:f}", "")]
        rows += [row for kind in KINDS for row in _rows(kind, _of_kind(change, kind))]
        lines += ["", *_aligned([*rows, (f"Level on {iso(change.day)}", "", f"{change.level:f}", "")])]
    if change.formula:
        lines += ["", f"  {line_of(change.formula)}: level = {one_line(change.formula)}"]
        lines += [f"    {term.label} = {term.text}" for term in change.terms]
    if change.scale != 1:
        before = "; the formula's terms are as before scaling" if change.formula else ""
        lines += ["", f"  The history is scaled by {change.scale:.10g}{before}."]
    return "\n".join(lines)


def standing_json(standing: Standing) -> dict[str, object]:
    blamed = _blamed(standing)
    return {
        "id": standing.id,
        "name": standing.name,
        "date": iso(standing.day),
        "selection_date": iso(standing.selection_day),
        "rebalance_date": iso(standing.rebalance_day),
        "selected": standing.selected,
        "excluded_by": blamed and one_line(blamed.step.span),
        "rule": blamed and line_of(blamed.step.span),
        "reason": standing.reason,
        "rank": standing.rank,
        "weight": standing.weight,
        "held_weight": standing.held_weight,
        "steps": [
            {
                "block": one.block,
                "rule": line_of(one.step.span),
                "text": one_line(one.step.span),
                "wording": describe(standing.rules, one.step),
                "branch": one.branch,
                "result": one.result,
                "values": [asdict(value) for value in one.values],
                "tests": one.tests,
                "weight": one.weight,
            }
            for one in standing.findings
        ],
        "notes": standing.notes,
    }


def standing_text(standing: Standing) -> str:
    blamed, name = _blamed(standing), f" ({standing.name})" if standing.name else ""
    days = (
        f"the selection of {iso(standing.selection_day)}, for the rebalance of {iso(standing.rebalance_day)}"
    )
    lines = [f"{standing.id}{name} is {'in' if standing.selected else 'out of'} {days}."]
    if standing.reason:
        lines.append(f"{standing.reason[0].upper()}{standing.reason[1:]}.")
    elif blamed:
        lines.append(f"It is excluded by `{one_line(blamed.step.span)}` ({line_of(blamed.step.span)}).")
    block, rank = None, f"rank is {standing.rank:,}, and its " if standing.rank else ""
    for one in standing.findings:
        if one.block != block:
            block = one.block
            lines += ["", block if block in ("selection", "weighting") else f"pool {block}"]
        lines += _finding(one)
    lines += ["", f"Its {rank}target weight is {percent(standing.weight)}."]
    if standing.held_weight is not None:
        held = f"Its weight is {percent(standing.held_weight)}" if standing.held_weight else "It is not held"
        lines.append(f"{held} after the close of {iso(standing.day)}.")
    return "\n".join([*lines, *standing.notes])


def _finding(finding: Finding) -> Iterator[str]:
    result = finding.result.upper() if finding.result == "excluded" else finding.result
    if finding.block == "weighting":
        result = "no weight yet" if finding.weight is None else percent(finding.weight)
        if isinstance(finding.step, Tier) and not finding.tests:
            result = "other ranks"
    yield f"  {result:<13} {one_line(finding.step.span)}  ({line_of(finding.step.span)})"
    details = [f"run because {finding.branch}"] if finding.branch else []
    details += [*(f"{value.label} = {value.text}" for value in finding.values), *finding.tests]
    yield from (f"{'':<18}{detail}" for detail in details)


def _blamed(standing: Standing) -> Finding | None:
    return (
        None
        if standing.selected
        else next((one for one in standing.findings if one.result == "excluded"), None)
    )


def _of_kind(change: LevelChange, kind: str) -> list[Contribution]:
    return [one for one in change.contributions if one.kind == kind]


def _total(contributions: Sequence[Contribution]) -> Decimal:
    return sum((one.points for one in contributions), Decimal(0))


def _rows(kind: str, alike: Sequence[Contribution]) -> Iterator[tuple[str, str, str, str]]:
    """Label, part, total, detail."""
    if alike:
        yield kind.capitalize(), "", f"{_total(alike):+f}", "" if alike[0].subject else alike[0].detail
    shown = len(alike) if len(alike) <= _LISTED + 1 else _LISTED
    for one in alike[:shown]:
        if one.subject:
            yield f"  {one.subject}", f"{one.points:+f}", "", one.detail
    if rest := alike[shown:]:
        yield f"  {len(rest):,} others", f"{_total(rest):+f}", "", ""


def _aligned(rows: Sequence[tuple[str, str, str, str]]) -> Iterator[str]:
    """The totals stand in a column of their own, with their decimal points in line."""
    places = max(len(total.partition(".")[2]) for _, _, total, _ in rows)
    rows = [
        (label, part, total and f"{Decimal(total):{'+' * (total[0] in '+-')}.{places}f}", detail)
        for label, part, total, detail in rows
    ]
    labels, parts, totals = (max(len(row[n]) for row in rows) for n in range(3))
    for label, part, total, detail in rows:
        yield f"  {label:<{labels}}  {part:>{parts}}  {total:>{totals}}  {detail}".rstrip()
