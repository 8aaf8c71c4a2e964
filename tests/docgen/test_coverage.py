"""Every node, function, field and treatment has wording of its own."""

import re
from pathlib import Path

import pytest
from attrs import NOTHING, evolve, fields

from docgen import describe
from docgen.reference import reference
from docgen.wording.nouns import OPTIONS
from dsl import compile_text
from dsl.catalogue import FIELDS, FUNCTIONS
from dsl.plan.calculation import TREATMENTS
from dsl.plan.declarations import Declaration, Definition
from dsl.plan.expressions import Call, Expression
from dsl.plan.node import Node, walk
from dsl.plan.steps import Step
from tests.docgen.support import BOOKS, EXAMPLES, plan_of, small, text_of

ARGUMENTS = {
    "quantity": ["volume", "shares_outstanding", "7"],
    "number": ["volume"],
    "any": ["volume", "7"],
    "date": ["first_traded", "2020-01-31"],
    "currency": ['"EUR"', '"JPY"'],
    "index": ["parent"],
}


def all_nodes():
    plans = [plan_of(name) for name in BOOKS] + [compile_text(EXAMPLES)]
    return [
        node
        for plan in plans
        for node in walk((plan.index, plan.rules, plan.amendments, plan.sections, plan.terms, plan.examples))
    ]


def kinds_of(base):
    found = {kind for kind in base.__subclasses__() if kind.__module__.startswith("dsl.plan")}
    return found.union(*map(kinds_of, found))


def test_the_rulebooks_under_test_use_every_kind_of_node():
    """The mutation test then shows that each is worded. A new kind of node fails here until it is."""
    used = {type(node).__name__ for node in all_nodes()} | {
        base.__name__ for base in (Declaration, Expression, Step)
    }
    assert {kind.__name__ for kind in kinds_of(Node)} - used == set()


@pytest.mark.parametrize("name", BOOKS)
def test_every_step_and_expression_is_put_into_words(name):
    for rules in plan_of(name).all_rules:
        for node in walk(rules):
            if isinstance(node, Step | Expression | Definition):
                words = describe(rules, node)
                assert words.strip()
                assert not re.search(r"[{}\ufdd0-\ufdef]|[a-z]_[a-z]|None", words), words


def call_of(function):
    arguments = []
    for place, argument in enumerate(function.arguments):
        if argument.accepts == "text":
            arguments.append(f'"{argument.choices[0] if argument.choices else "ABC"}"')
        elif argument.accepts == "yes/no":
            arguments.append("is_member")
        elif argument.constant and argument.accepts == "number":
            arguments.append("3" if argument.name == "places" else f"{20 * place}%")
        else:
            arguments.append("sales" if function.family == "reports" else ARGUMENTS[argument.accepts][place])
    return f"{function.name}({', '.join(arguments + ['6 months'] * function.window)})"


def book_with(expression):
    inputs = 'inputs { sales "Sales": money, per report; parent "Parent": index "large-cap-500" }\n'
    return small(
        "market_cap >= USD 1 billion", "not is_missing(probe)", plus=f"{inputs}define probe = {expression}"
    )


def test_every_function_has_a_phrase_of_its_own(snapshot):
    phrases = {}
    for key, function in FUNCTIONS.items():
        plan = book_with(call_of(function))
        (call,) = (node for node in walk(plan.rules.definitions) if isinstance(node, Call))
        assert call.function == key
        for option in ("", *function.options):
            words = describe(plan.rules, evolve(call, options=(option,) if option else ()))
            phrases[f"{call_of(function)} {option}".strip()] = words
        if function.sampled:
            written = call_of(function).removesuffix(")") + ", every 2 weeks)"
            sampled = book_with(written)
            phrases[written] = describe(sampled.rules, sampled.rules.definitions[0].value)
            assert "observed at an interval" in text_of(sampled, "selection-conventions")
        assert not re.search(r"[{}`]", text_of(plan)), key
    assert len(set(phrases.values())) == len(phrases)
    assert "\n".join(f"{written}: {words}" for written, words in phrases.items()) == snapshot


def test_every_option_has_wording_and_a_meaning():
    assert set(OPTIONS) == {option for function in FUNCTIONS.values() for option in function.options}
    for function in FUNCTIONS.values():
        assert re.findall(r"With `(\w+)`: ", function.meaning) == list(function.options)


def test_every_field_has_a_term_of_its_own():
    assert len({field.title for field in FIELDS.values()}) == len(FIELDS)


def test_the_rulebooks_under_test_use_every_setting_of_a_node():
    """A setting that is added to a node fails here until the mutation test can reach it."""
    settings = {
        (type(node).__name__, setting.name): setting
        for node in all_nodes()
        for setting in fields(type(node))
        if setting.default is not NOTHING and setting.name != "span"
    }
    used = {
        (type(node).__name__, setting.name)
        for node in all_nodes()
        for setting in fields(type(node))
        if getattr(node, setting.name) != setting.default
    }
    assert sorted(settings.keys() - used) == []


@pytest.mark.parametrize("formula", ["divisor", "shares"])
def test_every_treatment_has_wording_of_its_own(formula):
    for event, treatments in TREATMENTS.items():
        # Naming the default for dividends reads the same as `as dividend`, and is the same.
        chosen = [
            each
            for each in treatments
            if (event, each) != ("special_dividend", "reinvest across basket at open")
        ]
        plans = [
            small(
                "round level to 2", f"formula {formula}", plus=f"corporate actions {{ on {event}: {each} }}"
            )
            for each in chosen
        ]
        assert len({text_of(plan, "corporate_actions") for plan in plans}) == len(chosen), event


def test_the_reference_of_functions_is_current():
    page = Path(__file__).parents[2] / "docs" / "functions.md"
    assert page.read_text(encoding="utf-8") == reference(), (
        "run: python -m docgen.reference docs/functions.md"
    )
