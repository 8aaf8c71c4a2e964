"""What every rulebook must have."""

from dsl.checker.draft import Draft
from dsl.checker.report import Report
from dsl.source import Span
from dsl.syntax.tree import Document

LANGUAGE = 1

# The entry, the message if it is missing, and an example.
_ENTRIES = (
    (("index",), "there is no `index` block", 'index "Name" { currency USD; start 2020-01-02 at 100 }'),
    (("index", "currency"), "the index has no currency", "currency USD"),
    (("index", "start"), "the index has no start date", "start 2020-01-02 at 100"),
    (("schedule",), "there is no `schedule` block", "schedule { calculate on weekdays }"),
    (("schedule", "calculate"), "the schedule has no calculation days", "calculate on weekdays"),
)


def check_language(document: Document, report: Report, is_rulebook: bool) -> None:
    statement = next((one for one in document.statements if one.kind == "language"), None)
    if statement is None:
        if is_rulebook:
            message, remedy = (
                "the rulebook does not name its language",
                f"begin it with `language {LANGUAGE}`",
            )
            report.missing("language", message, remedy, Span(document.source, 0, 0))
    elif statement.parts[0].text != str(LANGUAGE):
        message = f"this version of idxlang reads language {LANGUAGE}, not {statement.parts[0].text}"
        report.error(message, f"install a newer idxlang, or write `language {LANGUAGE}`", statement.span)
    elif statement is not document.statements[0] and not document.diagnostics:
        report.error("`language` comes before every other statement", "move it to the top", statement.span)


def check_required(draft: Draft, report: Report, start: Span) -> None:
    for key, message, example in _ENTRIES:
        block = draft.get(key[0])
        if not draft.get(*key) and (block or len(key) == 1):
            report.missing(key[-1], message, f"add `{example}`", block.head.span if block else start)
    if not draft.keys_after("variant"):
        entry = "dividends all gross" if draft.get("selection") else "level = …"
        remedy = f'add `variant TR "Total Return" {{ {entry} }}`'
        report.missing("variant", "there is no variant to calculate", remedy, start)
