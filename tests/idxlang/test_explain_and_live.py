"""The two commands as a user meets them."""

import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pytest
from click.testing import CliRunner

from idxlang.cli import main
from tests.idxlang.desk import BOOK, idx, lay_out

TICKING = BOOK + 'schedule { tick every 1 minute from 09:00 to 17:30 in "Europe/Berlin" }\n'


@pytest.fixture(autouse=True)
def desk(tmp_path, monkeypatch):
    lay_out(tmp_path, TICKING)
    monkeypatch.chdir(tmp_path)


def explain(*options):
    return idx("explain", "tiny.idx", "--data", "data", *options)


def live(ticks, *options, book="tiny.idx", data="data"):
    return CliRunner().invoke(
        main, ["live", book, "--data", str(data), *options], ticks, catch_exceptions=False
    )


def test_why_the_level_moved():
    # 1.25 A rise by 4, and 2.5 B by 1.
    assert explain("--date", "2021-02-01").stdout.splitlines() == [
        "PR on 2021-02-01: 107.50, +7.50 (+7.500%)",
        "",
        "  Level on 2021-01-29             100.000000",
        "  Prices                           +7.500000",
        "    A                  +5.000000",
        "    B                  +2.500000",
        "  Rounding                         +0.000000",
        "  Level on 2021-02-01             107.500000",
    ]
    (variant,) = json.loads(explain("--date", "2021-02-01", "--set", "size=1", "--json").stdout)["variants"]
    assert variant["change"] == variant["totals"]["prices"] == 10


def test_why_a_security_is_out():
    assert explain("--date", "2021-02-02", "--id", "C").stdout.splitlines() == [
        "C is out of the selection of 2021-01-29, for the rebalance of 2021-01-29.",
        "It is excluded by `keep top size by close` (tiny.idx:5).",
        "",
        "selection",
        "  EXCLUDED      keep top size by close  (tiny.idx:5)",
        "                  close = USD 10",
        "                  position 3 of 3; 2 kept",
        "                  the last one kept is B, close USD 20",
        "",
        "Its rank is 3, and its target weight is 0%.",
        "It is not held after the close of 2021-02-02.",
    ]


@pytest.mark.parametrize(
    ("options", "status", "words"),
    [
        (["--date", "2021-01-30"], 1, "the last one before it is of 2021-01-29"),
        (["--date", "0001-01-01"], 1, "starts on 2021-01-29"),
        (["--date", "9999-12-31"], 1, "end on 2021-02-02"),
        (["--date", "2021-02-01", "--variant", "TR"], 1, "no variant `TR`"),
        (["--date", "2021-02-01", "--variant", "PR", "--id", "A"], 2, "not both"),
    ],
)
def test_what_cannot_be_explained(options, status, words):
    result = explain(*options)
    assert (result.exit_code, words in result.stderr) == (status, True)


def test_live_counts_what_it_refuses_and_goes_on():
    result = live(
        b"\xef\xbb\xbftime,id,price\r\n09:00:30,A,52\r\n"
        + b"\xff\x00\n" * 12
        + b"09:00:00,A,1\n09:01:30,B,20"
    )
    assert result.stdout.splitlines() == [
        "time,PR",
        "2021-02-03T09:01:00+01:00,112.50",
        "2021-02-03T09:02:00+01:00,115.00",
    ]
    assert result.stderr.count("malformed:") == 10
    assert "line 15: out of order: 09:00:00 comes after 09:00:30" in result.stderr
    assert (result.exit_code, result.stderr.splitlines()[-1]) == (
        0,
        "2 ticks used, 12 malformed, 1 out of order.",
    )


def test_live_as_json_and_with_no_usable_tick():
    assert json.loads(live("09:00,A,52", "--json").stdout) == {
        "time": "2021-02-03T09:00:00+01:00",
        "levels": {"PR": 112.5},
    }
    stale = live("2021-02-05T09:00,A,52")
    assert (stale.exit_code, stale.stdout, "the data ends on 2021-02-02" in stale.stderr) == (1, "", True)


def test_a_level_arrives_while_the_stream_is_still_open():
    command = [sys.executable, "-m", "idxlang", "live", "tiny.idx", "--data", "data", "--json"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with ThreadPoolExecutor() as reader, subprocess.Popen(command, bufsize=0, **pipes) as process:
        process.stdin.write(b"09:00:00,A,52\n09:00:01,A,60\n")
        try:
            assert json.loads(reader.submit(process.stdout.readline).result(60))["levels"] == {"PR": 112.5}
        finally:
            process.kill()


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("china-luxury", "dividend"),
        ("china-luxury", "spin_off"),
        ("china-luxury", None),
        ("energy-mlp", "insolvency"),
        ("energy-mlp", "nationalisation"),
        ("knowledge-leaders", "split"),
    ],
)
def test_replaying_a_days_closes_ends_on_the_expected_level(shared, name, kind):
    data, expected = shared / "cases" / name / "data", shared / "cases" / name / "expected"
    levels = pd.read_csv(expected / "levels.csv", dtype=str, index_col=0)
    actions = pd.read_csv(data / "actions.csv", dtype=str)
    targets = pd.read_csv(expected / "targets.csv", dtype=str)
    if kind:
        events = pd.merge(actions[actions.type == kind], targets, on="id")
        dates = pd.to_datetime(events.ex_date) - pd.to_datetime(events.rebalance_date)
        day = events.ex_date[dates.between("1D", "170D") & events.ex_date.isin(levels.index)].iloc[0]
    else:
        day = levels.index[~levels.index.isin(actions.ex_date)][-1]
    prices = pd.read_csv(data / "prices.csv.gz", dtype=str).query("date == @day")
    ticks = [f"{day}T16:00,{row.id},{row.close}" for row in prices.itertuples()]
    if (data / "fx.csv").exists():
        rates = pd.read_csv(data / "fx.csv", dtype=str).query("date == @day")
        ticks += [f"{day}T16:01,{row.base}/{row.quote},{row.rate}" for row in rates.itertuples()]
    result = live("\n".join(ticks), book=name, data=data)
    assert result.stdout.splitlines()[-1].split(",")[1:] == levels.loc[day].tolist()
