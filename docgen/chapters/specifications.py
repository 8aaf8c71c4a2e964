"""The introduction, and what the index is: variants, identifiers, start and parameters."""

from docgen.marks import mark, see, verbatim
from docgen.outline import Provision, Row, Section, Table, blocks, provision, section, table
from docgen.wording import english
from docgen.wording.english import capital, counted, figure, sentences, series
from docgen.wording.writer import Writer
from dsl.plan.calculation import Variant
from dsl.plan.declarations import Parameter
from dsl.plan.expressions import Constant, ListOf
from dsl.plan.rulebook import Index
from dsl.plan.schedule import Ticks

IDENTIFIERS = {
    "name": "Name",
    "isin": "ISIN",
    "wkn": "WKN",
    "ric": "RIC",
    "bloomberg": "Bloomberg ticker",
    "ticker": "Ticker",
    "figi": "FIGI",
}
PARAMETER_HEADER = ("Parameter", "Value")
_SIDE_BY_SIDE = 4  # variants in one table


def introduction(index: Index, writer: Writer) -> Section | None:
    scope = "composed, calculated and maintained" if writer.rules.selection else "calculated"
    administrator = (
        index.administrator
        and f"The Index Administrator is {verbatim(index.administrator).removesuffix('.')}."
    )
    return section(
        "introduction",
        "Introduction",
        provision(
            sentences(
                f"This Guideline sets out how the {verbatim(index.name)} (the “Index”) is {scope}.",
                administrator,
            ),
            origin=("index", "administrator"),
        ),
        f"Terms in small capitals are defined in {see('definitions')}. The rules are meant to be complete: "
        f"together with the data listed in {see('data')}, they determine every level of the Index.",
    )


def specifications(index: Index, writer: Writer) -> Section | None:
    rules = writer.rules
    return section(
        "specifications",
        "Index specifications",
        section("variants", "Variants and identifiers", _variants(index, rules.variants)),
        section("start", "Start and history", _start(index, rules.variants)),
        section("times", "Calculation times", _ticks(rules.schedule.ticks) if rules.schedule.ticks else None),
        section("parameters", "Parameters", *_parameters(writer)),
    )


def variant_name(variant: Variant) -> str:
    return verbatim(f"{variant.title} ({variant.code})" if variant.title else variant.code)


def parameter_value(parameter: Parameter) -> str:
    value = parameter.value
    items = value.items if isinstance(value, ListOf) else (value,)
    return (
        "; ".join(english.cell(item.value, item.type) for item in items if isinstance(item, Constant)) or "–"
    )


def _variants(index: Index, variants: tuple[Variant, ...]) -> Provision:
    given = {key for variant in variants for key, _ in variant.identifiers}
    tables = []
    for first in range(0, len(variants), _SIDE_BY_SIDE):
        shown = variants[first : first + _SIDE_BY_SIDE]
        rows = [
            [label, *(verbatim(dict(variant.identifiers).get(key, "–")) for variant in shown)]
            for key, label in IDENTIFIERS.items()
            if key in given
        ]
        rows.append(["Index Currency", *(variant.currency for variant in shown)])
        tables.append(table(("Variant", *map(variant_name, shown)), rows))
    foreign = any(variant.currency != index.currency for variant in variants)
    lead = f"The Index is published in {counted(len(variants), 'Variant')}"
    if not given and not foreign:
        lead += f", in {index.currency}: {series(map(variant_name, variants))}."
    return provision(
        *(blocks(f"{lead}:", *tables) if given or foreign else blocks(lead)),
        f"Outside the calculation of a Variant’s level, the Index Currency is {index.currency}."
        if foreign
        else None,
        origin=("currency", "variant", *IDENTIFIERS, *(variant.span for variant in variants)),
    )


def _start(index: Index, variants: tuple[Variant, ...]) -> Provision:
    levels = {variant.start_level for variant in variants}
    stated = [
        ("given by its formula" if v.start_level is None else figure(v.start_level))
        + ("" if len(levels) == 1 else f" for the {variant_name(v)} Variant")
        for v in (variants[:1] if len(levels) == 1 else variants)
    ]
    scaled = any(variant.scaling for variant in variants)
    live = f"The Live Date is {english.day(index.live_from)}." if index.live_from else None
    back_tested = index.live_from is not None and index.live_from > index.start
    return provision(
        sentences(
            f"The Start Date is {english.day(index.start)}.",
            f"The Index Level at the close of that day is {series(stated)}"
            + (f", before the scaling described in {see('variant-levels')}." if scaled else "."),
            live,
            "Levels for earlier days are back-tested: they were calculated afterwards, from historical data."
            if back_tested
            else None,
        ),
        origin=("start", "live"),
    )


def _ticks(ticks: Ticks) -> Provision:
    minutes, seconds = divmod(ticks.seconds, 60)
    interval = counted(ticks.seconds, "second") if seconds else counted(minutes, "minute")
    place = verbatim(ticks.zone.rpartition("/")[2].replace("_", " "))
    return provision(
        f"On each Calculation Day, an intraday level is calculated every {interval.removeprefix('one ')} "
        f"from {ticks.opens:%H:%M} to {ticks.closes:%H:%M} {place} time, from the latest prices. The rest "
        "of this Guideline concerns the closing level.",
        origin=(ticks.span,),
    )


def _parameters(writer: Writer) -> list[str | Table]:
    parameters = writer.rules.parameters
    if not parameters:
        return []
    rows = [
        Row((writer.term(each) + " (assumed)" * each.assumed, capital(parameter_value(each))), (each.span,))
        for each in parameters
    ]
    return [mark("echo", "The rules use these values:"), Table(PARAMETER_HEADER, tuple(rows))]
