"""Collects what is wrong, so that one pass finds it all and nothing is said twice."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import ParamSpec, TypeVar

from attrs import evolve

from dsl import limits
from dsl.diagnostics import Diagnostic, IdxError, closest, fault, warning
from dsl.source import Span
from dsl.syntax.tree import BROKEN, Document

Arguments = ParamSpec("Arguments")
Item = TypeVar("Item")
Result = TypeVar("Result")
Other = TypeVar("Other")


class Report:
    def __init__(self) -> None:
        self._found: dict[tuple[str, Span | None], Diagnostic] = {}
        self._unread: set[str] = set()  # the words of statements that could not be read
        self._said_once: dict[str, str] = {}  # each message with its remedy
        self._errors = 0
        self.incomplete = False  # a file, or the end of one, could not be read
        self._cause: tuple[str, Span] | None = None

    @property
    def diagnostics(self) -> list[Diagnostic]:
        return list(self._found.values())

    @property
    def failed(self) -> bool:
        return self._errors > 0

    def add(self, *diagnostics: Diagnostic) -> None:
        for diagnostic in diagnostics:
            key = (diagnostic.message, None if diagnostic.message in self._said_once else diagnostic.span)
            if key not in self._found:
                self._found[key] = self._with_cause(diagnostic)
                self._errors += diagnostic.severity == "error"
            elif _is_above(diagnostic.span, self._found[key].span):
                self._found[key] = self._with_cause(diagnostic)

    def once(self, message: str, remedy: Callable[[], str], span: Span) -> IdxError:
        """An error that is reported at the first of its places alone."""
        if message not in self._said_once:
            self._said_once[message] = remedy()
        return fault(message, self._said_once[message], span)

    @contextmanager
    def because(self, words: str, cause: Span) -> Iterator[None]:
        """Adds the words to what is newly found outside the statement that causes it."""
        outer, self._cause = self._cause, self._cause or (words, cause)
        try:
            yield
        finally:
            self._cause = outer

    def _with_cause(self, diagnostic: Diagnostic) -> Diagnostic:
        if self._cause is None or diagnostic.span is None:
            return diagnostic
        (words, cause), span = self._cause, diagnostic.span
        inside = span.source is cause.source and cause.start <= span.start <= cause.end
        return diagnostic if inside else evolve(diagnostic, message=diagnostic.message + words)

    def add_document(self, document: Document) -> None:
        self.add(*document.diagnostics)
        self.incomplete |= not document.complete
        for broken in (statement for statement in document.walk() if statement.kind == BROKEN):
            tokens = (token for statement in broken.walk() for token in statement.head.walk())
            self._unread |= {token.text for token in tokens if token.kind in ("name", "keyword")}

    def error(self, message: str, remedy: str, span: Span) -> None:
        self.add(Diagnostic(message, remedy, span))

    def warn(self, topic: str, message: str, remedy: str, span: Span) -> None:
        self.add(warning(topic, message, remedy, span))

    def missing(self, keyword: str, message: str, remedy: str, span: Span) -> None:
        if not self.may_hide_keyword(keyword):
            self.error(message, remedy, span)

    def may_hide(self, name: str) -> bool:
        """Whether text that could not be read may declare the name."""
        return self.incomplete or name in self._unread

    def may_hide_keyword(self, *keywords: str) -> bool:
        return self.incomplete or any(closest(keyword, self._unread, 0.75) for keyword in keywords)

    def attempt(
        self, check: Callable[Arguments, Result], *arguments: Arguments.args, **options: Arguments.kwargs
    ) -> Result | None:
        if self._errors > limits.ERRORS:
            return None
        try:
            return check(*arguments, **options)
        except IdxError as error:
            self.add(*error.diagnostics)
            return None

    def passing(self, check: Callable[[Item], Result], items: Iterable[Item]) -> tuple[Result, ...]:
        """The results for those items that pass."""
        return tuple(result for item in items if (result := self.attempt(check, item)) is not None)


def _is_above(span: Span | None, other: Span | None) -> bool:
    return bool(span and other and span.source is other.source and span.start < other.start)


def each(check: Callable[[Item], Result], items: Iterable[Item]) -> tuple[Result, ...]:
    """The results for all items, or the errors of all."""
    results, errors = [], []
    for item in items:
        try:
            results.append(check(item))
        except IdxError as error:
            errors.append(error)
            if len(errors) > limits.ERRORS:
                break
    if errors:
        raise IdxError(*(diagnostic for error in errors for diagnostic in error.diagnostics))
    return tuple(results)


def both(first: Callable[[], Result], second: Callable[[], Other]) -> tuple[Result, Other]:
    try:
        result = first()
    except IdxError as error:
        try:
            second()
        except IdxError as other:
            raise IdxError(*error.diagnostics, *other.diagnostics) from None
        raise
    return result, second()


def checked(result: Result | None) -> Result:
    """The result of an earlier attempt, which must have passed."""
    if result is None:
        raise IdxError
    return result
