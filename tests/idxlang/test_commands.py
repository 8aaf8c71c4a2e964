import json
from pathlib import Path

import pytest

from idxlang.cli import COMMANDS
from tests.idxlang.desk import BOOK, LEVELS, PRICES, contents, idx, lay_out

RUN = ("run", "tiny.idx", "--data", "data", "--out", "out")


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    lay_out(tmp_path)
    return tmp_path


def test_run_writes_the_results_folder():
    result = idx(*RUN)
    assert result.exit_code == 0
    assert Path("out/levels.csv").read_bytes() == LEVELS.encode()
    wanted = {
        "targets.csv",
        "selection.csv",
        "holdings.csv",
        "adjustments.csv",
        "report.html",
        "manifest.json",
    }
    assert wanted <= contents(Path("out")).keys()
    assert "107.50" in result.stdout


def test_run_stops_at_a_given_day():
    idx(*RUN, "--to", "2021-02-01")
    assert Path("out/levels.csv").read_text(encoding="utf-8").splitlines() == LEVELS.splitlines()[:3]


def test_set_overrides_a_parameter():
    [run] = json.loads(idx(*RUN, "--set", "size=1", "--json").stdout)["runs"]
    assert run["variants"][0]["level"] == 100 * 48 / 40


@pytest.mark.parametrize(
    ("book", "prices", "told"),
    [
        (BOOK.replace("by close", "by clsoe"), PRICES, ["tiny.idx:5:30", "did you mean `close`?"]),
        (
            BOOK.replace("by close", "by market_cap"),
            PRICES,
            ["tiny.idx:5", "`shares_outstanding`", "add the column"],
        ),
        (
            BOOK.replace("by close", "by average(close, 5 days)"),
            PRICES,
            ["too little history", "earlier data"],
        ),
        (
            BOOK.replace("keep top size by close", 'from ["A", "Z"]'),
            PRICES,
            ["`Z` has no close", "add its closes"],
        ),
        (BOOK, PRICES.replace("44", "-44"), ["prices.csv, row 3", "-44"]),
        (BOOK.replace("variant PR", "variant date"), PRICES, ["heads another column"]),
        (BOOK, "when,what\n", ["prices.csv"]),
    ],
)
def test_a_fault_is_named_and_leaves_earlier_results_alone(here, book, prices, told):
    idx(*RUN)
    before = contents(here / "out")
    lay_out(here, book, prices)
    result = idx(*RUN)
    assert result.exit_code == 1
    assert not result.stdout
    assert [words for words in told if words not in result.stderr] == []
    assert contents(here / "out") == before


def test_a_missing_table_is_named(here):
    (here / "data/prices.csv").unlink()
    result = idx(*RUN)
    assert result.exit_code == 1
    assert "no `prices` table" in result.stderr
    assert not (here / "out").exists()


def test_check_and_run_give_the_same_warning_and_strict_makes_it_an_error(here):
    lay_out(here, prices=PRICES.replace("44,21,9", "44,,9"))
    for arguments in (("check", "tiny.idx", "--data", "data"), RUN):
        strict = idx(*arguments, "--strict")
        assert strict.exit_code == 1
        assert "error: `B` is held, but has no close on 2021-02-01" in strict.stderr
        assert not (here / "out").exists()
        lenient = idx(*arguments)
        assert lenient.exit_code == 0
        assert "warning: `B` is held, but has no close on 2021-02-01" in lenient.stderr


def test_check_says_what_is_needed_and_how_it_was_read(here, snapshot):
    (here / "data/prices.csv").write_text("Date;A;B\n29.01.2021;40,5;20,25\n", encoding="utf-8")
    assert idx("check", "tiny.idx", "--data", "data").stdout == snapshot


def test_check_reports_the_faults_of_every_table_at_once(here):
    (here / "data/actions.csv").write_text("ex_date,id,type\n2021-02-01,A,spilt\n", encoding="utf-8")
    (here / "data/fx.csv").write_text("date,base,quote,rate\n2021-02-01,EUR,USD,0\n", encoding="utf-8")
    result = idx("check", "tiny.idx", "--data", "data", "--json")
    [report] = json.loads(result.stdout)["rulebooks"]
    assert result.exit_code == 1
    assert [one["data"].split(",")[0] for one in report["diagnostics"]] == ["actions.csv", "fx.csv"]


def test_check_goes_on_after_a_broken_rulebook():
    result = idx("check", "nowhere.idx", "tiny.idx")
    assert (result.exit_code, result.stdout) == (1, "nowhere.idx: 1 error\ntiny.idx: ok\n")


def test_schedule_counts_exchange_sessions():
    result = idx("schedule", "dynamic-allocation", "--from", "2020-11-01", "--to", "2020-12-31", "--json")
    # New York was closed on 26 November and on 25 December.
    assert [(one["selection_date"], one["rebalance_date"]) for one in json.loads(result.stdout)] == [
        ("2020-11-23", "2020-11-25"),
        ("2020-12-24", "2020-12-29"),
    ]


def test_a_fault_is_json_too():
    result = idx("schedule", "nowhere", "--from", "2020-11-01", "--to", "2020-12-31", "--json")
    assert result.exit_code == 1
    assert json.loads(result.stdout)["diagnostics"][0]["message"] == "there is no rulebook at `nowhere`"


@pytest.mark.parametrize(("suffix", "begins"), [("pdf", b"%PDF"), ("html", b"<!doctype"), ("md", b"# Tiny")])
def test_doc_follows_the_file_name(suffix, begins):
    assert idx("doc", "tiny.idx", "--out", f"docs/tiny.{suffix}").exit_code == 0
    assert Path(f"docs/tiny.{suffix}").read_bytes().lower().startswith(begins.lower())


def test_doc_prints_a_worked_year_from_the_calendar():
    idx("doc", "tiny.idx", "--out", "tiny.md")
    # 30 April 2022 was a Saturday.
    assert "29 April 2022" in Path("tiny.md").read_text(encoding="utf-8").replace("\N{NO-BREAK SPACE}", " ")


def test_doc_writes_many_and_goes_on_after_a_broken_one():
    result = idx("doc", "nowhere", "tiny.idx", "estr", "--out", "docs", "--format", "md")
    assert result.exit_code == 1
    assert set(contents(Path("docs"))) == {"tiny.md", "estr.md"}


def test_diff_is_blind_to_layout(here):
    (here / "new.idx").write_text(BOOK.replace("{ equal }", "{\n  equal  # as before\n}"), encoding="utf-8")
    result = idx("diff", "tiny.idx", "new.idx")
    assert (result.exit_code, result.stdout) == (0, "The rules are the same.\n")


def test_diff_gives_the_change_its_effect_and_a_redline(here):
    (here / "new.idx").write_text(BOOK.replace("size = 2", "size = 3"), encoding="utf-8")
    result = idx("diff", "tiny.idx", "new.idx", "--data", "data", "--out", "redline.html", "--json")
    found = json.loads(result.stdout)
    assert result.exit_code == 1
    assert found["changes"]
    [levels], [composition] = found["levels"], found["compositions"]
    assert (levels["first_difference"], levels["old"]) == ("2021-02-01", 107.5)
    assert levels["new"] == round(100 / 3 * (48 / 40 + 19 / 20 + 12 / 10), 2)
    assert (composition["components_in"], composition["components_out"]) == (["C"], [])
    assert composition["weight_moved"] == pytest.approx(1 / 3)
    assert b"<ins" in Path("redline.html").read_bytes()
    assert "33.33%" in idx("diff", "tiny.idx", "new.idx", "--data", "data").stdout


@pytest.mark.parametrize(
    "arguments",
    [
        ("run", "tiny.idx"),
        (*RUN, "--to", "01/02/2021"),
        (*RUN, "--set", "size"),
        (*RUN, "--jobs", "2", "--scheduler", "tcp://127.0.0.1:1"),
        (*RUN, "--set", "size=1,2", "--archive"),
        ("doc", "tiny.idx", "--out", "tiny.docx"),
        ("doc", "tiny.idx", "estr", "--out", "both.pdf"),
        ("schedule", "tiny.idx", "--from", "2021-02-01", "--to", "2021-01-01"),
        ("run", "tiny.idx", "--data", "data", "--out", ""),
        ("doc", "tiny.idx", "other/TINY.idx", "--out", "docs"),
        ("run", "tiny.idx", "other/TINY.idx", "--data", "data", "--out", "out"),
        ("calculate",),
    ],
)
def test_a_wrong_call_has_status_2(arguments):
    assert idx(*arguments).exit_code == 2


@pytest.mark.parametrize("command", COMMANDS)
def test_help_has_an_example(command):
    assert f"idx {command}" in idx(command, "--help").stdout.partition("Example")[2]


def test_doc_leaves_out_an_example_that_fails(here):
    def example(title, weight):
        given = '| id | close |\n| "A" | USD 2 |\n| "B" | USD 1 |'
        expected = f'| id | weight |\n| "A" | {weight} |\n| "B" | 50% |'
        return f'example "{title}" {{\ngiven {{\n{given}\n}}\nexpect {{\n{expected}\n}}\n}}\n'

    lay_out(here, BOOK + example("Even halves", "50%") + example("Lopsided", "60%"))
    result = idx("doc", "tiny.idx", "--out", "tiny.md")
    text = Path("tiny.md").read_text(encoding="utf-8")
    assert (result.exit_code, "Even halves" in text, "Lopsided" in text) == (0, True, False)
    assert "this example fails" in result.stderr


def test_a_path_that_the_system_refuses_is_a_message():
    result = idx("doc", "tiny.idx", "--out", "x" * 300)
    assert (result.exit_code, result.stderr[:6]) == (1, "error:")


def test_fmt_reports_as_json(here):
    (here / "untidy.idx").write_text(BOOK.replace("{ equal }", "{equal}"), encoding="utf-8")
    result = idx("fmt", "--check", "--json", "untidy.idx")
    assert (result.exit_code, json.loads(result.stdout)["changed"]) == (1, ["untidy.idx"])
