"""The one place where a run's figures meet the report."""

from docgen.report import Basket, Figures, render_report
from interpreter.basket.reviews import Targets
from interpreter.results.inputs import Inputs
from interpreter.results.levels import levels
from interpreter.results.makeup import Makeup, decisions
from interpreter.results.performance import Performance
from interpreter.results.proforma import proforma
from interpreter.run import Run


def report_of(run: Run, planned: list[Targets]) -> str:
    performance = Performance(run)
    figures = Figures(
        levels=levels(run).columns,
        drawdowns=performance.drawdowns().columns,
        volatilities=performance.volatilities().columns,
        returns=performance.returns().columns,
        risks=performance.risks().columns,
        years=performance.yearly_returns().columns,
        decisions=decisions(run).columns,
        warnings=Inputs(run.plan, run.context.market.data).warnings(run),
        basket=_basket(run, planned) if run.walks else None,
        label=run.context.market.data.label(),
    )
    return render_report(run.plan, figures)


def _basket(run: Run, planned: list[Targets]) -> Basket:
    makeup = Makeup(run)
    counts, latest = makeup.events()
    return Basket(
        components=makeup.components().columns,
        weights=makeup.weights().columns,
        turnover=makeup.turnover.columns,
        annual_turnover=makeup.annual_turnover(),
        funnel=makeup.funnel().columns,
        changes=makeup.changes().columns,
        proforma=proforma(run, planned[:1]).columns,
        event_counts=counts.columns,
        events=latest.columns,
    )
