"""Time and memory, each contender in a process of its own."""

import gc
import os
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from statistics import median
from typing import TypeVar

import numpy as np
from attrs import frozen

from benchmarks.contenders import Contender
from benchmarks.plain import Floats
from benchmarks.workloads import Workload

Result = TypeVar("Result")
Command = Sequence[object]
_ROOT = Path(__file__).parents[1]
_PATIENCE = 5  # seconds for which a quick contender goes on repeating
_BYTES_A_UNIT = 1 if sys.platform == "darwin" else 1024


@frozen(eq=False)
class Measurement:
    seconds: float  # of CPU, on all threads: the median
    peak: float  # MB of the whole process, with its libraries and inputs
    growth: float  # the part of the peak that comes with the workload's size
    levels: Floats  # days × variants


def measure(contender: Contender, workload: Workload) -> Measurement:
    return apart(_measure, contender, workload)


def apart(function: Callable[..., Result], *arguments: object) -> Result:
    """A child starts from its parent's peak of memory, so the parent must never hold the data."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def wall_seconds(commands: Sequence[Callable[[int], Command]], repetitions: int) -> list[float]:
    """The median of each, after one round that warms the caches. They take turns, to share any noise."""
    with tempfile.TemporaryDirectory() as bytecode:
        # An installed package has its bytecode, whatever this shell says about writing it.
        settings = os.environ | {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": bytecode}
        rounds = [[_wall(command(n), settings) for command in commands] for n in range(repetitions + 1)]
    return [median(times) for times in zip(*rounds[1:], strict=True)]


def _measure(contender: Contender, workload: Workload) -> Measurement:
    contender.prepare(workload.tiny())()  # imports, and any compiling to machine code
    idle = _peak()
    runs, until = list[tuple[float, Floats]](), time.monotonic() + _PATIENCE
    while len(runs) < contender.fewest_runs or time.monotonic() < until:
        runs.append(_once(contender, workload))
    return Measurement(median(seconds for seconds, _ in runs), _peak(), _peak() - idle, runs[-1][1])


def _once(contender: Contender, workload: Workload) -> tuple[float, Floats]:
    gc.collect()
    run = contender.prepare(workload)
    gc.collect()
    began = time.process_time()
    levels = run()
    return time.process_time() - began, np.array(levels, float).reshape(workload.days, -1)


def _peak() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * _BYTES_A_UNIT / 1e6


def _wall(command: Command, environment: dict[str, str]) -> float:
    began = time.perf_counter()
    done = subprocess.run(
        [sys.executable, *map(str, command)], cwd=_ROOT, env=environment, capture_output=True, text=True
    )
    if done.returncode:
        raise SystemExit(done.stderr)
    return time.perf_counter() - began
