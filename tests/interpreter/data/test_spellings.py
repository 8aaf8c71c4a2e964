import pandas as pd
import pytest

from interpreter.data import open_data
from interpreter.days import iso
from tests.interpreter.data.files import PRICES, closes, folder, histories, plain, refusal, warnings


def numbers(path, cells, kind="number", header="x", **files):
    rows = "".join(f"{'AB'[n]};{cell}\n" for n, cell in enumerate(cells))
    data = folder(path, {"prices.csv": PRICES, "securities.csv": f"id;{header}\n{rows}", **files})
    return plain(data.field("x", kind).undated)[: len(cells)]


def dates(path, cells, settings=""):
    rows = "".join(f"{cell};A;{n + 1}\n" for n, cell in enumerate(cells))
    found = closes(folder(path, {"prices.csv": "date;id;close\n" + rows, "data.toml": settings}))["A"]
    return sorted(found, key=found.get)


@pytest.mark.parametrize(
    ("cell", "value"),
    {
        **{
            "1,234.5": 1234.5,
            "1.234,5": 1234.5,
            "1 234,5": 1234.5,
            "1’234.50": 1234.5,
            "12,34,567.5": 1234567.5,
        },
        **{"1,234,567": 1234567, "1.234.567": 1234567, "0,125": 0.125, "1234,567": 1234.567, ".5": 0.5},
        **{"$12.50": 12.5, "12,50 €": 12.5, "CHF 12.5": 12.5, "-$3": -3, "(3.5)": -3.5, "−3": -3, "3-": -3},
        **{"1.2M": 1200000, "3,5 Mrd.": 3.5e9, "7k": 7000, "1.1%": 0.011, "15 %": 0.15, "1.5E+03": 1500},
        **{"１２": 12, "#N/A N/A": None, "null": None, "-": None, "NA": None},
    }.items(),
)
def test_numbers(tmp_path, cell, value):
    assert numbers(tmp_path, [cell]) == [value]


@pytest.mark.parametrize("cell", ["1,23,4", "1.2.3", "12abc", "inf", "#REF!", "--3", "1e999", "1_000", "3:1"])
def test_what_is_not_a_number_is_refused(tmp_path, cell):
    message = refusal(numbers, tmp_path, [cell])
    assert f"`{cell}` in column `x` is not a number" in message
    assert "securities.csv, row 2" in message


def test_the_whole_column_settles_a_thousands_mark(tmp_path):
    assert numbers(tmp_path, ["1,234", "2,5"]) == [1.234, 2.5]
    assert numbers(tmp_path, ["1,234", "2.5"]) == [1234, 2.5]
    assert numbers(tmp_path, ["1.234", "2,5"]) == [1234, 2.5]
    assert "mixes decimal marks: `1.5` in row 2, but `2,5` in row 3" in refusal(
        numbers, tmp_path, ["1.5", "2,5"]
    )


@pytest.mark.parametrize("cell", ["1,234", "1.234"])
def test_a_mark_that_nothing_settles_is_asked_for(tmp_path, cell):
    message = refusal(numbers, tmp_path, ["5", cell])
    assert all(part in message for part in (cell, "securities.csv, row 3", 'decimal = ","', "data.toml"))
    assert numbers(tmp_path, [cell], **{"data.toml": f'decimal = "{cell[1]}"'}) == [1.234]


def test_another_column_settles_a_mark(tmp_path):
    data = folder(tmp_path, {"prices.csv": 'date,id,close,volume\n2020-01-02,A,"10,5",1.234\n'})
    assert closes(data, "volume") == {"A": {"2020-01-02": 1234}}


def test_a_point_is_decimal_in_a_comma_separated_file(tmp_path):
    data = folder(tmp_path, {"prices.csv": "date,A\n2020-01-02,1.234\n"})
    assert closes(data) == {"A": {"2020-01-02": 1.234}}


def test_an_odd_number_far_down_a_clean_file_is_read(tmp_path):
    rows = "".join(f"{iso(day)},1.5\n" for day in range(500))
    data = folder(tmp_path, {"prices.csv": f'date,A\n{rows}2020-01-02,"1,234.5"\n'})
    assert closes(data)["A"]["2020-01-02"] == 1234.5


def test_percentages(tmp_path):
    assert numbers(tmp_path, ["15.315", "0.5"], "percent", "X (%)") == [0.15315, 0.005]
    assert numbers(tmp_path, ["15%", "0.2"], "percent") == [0.15, 0.2]
    assert "`20` in column `x` has no `%`" in refusal(numbers, tmp_path, ["15%", "20"], "percent")
    assert "may be 0.15% or 15%" in refusal(numbers, tmp_path, ["0.15"], "percent", "x (%)")


def test_a_percent_sign_in_a_series_must_be_explained(tmp_path):
    files = {"series.csv": "date,R\n2020-01-02,-0.549%\n"}
    assert "percent_sign" in refusal(folder(tmp_path, files).series)
    for choice, value in (("drop", -0.549), ("divide", -0.00549)):
        data = folder(tmp_path, {"data.toml": f'[series]\npercent_sign = "{choice}"'})
        assert histories(data.series()) == {"R": {"2020-01-02": value}}


@pytest.mark.parametrize(
    "cell",
    [
        *(
            "2020-03-14",
            "2020/3/14",
            "20200314",
            "14/03/2020",
            "3/14/2020",
            "14.03.2020",
            "14032020",
            "43904",
        ),
        *("14-Mar-20", "14MAR2020", "March 14th, 2020", "Sat, 14 Mar 2020", "14. März 2020", "2020年3月14日"),
        *("2020-03-14T23:30:00-05:00", "3/14/2020 4:00 PM", "2020-03-14 00:00:00.000Z"),
    ],
)
def test_dates(tmp_path, cell):
    assert dates(tmp_path, [cell]) == ["2020-03-14"]


def test_the_whole_column_settles_day_and_month(tmp_path):
    assert dates(tmp_path, ["01/02/2020", "13/02/2020"]) == ["2020-02-01", "2020-02-13"]
    assert dates(tmp_path, ["01/02/2020", "02/13/2020"]) == ["2020-01-02", "2020-02-13"]
    assert "`13/02/2020` in row 2, but `02/13/2020` in row 3" in refusal(
        dates, tmp_path, ["13/02/2020", "02/13/2020"]
    )


def test_an_order_that_nothing_settles_is_asked_for(tmp_path):
    message = refusal(dates, tmp_path, ["01/01/2020", "01/02/2020"])
    assert "`01/02/2020` may be 2020-01-02 or 2020-02-01" in message
    assert "prices.csv, row 3" in message
    assert dates(tmp_path, ["01/02/2020"], 'date_format = "DD/MM/YYYY"') == ["2020-02-01"]
    assert dates(tmp_path, ["01/02/2020"], '[prices]\ndate_format = "%m/%d/%Y"') == ["2020-01-02"]
    assert "not a date in the order MM/DD" in refusal(
        dates, tmp_path, ["13/02/2020"], 'date_format = "MM/DD/YYYY"'
    )


def test_a_year_that_comes_first_is_not_taken_for_the_day(tmp_path):
    assert 'date_format = "YY/MM/DD"' in refusal(dates, tmp_path, ["20/01/14", "20/01/15"])


def test_dates_that_a_spreadsheet_half_converted_are_refused(tmp_path):
    assert "swapped day and month" in refusal(dates, tmp_path, ["43862", "13/01/2020"])


@pytest.mark.parametrize("cell", ["2020-02-30", "20200-01-02", "2020", "1577923200", "yesterday"])
def test_what_is_not_a_date_is_refused(tmp_path, cell):
    assert f"`{cell}` in column `date` is not a date" in refusal(dates, tmp_path, ["2020-01-02", cell])


@pytest.mark.parametrize("cell", ["0202-01-02", "9020-01-02"])
def test_absurd_years_are_refused(tmp_path, cell):
    assert "outside the years 1800 to 2199" in refusal(dates, tmp_path, ["2020-01-02", cell])


def test_midnights_moved_to_utc_are_refused_and_closing_times_are_not():
    days = pd.bdate_range("2020-01-06", periods=10)
    tokyo = pd.DataFrame({"A": 1.0}, days.tz_localize("Asia/Tokyo").tz_convert("UTC"))
    assert "is a Sunday in UTC" in refusal(open_data({"prices": tokyo}).prices)
    new_york = pd.DataFrame({"A": 1.0}, days.tz_localize("UTC") + pd.Timedelta(hours=21))
    assert list(closes(open_data({"prices": new_york}))["A"]) == list(days.strftime("%Y-%m-%d"))


def test_a_code_page_is_shown_unless_it_is_stated(tmp_path):
    data = folder(tmp_path, {"prices.csv": "date,Nestlé\n2020-01-02,1\n".encode("cp1252")})
    assert data.prices().ids == ("Nestlé",)
    assert "cp1252), which gives `Nestlé`" in warnings(data)
    files = {
        "prices.csv": "date,トヨタ\n2020-01-02,1\n".encode("shift_jis"),
        "data.toml": 'encoding = "shift_jis"',
    }
    data = folder(tmp_path, files)
    assert (data.prices().ids, data.warnings) == (("トヨタ",), [])


def test_a_stray_byte_does_not_garble_the_rest(tmp_path):
    data = folder(tmp_path, {"prices.csv": "date,Société\n2020-01-02,1".encode() + b"\xff"})
    assert "prices.csv, row 2" in refusal(data.prices)
