"""Calculating the members of a family, wherever the call asks for it."""

from collections.abc import Iterator, Sequence
from datetime import date
from pathlib import Path

from attrs import frozen

from dsl.diagnostics import IdxError, fault
from dsl.plan.rulebook import Plan
from idxlang.family.members import Member
from idxlang.family.workers import Harvest, Product, in_this_process, on_cores
from idxlang.inspection import survey
from interpreter.data import open_data
from interpreter.days import to_day
from interpreter.results.inputs import Inputs


@frozen
class Workforce:
    cores: int = 1
    scheduler: str | None = None


class Family:
    def __init__(self, members: Sequence[Member], data: Path, to: date | None, workforce: Workforce) -> None:
        self.members, self.data, self._workforce = members, open_data(data), workforce
        self._to = None if to is None else to_day(to)

    def calculate(self, harvest: Harvest[Product]) -> Iterator[tuple[int, Product | IdxError]]:
        """Each member's number, as it finishes."""
        plans: dict[int, Plan] = {}
        for number, member in enumerate(self.members):
            if isinstance(member.plan, IdxError):
                yield number, member.plan
            else:
                plans[number] = member.plan
        numbers = list(plans)
        for place, product in self._dispatch(list(plans.values()), harvest) if plans else ():
            yield numbers[place], product

    def _dispatch(
        self, plans: list[Plan], harvest: Harvest[Product]
    ) -> Iterator[tuple[int, Product | IdxError]]:
        cores, scheduler = self._workforce.cores, self._workforce.scheduler
        if scheduler is None and min(cores, len(plans)) == 1:
            return in_this_process(plans, harvest, self.data, self._to)
        # Read here, once: a worker gets the arrays, and may not be able to see the files.
        for plan in {plan.digest: plan for plan in plans}.values():
            survey(plan, self.data)
            Inputs(plan, self.data).read_all()
        if scheduler is None:
            return on_cores(plans, harvest, self.data, self._to, cores)
        try:
            from idxlang.family.cluster import on_cluster
        except ImportError:
            remedy = 'install the extra: `pip install ".[cluster]"` in the idxlang folder'
            raise fault("`--scheduler` needs Dask, which is not installed", remedy) from None
        return on_cluster(plans, harvest, self.data, self._to, scheduler)
