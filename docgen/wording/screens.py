"""The steps of pools and of the selection."""

from docgen.outline import Block, listing
from docgen.wording import conditions
from docgen.wording.english import bare, capital, sentences, series
from docgen.wording.nouns import alike, amount, groups
from docgen.wording.vocabulary import is_list_of_ids
from docgen.wording.writer import Writer
from dsl.plan.expressions import Constant, Expression, ListOf, Name
from dsl.plan.steps import Cover, Cut, Fill, From, Key, Order, Quota, Require, Step, Take

# What comes first in a descending and in an ascending order.
_FIRST = {"date": ("latest", "earliest"), "text": ("Z", "A"), "yes/no": ("yes", "no")}


def wording(writer: Writer, step: Step) -> list[Block | str]:
    match step:
        case From():
            return [_from(writer, step)]
        case Require():
            return [_require(writer, step)]
        case Order(keys):
            return [f"The securities are ordered {_order(writer, keys)}."]
        case Cut():
            return [_cut(writer, step)]
        case Cover():
            return [_cover(writer, step)]
        case Fill():
            return _fill(writer, step)
    return []


def is_fixed_list(writer: Writer, source: Expression) -> bool:
    return source.type.kind == "list" or (
        isinstance(source, Name) and is_list_of_ids(writer.declaration(source))
    )


def _from(writer: Writer, step: From) -> str:
    source = step.source
    if not is_fixed_list(writer, source):
        if isinstance(source, Name) and source.origin == "pool":
            return f"The starting point is the {writer.term(source)}."
        return f"The starting point is every Candidate {writer.relative(source)}."
    if isinstance(source, ListOf):
        listed = (
            series(writer.security(str(item.value)) for item in source.items) if source.items else "empty"
        )
    else:
        listed = f"every security in {f'the {writer.term(source)}' if isinstance(source, Name) else writer.noun(source)}"
    consequence = "it is left out" if step.available_only else "the calculation stops"
    return f"The starting point is {listed}. If a listed security has no close on or before the day, {consequence}."


def _require(writer: Writer, step: Require) -> str:
    demand = conditions.demand(writer, step.condition)
    subject = f"A security {writer.relative(step.only_if)}" if step.only_if else "A security"
    if demand:
        return f"{subject} must {demand}."
    return f"{subject} is kept only if {writer.clause(step.condition)}."


def _order(writer: Writer, keys: tuple[Key, ...]) -> str:
    ways = (f"by {bare(writer.noun(key.value, 'the', True))}, {_first(key)} first" for key in keys)
    return ", and where that ties, ".join(ways)


def _first(key: Key) -> str:
    return _FIRST.get(key.value.type.kind, ("highest", "lowest"))[not key.descending]


def _cut(writer: Writer, step: Cut) -> str:
    fate = "kept" if step.action == "keep" else "removed"
    end, size = "first" if step.end == "top" else "last", amount(writer, step.amount)
    single = (
        isinstance(step.amount, Constant) and step.amount.type.kind == "number" and step.amount.value == 1
    )
    if (
        single
        and step.per
        and step.end == "top"
        and len(step.by) == 1
        and step.by[0].value.type.kind not in _FIRST
    ):
        best = f"the one with the {_first(step.by[0])} {bare(writer.noun(step.by[0].value, 'the', True))}"
        return f"Of the securities {alike(writer, step.per)}, {'only ' * (fate == 'kept')}{best} is {fate}."
    place = "" if step.by else " in the order"
    if single:
        cut = f"the {end} security{place} is {fate}"
    elif step.amount.type.kind == "percent":
        cut = f"the {end} {size.removeprefix('as many as ')}{place}, rounded down to a whole number of securities, are {fate}"
    elif size.startswith("as many as"):
        cut = f"the {end} securities{place} are {fate}, {size}"
    else:
        cut = (
            f"the {end} {size}{place and ' securities' + place} are {fate}, or all of them if there are fewer"
        )
    if step.by:
        cut = f"the securities are ordered {_order(writer, step.by)}, and {cut}"
    return f"For each {groups(writer, step.per)}, {cut}." if step.per else f"{capital(cut)}."


def _cover(writer: Writer, step: Cover) -> str:
    measure = bare(writer.noun(step.measure, "the", True))
    order = _order(writer, step.by) if step.by else f"by {measure}, highest first"
    rule = (
        f"the securities are ordered {order}, and are taken in turn until they make up at least "
        f"{writer.noun(step.fraction)} of the {'group’s ' if step.per else ''}total {measure}. The security "
        "that reaches or crosses this threshold is kept, and all after it are removed."
    )
    return f"For each {groups(writer, step.per)}, {rule}" if step.per else capital(rule)


def _fill(writer: Writer, step: Fill) -> list[Block | str]:
    opening = (
        f"Securities are taken one at a time, following the order, until {amount(writer, step.count)} have "
        "been taken or none is left. The others are removed."
    )
    limits = quotas(writer, step.quotas) if step.quotas else None
    if not step.passes:
        return [sentences(opening, limits)]
    own = writer.provision(step).blocks
    passes = [
        writer.provision(take, _taken(writer, take, place == 0)) for place, take in enumerate(step.passes)
    ]
    lead = sentences(opening, limits, "Each of these passes starts again from the top of the order:")
    return [lead, listing(passes, numbered=True), *own]


def _taken(writer: Writer, take: Take, first: bool) -> str:
    everyone = isinstance(take.condition, Name) and (take.condition.origin, take.condition.name) == (
        "field",
        "all",
    )
    which = "" if everyone else f" {writer.relative(take.condition)}"
    return f"Any {'' if first else 'other '}security{which} is taken."


def quotas(writer: Writer, limits: tuple[Quota, ...]) -> str:
    full = [f"{amount(writer, quota.count)} {alike(writer, quota.per)}" for quota in limits]
    return f"A security is passed over if {series(full, 'or')} have already been taken."
