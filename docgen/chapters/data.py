"""The chapter that lists the data which the index needs."""

from collections.abc import Iterator, Sequence

from docgen.chapters.action_terms import required_terms
from docgen.chapters.specifications import variant_name
from docgen.marks import code, see, term, verbatim
from docgen.outline import Row, Section, Table, blocks, listing, section
from docgen.wording import english
from docgen.wording.english import sentences, series
from docgen.wording.usage import operative, reads_securities
from docgen.wording.writer import Writer
from dsl.plan.declarations import FieldInput, IndexInput, Input, SeriesInput
from dsl.plan.expressions import LISTING, Call, Name
from dsl.plan.rulebook import Rules

_KINDS = {
    "text": "Text",
    "yes/no": "Yes or no",
    "date": "A date",
    "number": "A number",
    "percent": "A percentage",
}


def data(writer: Writer) -> Section:
    fields = [each for each in writer.rules.inputs if isinstance(each, FieldInput)]
    others = [each for each in writer.rules.inputs if not isinstance(each, FieldInput)]
    series_table, needs = _inputs(writer, others, "The rules use these series:"), list(_market_data(writer))
    if others and not needs and not fields:
        return Section("data", "Required data", blocks(*series_table))
    content = blocks(
        "The Index needs:",
        listing([*needs, "The decisions of the Committee, if there are any."]),
        _other_holdings(writer),
        section("security-data", "Data on each security", *_inputs(writer, fields, _fields_lead(fields))),
        section("series-data", "Series and other indices", *series_table),
        _action_terms(writer.rules) if reads_securities(writer.rules) else None,
    )
    return Section("data", "Required data", content, restates=True)


def _other_holdings(writer: Writer) -> str:
    held = [f"the {writer.term(each)}" for each in writer.rules.held_inputs.values()]
    return sentences(
        f"For {series(held)}, the data in {see('series-data')} is enough, with any exchange rates. The other "
        "data on securities is needed only if the Index can hold others too."
        if held
        else None,
        "Cash needs no data." * writer.rules.holds_cash,
    )


def _action_terms(rules: Rules) -> Section:
    lead = (
        "Cash amounts and prices are in the Listing Currency, unless the action names another. Each action "
        "needs these terms, shown with their names in the data and their symbols:"
    )
    return Section(
        "action-terms", "Terms of corporate actions", blocks(lead, *required_terms(rules)), restates=True
    )


def _form(declared: Input) -> str:
    """What the data must hold for an input, and how it is read."""
    match declared:
        case SeriesInput(in_percent=in_percent):
            unit = "It is quoted in per cent, so that 3.5 stands for 3.5%." if in_percent else None
            return sentences("The latest value of the series on or before the day.", unit)
        case IndexInput(plan=plan, variant=chosen):
            named = variant_name(plan.rules.variant(chosen))
            return (
                f"The {named} version of the {verbatim(plan.index.name)}, calculated under its own "
                "guideline. Its level is the latest one published on or before the day, as rounded for "
                "publication."
            )
    return sentences(f"{_kind(declared)}.", *_provisos(declared))


def _provisos(declared: FieldInput) -> Iterator[str]:
    if declared.per_share:
        yield (
            "It is per share, and is restated for any change in the number of shares with an ex-date after "
            "its own date."
        )
    if declared.per_report:
        yield "It is taken from the latest Report."
    if fallback := declared.if_missing:
        yield f"If it is missing, {english.value(fallback.value, fallback.type)} is used."
    if declared.backcast_from:
        since = english.day(declared.backcast_from)
        yield f"Days before {since} use the value of that day, although it was not known at the time."


def _kind(declared: FieldInput) -> str:
    kind = declared.type
    if declared.choices:
        return f"One of {series(map(english.quoted, declared.choices), 'or')}"
    name = (
        _KINDS.get(kind.kind)
        or f"An amount in {'the Listing Currency' if kind.currency == LISTING else kind.currency}"
    )
    bounds = {"from": declared.lowest, "to": declared.highest}
    return name + "".join(
        f" {word} {english.value(bound, kind)}" for word, bound in bounds.items() if bound is not None
    )


def _fields_lead(fields: list[FieldInput]) -> str:
    return sentences(
        "Each value is dated when it became known, and applies until a later one is on record.",
        "Each date on which a security has a value on record for at least one of the items that are taken "
        "from Reports makes a Report. Such an item is read from the one Report alone, and is missing if that "
        "lacks it."
        if any(each.per_report for each in fields)
        else None,
        "The rules use these items:",
    )


def _inputs(writer: Writer, inputs: Sequence[Input], lead: str) -> list[str | Table]:
    rows = [Row((writer.term(each), _source(each), _form(each)), (each.span,)) for each in inputs]
    return [lead, Table(("Input", "Name in the data", "Form"), tuple(rows))] if rows else []


def _source(declared: Input) -> str:
    return (
        "–"
        if isinstance(declared, IndexInput)
        else code(declared.id if isinstance(declared, SeriesInput) else declared.name)
    )


def _market_data(writer: Writer) -> Iterator[str]:
    rules = writer.rules
    nodes = operative(rules)
    fields = {node.name for node in nodes if isinstance(node, Name) and node.origin == "field"}
    if reads_securities(rules):
        volumes = " and volumes" * bool(fields & {"volume", "value_traded"})
        yield f"Daily closes{volumes} of the securities, as traded and not adjusted for corporate actions."
        yield (
            "For each security, its "
            f"{series(term(writer.field_titles[name]) for name in _particulars(rules, fields))}."
        )
        yield f"Corporate actions, each with its ex-date and the terms in {see('action-terms')}."
        yield "Daily exchange rates, wherever a price or a dividend is not in the Index Currency."
    elif any(isinstance(node, Call) and node.function == "exchange_rate" for node in nodes):
        yield "Daily exchange rates."
    if _taxed_by_country(rules):
        yield "The rate of withholding tax for each Country."


def _particulars(rules: Rules, fields: set[str]) -> list[str]:
    needed = {
        "currency": True,
        "exchange": bool(rules.schedule.wait) or "value_traded" in fields,
        "country": _taxed_by_country(rules),
        "company": False,
        "shares_outstanding": "market_cap" in fields,
    }
    return [name for name, implied in needed.items() if implied or name in fields]


def _taxed_by_country(rules: Rules) -> bool:
    return any(v.dividends and v.dividends.net and v.dividends.withholding is None for v in rules.variants)
