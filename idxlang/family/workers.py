"""Where the calculations happen: in this process, on this machine's cores, or on a Dask cluster."""

import pickle
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from multiprocessing import get_context
from typing import TypeVar

from dsl.diagnostics import IdxError, fault
from dsl.plan.rulebook import Plan
from interpreter.data.model import MarketData
from interpreter.run import Calculator, Run

Product = TypeVar("Product")
# Turns a run into something small enough to send back. It must be picklable.
Harvest = Callable[[Run], Product]

_calculator: Calculator  # of a worker process


def calculate(calculator: Calculator, plan: Plan, harvest: Harvest[Product]) -> Product | IdxError:
    """A fault is returned, so that one rulebook does not stop the others."""
    try:
        return harvest(calculator.run(plan))
    except IdxError as error:
        return error


def in_this_process(
    plans: Sequence[Plan], harvest: Harvest[Product], data: MarketData, to: int | None
) -> Iterator[tuple[int, Product | IdxError]]:
    calculator = Calculator(data, to)
    for number, plan in enumerate(plans):
        yield number, calculate(calculator, plan, harvest)


def on_cores(
    plans: Sequence[Plan], harvest: Harvest[Product], data: MarketData, to: int | None, cores: int
) -> Iterator[tuple[int, Product | IdxError]]:
    # Spawned on every system: forking is unsafe once the readers have started threads.
    pool = ProcessPoolExecutor(
        min(cores, len(plans)), get_context("spawn"), _receive, (pickle.dumps(data, 5), to)
    )
    try:
        numbers = {pool.submit(_calculate, plan, harvest): number for number, plan in enumerate(plans)}
        for future in as_completed(numbers):
            try:
                yield numbers.pop(future), future.result()
            except BrokenProcessPool:
                raise fault(
                    "a worker process died, probably for want of memory", "use fewer `--jobs`"
                ) from None
    finally:
        pool.shutdown(cancel_futures=True)


def _receive(data: bytes, to: int | None) -> None:
    global _calculator
    _calculator = Calculator(pickle.loads(data), to)


def _calculate(plan: Plan, harvest: Harvest[Product]) -> Product | IdxError:
    return calculate(_calculator, plan, harvest)
