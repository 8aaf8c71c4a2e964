"""A tiny index whose levels can be worked out by hand, and a way to call `idx` on it."""

from click.testing import CliRunner

from idxlang.cli import main

BOOK = """language 1
index "Tiny" { currency USD; start 2021-01-29 at 100 }
schedule { calculate on weekdays; rebalance on last day of every month }
parameter size = 2
selection { keep top size by close }
weighting { equal }
calculation { round level to 2 }
variant PR { dividends none }
"""
PRICES = """date,A,B,C
2021-01-29,40,20,10
2021-02-01,44,21,9
2021-02-02,48,19,12
"""
# Half each in A and B: 50·44/40 + 50·21/20, then 50·48/40 + 50·19/20.
LEVELS = "date,PR\n2021-01-29,100.00\n2021-02-01,107.50\n2021-02-02,107.50\n"


def lay_out(folder, book=BOOK, prices=PRICES):
    (folder / "data").mkdir(exist_ok=True)
    (folder / "tiny.idx").write_text(book, encoding="utf-8")
    (folder / "data/prices.csv").write_text(prices, encoding="utf-8")


def idx(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False, prog_name="idx")


def contents(folder):
    return {
        path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()
    }
