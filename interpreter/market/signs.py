"""The currency that amounts are written with, against the one that the rulebook takes them to be in."""

from collections.abc import Iterator

from dsl.diagnostics import Diagnostic, fault, warning
from dsl.plan.declarations import FieldInput, IndexInput, SeriesInput
from dsl.plan.expressions import LISTING, Call, Expression
from dsl.plan.node import walk
from dsl.plan.rulebook import Plan
from interpreter.data.model import OF_LISTINGS, OF_SERIES
from interpreter.data.spelling.codes import meanings
from interpreter.market.listings import Listings
from interpreter.market.market import Market


def check_money(declared: FieldInput, market: Market, listings: Listings) -> None:
    stated = declared.type.currency
    for (security, sign), place in market.data.signs(declared.name).items():
        if (column := market.closes.column_of.get(security)) is None:
            continue
        taken = listings.currencies[column] if stated == LISTING else stated
        if taken not in meanings(sign):
            why = "its listing's currency" if stated == LISTING else "as declared"
            message = f"the `{declared.name}` of `{security}` is written in {sign}, "
            message += f"but is taken to be in {taken}, {why}"
            remedy = f"declare it as `money in {meanings(sign)[0]}` if all its values are, "
            remedy += "or as `money` if each is in its listing's currency; otherwise convert them"
            raise fault(message, remedy, declared.span, place)


def doubtful_currencies(plan: Plan, market: Market, listings: Listings) -> Iterator[Diagnostic]:
    data, home = market.data, plan.index.currency
    for (security, sign), place in data.signs(OF_LISTINGS).items():
        column = market.closes.column_of.get(security)
        if column is not None and (taken := listings.currencies[column]) not in meanings(sign):
            message = f"amounts of `{security}` are written in {sign}, but are taken to be in {taken}"
            remedy = "convert them, or give the right code in a `currency` column"
            yield warning("currencies", message, remedy, place=place)
    held = {one.id for one in plan.rules.held_inputs.values() if isinstance(one, SeriesInput)}
    for (series, sign), place in data.signs(OF_SERIES).items():
        if series in held and home not in meanings(sign):
            message = f"`{series}` is written in {sign}, but is held as if it were in {home}"
            yield warning("currencies", message, "convert it, or put it in `prices`", place=place)
    if data.has("fx") and data.has("prices") and not data.has_field("currency") and data.fx():
        paid_in = {*data.actions().currencies.tolist(), home} - {None}
        if paid_in == {home} and not _needs_rates(plan):
            message = f"no security has a currency, so all are taken to be in {home}, and `fx` is not used"
            yield warning("currencies", message, "add a `currency` column to `securities`", place="fx")


def _needs_rates(plan: Plan) -> bool:
    named = {variant.currency for rules in plan.all_rules for variant in rules.variants}
    for node in walk(plan.all_rules):
        if isinstance(node, IndexInput) or (isinstance(node, Call) and node.function == "exchange_rate"):
            return True
        if isinstance(node, Expression) and node.type.currency:
            named.add(node.type.currency)
    return bool(named - {plan.index.currency, LISTING})
