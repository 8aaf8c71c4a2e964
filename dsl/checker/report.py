"""Collects what is wrong, so that one pass finds it all and nothing is said twice."""

from collections.abc import Callable, Iterable
from typing import ParamSpec, TypeVar

from attrs import evolve

from dsl.diagnostics import Diagnostic, IdxError, closest, warning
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
        self.incomplete = False  # a file, or the end of one, could not be read
        self.circumstance = ""  # added to new messages, such as "after amendment 1.1"

    @property
    def diagnostics(self) -> list[Diagnostic]:
        return list(self._found.values())

    @property
    def failed(self) -> bool:
        return any(diagnostic.severity == "error" for diagnostic in self._found.values())

    def add(self, *diagnostics: Diagnostic) -> None:
        for diagnostic in diagnostics:
            worded = evolve(diagnostic, message=diagnostic.message + self.circumstance)
            self._found.setdefault((diagnostic.message, diagnostic.span), worded)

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
        return self.incomplete or any(closest(keyword, self._unread) for keyword in keywords)

    def attempt(
        self, check: Callable[Arguments, Result], *arguments: Arguments.args, **options: Arguments.kwargs
    ) -> Result | None:
        try:
            return check(*arguments, **options)
        except IdxError as error:
            self.add(*error.diagnostics)
            return None

    def passing(self, check: Callable[[Item], Result], items: Iterable[Item]) -> tuple[Result, ...]:
        """The results for those items that pass."""
        return tuple(result for item in items if (result := self.attempt(check, item)) is not None)


def each(check: Callable[[Item], Result], items: Iterable[Item]) -> tuple[Result, ...]:
    """The results for all items, or the errors of all."""
    results, errors = [], []
    for item in items:
        try:
            results.append(check(item))
        except IdxError as error:
            errors.append(error)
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
