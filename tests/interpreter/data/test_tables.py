"""What each table other than `prices` accepts and refuses."""

import pytest

from interpreter.data import read_levels
from interpreter.days import iso
from tests.interpreter.data.files import PRICES, actions, folder, histories, plain, refusal, warnings

HEADERS = {
    "actions": "ex_date,id,type,amount,currency,ratio,price,other_id",
    "decisions": "date,decision,id,other_id,value,reason",
    "fx": "date,base,quote,rate",
    "taxes": "country,rate,date",
    "series": "date,id,value",
    "holidays": "exchange,date",
}


def with_rows(path, table, *rows, **others):
    files = {f"{name}.csv": text for name, text in others.items()}
    return folder(path, {"prices.csv": PRICES, f"{table}.csv": "\n".join([HEADERS[table], *rows]), **files})


@pytest.mark.parametrize(
    ("table", "rows", "fault"),
    [
        ("actions", "2020-01-03,A,divdend,1", "did you mean `dividend`?"),
        ("actions", "2020-01-03,A,,1", "no `type`"),
        ("actions", ",A,delisting", "no `ex_date`"),
        ("actions", "2020-01-03,A,dividend", "has no `amount`"),
        ("actions", "2020-01-03,A,dividend,-1", "negative `amount`"),
        ("actions", "2020-01-03,A,dividend,1,gbp", "pounds are `GBP` and pence"),
        ("actions", "2020-01-03,A,dividend,€1,USD", "is not in USD"),
        ("actions", "2020-01-03,A,split,2", "has no `ratio`"),
        ("actions", "2020-01-03,A,split,,,0", "impossible `ratio`"),
        ("actions", "2020-01-03,A,split,,,2:0", "is not a number"),
        ("actions", "2020-01-03,A,split,,,2\n2020-01-03,A,split,,,3", "is `3` here, but `2`"),
        ("actions", "2020-01-03,A,capital_reduction,,,0.1", "old shares per new"),
        ("actions", "2020-01-03,A,rights,,,0.5", "has no `price`"),
        ("actions", "2020-01-03,A,repurchase,,,10,5", "fraction bought back"),
        ("actions", "2020-01-03,A,spin_off,,,1", "has no `other_id`"),
        ("actions", "2020-01-03,A,spin_off,,,1,,A", "itself"),
        ("actions", "2020-01-03,A,merger", "has no terms"),
        ("actions", "2020-01-03,A,merger,,,1", "no `other_id`"),
        ("decisions", "2020-01-03,remove,A,,,", "has no reason"),
        ("decisions", "2020-01-03,remov,A,,,Why", "did you mean `remove`?"),
        ("decisions", "2020-01-03,replace,A,,,Why", "needs its `other_id`"),
        ("decisions", "2020-01-03,disruption,A,,,Why", "no use for `id`"),
        ("decisions", "2020-01-03,weight,A,,25,Why", "`0.05` or `5%`"),
        ("decisions", "2020-01-03,price,A,,0,Why", "a price above zero"),
        ("decisions", "2020-01-03,remove,A,,keep,Why", "`keep` cannot be the `value`"),
        ("decisions", "2020-01-03,spin_off,A,,sell,Why", "`keep`, `delete`, `cash`"),
        ("decisions", "2020-01-03,price,A,,1,Why\n2020-01-03,price,A,,2,Why", "contradicts"),
        ("decisions", "2020-01-03,include,A,,,Why\n2020-01-03,exclude,A,,,Why", "contradicts"),
        ("fx", "2020-01-02,EUR,USD,0", "the EUR/USD rate is `0`, not above zero"),
        ("fx", "2020-01-02,EUR,Dollar,1.1", "`Dollar` is not a currency code"),
        ("fx", "2020-01-02,EUR,,1.1", "no pair of currencies"),
        ("fx", "2020-01-02,EUR,EUR,1.1", "is not 1"),
        ("fx", "2020-01-02,EUR,USD,1.1\n2020-01-02,eur,usd,1.2", "is `1.2` here, but `1.1`"),
        ("taxes", "US,30,", "outside 0 to 1"),
        ("taxes", "US,-0.1,", "outside 0 to 1"),
        ("taxes", "US,,", "no `rate`"),
        ("taxes", "US,0.3,\nUS,15%,", "is `15%` here, but `0.3`"),
        ("series", "2020-01-02,R,1\n2020-01-02,R,2", "`R` on 2020-01-02 is `2` here"),
        ("holidays", "XNYS.,2020-01-02", "is not an exchange"),
    ],
)
def test_refusals(tmp_path, table, rows, fault):
    message = refusal(getattr(with_rows(tmp_path, table, rows), table))
    assert fault in message
    assert f"--> {table}.csv, row" in message
    assert message.count("error:") == 1


@pytest.mark.parametrize(
    ("row", "terms"),
    [
        ("Stock Split,,,3:2", ("split", 1.5)),
        ("split,,,1-for-4", ("split", 0.25)),
        ("stock_dividend,,,5%", ("stock_dividend", 0.05)),
        ("Spin-Off,,,1/2,,B", ("spin_off", 0.5, "B")),
        ("rights,,,0.5,0", ("rights", 0.5, 0)),
        ("merger,12,,0,,B", ("merger", 12, "B")),
        ("dividend,1,NA,1,0,NA", ("dividend", 1)),
        ("dividend,£0.12", ("dividend", 0.12, "GBP")),
        ("dividend,12p", ("dividend", 12)),
    ],
)
def test_spellings_of_actions(tmp_path, row, terms):
    data = with_rows(tmp_path, "actions", f"2020-01-03,A,{row}", securities="id,currency\nA,GBp\nB,USD")
    assert (actions(data), data.warnings) == ([("2020-01-03", "A", *terms)], [])


def test_a_dollar_sign_on_a_listing_in_pence_is_asked_about(tmp_path):
    data = with_rows(tmp_path, "actions", "2020-01-03,A,dividend,$1", securities="id,currency\nA,GBp")
    assert "`$1` is not in GBp" in refusal(data.actions)


def test_actions_are_sorted_and_a_repeat_is_applied_once(tmp_path):
    rows = [
        "2020-01-03,B,dividend,2",
        "2020-01-03,B,dividend,1",
        "2020-01-03,A,halt",
        "2020-01-03,B,dividend,2.0",
    ]
    for ordered in (rows, rows[::-1]):
        data = with_rows(tmp_path, "actions", *ordered)
        assert [action[1:] for action in actions(data)] == [
            ("A", "halt"),
            ("B", "dividend", 1),
            ("B", "dividend", 2),
        ]
        assert [note.topic for note in data.warnings] == ["actions given twice"]


def test_a_term_that_a_type_does_not_use_is_pointed_out(tmp_path):
    data = with_rows(tmp_path, "actions", "2020-01-03,A,delisting,,,,9.5")
    assert actions(data) == [("2020-01-03", "A", "delisting")]
    assert "no use for the `price` `9.5`" in warnings(data)


def test_unknown_ids_are_warnings(tmp_path):
    data = with_rows(
        tmp_path,
        "actions",
        "2020-01-03,a,dividend,1",
        "2020-01-03,UNPRICED,dividend,1",
        securities="id,currency\nA,USD\nUNPRICED,USD",
        facts="date,id,x\n2020-01-02,Y,1",
        decisions=HEADERS["decisions"] + "\n2020-01-03,replace,A,Z,,Why",
    )
    assert (actions(data), len(data.field("x", "number").days), len(data.decisions())) == ([], 0, 1)
    assert [(note.topic, note.place) for note in data.warnings] == [
        ("unknown ids", place)
        for place in ("actions.csv, row 2", "facts.csv, row 2", "prices.csv, row 4", "decisions.csv, row 2")
    ]
    assert "did you mean `A`?" in warnings(data)


def test_fields_come_from_both_tables_and_know_their_rows(tmp_path):
    facts = "date,id,Free Float,listed\n2020-02-01,B,50%,\n2020-01-01,B,0.4,\n2020-02-01,B,,13 Jan 1999\n"
    data = folder(
        tmp_path, {"prices.csv": PRICES, "facts.csv": facts, "securities.csv": "id,FreeFloat\nA,1\n"}
    )
    field = data.field("free_float", "percent")
    assert (plain(field.undated), field.columns.tolist(), field.values.tolist()) == (
        [1, None],
        [1, 1],
        [0.4, 0.5],
    )
    assert (field.place(0, None), field.place(1, field.days[0])) == (
        "securities.csv, row 2",
        "facts.csv, row 3",
    )
    assert [iso(day) for day in data.field("listed", "date").values] == ["1999-01-13"]
    assert data.field("listed", "date").undated is None
    assert not data.has_field("float")
    assert "did you mean `listed`?" in refusal(data.field, "listd", "text")


def test_a_bad_field_spoils_only_itself(tmp_path):
    facts = "date,id,x,y,z\n2020-01-01,A,1,maybe,7\n2020-01-01,A,2,,7\n"
    data = folder(tmp_path, {"prices.csv": PRICES, "facts.csv": facts})
    assert "the `x` of `A` on 2020-01-01 is `2` here, but `1`" in refusal(data.field, "x", "number")
    assert "`maybe` in column `y` is not yes or no" in refusal(data.field, "y", "yes/no")
    assert data.field("z", "number").values.tolist() == [7]


def test_a_price_file_can_give_the_currency(tmp_path):
    files = {
        "prices/A.csv": "date,close,ccy\n2020-01-02,1,GBp\n",
        "prices/B.csv": "date,close\n2020-01-02,1\n",
    }
    data = folder(tmp_path, {**files, "data.toml": '[files."prices/B.csv"]\ncurrency = "chf"'})
    assert data.field("currency", "text").undated.tolist() == ["GBp", "CHF"]
    data = folder(tmp_path, {"securities.csv": "id,currency\nA,GBP\n"})
    assert "is GBp here, but GBP in securities.csv, row 2" in refusal(data.field, "currency", "text")


@pytest.mark.parametrize(
    "files",
    [
        {"fx.csv": "date,EUR/USD,EURGBP=X\n2020-01-02,1.1,0.8\n"},
        {"fx.csv": "date,pair,rate\n2020-01-02,EURUSD,1.1\n2020-01-02,EUR/GBP,0.8\n"},
        {"fx.csv": "date,USD,GBP,EUR\n2020-01-02,1.1,0.8,1\n", "data.toml": '[fx]\nbase = "EUR"'},
        {
            "fx.csv": "date,currency,rate\n2020-01-02,USD,1.1\n2020-01-02,GBP,0.8\n",
            "data.toml": 'fx.base = "EUR"',
        },
        {
            "fx/EURUSD.csv": "Date,Open,Close\n2020-01-02,1,1.1\n",
            "fx/EURGBP.csv": "date,rate\n2020-01-02,0.8\n",
        },
    ],
)
def test_shapes_of_fx(tmp_path, files):
    rates = {("EUR", "GBP"): {"2020-01-02": 0.8}, ("EUR", "USD"): {"2020-01-02": 1.1}}
    assert histories(folder(tmp_path, files).fx()) == rates


def test_the_base_currency_is_not_guessed(tmp_path):
    data = folder(tmp_path, {"fx.csv": "date,USD,JPY\n2020-01-02,1.1,120\n"})
    assert "`USD` does not say which currency buys which" in refusal(data.fx)


def test_an_undated_tax_rate_comes_first(tmp_path):
    history = with_rows(tmp_path, "taxes", "US,15%,2020-01-02", "US,0.3,").taxes()["US"]
    assert history.values.tolist() == [0.3, 0.15]


def test_tables_that_are_absent_are_empty(tmp_path):
    data = folder(tmp_path, {"prices.csv": PRICES})
    assert (actions(data), data.decisions()) == ([], ())
    assert data.fx() == data.taxes() == data.series() == data.holidays() == {}


def test_published_levels(tmp_path):
    path = tmp_path / "levels.csv"
    path.write_text("Invented\n\nTag;Name;TR;Change;PR\n01.02.2020;X;1.000,5;0,1%;99\n", encoding="utf-8")
    assert "may be 2020-01-02 or 2020-02-01" in refusal(read_levels, path)
    levels = histories(read_levels(path, date_format="DD.MM.YYYY"))
    assert list(levels.items()) == [("TR", {"2020-02-01": 1000.5}), ("PR", {"2020-02-01": 99})]
    assert "cannot be opened" in refusal(read_levels, tmp_path / "absent.csv")


def test_closes_in_pounds_do_not_pass_for_pence(tmp_path):
    data = folder(tmp_path, {"prices.csv": "date,A,B\n2020-01-02,£1.20,$5\n"})
    assert data.field("currency", "text").undated.tolist() == ["GBP", None]
    data = folder(tmp_path, {"securities.csv": "id,currency\nA,GBp\n"})
    assert "is GBP here, but GBp" in refusal(data.field, "currency", "text")


def test_a_mistyped_optional_header_is_pointed_out(tmp_path):
    listed = "ex_date,id,type,amount,curency,pay_date\n2020-01-03,A,dividend,1,USD,\n"
    data = folder(tmp_path, {"prices.csv": PRICES, "actions.csv": listed})
    data.actions()
    assert [note.message for note in data.warnings] == ["the column `curency` is not read as `currency`"]


def test_shapes_of_series(tmp_path):
    files = {"series/R.csv": "DATE,Overnight\n2020-01-02,.\n2020-01-03,1.5\n"}
    assert histories(folder(tmp_path / "each", files).series()) == {"R": {"2020-01-03": 1.5}}
    data = folder(tmp_path / "wide", {"series.csv": "date,rate,X\n2020-01-02,1,2\n"})
    assert histories(data.series()) == {"X": {"2020-01-02": 2}, "rate": {"2020-01-02": 1}}
