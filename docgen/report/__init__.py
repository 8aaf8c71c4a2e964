"""The report of a run: one self-contained page, made from plain tables."""

from docgen.report.figures import Basket, Figures
from dsl.plan.rulebook import Plan

__all__ = ["Basket", "Figures", "render_report"]


def render_report(plan: Plan, figures: Figures) -> str:
    from docgen.report.page import page

    return page(plan, figures)
