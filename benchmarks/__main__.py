"""Prints two Markdown tables, a row at a time: the workloads, then the targets."""

import os
import platform
from importlib.metadata import version
from itertools import chain

import click

from benchmarks import targets
from benchmarks.contenders import BEACON, BT, IDXLANG, NUMPY, VECTORBT, VETTED, Contender
from benchmarks.measuring import measure
from benchmarks.targets import Figures, Target
from benchmarks.workloads import W1, W2, W3, Workload


@click.command()
@click.option("--quick", is_flag=True, help="Leave out py-beacon-kit and bt, which take minutes.")
def main(quick: bool) -> None:
    """Time idxlang beside its peers, and say which targets hold. Levels that disagree are an error."""
    peers = [VECTORBT] if quick else [VECTORBT, BEACON, BT]
    packages = ["numpy", "pandas", "pyarrow", *(peer.name for peer in peers if peer.is_installed)]
    click.echo(f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores")
    click.echo(", ".join([f"Python {platform.python_version()}", *(f"{x} {version(x)}" for x in packages)]))

    _header("Workload", "Calculated by", "CPU seconds", "Peak MB", "Largest difference in level")
    figures: Figures = {}
    for workload in (W1, W2, W3):
        for contender in (NUMPY, IDXLANG, VETTED, *(peers if workload is not W3 else ())):
            _row(workload.name, contender.name, *_measured(figures, workload, contender))

    _header("Target", "Figures", "Ratio", "Wanted", "Verdict")
    for target in chain(
        targets.against_vectorbt(figures),
        targets.scaling(figures),
        targets.checking(),
        *map(targets.whole_process, ("long", "wide")),
    ):
        wanted = f"{'≥' if target.at_least else '≤'} {target.bound}"
        _row(target.name, *_compared(target), wanted, target.verdict)


def _measured(figures: Figures, workload: Workload, contender: Contender) -> tuple[str, str, str]:
    if not contender.is_installed:
        return "skipped: not installed", "", ""
    found = figures[workload, contender] = measure(contender, workload)
    difference = targets.disagreement(found.levels, figures[workload, NUMPY].levels)
    return _shown(found.seconds), _shown(found.peak), "" if contender is NUMPY else f"{difference:.1g}"


def _compared(target: Target) -> tuple[str, str]:
    if target.figure is None:
        return "", ""
    return f"{_shown(target.figure)} / {_shown(target.against)} {target.unit}", _shown(
        target.figure / target.against
    )


def _shown(figure: float) -> str:
    return f"{figure:,.0f}" if figure >= 100 else f"{figure:#.3g}"


def _header(*names: str) -> None:
    click.echo()
    _row(*names)
    click.echo("|---" * len(names) + "|")


def _row(*cells: str) -> None:
    click.echo(f"| {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
