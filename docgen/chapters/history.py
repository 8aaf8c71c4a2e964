"""The version history: what each amendment changed, in enough detail to calculate the earlier levels."""

from collections.abc import Sequence

from docgen.comparison import Revision, Version, parameter_changes, revisions
from docgen.marks import clean, see, verbatim, without_readings
from docgen.outline import Formula, Provision, Section, Table, descend, listing, provision, reword, section
from docgen.wording.english import day
from docgen.wording.prose import prose
from dsl.plan.rulebook import Amendment, Plan


def history(plan: Plan, versions: Sequence[Version]) -> Section | None:
    opening = (
        "The other sections state the rules as last amended. Earlier levels follow the rules that were in "
        "force at the time, and are not recalculated."
    )
    if plan.rules.selection:
        opening += " A composition follows the rules in force on its scheduled Rebalance Day."
    current = {part.label for part in descend(versions[-1].chapters) if isinstance(part, Section)}
    amendments = zip(plan.amendments, versions, versions[1:], strict=False)
    return section(
        "history", "Version history", opening, *(_amendment(*each, current) for each in amendments)
    )


def _amendment(amendment: Amendment, before: Version, after: Version, current: set[str]) -> Section | None:
    changes: list[Provision | str] = [
        *parameter_changes(before.writer, after.writer),
        *(_revision(revision, current) for revision in revisions(before, after)),
    ]
    return section(
        f"amendment-{amendment.effective}-{clean(amendment.version)}",
        f"Version {clean(amendment.version)}",
        *(block for note in amendment.notes for block in prose(after.writer, note.prose)),
        f"With effect from {day(amendment.effective)}" + (":" if changes else ", no rule changes."),
        listing(changes) if changes else None,
    )


def _revision(revision: Revision, current: set[str]) -> Provision:
    """A small change is quoted. After any other, the earlier text is reproduced whole."""
    part = revision.new or revision.old
    assert part
    name = f"{see(part.label)} ({verbatim(part.title)})"
    if part.label not in current:
        name = f"The section “{verbatim(part.title)}”"
    if revision.old is None:
        return provision(f"{name} is added.")
    earlier = [
        reword(block, without_readings) for block in revision.old.blocks if not isinstance(block, Section)
    ]
    is_prose = not any(isinstance(block, Formula | Table) for block in descend(earlier))
    if revision.new and is_prose and len(revision.changes) == 1 and "” becomes “" in revision.changes[0]:
        return provision(f"{name}: {revision.changes[0]}")
    if not earlier:
        return provision(f"{name}: {' '.join(revision.changes)}")
    return provision(f"{name} is {'revised' if revision.new else 'deleted'}. Until then, it read:", *earlier)
