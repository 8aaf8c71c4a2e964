"""Watches a rulebook's files, and makes the document of each save."""

import time
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from datetime import datetime
from functools import partial
from pathlib import Path

from attrs import evolve

import docgen
from dsl import compile_file
from dsl.diagnostics import IdxError
from idxlang.documents import worked_year
from idxlang.preview.board import Board
from idxlang.preview.view import Draft, Save, unexpected
from idxlang.references import reached, read_document

_POLL_SECONDS = 0.06
_PATIENCE_SECONDS = 0.2

Contents = list[tuple[Path | None, bytes]]


class Drafting:
    def __init__(self, book: Path, board: Board, on_save: Callable[[Save], None]) -> None:
        self._book, self._board, self._on_save = book, board, on_save
        self._shown: Contents = []
        self._good_contents: Contents = []
        self._draft = Draft()
        self._calendars = ThreadPoolExecutor(1)
        self._dates: Future[list[docgen.ScheduledDates]] | None = None  # those that the document still lacks

    def watch(self) -> None:
        """Compares contents, as times and inodes depend on how an editor saves."""
        before = self._shown
        while True:
            time.sleep(_POLL_SECONDS)
            now = self._contents()
            # Unchanged for one poll, so that a save in several steps is not taken for a broken file.
            if now == before != self._shown:
                self.refresh()
            elif self._dates and self._dates.done() and self._draft.good:
                self._attempt(partial(self._render, self._draft.good, self._dates))
            before = now

    def refresh(self) -> None:
        self._shown = self._contents()
        self._attempt(self._compile)

    def _contents(self) -> Contents:
        try:
            book = read_document(self._book)
        except IdxError:
            return []
        documents = [book, *(other for _, other in reached(book, inputs=True))]
        return [(document.source.path, document.source.content) for document in documents]

    def _attempt(self, step: Callable[[], Draft]) -> None:
        try:
            draft = step()
        except IdxError as error:
            draft = evolve(self._draft, diagnostics=error.diagnostics)
        except Exception as error:
            draft = evolve(self._draft, diagnostics=(unexpected("writing the guideline", error),))
        is_new = draft.good is not self._draft.good
        self._draft = draft
        self._board.post(draft=draft)
        if is_new and draft.good:
            self._on_save(draft.good)

    def _compile(self) -> Draft:
        plan, good = compile_file(self._book), self._draft.good
        # Mending a mistake by undoing it makes no new save to compare with.
        save = good if good and self._shown == self._good_contents else Save(datetime.now(), plan)
        dates = self._calendars.submit(worked_year, plan)
        wait([dates], _PATIENCE_SECONDS)
        draft = self._render(save, dates)
        self._good_contents = self._shown
        return evolve(draft, diagnostics=plan.warnings)

    def _render(self, save: Save, dates: Future[list[docgen.ScheduledDates]]) -> Draft:
        """An exchange's calendar can take seconds to load, so the worked year may follow later."""
        self._dates = None
        is_ready = dates.done()
        document = docgen.render(save.plan, "html", worked_year=dates.result() if is_ready else ())
        self._dates = None if is_ready else dates
        return evolve(self._draft, good=save, document=document)
