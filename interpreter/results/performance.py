"""Returns and risk, from the published levels."""

from collections.abc import Callable

import numpy as np
from attrs import frozen

from interpreter.arrays import Floats, Ints, Values
from interpreter.days import add_months
from interpreter.results.table import Table, as_dates
from interpreter.run import Run

DAYS_A_YEAR = 365.25
_ROLLING_MONTHS = 3
_FEWEST_RETURNS = 10  # for a volatility that means anything


@frozen
class Summary:
    """Of the whole history."""

    annual_return: float  # within the first year, the return so far
    volatility: float
    drawdown: float


class Performance:
    """Each table has a column for each variant. A figure that does not exist is NaN."""

    def __init__(self, run: Run) -> None:
        self._days = run.days
        self._levels = {one.code: run.published(one.code).values for one in run.plan.rules.variants}
        self._years = as_dates(run.days).astype("datetime64[Y]").astype(np.int64) + 1970
        # As many as this index has: a calendar of all days has more of them than an exchange's.
        self._days_a_year = (len(run.days) - 1) * DAYS_A_YEAR / max(int(run.days[-1] - run.days[0]), 1)

    def summary(self, code: str) -> Summary:
        returns, risks = self.returns().columns[code], self.risks().columns[code]
        return Summary(float(returns[-1]) if len(returns) else np.nan, float(risks[1]), float(risks[2]))

    def drawdowns(self) -> Table:
        return self._table("date", as_dates(self._days), _drawdown)

    def volatilities(self) -> Table:
        """Over the three months up to each day."""
        firsts = self._days.searchsorted(add_months(self._days, -_ROLLING_MONTHS), "right") - 1
        lasts = np.arange(len(self._days))
        return self._table("date", as_dates(self._days), lambda levels: self._risk(levels, firsts, lasts))

    def yearly_returns(self) -> Table:
        years, firsts, lasts = self._calendar_years()
        return self._table("year", years, lambda levels: _growth(levels, firsts, lasts) - 1)

    def returns(self) -> Table:
        """Up to the last day. Those over several years are annualised."""
        last, age = len(self._days) - 1, int(self._days[-1] - self._days[0]) / DAYS_A_YEAR
        periods = {
            "1 day": (last - 1, 1.0),
            "1 month": (self._months_ago(1), 1.0),
            "Year to date": (int(self._years.searchsorted(self._years[-1])) - 1, 1.0),
            "1 year": (self._months_ago(12), 1.0),
            **{f"{n} years, annualised": (self._months_ago(12 * n), float(n)) for n in (3, 5, 10)},
            "Since the start, annualised" if age > 1 else "Since the start": (
                0 if last else -1,
                max(age, 1.0),
            ),
        }
        periods = {name: period for name, period in periods.items() if period[0] >= 0}
        firsts = np.array([first for first, _ in periods.values()], np.int64)
        years = np.array([years for _, years in periods.values()])
        return self._table(
            "period", np.array(list(periods), object), lambda x: _growth(x, firsts, last) ** (1 / years) - 1
        )

    def risks(self) -> Table:
        firsts, lasts = np.array([self._months_ago(12), 0]), np.full(2, len(self._days) - 1)

        def measures(levels: Floats) -> Floats:
            falls = _drawdown(levels) if len(levels) > 1 else np.array([np.nan])
            return np.append(self._risk(levels, firsts, lasts), [falls.min(), falls[-1]])

        names = ["Volatility, 1 year", "Volatility since the start", "Largest drawdown", "Current drawdown"]
        return self._table("measure", np.array(names, object), measures)

    def _table(self, key: str, keys: Values, figures: Callable[[Floats], Floats]) -> Table:
        with np.errstate(all="ignore"):
            return Table({key: keys} | {code: figures(levels) for code, levels in self._levels.items()})

    def _months_ago(self, months: int) -> int:
        """The place of the last level by then; -1 before the start."""
        return int(self._days.searchsorted(add_months(self._days[-1:], -months), "right")[0]) - 1

    def _calendar_years(self) -> tuple[Ints, Ints, Ints]:
        years = np.unique(self._years[1:])
        firsts = np.maximum(self._years.searchsorted(years) - 1, 0)
        return years, firsts, self._years.searchsorted(years, "right") - 1

    def _risk(self, levels: Floats, firsts: Ints, lasts: Ints) -> Floats:
        """The sample deviation of daily log returns, annualised."""
        moves = np.append(0.0, np.diff(np.log(np.where(levels > 0, levels, np.nan))))
        sums, squares, count = moves.cumsum(), (moves**2).cumsum(), lasts - firsts
        variance = (squares[lasts] - squares[firsts] - (sums[lasts] - sums[firsts]) ** 2 / count) / (
            count - 1
        )
        risk = np.sqrt(np.maximum(variance, 0) * self._days_a_year)
        return np.where((firsts >= 0) & (count >= _FEWEST_RETURNS), risk, np.nan)


def _growth(levels: Floats, firsts: Ints, lasts: Ints | int) -> Floats:
    return np.where(levels[firsts] > 0, levels[lasts] / levels[firsts], np.nan)


def _drawdown(levels: Floats) -> Floats:
    peaks = np.maximum.accumulate(levels)
    return np.where(peaks > 0, levels / peaks - 1, np.nan)
