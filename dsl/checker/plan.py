"""The documents of a rulebook to its `Plan`."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import date
from functools import partial

from attrs import define, evolve, field

from dsl.checker import amendments, doubts, prose
from dsl.checker.declarations import declare
from dsl.checker.draft import Draft, name_of
from dsl.checker.examples.example import check_example, parameters_of
from dsl.checker.idle import idle_settings
from dsl.checker.index import check_index, details_of
from dsl.checker.literals import currency_code
from dsl.checker.parameters import check_override_names
from dsl.checker.report import Report, checked
from dsl.checker.required import LANGUAGE, check_language, check_required
from dsl.checker.rules import check_rules
from dsl.checker.scope import Scope
from dsl.checker.tables import declare_columns
from dsl.checker.variants import check_scaling_days
from dsl.plan.examples import Example
from dsl.plan.rulebook import Amendment, Index, Plan, Rules
from dsl.source import Source, Span
from dsl.syntax.tree import Document, Phrase, Statement

_STAND_IN_CURRENCY = "USD"  # lets checking go on where the rulebook's is missing or wrong


@define
class Checker:
    rulebook: Source
    overrides: Mapping[str, str]
    compile_input: Callable[[Phrase], Plan]
    report: Report
    pinned: tuple[Statement, ...] = ()  # an example's parameters, which outrank those of every amendment
    _scopes: list[Scope] = field(factory=list, init=False)
    _eras: dict[date, Scope] = field(factory=dict, init=False)  # by the day from which each applies

    def plan(self, documents: Sequence[Document]) -> Plan:
        """Each document outranks those before it, and the last is the rulebook's."""
        draft = self._merged(documents)
        sources = (self.rulebook, *(document.source for document in documents[:-1]))
        plan = self._without_examples(draft, sources)
        if self.overrides:
            return plan
        return evolve(
            plan, examples=self.report.passing(partial(self._example, draft, plan), draft.under("example"))
        )

    def _without_examples(self, draft: Draft, sources: tuple[Source, ...]) -> Plan:
        report, scope = self.report, self._scope(draft)
        self._eras[date.min] = scope
        index = report.attempt(check_index, scope)
        rules = self._rules(scope, index, Span(self.rulebook, 0, len(self.rulebook.text)))
        details = details_of(index, rules)
        sections = report.passing(partial(prose.check_section, scope, details), draft.under("section"))
        terms = report.passing(partial(prose.check_term, scope, details), draft.under("term"))
        amended = tuple(self._amendments(scope, index, rules))
        declared = (statement for each in self._scopes for statement in each.draft.under("name"))
        check_override_names(scope, {name_of(one).text for one in declared if one.kind == "parameter"})
        if not report.failed and not self.pinned:
            doubts.warn_of_unused(self._scopes)
        overrides = tuple(self.overrides.items())
        return Plan(LANGUAGE, checked(index), checked(rules), amended, sections, terms, sources, overrides)

    def _example(self, draft: Draft, plan: Plan, statement: Statement) -> Example:
        checker, own = self, None
        if pinned := parameters_of(self._scopes, statement):
            checker = evolve(self, pinned=pinned)
            with self.report.because(f' (in the example "{statement.parts[0].text}")', statement.span):
                own = checker._without_examples(draft, plan.sources)
        since = max(*checker._eras, plan.index.start)
        return evolve(
            check_example(checker._scope_on, details_of(plan.index, plan.rules), since, statement), plan=own
        )

    def _scope_on(self, day: date | None) -> Scope:
        return self._eras[max(since for since in self._eras if since <= (day or date.max))]

    def _merged(self, documents: Sequence[Document]) -> Draft:
        draft = Draft()
        for document in documents:
            check_language(document, self.report, document.source is self.rulebook)
            draft = draft.with_layer(document.statements, self.report)
        check_required(draft, self.report, Span(self.rulebook, 0, 0))
        return draft

    def _scope(self, draft: Draft) -> Scope:
        draft = draft.with_layer(self.pinned, self.report) if self.pinned else draft
        stated = draft.get("index", "currency")
        currency = (stated and self.report.attempt(currency_code, stated.parts[0])) or _STAND_IN_CURRENCY
        scope = Scope(
            draft, self.rulebook, self.report, currency, self.overrides, self.compile_input, declare
        )
        declare_columns(scope)
        # Other rulebooks come first, so that none is compiled from deep inside an expression.
        for other in filter(None, (statement.head.find("other_index") for statement in draft.under("name"))):
            self.report.attempt(self.compile_input, other.parts[0])
        self._scopes.append(scope)
        return scope

    def _rules(self, scope: Scope, index: Index | None, span: Span) -> Rules | None:
        rules = self.report.attempt(check_rules, scope, span)
        if (inherited := idle_settings(scope)) and not self.report.failed:
            scope = self._scope(scope.draft.without(inherited))
            rules = self.report.attempt(check_rules, scope, span)
        notes = prose.check_notes(scope, details_of(index, rules))
        if rules and index:
            check_scaling_days(scope, rules.variants, index.start)
        if rules and not self.report.failed:
            doubts.warn_of_doubts(scope, rules)
        return evolve(rules, notes=notes) if rules else None

    def _amendments(self, first: Scope, index: Index | None, rules: Rules | None) -> Iterator[Amendment]:
        draft, report = first.draft, self.report
        for day, statement in amendments.dated_amendments(first, index):
            if not amendments.is_allowed(first, statement):
                continue
            version, draft = statement.parts[0].text, draft.with_layer(statement.body, report)
            scope = self._eras[day] = self._scope(draft)
            with report.because(f' (under amendment "{version}")', statement.span):
                amended = self._rules(scope, index, statement.span)
            if index and rules and amended and not report.failed:
                amendments.check_unchanged(scope, statement, (index, rules), amended)
                notes = prose.notes_on(scope, details_of(index, rules), statement, "governance")
                yield Amendment(version, day, amended, tuple(notes), span=statement.span)
