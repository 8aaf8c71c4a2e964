"""An index during a day: each level is the close that the day would have if it ended at that moment."""

from copy import copy

import numpy as np

from dsl.diagnostics import fault
from dsl.plan.declarations import IndexInput, SeriesInput
from dsl.plan.expressions import Converted
from dsl.plan.rulebook import Plan
from interpreter.basket import after_close
from interpreter.basket.closing import close
from interpreter.basket.opening import Opening
from interpreter.context import Context
from interpreter.explain.formula import BASKET, Formula, driver_name, has_formula, parts_of
from interpreter.live.board import Board
from interpreter.market.listings import Listings
from interpreter.market.timeline import as_of
from interpreter.results.next_open import book_after
from interpreter.rounding import round_number
from interpreter.run import Calculator, Run


class Intraday:
    """`calculator` stops on the day before the board's."""

    def __init__(self, run: Run, calculator: Calculator, board: Board) -> None:
        self._run, self._board, self._day = run, board, board.day
        self._rules = run.context.rules_on(board.day)
        self._codes = [variant.code for variant in self._rules.variants]
        self._formulas = {code: self._formula(code) for code in self._codes if has_formula(run, code)}
        self._drivers, self._held = self._driver_names(), self._rules.held_inputs
        board.held_series |= {one.id for one in self._held.values() if isinstance(one, SeriesInput)}
        self._others = {
            one.name: Intraday(calculator.run(one.plan), calculator, board)
            for one in self._rules.inputs
            if isinstance(one, IndexInput)
            and (one.name in self._drivers or one.security)
            and self._is_open(one.plan)
        }
        self._context = _LiveContext(run, board) if run.walks else None
        self._known: tuple[int, dict[str, float]] = (-1, {})

    def levels(self) -> dict[str, float]:
        """By variant, rounded for publication."""
        if self._known[0] != self._board.changes:
            if self._context:
                self._context.refresh({id: self._input(one.name) for id, one in self._held.items()})
            inputs = {name: self._input(name) for name in self._drivers}
            places = self._rules.calculation.rounding.level
            levels = {
                code: round_number(self._level(code, inputs) * self._run.scales[code], places)
                for code in self._codes
            }
            self._known = (self._board.changes, levels)
        return self._known[1]

    def _level(self, code: str, inputs: dict[str, float]) -> float:
        basket = {BASKET: self._basket(code)} if self._context else {}
        if code not in self._formulas:
            return basket[BASKET]
        return self._formulas[code].level(len(self._run.days), inputs | basket)

    def _basket(self, code: str) -> float:
        """The open is played anew each time, as a freeze or a write-off takes the day's own price."""
        book = book_after(self._run, code, self._day - 1, context=self._context)
        decisions = self._run.walks[code].decisions_between(book.day, self._day)
        opening = Opening(book, self._day).apply()
        after_close.value_removals(book, decisions)
        return float(close(book, np.array([self._day]), opening.receivables)[0])

    def _input(self, name: str) -> float:
        declared = self._rules.declarations.get(name)
        if not isinstance(declared, SeriesInput | IndexInput):
            base, quote = name.split("/")
            return self._board.market.rates.on(base, quote, self._day)
        last = float(as_of(self._run.context.history(declared), np.array([self._day - 1]))[0])
        if isinstance(declared, IndexInput):
            return self._others[name].levels()[declared.variant] if name in self._others else last
        return self._board.series.get(declared.id, last) / (100 if declared.in_percent else 1)

    def _formula(self, code: str) -> Formula:
        formula, walk = Formula(self._run, code), self._run.walks.get(code)
        formula.go_on_to(self._day, walk is not None and walk.reviews.next_day <= self._day)
        return formula

    def _driver_names(self) -> set[str]:
        parts = [part for variant in self._rules.variants for part in parts_of(self._rules, variant.level)]
        for part in parts:
            if part.type.per_security or isinstance(part, Converted):
                raise fault(
                    "a level formula that reads securities or converts money cannot follow ticks",
                    "let it use only `basket`, series, other indices and `exchange_rate`",
                    part.span,
                )
        return {name for part in parts if (name := driver_name(self._rules, part))} - {BASKET}

    def _is_open(self, plan: Plan) -> bool:
        context = self._run.others[id(plan)].context
        return self._day > context.start and self._day in context.calendar.days


class _LiveContext(Context):
    """The run's own, but for the market."""

    def __init__(self, run: Run, board: Board) -> None:
        vars(self).update(vars(run.context))
        self._board, self.market, self._quotes = board, board.market, {}
        if run.context.market.added:
            self.market = copy(run.context.market)
            self.market.closes = board.opened(self.market.closes)
        self.warnings = {}
        self.listings = Listings(self.market, run.plan.index.currency)
        events = self.market.events
        spun_off = events.actions.days[events.of("spin_off")]
        self._has_spin_off = bool(((spun_off > run.days[-1]) & (spun_off <= board.day)).any())

    def refresh(self, held: dict[str, float]) -> None:
        """`held` has the latest value of each series or index that is a security."""
        self.market.rates, closes = self._board.market.rates, self.market.closes
        if self.market.added:
            self._board.copy_ticks(closes)
        for security, value in held.items():
            closes.prices.close[-1, closes.column_of[security]] = value
        if self._has_spin_off:  # until a parent trades, its price depends on that of its child
            self._quotes = {}
