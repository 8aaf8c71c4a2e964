"""The changes between two rulebooks, as running text."""

from collections.abc import Iterator

from docgen.chapters.examples import worked_example
from docgen.comparison import Version, differences, section_changes, sentence_changes
from docgen.guideline import cover, versions
from docgen.marks import verbatim
from docgen.outline import as_text
from docgen.wording.english import day
from docgen.wording.prose import prose
from dsl.plan.declarations import IndexInput
from dsl.plan.rulebook import Plan


def changes_between(old: Plan, new: Plan) -> list[str]:
    before, after = versions(old), versions(new)
    was, now = (
        [*filter(None, [", ".join(each.details)]), *each.notices] for each in (cover(old), cover(new))
    )
    found = [f"Cover: {change}" for change in sentence_changes(was, now)]
    found += _through_time(old, new, before, after)
    was, now = _terms(old, before[-1]), _terms(new, after[-1])
    found += (f"Definitions: {change}" for change in sentence_changes(was, now))
    was, now = _amendments(old, before[-1]), _amendments(new, after[-1])
    found += (f"Version history: {change}" for change in sentence_changes(was, now))
    return [*found, *_examples(old, new), *_other_indices(old, new)]


def _through_time(old: Plan, new: Plan, before: list[Version], after: list[Version]) -> Iterator[str]:
    """Compares the rules of each period in which neither rulebook is amended."""
    dates = sorted({amendment.effective for plan in (old, new) for amendment in plan.amendments})
    periods = [differences(before[0], after[0])]
    for start in dates:
        first, second = (sum(each.effective <= start for each in plan.amendments) for plan in (old, new))
        periods.append(differences(before[first], after[second]))
    for place, changed in enumerate(periods):
        for change in (each for each in changed if not place or each not in periods[place - 1]):
            limits = [f"from {day(dates[place - 1])}"] if place else []
            later = zip(dates[place:], periods[place + 1 :], strict=True)
            limits += [f"before {day(end)}" for end, period in later if change not in period][:1]
            yield f"{change} This applies {' and '.join(limits)}." if limits else change


def _terms(plan: Plan, version: Version) -> list[str]:
    return sorted(
        verbatim(f"{each.term}: {as_text(prose(version.writer, each.prose))}") for each in plan.terms
    )


def _amendments(plan: Plan, version: Version) -> list[str]:
    return [
        verbatim(" ".join([
            f"Version {each.version} takes effect on {day(each.effective)}.",
            *(as_text(prose(version.writer, note.prose)) for note in each.notes),
        ]))
        for each in plan.amendments
    ]  # fmt: skip


def _examples(old: Plan, new: Plan) -> Iterator[str]:
    before, after = (
        {each.title: worked_example(plan, each) for each in plan.examples} for plan in (old, new)
    )
    for title in after | before:
        name = f"example “{verbatim(title)}”"
        if title in before and title in after:
            yield from (f"In the {name}: {each}" for each in section_changes(before[title], after[title]))
        else:
            yield f"The {name} is {'added' if title in after else 'deleted'}."


def _other_indices(old: Plan, new: Plan) -> Iterator[str]:
    """A change in the rules of an index that is an input changes this one too."""
    before, after = (
        {
            each.name: each.plan
            for rules in plan.all_rules
            for each in rules.inputs
            if isinstance(each, IndexInput)
        }
        for plan in (old, new)
    )
    for name, plan in after.items():
        if name in before:
            yield from (
                f"In the {verbatim(plan.index.name)}: {each}" for each in changes_between(before[name], plan)
            )
