"""The compiler's diagnostics, placed in the editor's files."""

from collections.abc import Iterator

from lsprotocol import types

from dsl.diagnostics import Diagnostic
from dsl.source import Span
from idxlang.lsp.buffers import Buffer, same_file
from idxlang.lsp.desk import Desk
from idxlang.references import reached

_SEVERITIES = {"error": types.DiagnosticSeverity.Error, "warning": types.DiagnosticSeverity.Warning}


def problems(desk: Desk) -> dict[str, list[types.Diagnostic]]:
    """By file: every open one, and any other that has a fault."""
    found: dict[str, list[types.Diagnostic]] = {uri: [] for uri in desk.buffers}
    for buffer in desk.buffers.values():
        for uri, problem in _of(desk, buffer):
            if problem not in found.setdefault(uri, []):
                found[uri].append(problem)
    return found


def _of(desk: Desk, buffer: Buffer) -> Iterator[tuple[str, types.Diagnostic]]:
    rulebook, checked = desk.check(buffer)
    diagnostics = checked.diagnostics
    if rulebook is not buffer:
        # The compiler reads an include from disk, so until it is saved only its syntax can be checked.
        own = (one for one in diagnostics if one.span and buffer.holds(one.span.source))
        diagnostics = (*buffer.document.diagnostics, *own)
    for diagnostic in diagnostics:
        span = diagnostic.span or Span(buffer.source, 0, 0)
        if buffer.holds(span.source):
            yield buffer.uri, _problem(diagnostic, buffer.range(span))
            continue
        there = desk.location(span)
        yield buffer.uri, _from_elsewhere(buffer, diagnostic, span, there)
        if there.uri not in desk.buffers or desk.buffers[there.uri].holds(span.source):
            yield there.uri, _problem(diagnostic, there.range)


def _problem(diagnostic: Diagnostic, where: types.Range) -> types.Diagnostic:
    message = f"{diagnostic.message}\n{diagnostic.remedy}".strip()
    return types.Diagnostic(where, message, _SEVERITIES[diagnostic.severity], source="idx")


def _from_elsewhere(
    buffer: Buffer, diagnostic: Diagnostic, span: Span, there: types.Location
) -> types.Diagnostic:
    """On the statement that leads to the file with the fault."""
    leading = (
        statement.head.span
        for statement, other in reached(buffer.document, inputs=True)
        if same_file(other.source.path, span.source.path)
    )
    problem = _problem(diagnostic, buffer.range(next(leading, Span(buffer.source, 0, 0))))
    problem.message = f"in {span.source.name}, line {span.line}: {problem.message}"
    problem.related_information = [types.DiagnosticRelatedInformation(there, diagnostic.message)]
    return problem
