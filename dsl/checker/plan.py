"""The documents of a rulebook to its `Plan`."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial

from attrs import evolve

from dsl.checker import amendments, idle, prose
from dsl.checker.declarations import declare
from dsl.checker.draft import Draft, name_of
from dsl.checker.index import check_index, details_of
from dsl.checker.literals import currency_code
from dsl.checker.parameters import check_override_names
from dsl.checker.report import Report, checked
from dsl.checker.rules import check_rules
from dsl.checker.scope import Scope
from dsl.checker.tables import declare_columns
from dsl.plan.rulebook import Amendment, Index, Plan, Rules
from dsl.source import Span
from dsl.syntax.tree import Document, Phrase

LANGUAGE = 1
_STAND_IN_CURRENCY = "USD"  # lets checking go on where the rulebook's is missing or wrong

# What every rulebook needs: the entry, its keyword, the message and an example.
_REQUIRED = (
    (
        ("index",),
        "index",
        "there is no `index` block",
        'index "Name" { currency USD; start 2020-01-02 at 100 }',
    ),
    (("index", "currency"), "currency", "the index has no currency", "currency USD"),
    (("index", "start"), "start", "the index has no start date", "start 2020-01-02 at 100"),
    (("schedule",), "schedule", "there is no `schedule` block", "schedule { calculate on weekdays }"),
    (("schedule", "calculate"), "calculate", "the schedule has no calculation days", "calculate on weekdays"),
)


def check_plan(
    documents: Sequence[Document],
    overrides: Mapping[str, str],
    compile_input: Callable[[Phrase], Plan],
    report: Report,
) -> Plan:
    """Each document outranks those before it, and the last is the rulebook."""
    draft, rulebook = Draft(), documents[-1].source
    for document in documents:
        _check_language(document, report, required=document is documents[-1])
        draft = draft.with_layer(document.statements, report)
    _check_required(draft, report, Span(rulebook, 0, 0))
    stated = draft.get("index", "currency")
    currency = (report.attempt(currency_code, stated.parts[0]) if stated else None) or _STAND_IN_CURRENCY
    checker = _Checker(lambda one: Scope(one, rulebook, report, currency, overrides, compile_input, declare))
    plan = checker.plan(draft)
    return evolve(
        plan, sources=(rulebook, *(one.source for one in documents[:-1])), overrides=tuple(overrides.items())
    )


class _Checker:
    def __init__(self, new_scope: Callable[[Draft], Scope]) -> None:
        self._new_scope = new_scope
        self._scopes: list[Scope] = []

    def plan(self, draft: Draft) -> Plan:
        scope = self._scope(draft)
        report = scope.report
        index = report.attempt(check_index, scope)
        rules = self._rules(scope, index, Span(scope.rulebook, 0, len(scope.rulebook.text)))
        details = details_of(index, rules.variants if rules else ())
        sections = report.passing(partial(prose.check_section, scope, details), draft.under("section"))
        terms = report.passing(partial(prose.check_term, scope, details), draft.under("term"))
        amended = tuple(self._amendments(scope, index, rules))
        report.circumstance = ""
        declared = (
            one for each in self._scopes for one in each.draft.under("name") if one.kind == "parameter"
        )
        check_override_names(scope, {name_of(parameter).text for parameter in declared})
        if not report.failed:
            idle.warn_of_unused(self._scopes)
        return Plan(LANGUAGE, checked(index), checked(rules), amended, sections, terms, ())

    def _scope(self, draft: Draft) -> Scope:
        scope = self._new_scope(draft)
        declare_columns(scope)
        self._scopes.append(scope)
        return scope

    def _rules(self, scope: Scope, index: Index | None, span: Span) -> Rules | None:
        report = scope.report
        rules = report.attempt(check_rules, scope, span)
        inherited = [key for key in idle.idle_settings(scope) if key[0] == "schedule" or key[-1] in _OPTIONAL]
        if inherited and not report.failed:
            # The plan states only what has an effect.
            scope = self._scope(scope.draft.without(inherited))
            rules = report.attempt(check_rules, scope, span)
        notes = prose.check_notes(scope, details_of(index, rules.variants if rules else ()))
        if rules and index:
            idle.warn_of_doubtful(scope, rules)
            for scaling in filter(None, (variant.scaling for variant in rules.variants)):
                if scaling.on < index.start:
                    report.error(
                        f"there is no level to scale before the start on {index.start}",
                        "choose a later day",
                        scaling.span,
                    )
        return evolve(rules, notes=notes) if rules else None

    def _amendments(self, first: Scope, index: Index | None, rules: Rules | None) -> Iterator[Amendment]:
        scope, report = first, first.report
        for day, statement in amendments.dated_amendments(first, index):
            version, report.circumstance = statement.parts[0].text, ""
            if not amendments.is_allowed(first, statement):
                continue
            scope = self._scope(scope.draft.with_layer(statement.body, report))
            report.circumstance = f' (from amendment "{version}" on)'
            amended = self._rules(scope, index, statement.span)
            report.circumstance = ""
            if rules and amended and not report.failed:
                amendments.check_unchanged(scope, statement, rules, amended)
                if index and (amended_index := report.attempt(check_index, scope)) and amended_index != index:
                    report.error(
                        "an amendment cannot change a parameter of the `index` block",
                        "take it out",
                        statement.head.span,
                    )
                notes = prose.notes_on(
                    scope, details_of(index, rules.variants), statement, "governance", None
                )
                yield Amendment(version, day, amended, tuple(notes), span=statement.span)


_OPTIONAL = ("charge", "carry", "round shares", "round prices", "round fx", "round divisor")


def _check_language(document: Document, report: Report, required: bool) -> None:
    statement = next((one for one in document.statements if one.kind == "language"), None)
    if statement is None:
        if required:
            remedy = f"make `language {LANGUAGE}` its first line"
            report.missing(
                "language",
                "the rulebook does not say which language it is in",
                remedy,
                Span(document.source, 0, 0),
            )
    elif statement.parts[0].text != str(LANGUAGE):
        message = f"this version of idxlang reads language {LANGUAGE}, not {statement.parts[0].text}"
        report.error(message, f"install a newer idxlang, or write `language {LANGUAGE}`", statement.span)
    elif statement is not document.statements[0] and not document.diagnostics:
        report.error("`language` comes before every other statement", "move it to the top", statement.span)


def _check_required(draft: Draft, report: Report, start: Span) -> None:
    for key, keyword, message, example in _REQUIRED:
        block = draft.get(key[0])
        if not draft.get(*key) and (block or len(key) == 1):
            report.missing(keyword, message, f"add `{example}`", block.head.span if block else start)
    if not draft.keys_after("variant"):
        example = "dividends all gross" if draft.get("selection") else "level = …"
        report.missing(
            "variant",
            "there is no variant to calculate",
            f'add `variant TR "Total Return" {{ {example} }}`',
            start,
        )
