"""The run report, in a real browser."""

from html import unescape

import numpy as np
import pandas as pd
import pytest

from docgen.report.charts import lines
from tests.interpreter.kit import calculate, run, tables

HOSTILE = "<script>document.title='x'</script><img src=//example.invalid/a>"
RULES = """index "Test" { currency USD; start 2021-03-01 at 100; live from 2022-01-03 }
schedule { rebalance on start; rebalance on last day of every month; select 9 days before rebalance }
selection { require close > USD 1; keep top 18 by close }
weighting { weight by close }
calculation { round level to 2 }
variant TR "Total Return" { dividends all gross }
variant PR { dividends none }
"""
SERIES = 'inputs { spot: series "S" }\nvariant TR { level = 100 * spot }'


def basket():
    walks = 50 * np.exp(np.random.default_rng(3).normal(0, 0.02, (24, 580)).cumsum(axis=1))
    prices = {f"S{n:02}": walk.tolist() for n, walk in enumerate(walks)}
    prices["<b>TOP</b>"] = [*np.linspace(400, 500, 579), None]
    frames = tables(prices, since="2021-02-01", actions="2021-06-01 <b>TOP</b> dividend amount=2")
    frames["securities"] = pd.DataFrame({"id": list(prices), "name": [*list(prices)[:-1], HOSTILE]})
    frames["decisions"] = pd.DataFrame([{"date": "2021-07-01", "decision": "disruption", "reason": HOSTILE}])
    return calculate(RULES, frames)


RUNS = {
    "basket": basket,
    "series": lambda: run(SERIES, series={"S": np.linspace(1, 2, 300).tolist()}),
    "one day": lambda: run("", {"A": [50], "B": [25]}),
    "flat": lambda: run("", {"A": [50, 50]}),
    "to zero and below": lambda: run(SERIES, series={"S": [1, 0, 0, -1]}),
}


@pytest.fixture(scope="module")
def reports(tmp_path_factory):
    folders = {name: tmp_path_factory.mktemp("report") for name in RUNS}
    for name, results in RUNS.items():
        results().write(folders[name])
    return {name: folder / "report.html" for name, folder in folders.items()}


@pytest.fixture
def page(browser):
    opened = browser.new_page()
    opened.problems, opened.requests = [], []
    opened.on("console", lambda message: opened.problems.append(message.text))
    opened.on("pageerror", lambda error: opened.problems.append(str(error)))
    opened.on(
        "request", lambda request: opened.problems.append(request.url) if request.url[:5] != "file:" else None
    )
    yield opened
    opened.close()


@pytest.mark.parametrize("name", RUNS)
def test_it_loads_alone_and_fits_any_screen(page, reports, name):
    page.goto(reports[name].as_uri())
    for width in (1200, 360):
        page.set_viewport_size({"width": width, "height": 800})
        assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert page.problems == []
    assert not {"nan", "nan%", "inf", "None%"} & set(page.inner_text("body").split())
    assert page.locator("h1").inner_text() == page.title() == "Test"


def test_the_factsheet(page, reports):
    page.goto(reports["basket"].as_uri())
    levels = pd.read_csv(reports["basket"].with_name("levels.csv"))
    assert page.locator(".card .level").first.inner_text().startswith(f"{levels.TR.iloc[-1]:.2f}")
    assert [chart.get_attribute("aria-label") for chart in page.get_by_role("img").all()] == [
        *("Index level", "Return by calendar year", "Drawdown", "Volatility over three months"),
        *("Weights through time", "Turnover by year"),
    ]
    whole, backtest = (page.locator(part).bounding_box()["width"] for part in (".tall", ".backtest"))
    dates = pd.to_datetime([levels.date.iloc[0], "2022-01-03", levels.date.iloc[-1]])
    assert backtest / whole == pytest.approx((dates[1] - dates[0]) / (dates[2] - dates[0]), abs=0.002)
    assert page.locator(".funnel .figure").all_inner_texts() == ["25", "25", "18"]
    assert "pro forma" in page.inner_text(".changes")
    assert "Dividend" in page.inner_text("#events")
    assert "<b>TOP</b> stop on" in page.inner_text("#warnings")


def test_markup_in_the_data_stays_text(page, reports):
    page.goto(reports["basket"].as_uri())
    assert page.locator("script, img, td b, li b").count() == 0
    assert HOSTILE in page.inner_text("#composition")
    assert HOSTILE in page.inner_text("#decisions")


def test_a_notebook_shows_the_same_page(page, reports):
    shown = basket()._repr_html_()
    assert reports["basket"].read_text(encoding="utf-8") in unescape(shown)
    page.set_content(shown)
    assert page.frame_locator("iframe").locator("h1").inner_text() == "Test"


def test_a_long_series_is_thinned_and_keeps_its_extremes():
    values = np.full(20_000, 5.0)
    values[[777, 15_001]] = 10, 0
    chart = lines(np.arange(20_000).astype("datetime64[D]"), [values])
    heights = chart.shapes[0].path.split()[1::2]
    assert len(heights) < 700
    assert set(heights) == {"0", "500", "1000"}
