"""The steps of pools and of the selection."""

from docgen.outline import Block, listing
from docgen.wording import conditions
from docgen.wording.english import bare, capital, criterion, quoted, sentences, series
from docgen.wording.nouns import alike, amount, chain, groups, is_compound, is_figure, is_word
from docgen.wording.vocabulary import is_field, is_list_of_ids
from docgen.wording.writer import Writer
from dsl.plan.expressions import Binary, Constant, Expression, ListOf, Name
from dsl.plan.steps import Cover, Cut, Fill, From, Key, Order, Quota, Require, Step, Take

# Descending and ascending, for what is not a quantity.
_DIRECTIONS = {
    "date": ("latest first", "earliest first"),
    "text": ("from Z to A", "from A to Z"),
    "yes/no": ("yes first", "no first"),
}


def wording(writer: Writer, step: Step) -> list[Block | str]:
    match step:
        case From():
            return [starting_point(writer, step)]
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


def starting_point(writer: Writer, step: From, opening: str = "The starting point is") -> str:
    source = step.source
    if not is_fixed_list(writer, source):
        if isinstance(source, Name) and source.origin == "pool":
            return f"{opening} the {writer.term(source)}."
        return f"{opening} every Candidate{_unless_all(writer, source)}."
    if isinstance(source, ListOf) and source.items:
        ids = [str(item.value) for item in source.items]
        listed = series(map(writer.security, ids))
        if len(ids) > 1 and not any(map(writer.name_of, ids)):
            listed = f"the securities {series(map(quoted, ids))}"
    else:
        listed = (
            "every security in "
            f"{f'the {writer.term(source)}' if isinstance(source, Name) else 'an empty list'}"
        )
    consequence = "it is left out" if step.available_only else "the calculation stops"
    return f"{opening} {listed}. If one of them has no close on or before the day, {consequence}."


def _unless_all(writer: Writer, condition: Expression) -> str:
    return "" if is_field(condition, "all") else f" {writer.relative(condition)}"


def _require(writer: Writer, step: Require) -> str:
    subject = "A security"
    if step.only_if and step.only_if.type.per_security:
        subject = f"A security {writer.relative(step.only_if)}"
    elif step.only_if:
        subject = f"If {writer.clause(step.only_if)}, a security"
    demand = conditions.demand(writer, step.condition)
    return (
        f"{subject} must {demand}."
        if demand
        else f"{subject} is kept only if {writer.clause(step.condition)}."
    )


def _order(writer: Writer, keys: tuple[Key, ...]) -> str:
    ways = (f"by {criterion(writer.noun(key.value, 'the', True))}, {_direction(key)}" for key in keys)
    return ", and in the event of a tie ".join(ways)


def _direction(key: Key) -> str:
    return _DIRECTIONS.get(key.value.type.kind, ("highest first", "lowest first"))[not key.descending]


def _cut(writer: Writer, step: Cut) -> str:
    fate = "kept" if step.action == "keep" else "removed"
    match step:
        case Cut(end="top", by=(key,), per=(_, *_)) if (
            _is_one(step.amount) and key.value.type.kind not in _DIRECTIONS
        ):
            best = (
                f"the one with the {'highest' if key.descending else 'lowest'} "
                f"{bare(writer.noun(key.value, 'the', True))}"
            )
            return (
                f"Of the securities {alike(writer, step.per)}, {'only ' * (fate == 'kept')}{best} is {fate}."
            )
    cut = _part(writer, step, fate)
    if step.by:
        ordered = f"the securities are ordered {_order(writer, step.by)}"
        cut = f"{ordered}. {capital(cut)}" if len(step.by) > 1 else f"{ordered}, and {cut}"
    return f"For each {groups(writer, step.per)}, {cut}." if step.per else f"{capital(cut)}."


def _part(writer: Writer, step: Cut, fate: str) -> str:
    end, size = "first" if step.end == "top" else "last", amount(writer, step.amount)
    place = "" if step.by else " in that order"
    if _is_one(step.amount):
        return f"the {end} security{place} is {fate}"
    if step.amount.type.kind == "percent":
        return f"the {end} {size}{place}, rounded down to a whole number of securities, are {fate}"
    if not is_figure(step.amount):
        return f"as many securities as {size}, rounded down, are {fate} from the {step.end} of that order"
    return f"the {end} {size}{place} are {fate}, or all of them if there are fewer"


def _is_one(value: Expression) -> bool:
    return isinstance(value, Constant) and value.type.kind == "number" and value.value == 1


def _cover(writer: Writer, step: Cover) -> str:
    named = writer.noun(step.measure, "the", True)
    order = _order(writer, step.by) if step.by else f"by {criterion(named)}, highest first"
    rule = (
        f"the securities are ordered {order}, and are taken in turn until they make up at least "
        f"{writer.noun(step.fraction)} of the {'group’s ' if step.per else ''}total "
        f"{bare(named) if is_word(step.measure) else f'of {named}'}. The security that reaches or crosses "
        "this threshold is kept, and all after it are removed."
    )
    return f"For each {groups(writer, step.per)}, {rule}" if step.per else capital(rule)


def _fill(writer: Writer, step: Fill) -> list[Block | str]:
    count = amount(writer, step.count)
    enough = (
        f"{count} have been taken"
        if is_figure(step.count)
        else f"their number reaches {count}, rounded down,"
    )
    opening = sentences(
        f"Securities are taken one at a time, following the order, until {enough} or none is left. The "
        "others are removed.",
        quotas(writer, step.quotas) if step.quotas else None,
    )
    if not step.passes:
        return [opening]
    own = writer.provision(step).blocks
    passes = [
        writer.provision(take, _taken(writer, take, place == 0)) for place, take in enumerate(step.passes)
    ]
    lead = "Each of these passes starts again from the top of the order:"
    return [*([opening, *own, lead] if own else [sentences(opening, lead)]), listing(passes, numbered=True)]


def _taken(writer: Writer, take: Take, first: bool) -> str:
    subject, condition = f"Any {'' if first else 'other '}security", take.condition
    parts = (
        chain(condition, condition.operator)
        if isinstance(condition, Binary) and is_compound(condition)
        else []
    )
    if any(is_compound(part) or not part.type.per_security for part in parts):
        return f"{subject} is taken if {writer.clause(condition)}."
    return f"{subject}{_unless_all(writer, condition)} is taken."


def quotas(writer: Writer, limits: tuple[Quota, ...]) -> str:
    reached = (
        f"the number already taken {alike(writer, quota.per)} has reached "
        f"{writer.noun(quota.count, nested=True)}"
        for quota in limits
    )
    return f"A security is passed over if {', or if '.join(reached)}."
