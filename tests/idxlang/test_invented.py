from functools import cache

import exchange_calendars
import numpy as np
import pandas as pd
import pytest

import idxlang
from dsl import compile_file
from idxlang.invented import files, invent, write_tables
from rulebooks import bundled, guidelines

# Rulebooks that a writer might bring, each with needs that no bundled one has.
WRITERS = {
    "small companies": """
        inputs {
          rating: one of ["A", "B", "C", "D"]
          is_fund: yes/no
          sales: money in USD, per report
          leverage: number
          founded: date
        }
        selection {
          require rating != "D" and not is_fund and country in ["Norway", "Finland"]
          require market_cap <= EUR 200 million and EUR 20 billion < sales
          require leverage < 0.5 and founded < 1950-01-01 and always(sales > 0, 5 reports)
          keep top 60 by sales
        }
        weighting { weight by market_cap; cap each at 2% }""",
    "no screen on history": """
        inputs { sector: text }
        define risk = volatility(total_return_close, 2 years)
        selection { keep top 3 per sector by lag(risk, 2 selection days) }
        weighting { weight by 1 / risk; cap each sector at 8% }""",
    "a table of countries": """
        table regions {
          | country | tilt |
          | "JP"    | 2    |
          | "NZ"    | 1    |
        }
        selection { keep top 20 by market_cap }
        weighting { weight by tilt * market_cap; floor total at 40% where country == "NZ" }""",
    "listed ids and a signal": """
        inputs { fear: series "FEAR" }
        parameter funds = ["INV001", "0700", "NA"]
        selection { from funds }
        weighting {
          when fear > 30 { weight 10%; remainder to "CASH" }
          otherwise { equal }
        }""",
    "a ladder of caps, and cash": """
        table ladder {
          | position | limit |
          | 1        | 12%   |
          | 2        | 10%   |
        }
        selection { keep top 12 by market_cap / at_year_end(market_cap) }
        weighting { weight min(share(market_cap), if_missing(limit, 8%)); remainder to cash }""",
    "series that are held": """
        inputs { stocks: series "S" as security "STOCKS"; bonds: series "B" as security "BONDS" }
        selection { require volatility(split_adjusted_close, 1 year, every 3 months) < 500% }
        weighting { weight 60% if id == "STOCKS" else 40%; if stocks < -5 { equal } }""",
    "a series beside shares": """
        inputs { bills: series "B" as security "BILLS" }
        selection { require id != "BILLS"; keep top 5 by market_cap }
        weighting { weight 15%; remainder to "BILLS" }""",
}


@cache
def data_for(name, **options):
    return invent([compile_file(bundled()[name])], **options)


@pytest.fixture(scope="module")
def broad():
    return data_for("knowledge-leaders")


@pytest.fixture(scope="module")
def closes(broad):
    return broad["prices"].pivot(index="date", columns="id", values="close")


def assert_runs_cleanly(book, data):
    results = idxlang.load(book).run(data)
    assert [str(warning) for warning in results.warnings] == []
    assert len(results.levels) > 100
    assert (results.levels > 0).all(axis=None)
    return results


@pytest.mark.parametrize("name", guidelines())
def test_each_guideline_runs_on_its_data(name):
    results = assert_runs_cleanly(name, data_for(name))
    assert results.targets["rebalance_date"].nunique() >= 6


@pytest.mark.parametrize("name", bundled())
def test_each_bundled_rulebook_runs_on_a_small_folder(name, tmp_path):
    write_tables(data_for(name, small=True), tmp_path)
    assert_runs_cleanly(name, tmp_path)
    assert sum(path.stat().st_size for path in tmp_path.iterdir()) < 2_000_000


@pytest.mark.parametrize("small", [False, True])
@pytest.mark.parametrize("name", WRITERS)
def test_a_writers_own_rulebook_runs(name, small, tmp_path):
    book = tmp_path / "own.idx"
    book.write_text(
        f"""language 1
        index "Own" {{ currency EUR; start 2031-03-31 at 100 }}
        schedule {{ calculate on XAMS sessions; rebalance on last day of every quarter }}
        variant NTR {{ dividends all net; currency NOK }}
        {WRITERS[name]}""",
        encoding="utf-8",
    )
    assert_runs_cleanly(book, invent([compile_file(book)], small=small))


def test_the_seed_alone_decides_the_data(broad):
    again, other = (data_for("knowledge-leaders", seed=seed) for seed in (1, 2))
    assert all(table.equals(again[name]) for name, table in broad.items())
    assert not broad["prices"]["close"].equals(other["prices"]["close"])


def test_a_rulebook_with_no_basket_gets_no_securities():
    assert list(data_for("estr")) == ["series"]
    assert list(data_for("dollar-basket")) == ["fx"]


def test_closes_fall_on_the_sessions_of_each_exchange(broad, closes):
    by_exchange = broad["securities"].groupby("exchange")["id"]
    assert by_exchange.ngroups > 3
    for exchange, ids in by_exchange:
        days = closes[ids].dropna(how="all").index
        assert list(days) == list(exchange_calendars.get_calendar(exchange, days[0], days[-1]).sessions)


def test_prices_move_by_the_terms_of_each_action(broad, closes):
    actions = broad["actions"].fillna({"amount": 0})
    carried, rows = closes.ffill().to_numpy(), closes.index.get_indexer(actions["ex_date"])
    own, other = (closes.columns.get_indexer(actions[column]) for column in ("id", "other_id"))
    before, after, ratio = carried[rows - 1, own], carried[rows, own], actions["ratio"]
    worth = {
        "dividend": after + actions["amount"],
        "special_dividend": after + actions["amount"],
        "split": after * ratio,
        "rights": after * (1 + ratio) - ratio * actions["price"],
        "spin_off": after + ratio * carried[rows, other],
        "merger": actions["amount"] + ratio * carried[rows - 1, other],
    }
    for kind, value in worth.items():
        surprises = (value / before - 1)[actions["type"] == kind]
        assert abs(surprises.mean()) < 0.04 / np.sqrt(len(surprises)), kind


def test_a_security_that_leaves_stops_trading(broad, closes):
    leaving = broad["actions"].query("type in ['merger', 'delisting']")
    assert leaving["type"].nunique() == 2
    assert all(
        closes[id].last_valid_index() < day for id, day in zip(leaving["id"], leaving["ex_date"], strict=True)
    )


def test_large_prices_are_written_as_parquet_beside_a_notice(tmp_path, monkeypatch):
    monkeypatch.setattr(files, "MOST_CSV_PRICES", 100)
    tables = data_for("top-three", small=True)
    write_tables(tables, tmp_path)
    assert list(pd.read_parquet(tmp_path / "prices.parquet")["close"]) == list(tables["prices"]["close"])
    assert not (tmp_path / "prices.csv").exists()
    assert "invented" in (tmp_path / "README.txt").read_text(encoding="utf-8")
