"""What the first variant's basket is made of and how that has changed, summed up for the report."""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from dsl.diagnostics import IdxError
from dsl.plan.steps import From, Order
from interpreter.arrays import Floats, Ints, Values
from interpreter.basket.ledger import Entry
from interpreter.citations import one_line
from interpreter.composition.audit import judgements
from interpreter.composition.composer import pool_of
from interpreter.data.model import CASH, Decision
from interpreter.data.spelling.codes import major
from interpreter.expressions.frame import spread
from interpreter.market.events import Event
from interpreter.market.market import Market
from interpreter.results.performance import DAYS_A_YEAR
from interpreter.results.rows import from_rows
from interpreter.results.table import Table, as_dates
from interpreter.run import Run

_SAMPLED_DAYS = 160
_TRACED = 10
_LATEST = 8
# Weights that differ only in their last bits must come in the same order on every processor.
_COMPARED_PLACES = 10


class Makeup:
    def __init__(self, run: Run) -> None:
        self._run, self._market, self._last = run, run.context.market, int(run.days[-1])
        self._ledger = run.first_walk.book.ledger

    def components(self) -> Table:
        """After the last close, the largest first."""
        columns, weights = self._ledger.weights(self._last, after_close=True)
        order = _largest_first(weights)
        columns = columns[order]
        listings = self._run.context.listings.currencies[columns].tolist()
        return Table(
            {
                "id": self._market.ids[columns],
                "name": descriptions(self._market, "name", self._last, columns),
                "country": descriptions(self._market, "country", self._last, columns),
                "currency": np.array([major(code) for code in listings], object),
                "weight": weights[order],
            }
        )

    def weights(self) -> Table:
        """`date`, then a column for each of those with the largest average weight, by its id in brackets."""
        days = self._run.days
        days = days[np.unique(np.arange(_SAMPLED_DAYS) * (len(days) - 1) // (_SAMPLED_DAYS - 1))]
        grid = np.zeros((len(days), len(self._market.ids)))
        for row, day in enumerate(days.tolist()):
            columns, weights = self._ledger.weights(day, after_close=True)
            grid[row, columns] = weights
        totals = grid.sum(axis=0)
        traced = [column for column in _largest_first(totals)[:_TRACED].tolist() if totals[column] > 0]
        return Table({"date": as_dates(days)} | {f"[{self._market.ids[n]}]": grid[:, n] for n in traced})

    @cached_property
    def turnover(self) -> Table:
        """One-way, at each step of each rebalance after the first purchase."""
        days, everyone = self._ledger.rebalance_days[1:], self._market.closes.columns
        traded = np.empty(len(days))
        for place, day in enumerate(days):
            before, after = (self._ledger.weights(day, after_close) for after_close in (False, True))
            change = spread(after[1], after[0], everyone, 0.0) - spread(before[1], before[0], everyone, 0.0)
            traded[place] = np.abs(change).sum() / 2
        return Table({"date": as_dates(days), "turnover": traded})

    def annual_turnover(self) -> float:
        """Within the first year, the turnover so far."""
        years = (self._last - self._run.context.start) / DAYS_A_YEAR
        return float(self.turnover.columns["turnover"].sum() / max(years, 1))

    def funnel(self) -> Table:
        """The latest selection: its candidates, then how many each step left."""
        chosen = [one.composition for one in self._run.targets if one.composition.outcome]
        rows: list[tuple[object, ...]] = []
        for composition in chosen[-1:]:
            assert composition.outcome
            day = composition.outcome.day
            rows.append((day, None, len(composition.outcome.candidates)))
            for one in judgements(self._run.composer, composition):
                repeats_pool = isinstance(one.step, From) and pool_of(one.step)
                if one.block != "weighting" and not isinstance(one.step, Order) and not repeats_pool:
                    rows.append((day, one_line(one.step.span), len(one.remaining)))
        return from_rows(("date", "rule", "remaining"), rows)

    def changes(self) -> Table:
        """The latest rebalances at which any security entered or left, the latest first."""
        rows: list[tuple[object, ...]] = []
        for targets in reversed(self._run.targets[1:]):
            held, _ = self._ledger.weights(targets.day)
            entered, left = np.setdiff1d(targets.columns, held), np.setdiff1d(held, targets.columns)
            if len(entered) or len(left):
                names = (tuple(self._market.ids[columns]) for columns in (entered, left))
                rows.append((targets.day, len(targets.columns), *names))
            if len(rows) == _LATEST:
                break
        return from_rows(("date", "size", "entered", "left"), rows)

    def events(self) -> tuple[Table, Table]:
        """How many of each type were applied to any variant, and the latest, those other than cash first."""
        applied: dict[int, tuple[Event, Entry]] = {}
        for entry in self._entries():
            event = entry.source
            is_applied = not entry.outcome.startswith("passed over")
            if is_applied and isinstance(event, Event) and entry.column == event.column:
                applied.setdefault(event.number, (event, entry))
        counts = Counter(event.words for event, _ in applied.values())
        latest = sorted(applied, key=lambda number: (applied[number][0].type not in CASH, number))[-_LATEST:]
        rows = [
            (event.day, self._market.ids[event.column], event.words, entry.outcome)
            for event, entry in (applied[number] for number in sorted(latest, reverse=True))
        ]
        by_count = sorted(counts.items(), key=lambda pair: (-pair[1], pair[0]))
        return from_rows(("event", "count"), by_count), from_rows(("date", "id", "event", "outcome"), rows)

    def _entries(self) -> list[Entry]:
        return [entry for walk in self._run.walks.values() for entry in walk.book.ledger.entries]


def descriptions(market: Market, field: str, day: int, columns: Ints) -> Values:
    """No rule may have needed the field, so a fault in it only leaves it blank."""
    try:
        return market.text(field, day, columns)
    except IdxError:
        return np.full(len(columns), None, object)


def decisions(run: Run) -> Table:
    """The committee's, up to the last day and the latest first. Those with one day and reason share a row."""
    ids: dict[tuple[int, str, str], list[str]] = {}
    on_record: Sequence[Decision] = run.context.market.data.decisions()
    for one in reversed(on_record):
        if one.day <= run.context.end and (run.walks or one.decision == "disruption"):
            ids.setdefault((one.day, one.decision, one.reason), []).extend(filter(None, [one.id]))
    rows = [(*key, tuple(sorted(named))) for key, named in ids.items()]
    return from_rows(("date", "decision", "reason", "ids"), rows)


def _largest_first(weights: Floats) -> Ints:
    return np.argsort(-weights.round(_COMPARED_PLACES), kind="stable")
