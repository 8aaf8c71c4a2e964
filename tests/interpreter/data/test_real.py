"""Vendors' files as downloaded, and the reference cases."""

import shutil

import numpy as np
import pandas as pd
import pytest

from interpreter.data import open_data, read_levels
from interpreter.data.suspects import suspects
from interpreter.days import iso
from tests.interpreter.data.files import actions, closes, files_read, folder, histories, refusal, warnings

SPLITS = "ex_date,id,type,ratio\n2014-06-09,X,split,7\n2020-08-31,X,split,4\n"


def export(shared, path, name, **files):
    content = (shared / "real/exports" / name).read_bytes()
    return folder(path, {f"prices/X.{name.rpartition('.')[2]}": content, **files})


def as_prices(shared, path, *names):
    for name in names:
        shutil.copytree(
            shared / "real" / name, path / "prices", dirs_exist_ok=True, copy_function=shutil.copyfile
        )
        (path / "prices").chmod(0o755)
    return open_data(path)


def test_the_cases_load_with_nothing_to_report(shared):
    cases = sorted((shared / "cases").iterdir())
    assert cases
    for case in cases:
        data = open_data(case / "data")
        for read in (data.actions, data.fx, data.taxes, data.series, data.decisions):
            read()
        assert (suspects(data), data.warnings) == ([], []), case.name
        assert set(files_read(data)) == {file.name for file in (case / "data").iterdir()}
        expected = pd.read_csv(case / "expected/levels.csv", index_col="date")
        assert histories(read_levels(case / "expected/levels.csv")) == expected.to_dict()


@pytest.mark.parametrize(
    ("name", "column", "adjusted"),
    [
        ("ariva_wkn_846900_historic.csv", "Schlusskurs", "not stated"),
        ("investing_AAPL.csv", "Price", "splits"),
        ("nasdaq_com_HistoricalQuotes.csv", " Close/Last", "splits"),
        ("stooq_spy_us_d.csv", "Close", "not stated"),
        ("yahoo_BRBY.L.csv", "Close", "splits"),
        ("yfinance_multiheader_MC.PA.csv", "Close", "splits"),
    ],
)
def test_price_exports_agree_with_pandas_told_how_to_read_them(shared, tmp_path, name, column, adjusted):
    options = {"ar": {"sep": ";", "decimal": ",", "thousands": "."}, "yf": {"skiprows": [1, 2]}}.get(
        name[:2], {}
    )
    frame = pd.read_csv(shared / "real/exports" / name, index_col=0, **options)
    expected = (
        frame[column]
        .astype(str)
        .str.strip(" $")
        .astype(float)
        .set_axis(pd.to_datetime(frame.index).strftime("%Y-%m-%d"))
    )
    data = export(shared, tmp_path, name)
    assert closes(data)["X"] == pytest.approx(expected.to_dict(), rel=1e-14)
    assert data.readings()[0].files[0].adjusted == adjusted


def test_the_bloomberg_workbook(shared, tmp_path):
    from python_calamine import CalamineWorkbook

    header, *rows = (
        CalamineWorkbook.from_path(shared / "real/exports/bloomberg_PLTR.xlsx")
        .get_sheet_by_index(0)
        .to_python()
    )
    expected = {row[0].isoformat(): row[header.index("PX_LAST")] for row in rows if row[0]}
    assert closes(export(shared, tmp_path, "bloomberg_PLTR.xlsx")) == {"X": expected}


def test_the_wide_export_equals_its_case(shared, tmp_path):
    case = open_data(shared / "cases/top-three/data")
    assert closes(export(shared, tmp_path, "top_three_stock_prices.csv")) == closes(case)


def test_the_central_banks_rates(shared, tmp_path):
    path = shared / "real/exports/ecb_eurofxref-hist.csv"
    expected = pd.read_csv(path, index_col="Date").dropna(axis=1, how="all")
    found = histories(folder(tmp_path, {"fx.csv": path.read_bytes()}).fx())
    assert found == {("EUR", code): rates.dropna().to_dict() for code, rates in expected.items()}


def test_fund_holdings_as_securities(shared, tmp_path):
    path = shared / "real/exports/ishares_IVV_holdings.csv"
    expected = pd.read_csv(path, skiprows=9, index_col="Ticker", thousands=",").loc[["AAPL", "ALK"]]
    data = folder(
        tmp_path, {"securities.csv": path.read_bytes(), "prices.csv": "date,AAPL,ALK\n2023-04-06,1,1"}
    )
    assert data.field("exchange", "text").undated.tolist() == ["XNAS", "XNYS"]
    assert data.field("currency", "text").undated.tolist() == ["USD", "USD"]
    assert data.field("market_value", "number").undated == pytest.approx(expected["Market Value"].to_numpy())
    assert data.field("weight", "percent").undated == pytest.approx(expected["Weight (%)"].to_numpy() / 100)
    assert data.warnings == []


def test_the_etf_files_hold_their_case(shared, tmp_path):
    data, case = as_prices(shared, tmp_path, "etfs"), open_data(shared / "cases/dynamic-allocation/data")
    rows = np.searchsorted(data.prices().days, case.prices().days)
    np.testing.assert_array_equal(data.prices().close[rows], case.prices().close)
    found = [action for action in actions(data) if action[0] >= iso(case.prices().days[0])]
    assert [action[:3] for action in found] == [action[:3] for action in actions(case)]
    # The vendor writes 3:1 as 3.000003.
    assert [action[3] for action in found] == pytest.approx([action[3] for action in actions(case)], rel=2e-6)
    assert (suspects(data), data.warnings) == ([], [])
    # The same events, listed as well, are not applied again.
    twice = folder(
        tmp_path, {"actions.csv": (shared / "cases/dynamic-allocation/data/actions.csv").read_bytes()}
    )
    assert (len(actions(twice)), twice.warnings) == (len(actions(data)), [])


def test_twenty_years_of_66_shares_raise_few_doubts(shared, tmp_path):
    data = as_prices(shared, tmp_path, "us-stocks", "mlps")
    found = {(note.place.split("/")[1].split(".")[0], note.topic) for note in suspects(data) + data.warnings}
    assert found == {
        # The vendor gives these splits and spin-offs as dividends too.
        *((security, "actions given twice") for security in ("ABT", "HEP", "MMP", "RTX")),
        ("CEQP", "actions with no jump"),  # one split, on two days running
        ("HD", "actions given twice"),  # one quarterly dividend, on two days running
        ("NKE", "dividends unadjusted for a split"),  # the last one before it is per new share
        ("NS", "jumps with no action"),  # a false alarm: it did halve in March 2020
    }


@pytest.mark.parametrize(
    ("name", "downloaded"),
    [("nasdaq_com_HistoricalQuotes.csv", "2020-06-03"), ("investing_AAPL.csv", "2021-01-01")],
)
def test_adjusted_closes_are_restored_to_another_vendors_closes_as_traded(shared, tmp_path, name, downloaded):
    """Both files end before the split of 2020, and only one of them is adjusted for it."""
    assert "adjusted_until" in refusal(export(shared, tmp_path, name, **{"actions.csv": SPLITS}).prices)
    data = folder(tmp_path, {"data.toml": f'[prices]\nadjusted = "splits"\nadjusted_until = {downloaded}'})
    traded = pd.read_csv(shared / "real/us-stocks/AAPL.csv.gz", index_col=0)["close"]
    ratios = (pd.Series(closes(data)["X"]) / traded).dropna().sort_index()["2010":]
    assert len(ratios) > 2400
    assert (ratios - 1).abs().quantile(0.99) < 0.002  # the adjusted closes are rounded, some to the cent


def test_closes_adjusted_for_dividends_are_noticed(shared, tmp_path):
    data = export(shared, tmp_path, "stooq_spy_us_d.csv")
    data.prices()
    assert "may include its dividends" in warnings(data)
    data = folder(tmp_path, {"actions.csv": "ex_date,id,type,amount\n2020-09-18,X,dividend,1\n"})
    assert "may count twice" in refusal(data.prices)
