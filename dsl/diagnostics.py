"""What is wrong with a rulebook or its data, where, and what to do about it."""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import Literal

from attrs import frozen

from dsl.source import Span

EXCERPT_WIDTH = 110


@frozen
class Diagnostic:
    message: str
    remedy: str
    span: Span | None = None  # the rule at fault
    place: str | None = None  # the data at fault, such as "prices.csv, row 12"
    severity: Literal["error", "warning"] = "error"
    topic: str = ""  # warnings with one topic, such as "stale prices", are reported together

    def __str__(self) -> str:
        lines = [f"{self.severity}: {self.message}"]
        if self.place:
            lines.append(f"  --> {self.place}")
        if self.span:
            lines += _excerpt(self.span, self.remedy)
        elif self.remedy:
            lines.append(f"  {self.remedy}")
        return "\n".join(lines)

    def as_json(self) -> dict[str, str | int | None]:
        return {
            "severity": self.severity,
            "message": self.message,
            "remedy": self.remedy,
            "file": self.span.source.name if self.span else None,
            "line": self.span.line if self.span else None,
            "column": self.span.column if self.span else None,
            "data": self.place,
            "topic": self.topic or None,
        }


class IdxError(Exception):
    """A fault in a rulebook or its data. `diagnostics` holds everything that was found."""

    def __init__(self, *diagnostics: Diagnostic) -> None:
        super().__init__(*diagnostics)
        self.diagnostics = diagnostics

    def __str__(self) -> str:
        return "\n\n".join(map(str, self.diagnostics))


def fault(message: str, remedy: str, span: Span | None = None, place: str | None = None) -> IdxError:
    return IdxError(Diagnostic(message, remedy, span, place))


def warning(
    topic: str, message: str, remedy: str, span: Span | None = None, place: str | None = None
) -> Diagnostic:
    return Diagnostic(message, remedy, span, place, "warning", topic)


def closest(word: str, known: Iterable[str], cutoff: float = 0.7) -> str | None:
    by_lower_case = {name.lower(): name for name in sorted(known)}
    matches = get_close_matches(word.lower()[:100], by_lower_case, n=1, cutoff=cutoff)
    return by_lower_case[matches[0]] if matches else None


def did_you_mean(word: str, known: Iterable[str]) -> str | None:
    match = closest(word, known)
    return f"did you mean `{match}`?" if match else None


def _excerpt(span: Span, remedy: str) -> list[str]:
    text, offset = span.line_text.replace("\t", " "), span.column - 1
    if offset > EXCERPT_WIDTH - 20:
        text, offset = "…" + text[offset - 40 :], 41
    if len(text) > EXCERPT_WIDTH:
        text = text[:EXCERPT_WIDTH] + "…"
    carets = " " * offset + "^" * max(1, min(span.end - span.start, len(text) - offset))
    margin = " " * len(str(span.line))
    lines = [
        f"{margin}--> {span.source.shown}:{span.line}:{span.column}",
        f"{margin} |",
        f"{span.line} | {text}",
    ]
    if len(carets) + len(remedy) <= EXCERPT_WIDTH:
        return [*lines, f"{margin} | {carets} {remedy}".rstrip()]
    return [*lines, f"{margin} | {carets}", f"{margin} = {remedy}"]
