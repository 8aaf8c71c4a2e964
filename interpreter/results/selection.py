"""Every candidate of every selection: its values, its rank, and the rule that excluded it."""

import numpy as np

from dsl.plan.steps import Require
from interpreter.arrays import Floats, Ints, Values, is_missing
from interpreter.basket.reviews import Targets
from interpreter.citations import line_of, one_line
from interpreter.composition.audit import Evidence, Judgement, judgements
from interpreter.expressions.frame import spread
from interpreter.results.levels import WEIGHT_PLACES
from interpreter.results.table import Table, as_dates
from interpreter.run import Run

_LEADING = (
    "selection_date",
    "rebalance_date",
    "id",
    "selected",
    "rank",
    "weight",
    "excluded_by",
    "rule",
    "note",
)


def selection(run: Run) -> Table:
    blocks = [_Block(run, targets).columns for targets in run.targets]
    names = dict.fromkeys([*_LEADING, *(name for block in blocks for name in block)])
    columns = {}
    for name in names:
        sample = next((block[name] for block in blocks if name in block), np.empty(0, object))
        parts = [block[name] if name in block else _blank(len(block["id"]), sample) for block in blocks]
        columns[name] = np.concatenate(parts or [sample])
    return Table(columns, {"weight": WEIGHT_PLACES, "rank": 0})


class _Block:
    """The rows of one selection."""

    def __init__(self, run: Run, targets: Targets) -> None:
        composition = targets.composition
        outcome, members = composition.outcome, composition.weights.members
        self._run, self._composition = run, composition
        self._candidates = np.union1d(outcome.candidates, members) if outcome else members
        size, ranking = len(self._candidates), outcome.ranking if outcome else members[:0]
        self.columns: dict[str, Values] = {
            "selection_date": as_dates([composition.review.selection]).repeat(size),
            "rebalance_date": as_dates([targets.day]).repeat(size),
            "id": run.context.market.ids[self._candidates],
            "selected": self._spread(np.ones(len(members)), members, 0.0) == 1,
            "rank": self._spread(np.arange(1.0, len(ranking) + 1), ranking, np.nan),
            "weight": self._spread(targets.weights, targets.columns, 0.0),
            **{name: np.full(size, None, object) for name in ("excluded_by", "rule", "note")},
        }
        self._open = ~self.columns["selected"]  # not selected, and with no rule to blame yet
        self._note_decisions(targets)
        for judgement in judgements(run.composer, composition):
            self._record(judgement)

    def _note_decisions(self, targets: Targets) -> None:
        composition, notes = self._composition, self.columns["note"]
        rulings = composition.outcome and composition.outcome.rulings
        decided = dict(zip(composition.weights.members.tolist(), composition.decisions, strict=False))
        for column, decision in (rulings.included | rulings.excluded if rulings else decided).items():
            for row in np.flatnonzero(self._candidates == column):
                notes[row] = f"committee, {decision.decision}: {decision.reason}"
                if decision.decision == "exclude":
                    self.columns["excluded_by"][row], self.columns["rule"][row] = "committee", decision.place
                    self._open[row] = False
        ended = self._run.context.market.events.end_days[self._candidates] <= targets.day
        notes[ended & self.columns["selected"]] = "dropped: it ceased to trade before the rebalance"

    def _record(self, judgement: Judgement) -> None:
        faced = judgement.frame.columns
        rows = self._spread(
            np.arange(len(self._candidates), dtype=float), self._candidates, -1, faced
        ).astype(int)
        listed = rows >= 0  # a pool may hold one whose last close is too old for this selection
        for one in judgement.evidence:
            name = f"{one.label} (value)" if one.label in _LEADING else one.label
            values = _for_table(one)
            column = self.columns.setdefault(name, _blank(len(self._candidates), values))
            column[rows[listed]] = values[listed]
        left = self._spread(np.ones(len(judgement.remaining)), judgement.remaining, 0.0, faced) == 0
        out = listed & left & self._open[rows]
        self.columns["excluded_by"][rows[out]] = one_line(judgement.step.span)
        self.columns["rule"][rows[out]] = line_of(judgement.step.span)
        self._open[rows[out]] = False
        if isinstance(judgement.step, Require) and out.any():
            evaluate = self._run.composer.evaluator(self._composition.review.rules)
            unknown = np.isnan(evaluate.row(judgement.step.condition, judgement.frame.lenient()))
            self.columns["note"][rows[out & unknown]] = "a value is missing"
            for one in reversed(judgement.evidence):
                self.columns["note"][rows[out & unknown & is_missing(one.values)]] = f"{one.label} is missing"

    def _spread(self, values: Floats, of: Ints, default: float, onto: Ints | None = None) -> Floats:
        return np.asarray(spread(values, of, self._candidates if onto is None else onto, default)[0])


def _for_table(evidence: Evidence) -> Values:
    values, kind = evidence.values, evidence.expression.type.kind
    if kind == "yes/no":
        return np.asarray(np.array([False, True, None])[np.nan_to_num(values, nan=2).astype(int)])
    if kind == "date":
        return np.where(np.isnan(values), np.datetime64("NaT", "D"), as_dates(np.nan_to_num(values)))
    return values


def _blank(size: int, like: Values) -> Values:
    return np.full(size, None, like.dtype)
