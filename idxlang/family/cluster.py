"""Calculating on a Dask cluster, whose workers need the same version of idxlang and no files."""

import pickle
import threading
import uuid
from collections.abc import Iterator, Sequence
from contextlib import suppress
from importlib.metadata import version

from distributed import Client, KilledWorker, Worker, WorkerPlugin, as_completed, get_worker

from dsl.diagnostics import IdxError, fault
from dsl.plan.rulebook import Plan
from idxlang.family.workers import Harvest, Product, calculate
from interpreter.data.model import MarketData
from interpreter.run import Calculator

_WAIT_SECONDS = 20


class _Data(WorkerPlugin):
    """The scheduler gives a plugin once to each worker, and also to one that joins or restarts."""

    def __init__(self, data: MarketData, to: int | None) -> None:
        self._pickled, self._to, self._version = pickle.dumps(data, 5), to, version("idxlang")

    def setup(self, worker: Worker) -> None:
        if version("idxlang") != self._version:
            raise ImportError(f"it has idxlang {version('idxlang')}, not {self._version}")
        self.calculator, self._pickled = Calculator(pickle.loads(self._pickled), self._to), b""
        self.lock = threading.Lock()  # a calculator's caches serve one run at a time


def on_cluster(
    plans: Sequence[Plan], harvest: Harvest[Product], data: MarketData, to: int | None, address: str
) -> Iterator[tuple[int, Product | IdxError]]:
    name = f"idxlang-{uuid.uuid4().hex}"
    with _connect(address) as client:
        try:
            client.wait_for_workers(1, timeout=_WAIT_SECONDS)
            client.register_plugin(_Data(data, to), name=name)
            # As bytes, because Dask would otherwise search each plan for tasks of its own.
            jobs = [pickle.dumps((plan, harvest)) for plan in plans]
            numbers = {client.submit(_calculate, name, job, pure=False): n for n, job in enumerate(jobs)}
            for future in as_completed(numbers, client.loop):  # type: ignore[no-untyped-call]
                try:
                    yield numbers.pop(future), pickle.loads(future.result())
                except KilledWorker:
                    raise fault(
                        "a rulebook killed each worker that tried it", "give them more memory"
                    ) from None
        except (OSError, ImportError) as error:
            remedy = "check that it is running, and has workers with this version of idxlang"
            raise fault(f"the cluster at `{address}` cannot calculate: {error}", remedy) from None
        finally:
            with suppress(OSError, ValueError, KeyError):
                client.unregister_worker_plugin(name)


def _connect(address: str) -> Client:
    try:
        return Client(address, timeout=_WAIT_SECONDS, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError) as error:
        remedy = "give the address that `dask scheduler` printed, such as tcp://127.0.0.1:8786"
        raise fault(f"there is no Dask scheduler at `{address}`: {error}", remedy) from None


def _calculate(plugin: str, job: bytes) -> bytes:
    data = get_worker().plugins[plugin]
    assert isinstance(data, _Data)
    with data.lock:
        return pickle.dumps(calculate(data.calculator, *pickle.loads(job)))
