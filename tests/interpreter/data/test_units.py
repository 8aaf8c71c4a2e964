"""Currencies and scales in headers and cells, and columns and files under unfamiliar names."""

import gzip

import pandas as pd
import pytest

from interpreter.data import open_data
from tests.interpreter.data.files import PRICES, actions, closes, folder, plain, refusal, warnings

PENCE = {"prices.csv": PRICES, "securities.csv": "id,currency\nA,GBp\nB,GBp"}


def currencies(data):
    return plain(data.field("currency", "text").undated)


@pytest.mark.parametrize(
    ("header", "close", "currency"),
    [
        ("Close (EUR)", 12, "EUR"),
        ("Close [in €]", 12, "EUR"),
        ("Close (eur)", 12, "EUR"),
        ("Price (pence)", 12, "GBp"),
        ("Close (GBp)", 12, "GBp"),
        ("Close (ZAC)", 12, "ZAc"),
        ("Close (USx)", 12, "USX"),
        ("Close (KRW 000s)", 12_000, "KRW"),
    ],
)
def test_the_unit_of_closes(tmp_path, header, close, currency):
    data = folder(tmp_path, {"prices/A.csv": f"date,{header}\n2020-01-02,12"})
    assert (closes(data), currencies(data)) == ({"A": {"2020-01-02": close}}, [currency])


@pytest.mark.parametrize("code", ["ZAr", "ILs", "USd", "KWd"])
@pytest.mark.parametrize("text", ["close,currency\n2020-01-02,12,{}", "Close ({})\n2020-01-02,12"])
def test_a_code_that_may_mean_a_minor_unit_is_not_taken_for_the_major_one(tmp_path, text, code):
    data = folder(tmp_path, {"prices/A.csv": "date," + text.format(code)})
    assert code in refusal(currencies, data)


@pytest.mark.parametrize(
    ("written", "code"), [("ILa", "ILA"), ("GBx", "GBX"), ("Usd", "USD"), ("zar", "ZAR")]
)
def test_the_case_of_any_other_code_is_free(tmp_path, written, code):
    data = folder(tmp_path, {"prices/A.csv": f"date,close,currency\n2020-01-02,12,{written}"})
    assert currencies(data) == [code]


def test_an_id_is_no_scale(tmp_path):
    data = folder(tmp_path, {"prices.csv": "date,Fund (M),X (ADR)\n2020-01-02,12,13"})
    assert closes(data) == {"Fund (M)": {"2020-01-02": 12}, "X (ADR)": {"2020-01-02": 13}}
    assert not data.has_field("currency")


@pytest.mark.parametrize(
    ("unit", "value"), [("m", 1.1e6), ("'000", 1100), ("USD bn", 1.1e9), ("in millions", 1.1e6), ("TTM", 1.1)]
)
def test_the_scale_of_a_fact(tmp_path, unit, value):
    data = folder(tmp_path, {"prices.csv": PRICES, "facts.csv": f"date,id,Sales ({unit})\n2020-01-02,A,1.1"})
    assert plain(data.field("sales", "number").values) == [value]


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("prices.csv", "date,id,Close (GBP)\n2020-01-02,A,1", "is GBP here, but GBp"),
        ("prices.csv", "date,id,Close (EUR),currency\n2020-01-02,A,1,GBp", "written in EUR, but its"),
        ("prices.csv", "date,id,Close (GBp)\n2020-01-02,A,£1", "not in the currency of its header"),
        ("prices.csv", "date,id,Close (cents)\n2020-01-02,A,1", "names no one currency"),
        ("prices.csv", "date,id,close,Volume (m)\n2020-01-02,A,1,2M", "and so has its header"),
        ("actions.csv", "ex_date,id,type,Amount (GBP),currency\n2020-01-03,A,dividend,1,EUR", "not in EUR"),
        ("fx.csv", "date,base,quote,Rate (EUR)\n2020-01-02,EUR,USD,0.9", "rate is written in EUR"),
    ],
)
def test_a_unit_that_contradicts_is_refused(tmp_path, name, text, words):
    data = folder(tmp_path, PENCE | {name: text})
    assert words in refusal(lambda: (currencies(data), data.actions(), data.fx()))


@pytest.mark.parametrize(
    ("name", "text", "terms"),
    [
        ("actions.csv", "ex_date,id,type,Amount (GBP)\n2020-01-03,A,dividend,0.02", (0.02, "GBP")),
        ("actions.csv", "ex_date,id,type,amount,Dividend Currency\n2020-01-03,A,dividend,2,EUR", (2, "EUR")),
        ("actions.csv", "ex_date,id,type,ratio,Price (GBP)\n2020-01-03,A,rights,1,0.05", ("GBP", 1, 0.05)),
        ("prices.csv", "date,id,close,Dividend (GBP)\n2020-01-03,A,9,0.02", (0.02, "GBP")),
        ("prices.csv", "date,id,close,Dividend per Share\n2020-01-03,A,9,2", (2,)),
    ],
)
def test_the_terms_of_an_action(tmp_path, name, text, terms):
    assert [event[3:] for event in actions(folder(tmp_path, PENCE | {name: text}))] == [terms]


@pytest.mark.parametrize("header", ["Price Currency", "Local Currency", "quote_currency"])
def test_other_names_for_the_currency(tmp_path, header):
    listed = folder(tmp_path / "a", {"prices.csv": PRICES, "securities.csv": f"id,{header}\nA,EUR\nB,USD"})
    priced = folder(tmp_path / "b", {"prices.csv": f"date,id,close,{header}\n2020-01-02,A,1,EUR"})
    assert (currencies(listed), currencies(priced)) == (["EUR", "USD"], ["EUR"])


@pytest.mark.parametrize(
    ("header", "is_reported"),
    [
        *((header, True) for header in ("Currency of Listing", "Gross Dividend", "Dividend Ccy")),
        *((header, False) for header in ("Dividend Yield", "Reporting Currency", "Sector")),
    ],
)
def test_a_column_that_speaks_of_one_of_ours(tmp_path, header, is_reported):
    data = folder(tmp_path, {"prices.csv": f"date,id,close,{header}\n2020-01-02,A,1,2"})
    data.prices()
    assert (f"`{header}` is not read" in warnings(data)) == is_reported


@pytest.mark.parametrize(
    ("name", "content", "table"),
    [
        ("constituents.csv", "id,currency\nA,EUR", "securities"),
        ("ca.csv.gz", gzip.compress(b"Export\nEx Date;Ticker;Type\n", mtime=0), "actions"),
        ("ref.xlsx", {"One": [["id", "country"], ["A", "DE"]]}, "securities"),
        ("data.xlsx", {"One": [["date", "base", "quote", "rate"]]}, "fx"),
        ("holdings.csv", "date,variant,id,shares,price,currency\n", None),
        ("targets.csv", "selection_date,rebalance_date,id,weight\n", None),
        ("levels.csv", "date,PR\n", None),
        ("ticks.csv", "time,id,price\n", None),
        ("broken.xlsx", b"junk", None),
    ],
)
def test_a_file_that_is_passed_over(tmp_path, name, content, table):
    data = folder(tmp_path, {"prices.csv": PRICES, name: content})
    data.prices()
    assert [note.remedy.split("`")[1] for note in data.warnings] == ([table] if table else [])


@pytest.mark.parametrize("nothing", [None, pd.DataFrame()])
def test_nothing_is_no_table(nothing):
    data = open_data({"prices": pd.DataFrame({"date": ["2020-01-02"], "A": [1.0]}), "actions": nothing})
    assert (data.has("actions"), actions(data)) == (False, [])
