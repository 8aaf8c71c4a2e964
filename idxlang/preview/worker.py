"""The process that calculates. In the preview's own, a long run would hold up the document."""

import multiprocessing
import signal
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from multiprocessing.connection import Connection
from pathlib import Path

from attrs import frozen

from dsl.diagnostics import Diagnostic, IdxError
from dsl.plan.rulebook import Plan
from idxlang.preview.figures import Figures, figures_of
from idxlang.preview.view import unexpected
from interpreter.data import Dataset, open_data
from interpreter.run import Calculator


@frozen
class Outcome:
    figures: Figures | None
    diagnostics: tuple[Diagnostic, ...]


class Worker:
    """Reads the data once, so changed data needs a new worker."""

    def __init__(self, data: Path) -> None:
        context = multiprocessing.get_context("spawn")
        self._pipe, theirs = context.Pipe()
        self._process = context.Process(target=_work, args=(data, theirs), daemon=True)
        self._process.start()
        theirs.close()

    @property
    def is_alive(self) -> bool:
        return self._process.is_alive()

    def run(self, plan: Plan) -> Outcome:
        try:
            self._pipe.send(plan)
            outcome: Outcome = self._pipe.recv()
        except (EOFError, OSError):
            self.stop()
            lost = Diagnostic("the calculation was ended from outside", "it may have run out of memory")
            return Outcome(None, (lost,))
        return outcome

    def stop(self) -> None:
        self._process.terminate()
        self._process.join()


def _work(folder: Path, pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the preview, which then ends this process
    data = cache(partial(open_data, folder))
    with suppress(EOFError, OSError):
        while True:
            pipe.send(_outcome(pipe.recv(), data))


def _outcome(plan: Plan, data: Callable[[], Dataset]) -> Outcome:
    try:
        run = Calculator(data()).run(plan)
        return Outcome(figures_of(run), tuple(run.warnings))
    except IdxError as error:
        return Outcome(None, error.diagnostics)
    except Exception as error:
        return Outcome(None, (unexpected("calculating", error),))
