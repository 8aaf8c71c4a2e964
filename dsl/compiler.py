"""Rulebook text to a `Plan`: read the files, parse each, then check them together."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from attrs import evolve

from dsl import files, limits
from dsl.checker.plan import Checker
from dsl.checker.report import Report
from dsl.decoding import plain_lines
from dsl.diagnostics import Diagnostic, IdxError, fault
from dsl.plan.rulebook import Plan
from dsl.source import Source
from dsl.syntax import Document, Phrase, parse
from dsl.wording import chain

LIBRARY = Path(__file__).parents[1] / "rulebooks"
DEFAULTS = "common/defaults.idx"


def compile_file(
    path: Path, *, library: Path | None = None, overrides: Mapping[str, str] | None = None
) -> Plan:
    """Raises `IdxError` with every error and warning. `overrides` gives parameters new values, as written."""
    source, warnings = files.read(files.File(path, path.name, _label(path, path.name)))
    return _Compiler(library or LIBRARY).compile(source, warnings, overrides or {}, ())


def compile_text(
    text: str,
    *,
    name: str = "rulebook.idx",
    path: Path | None = None,
    library: Path | None = None,
    overrides: Mapping[str, str] | None = None,
) -> Plan:
    """As `compile_file`. `path` is where the text would be saved, for finding the files beside it."""
    content = text.encode(errors="replace")
    files.check_size(content, name)
    source = Source(name, plain_lines(content.decode()), content, path)
    return _Compiler(library or LIBRARY).compile(source, [], overrides or {}, ())


def _label(path: Path, name: str) -> str:
    return name if path.is_absolute() else path.as_posix()


class _Compiler:
    def __init__(self, library: Path) -> None:
        self._library = library
        self._inputs: dict[Path, Plan | IdxError] = {}

    def compile(
        self,
        source: Source,
        warnings: Sequence[Diagnostic],
        overrides: Mapping[str, str],
        users: tuple[Source, ...],
    ) -> Plan:
        """`users` are the rulebooks that wait for this one as an input."""
        report, defaults = Report(), files.bundled(self._library, DEFAULTS)
        report.add(*warnings)
        seen = {defaults.path.resolve()}
        documents = [
            *self._documents(files.read(defaults)[0], report, seen, ()),
            *self._documents(source, report, seen, ()),
        ]
        checker = Checker(
            source, overrides, lambda reference: self._input(reference, (*users, source)), report
        )
        plan = report.attempt(checker.plan, documents)
        diagnostics = _in_order(report.diagnostics, [source, *(document.source for document in documents)])
        if report.failed:
            raise IdxError(*diagnostics)
        if plan is None:
            raise fault(f"{DEFAULTS} of the library leaves out a required rule", "restore the bundled file")
        return evolve(plan, warnings=diagnostics)

    def _documents(
        self, source: Source, report: Report, seen: set[Path], outer: tuple[Source, ...]
    ) -> Iterator[Document]:
        """A file's includes, each once, and then the file."""
        document = parse(source)
        report.add_document(document)
        for reference in (
            statement.parts[0] for statement in document.statements if statement.kind == "include"
        ):
            try:
                file = files.find(reference, self._library, "")
                _check_chain(file, (*outer, source), reference, "includes")
                if file.path.resolve() not in seen:
                    seen.add(file.path.resolve())
                    if len(seen) > limits.FILES:
                        raise fault(
                            f"there are more than {limits.FILES} includes", "join some", reference.span
                        )
                    included, warnings = files.read(file, reference.span)
                    report.add(*warnings)
                    yield from self._documents(included, report, seen, (*outer, source))
            except IdxError as error:
                report.add(*error.diagnostics)
                report.incomplete = True
        report.incomplete |= report.may_hide_keyword("include")
        yield document

    def _input(self, reference: Phrase, users: tuple[Source, ...]) -> Plan:
        file = files.find(reference, self._library, "", "gallery")
        _check_chain(file, users, reference, "inputs")
        key = file.path.resolve()
        if key not in self._inputs:
            try:
                self._inputs[key] = self.compile(
                    *files.read(evolve(file, name=file.path.name), reference.span), {}, users
                )
            except IdxError as error:
                self._inputs[key] = IdxError(*(one for one in error.diagnostics if one.severity == "error"))
        if isinstance(result := self._inputs[key], IdxError):
            raise IdxError(*result.diagnostics)
        return result


def _check_chain(file: files.File, outer: tuple[Source, ...], reference: Phrase, what: str) -> None:
    names = chain([*(source.shown for source in outer), file.label])
    if any(source.path and source.path.resolve() == file.path.resolve() for source in outer):
        raise fault(f"these {what} go round in a circle: {names}", "take one of them out", reference.span)
    if len(outer) > limits.FILE_DEPTH:
        raise fault(
            f"these {what} are more than {limits.FILE_DEPTH} deep: {names}",
            "shorten the chain",
            reference.span,
        )


def _in_order(diagnostics: list[Diagnostic], sources: list[Source]) -> tuple[Diagnostic, ...]:
    """By file, the rulebook first, and by place in the file."""
    sources = [*sources, *(diagnostic.span.source for diagnostic in diagnostics if diagnostic.span)]
    diagnostics.sort(
        key=lambda one: (sources.index(one.span.source), one.span.start) if one.span else (-1, 0)
    )
    errors = [at for at, diagnostic in enumerate(diagnostics) if diagnostic.severity == "error"]
    if len(errors) <= limits.ERRORS:
        return tuple(diagnostics)
    more = Diagnostic(f"there are more than {limits.ERRORS} errors", "mend these first, and check again")
    return (*diagnostics[: errors[limits.ERRORS]], more)
