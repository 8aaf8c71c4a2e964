"""The report's figures, against pandas and against arithmetic."""

import numpy as np
import pandas as pd

from interpreter.results.makeup import Makeup
from interpreter.results.performance import Performance
from tests.interpreter.kit import near, run


def test_returns_and_risk():
    closes = 100 * np.exp(np.random.default_rng(1).normal(0, 0.01, 900).cumsum())
    results = run("", {"A": closes.tolist()})
    levels, performance = results.levels["TR"], Performance(results.run)
    last, years = levels.index[-1], (levels.index[-1] - levels.index[0]).days / 365.25

    def growth(**ago):
        return levels.iloc[-1] / levels.asof(last - pd.DateOffset(**ago))

    returns = performance.returns().to_frame().set_index("period")["TR"]
    assert returns["1 month"] == near(growth(months=1) - 1)
    assert returns["3 years, annualised"] == near(growth(years=3) ** (1 / 3) - 1)
    assert returns["Year to date"] == near(levels.iloc[-1] / levels["2023"].iloc[-1] - 1)
    assert "5 years, annualised" not in returns
    year_ends = [100, *levels.resample("YE").last()]
    assert performance.yearly_returns().columns["TR"].tolist() == near(
        pd.Series(year_ends).pct_change()[1:].tolist()
    )

    moves, a_year = np.log(levels).diff(), (899 / years) ** 0.5
    summary = performance.summary("TR")
    assert summary.annual_return == near((levels.iloc[-1] / 100) ** (1 / years) - 1)
    assert summary.volatility == near(moves.std() * a_year)
    assert summary.drawdown == near((levels / levels.cummax()).min() - 1)
    recent = moves[moves.index > last - pd.DateOffset(months=3)]
    assert performance.volatilities().columns["TR"][-1] == near(recent.std() * a_year, 1e-9)


def test_turnover_entries_and_the_funnel():
    rules = "selection { require close > USD 5; keep top 2 by close }\n"
    rules += "schedule { rebalance on start; rebalance on 2021-03-02 }"
    makeup = Makeup(run(rules, {"A": [50, 75], "B": [25, 25], "C": [10, 30], "D": [1, 1]}).run)
    # From 60% A and 40% B to half each of A and C.
    assert makeup.turnover.columns["turnover"].tolist() == near([0.5])
    changes = makeup.changes().columns
    assert (changes["entered"].tolist(), changes["left"].tolist()) == ([("C",)], [("B",)])
    assert makeup.funnel().columns["remaining"].tolist() == [4, 3, 2]


def test_an_event_counts_once_if_any_variant_applied_it():
    rules = "variant PR { dividends none }\nvariant TR { dividends all gross }"
    actions = "2 A dividend amount=1; 2 B split ratio=2; 2 A takeover"
    counts, _ = Makeup(run(rules, {"A": [50, 49], "B": [20, 10]}, actions=actions).run).events()
    assert dict(zip(*counts.columns.values(), strict=True)) == {"dividend": 1, "split": 1}
