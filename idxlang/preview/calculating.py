"""Keeps the last two good saves calculated, on the data as it now is."""

import threading
from contextlib import suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Self

from idxlang.preview.board import Board
from idxlang.preview.view import Calculated, Comparison, Save, unexpected
from idxlang.preview.worker import Outcome, Worker

_DATA_POLL_SECONDS = 0.5


class Calculations:
    def __init__(self, data: Path, board: Board) -> None:
        self._data, self._board = data, board
        self._arrivals: SimpleQueue[Save] = SimpleQueue()
        self._saves: dict[Save, Outcome | None] = {}  # the latest first
        self._stamps, self._worker = _stamps(data), Worker(data)
        self._comparison = Comparison()
        self._closed = threading.Event()

    def __enter__(self) -> Self:
        threading.Thread(target=self._keep_up, daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        self._closed.set()
        self._worker.stop()

    def add(self, save: Save) -> None:
        self._arrivals.put(save)

    def _keep_up(self) -> None:
        while not self._closed.is_set():
            self._receive()
            if (stamps := _stamps(self._data)) != self._stamps:
                self._stamps, self._saves = stamps, dict.fromkeys(self._saves)
                self._worker.stop()
                self._post()
            if (save := self._next()) and not self._closed.is_set():
                if not self._worker.is_alive:
                    self._worker = Worker(self._data)
                self._saves[save] = self._worker.run(save.plan)
                self._post()

    def _receive(self) -> None:
        with suppress(Empty):
            while True:
                save = self._arrivals.get(timeout=0 if self._next() else _DATA_POLL_SECONDS)
                self._saves = {save: None, **self._saves}

    def _next(self) -> Save | None:
        return next((save for save, outcome in self._saves.items() if outcome is None), None)

    def _post(self) -> None:
        good: list[Calculated] = []
        for at, (save, outcome) in enumerate(self._saves.items()):
            if outcome is None:
                break
            if outcome.figures:
                good.append(Calculated(save, outcome.figures))
            if len(good) == 2:
                self._saves = dict(list(self._saves.items())[: at + 1])
                break
        tried, outcome = next(iter(self._saves.items()), (None, None))
        # Until some save calculates, the last good figures stay.
        latest, previous = [*good, None][:2] if good else (self._comparison.latest, self._comparison.previous)
        self._comparison = Comparison(
            tried if outcome else None, outcome.diagnostics if outcome else (), latest, previous
        )
        try:
            self._board.post(comparison=self._comparison)
        except Exception as error:
            self._board.post(comparison=Comparison(tried, (unexpected("drawing the results", error),)))


def _stamps(data: Path) -> dict[Path, tuple[int, int]]:
    """Of a workbook, or of a folder's tables. The rulebook may lie among them."""
    stamps = {}
    with suppress(OSError):
        for path in (data, *data.glob("[!.]*"), *data.glob("[!.]*/[!.]*")):
            if path.is_file() and ".idx" not in path.name:
                stamps[path] = (path.stat().st_mtime_ns, path.stat().st_size)
    return stamps
