"""One file, sheet or DataFrame that holds a table or a part of one."""

from pathlib import Path
from typing import Any

from attrs import frozen

from dsl.diagnostics import IdxError, fault
from interpreter.data.journal import Journal
from interpreter.data.layouts import Layout
from interpreter.data.settings import Options


@frozen(eq=False)
class Source:
    label: str  # as messages name it: "prices/ABC.csv"
    content: Path | Any  # or a DataFrame
    layout: Layout
    options: Options
    journal: Journal
    settings: str | None  # where the user can state things, if anywhere
    stem: str | None = None  # the name of a file in a table's folder, which may be an id

    def place(self, row: int) -> str:
        return f"{self.label}, row {row}"

    def fault(self, message: str, remedy: str, row: int | None = None) -> IdxError:
        return fault(message, remedy, place=self.label if row is None else self.place(row))

    def or_state(self, *settings: str) -> str:
        """The end of a remedy."""
        choices = " or ".join(f"`{setting}`" for setting in settings)
        return f", or state {choices} under [{self.layout.table}] in {self.settings}" if self.settings else ""

    def note(self, **facts: object) -> None:
        self.journal.note(self.layout.table, self.label, **facts)
