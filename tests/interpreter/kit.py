"""A rulebook and tiny tables in, results out.

Tests play in March 2021, which starts on a Monday. A bare number for a date is a day of that month.
"""

import re
from functools import cache

import numpy as np
import pandas as pd
import pytest

import dsl
from dsl.diagnostics import IdxError
from idxlang.results import Results
from interpreter.data import open_data
from interpreter.days import to_day
from interpreter.expressions.frame import Frame
from interpreter.run import Calculator

both_formulas = pytest.mark.parametrize("formula", ["divisor", "shares"])

# What a rulebook gets unless it has the words on the left.
_INDEX = {
    'index "Test"': 'index "Test" { currency USD; start 2021-03-01 at 100 }',
    "calculate on": "schedule { calculate on weekdays }",
}
_BASKET = {
    "selection {": "selection { from all }",
    "weighting {": "weighting { equal }",
    "variant TR": "variant TR { dividends all gross }",
}
# The cells that a row gives first, without their names. The others are written `name=value`.
_LEADING = {
    "actions": ("ex_date", "id", "type"),
    "decisions": ("date", "decision", "id"),
    "facts": ("date", "id"),
    "securities": ("id",),
    "fx": ("date", "base", "quote", "rate"),
    "taxes": ("country", "rate", "date"),
    "holidays": ("exchange", "date"),
}


def near(expected, within=1e-11):
    return pytest.approx(expected, rel=within, abs=1e-13, nan_ok=True)


def on(day):
    return f"2021-03-{int(day):02}" if str(day).isdigit() else day


def day_number(day):
    return to_day(pd.Timestamp(on(day)).date())


def starting(day):
    return f'index "Test" {{ currency USD; start {on(day)} at 100 }}\n'


def under(formula, *treatments):
    lines = "; ".join(f"on {treatment}" for treatment in treatments)
    return f"calculation {{ formula {formula} }}\n" + (f"corporate actions {{ {lines} }}\n" if lines else "")


@cache
def plan(text, path=None):
    """A text whose only levels are formulas without `basket` gets no basket."""
    is_series = "level =" in text and not re.search(r"basket|dividends", text)
    defaults = _INDEX if is_series else _INDEX | _BASKET
    blocks = [block for words, block in defaults.items() if words not in text]
    return dsl.compile_text("\n".join(["language 1", text, *blocks]), path=path)


def tables(prices=None, *, since=1, volumes=None, series=None, **rows):
    """`prices`, `volumes` and `series` give each id a list by weekday from `since`, or values by date."""
    frames = {name: _rows(name, text) for name, text in rows.items()}
    if prices:
        frames["prices"] = _by_day(prices, since, "close")
    if volumes:
        frames["prices"] = frames["prices"].merge(_by_day(volumes, since, "volume"), how="left")
    if series:
        frames["series"] = _by_day(series, since, "value")
    return frames


class Calculated(Results):
    def __init__(self, run):
        super().__init__(run)
        self.run = run

    def level(self, variant="TR"):
        return self.run.published(variant).values.tolist()

    @property
    def days(self):
        return self.levels.index.day.tolist()

    def shares(self, day, variant="TR"):
        """After the changes at that day's close."""
        holding = self._holding(day, variant)
        return dict(zip(self.run.context.market.ids[holding.columns], holding.shares.tolist(), strict=True))

    def units(self, day, variant="TR"):
        """Shares over the divisor, which both formulas agree on."""
        return {
            name: shares / self.divisor(day, variant) for name, shares in self.shares(day, variant).items()
        }

    def divisor(self, day, variant="TR"):
        return self._holding(day, variant).divisor

    def weights(self, day, variant="TR"):
        columns, weights = self.run.weights_after(variant, day_number(day))
        return dict(zip(self.run.context.market.ids[columns], weights.tolist(), strict=True))

    def target(self, day=1):
        rows = self.targets[self.targets.rebalance_date == on(day)]
        return dict(zip(rows.id, rows.weight, strict=True))

    def chosen(self, day=1):
        return "".join(self.target(day))

    @property
    def rebalance_days(self):
        return self.targets.rebalance_date.drop_duplicates().dt.day.tolist()

    def warned(self, topic):
        return [warning.message for warning in self.run.warnings if warning.topic == topic]

    def _holding(self, day, variant):
        return self.run.walks[variant].book.ledger.holding(day_number(day), after_close=True)[0]


def calculate(text, frames, to=None, path=None):
    calculator = Calculator(open_data(frames), to and day_number(to))
    return Calculated(calculator.run(plan(text, path)))


def run(text, prices=None, *, to=None, path=None, **data):
    return calculate(text, tables(prices, **data), to, path)


def refusal(text, prices=None, **data):
    """The error that stops the run. The rulebook itself must compile."""
    plan(text, data.get("path"))
    with pytest.raises(IdxError) as caught:
        run(text, prices, **data)
    return caught.value.diagnostics[0]


def value(expression, prices, *, day=None, rules="", **data):
    """For each security in order of id, on the day or the last one. An index-wide value comes alone."""
    done = run(f"{rules}\ndefine probe = {expression}", prices, **data).run
    context, in_force = done.context, done.plan.rules
    probe = in_force.declarations["probe"].value
    frame = Frame.on(day_number(day) if day else context.end, np.arange(len(prices)))
    values = done.composer.evaluator(in_force).row(probe, frame).tolist()
    return values if probe.type.per_security else values[0]


@cache
def _weekdays(since, count):
    return pd.bdate_range(on(since), periods=count).strftime("%Y-%m-%d").tolist()


def _by_day(histories, since, column):
    rows = []
    for name, values in histories.items():
        is_dated = isinstance(values, dict)
        dated = values.items() if is_dated else zip(_weekdays(since, len(values)), values, strict=True)
        rows += [(on(day), name, float(number)) for day, number in dated if number is not None]
    return pd.DataFrame(rows, columns=["date", "id", column])


def _rows(name, text):
    rows = []
    for line in filter(str.strip, re.split(r"[;\n]", text)):
        words = line.split()
        row = dict(zip(_LEADING[name], (word for word in words if "=" not in word), strict=False))
        row |= dict(word.split("=") for word in words if "=" in word)
        row |= {column: on(row[column]) for column in ("date", "ex_date") if column in row}
        rows.append({"reason": "minuted"} | row if name == "decisions" else row)
    return pd.DataFrame(rows) if rows else pd.DataFrame(columns=_LEADING[name])
