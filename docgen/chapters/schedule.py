"""The chapter on when the index is calculated, selected and rebalanced."""

from collections.abc import Sequence

from docgen.chapters.measures import Measures
from docgen.dates import ScheduledDates
from docgen.marks import see
from docgen.outline import Block, Provision, Section, blocks, listing, provision, section, table
from docgen.wording import days, english
from docgen.wording.english import capital, counted, sentences
from docgen.wording.writer import Writer
from dsl.plan.node import walk
from dsl.plan.schedule import Anchor, Offset, Schedule, Timing, Trigger

_MOST_ROWS = 27  # every other week


def schedule(writer: Writer, measures: Measures, year: Sequence[ScheduledDates]) -> Section | None:
    rules = writer.rules.schedule
    has_basket = writer.rules.selection is not None
    calendar = f"The Index is calculated on every {days.calendar(writer, rules.calendar)}. Each such day is a Calculation Day."
    return section(
        "schedule",
        "Schedule",
        section(
            "calendar",
            "Calculation Days",
            provision(calendar, origin=(rules.calendar.span, "calculate")),
            *(provision(days.holidays(rule), origin=(rule.span,)) for rule in rules.holidays),
        ),
        section("rebalance-days", "Rebalance Days", *_rebalances(writer, rules, has_basket)),
        section(
            "selection-days", "Selection Days", *(_selection(rules) if has_basket or rules.selection else ())
        ),
        section("weighting-days", "Weighting Days", rules.weighing and _weighing(rules.weighing)),
        section("fixing-days", "Fixing Days", rules.fixing and _fixing(rules.fixing)),
        *measures.tables(rules),
        *measures.sections("schedule", rules),
        _worked_year(rules, year),
    )


def _rebalances(writer: Writer, rules: Schedule, has_basket: bool) -> tuple[Block, ...]:
    if not (rules.rebalances or rules.reweights or rules.triggers):
        return blocks("After the Start Date, the Index is not rebalanced." if has_basket else None)
    reweights = rules.reweights or any(trigger.reweight_only for trigger in rules.triggers)
    wait = rules.wait and provision(
        "A rebalance takes place only on a day on which the exchanges of all Index Components, and of all "
        f"securities that are about to join them, are open for {'a full session' if rules.wait.full else 'trading'}. "
        "If the scheduled day is not such a day, the rebalance moves to the next Calculation Day that is.",
        origin=(rules.wait.span,),
    )
    phasing = provision(
        f"Each rebalance is spread over {counted(rules.phase_days, 'Calculation Day')}, of which the Rebalance "
        f"Day is the first, as described in {see('rebalancing')}.",
        origin=("phase",),
    )
    return blocks(
        *_timings("Rebalance Day", rules.rebalances),
        *_timings("Reweighting Day", rules.reweights),
        *(_trigger(writer, trigger) for trigger in rules.triggers),
        "On a Reweighting Day there is no selection: the current Index Components are weighted anew, in the "
        "order that the last selection gave them. In all other respects it is treated as a Rebalance Day."
        if reweights and has_basket
        else None,
        wait,
        phasing if rules.phase_days > 1 else None,
        "A rebalance that is due on a day without a level moves to the next day that has one.",
    )


def _timings(name: str, timings: Sequence[Timing]) -> tuple[Block, ...]:
    if len(timings) == 1:
        return (provision(f"The {name} is {days.timing(timings[0])}", origin=(timings[0].span,)),)
    items = [provision(capital(days.timing(timing)), origin=(timing.span,)) for timing in timings]
    return blocks(f"Each of the following is a {name}:", listing(items)) if timings else ()


def _trigger(writer: Writer, trigger: Trigger) -> Provision:
    kind = "Reweighting Day" if trigger.reweight_only else "Rebalance Day"
    outcome = f"that day is a {kind}"
    if trigger.delay:
        outcome = f"the day {counted(trigger.delay, 'Calculation Day')} later is a {kind}"
    basis = " The day of the test serves as its Selection Day." * (writer.rules.selection is not None)
    return writer.provision(
        trigger,
        f"At the close of each Calculation Day, it is tested whether {writer.clause(trigger.condition)}. If so, "
        f"{outcome}.{basis} A test that lacks a value which it needs has no effect.",
    )


def _selection(rules: Schedule) -> tuple[Block, ...]:
    timing = rules.selection
    start = (
        "The Index starts with the composition of the latest Selection Day on or before the Start Date; for "
        "this purpose the schedule extends back in time. If there is none, the Start Date is its own Selection Day."
    )
    if timing is None:
        own = "The Selection Day is the Rebalance Day itself, and moves with a rebalance that is put off for want of a level."
        return blocks(own if rules.rebalances else None, start)
    if any(isinstance(node, Anchor) and node.to == "rebalance" for node in walk(timing)):
        link = _scheduled(timing)
    else:
        link = "Each rebalance uses the latest Selection Day on or before it."
    return blocks(
        provision(sentences(f"The Selection Day is {days.timing(timing)}", link), origin=(timing.span,)),
        start,
    )


def _scheduled(timing: Timing) -> str | None:
    if not isinstance(timing.rule, Offset):
        return None
    return (
        "The scheduled Rebalance Day is the one that the calendar gives, after any move to a Calculation Day "
        "and before any other postponement."
    )


def _weighing(timing: Timing) -> Provision:
    text = (
        f"The data that sets the Target Weights is that of the Weighting Day, which is {days.timing(timing)}"
    )
    return provision(text, origin=(timing.span,))


def _fixing(timing: Timing) -> Provision:
    return provision(
        f"The new Index Shares are fixed on the prices of the Fixing Day, which is {days.timing(timing)} The "
        "Start Date has no Fixing Day.",
        origin=(timing.span,),
    )


def _worked_year(rules: Schedule, year: Sequence[ScheduledDates]) -> Section | None:
    if not year:
        return None
    shown = year if len(year) <= _MOST_ROWS else year[:12]
    columns = {
        "Selection Day": [dates.selection for dates in shown],
        "Weighting Day": [dates.weighing for dates in shown if rules.weighing],
        "Fixing Day": [dates.fixing for dates in shown if rules.fixing],
        "Rebalance Day": [None if dates.reweight_only else dates.rebalance for dates in shown],
        "Reweighting Day": [dates.rebalance if dates.reweight_only else None for dates in shown],
    }
    filled = {title: column for title, column in columns.items() if any(column)}
    rows = zip(
        *([english.day(day) if day else "–" for day in column] for column in filled.values()), strict=True
    )
    which = "dates" if len(shown) == len(year) else f"first {len(shown)} of the {len(year)} dates"
    number = year[len(year) // 2].rebalance.year
    lead = f"By way of illustration, these are the {which} that the rules give for {number}, before any postponement:"
    return Section(
        "worked-year", f"The schedule in {number}", blocks(lead, table(list(filled), rows)), restates=True
    )
