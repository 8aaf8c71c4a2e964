"""The chapter on when the index is calculated, selected and rebalanced."""

from collections.abc import Sequence

from docgen.chapters.measures import Measures
from docgen.dates import ScheduledDates
from docgen.marks import see
from docgen.outline import Block, Provision, Section, blocks, listing, provision, section, table
from docgen.wording import days, english
from docgen.wording.english import capital, counted, ordinal, sentences, series
from docgen.wording.writer import Writer
from dsl.plan.node import walk
from dsl.plan.schedule import Anchor, Offset, Schedule, Timing, Trigger, Wait

_WEIGHING = "The Target Weights are set from the data of that day."
_FIXING = "The new Index Shares are fixed on the prices of that day. The Start Date has no Fixing Day."
_MOST_ROWS = 27  # every other week


def schedule(writer: Writer, measures: Measures, year: Sequence[ScheduledDates]) -> Section | None:
    rules = writer.rules.schedule
    has_basket = writer.rules.selection is not None
    calendar = (
        f"The Index is calculated on every {days.calendar(writer, rules.calendar)}. Each such day is a "
        "Calculation Day."
    )
    return section(
        "schedule",
        "Schedule",
        provision(calendar, origin=(rules.calendar.span, "calculate")),
        *(provision(days.holidays(rule), origin=(rule.span,)) for rule in rules.holidays),
        section("rebalance-days", "Rebalance Days", *_rebalances(writer, rules, has_basket)),
        section(
            "selection-days", "Selection Days", *(_selection(rules) if has_basket or rules.selection else ())
        ),
        section(
            "weighting-days",
            "Weighting Days",
            _day("Weighting Day", rules.weighing, _WEIGHING) if rules.weighing else None,
        ),
        section(
            "fixing-days", "Fixing Days", _day("Fixing Day", rules.fixing, _FIXING) if rules.fixing else None
        ),
        *measures.tables(rules),
        *measures.sections("schedule", rules),
        _worked_year(rules, has_basket, year),
    )


def _rebalances(writer: Writer, rules: Schedule, has_basket: bool) -> tuple[Block, ...]:
    is_rebalanced = rules.rebalances or rules.reweights or rules.triggers
    may_meet = len(rules.rebalances) > 1 or bool(rules.triggers or rules.wait)
    reweights = rules.reweights or any(trigger.reweight_only for trigger in rules.triggers)
    return blocks(
        *_timings("Rebalance Day", rules.rebalances),
        *_timings("Reweighting Day", rules.reweights),
        *(_trigger(writer, trigger) for trigger in rules.triggers),
        _testing(rules) if rules.triggers else None,
        _reweighting(rules) if reweights and has_basket else None,
        _wait(rules.wait) if rules.wait else None,
        _phasing(rules.phase_days) if rules.phase_days > 1 else None,
        "A rebalance that is due on a day without a level moves to the next day that has one."
        + " Of two that then fall on one day, the one with the later Selection Day applies."
        * (has_basket and may_meet)
        if is_rebalanced
        else "After the Start Date, the Index is not rebalanced." * has_basket,
    )


def _testing(rules: Schedule) -> str:
    kinds = {trigger.reweight_only for trigger in rules.triggers}
    own = {"Weighting Day": rules.weighing, "Fixing Day": rules.fixing}
    unanchored = [name for name, timing in own.items() if timing and not _is_anchored(timing)]
    return sentences(
        "Such a condition is tested at each close after the Start Date, but not while a rebalance is pending "
        "or being phased in, nor if a value that it needs is missing.",
        "If several hold at once, a rebalance outranks a reweighting, and otherwise the first stated applies."
        if len(kinds) > 1
        else "If several hold at once, the first stated applies." * (len(rules.triggers) > 1),
        f"A {series(unanchored, 'or')} counts for such a rebalance only if it falls on or after the day on "
        "which the condition holds."
        if unanchored
        else None,
    )


def _reweighting(rules: Schedule) -> str:
    basis = "that day itself"
    if rules.weighing:
        basis = "its Weighting Day"
    elif rules.selection and _is_anchored(rules.selection):
        basis = "the day that would be its Selection Day"
    return (
        "On a Reweighting Day there is no selection. The securities of the last selection, less any that "
        f"have left the Index since, keep their order and are weighted anew with the data of {basis}. A "
        "spun-off company leaves. In all other respects the day is treated as a Rebalance Day, and a day "
        "that is both is a Rebalance Day."
    )


def _wait(wait: Wait) -> Provision:
    return provision(
        "A rebalance takes place only on a day on which the exchanges of all Index Components, and of all "
        "securities that are about to join them, are open for "
        f"{'a full session' if wait.full else 'trading'}. Otherwise it is postponed to the next Calculation "
        "Day on which they are.",
        origin=(wait.span,),
    )


def _phasing(days: int) -> Provision:
    return provision(
        f"Each rebalance is spread over {counted(days, 'Calculation Day')}, of which the Rebalance Day is "
        f"the first, as described in {see('rebalancing')}.",
        origin=("phase",),
    )


def _timings(name: str, timings: Sequence[Timing]) -> tuple[Block, ...]:
    if len(timings) == 1:
        return (provision(f"The {name} is {days.timing(timings[0])}", origin=(timings[0].span,)),)
    items = [provision(capital(days.timing(timing)), origin=(timing.span,)) for timing in timings]
    return blocks(f"Each of the following is a {name}:", listing(items)) if timings else ()


def _trigger(writer: Writer, trigger: Trigger) -> Provision:
    when = {0: "that day", 1: "the next Calculation Day"}.get(
        trigger.delay, f"the {ordinal(trigger.delay)} Calculation Day after it"
    )
    role = "supplies the data for the weights" if trigger.reweight_only else "is its Selection Day"
    return writer.provision(
        trigger,
        sentences(
            f"If, at the close of a Calculation Day, {writer.clause(trigger.condition)}, then {when} is a "
            f"{'Reweighting' if trigger.reweight_only else 'Rebalance'} Day.",
            f"The day on which the condition holds {role}." if writer.rules.selection else None,
        ),
    )


def _selection(rules: Schedule) -> tuple[Block, ...]:
    if not (rules.selection or rules.rebalances):
        return blocks("The Start Date is the first Selection Day.")
    own = "The Selection Day is the Rebalance Day itself, and moves with it if that day has no level."
    return blocks(
        _day("Selection Day", rules.selection) if rules.selection else own,
        sentences(
            "The schedule extends back before the Start Date, for every rule that refers to earlier "
            "Selection Days. The Index starts with the composition of the latest Selection Day on or before "
            "the Start Date; if there is none, the Start Date itself is used.",
            "Its weights are those of the latest Weighting Day from that Selection Day to the Start Date, or "
            "else of the Selection Day itself." * bool(rules.weighing),
        ),
    )


def _day(name: str, timing: Timing, purpose: str | None = None) -> Provision:
    link = f"Each rebalance uses the latest {name} on or before it."
    if _is_anchored(timing):
        link = "It does not move if the rebalance is postponed." * isinstance(timing.rule, Offset)
    return provision(sentences(f"The {name} is {days.timing(timing)}", link, purpose), origin=(timing.span,))


def _is_anchored(timing: Timing) -> bool:
    return any(isinstance(node, Anchor) and node.to != "start" for node in walk(timing))


def _worked_year(rules: Schedule, has_basket: bool, year: Sequence[ScheduledDates]) -> Section | None:
    if not year:
        return None
    shown = year if len(year) <= _MOST_ROWS else year[:12]
    columns = {
        "Selection Day": [dates.selection for dates in shown if has_basket],
        "Weighting Day": [dates.weighing for dates in shown] if rules.weighing else [],
        "Fixing Day": [dates.fixing for dates in shown if rules.fixing],
        "Rebalance Day": [None if dates.reweight_only else dates.rebalance for dates in shown],
        "Reweighting Day": [dates.rebalance if dates.reweight_only else None for dates in shown],
    }
    filled = {
        series(title for title in columns if columns[title] == column): column
        for column in columns.values()
        if any(column)
    }
    rows = zip(
        *([english.day(day) if day else "–" for day in column] for column in filled.values()), strict=True
    )
    which = "dates" if len(shown) == len(year) else f"first {len(shown)} of the {len(year)} dates"
    number = year[len(year) // 2].rebalance.year
    lead = (
        f"By way of illustration, these are the {which} that the rules give for {number}, before any "
        "postponement:"
    )
    return Section(
        "worked-year", f"The schedule in {number}", blocks(lead, table(list(filled), rows)), restates=True
    )
