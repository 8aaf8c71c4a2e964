import pytest

import idxlang
from dsl.diagnostics import IdxError
from idxlang.explanations import standing_json, standing_text
from interpreter.days import to_day
from interpreter.explain.security import standing
from tests.interpreter.explain.test_level import CASES
from tests.interpreter.kit import day_number, near, run

PRICES = {"A": [40] * 10, "B": [30] * 10, "C": [20] * 4 + [50] * 6, "D": [10] * 10}
TOP_TWO = "selection { require close >= USD 15; keep top 2 by close }\n"
WEEKLY = "schedule { rebalance on start; rebalance on 2021-03-09; select 2 days before rebalance }\n"
EARLY = {"since": "2021-02-25"}


def asked(rules, security, day=1, prices=PRICES, **data):
    return standing_json(standing(run(rules, prices, **data).run, security, day_number(day)))


def results_of(answer):
    return [(step["result"], *step["tests"]) for step in answer["steps"]]


def test_each_rule_with_its_threshold():
    assert results_of(asked(TOP_TWO, "D")) == [("excluded", "USD 10 >= USD 15: no"), ("not reached",)]
    answer = asked(TOP_TWO, "C")
    assert results_of(answer) == [
        ("passed", "USD 20 >= USD 15: yes"),
        ("excluded", "position 3 of 3; 2 kept", "the last one kept is B, close USD 30"),
    ]
    assert (answer["excluded_by"], answer["rule"], answer["rank"]) == (
        "keep top 2 by close",
        "rulebook.idx:2",
        3,
    )


def test_the_weight_after_each_step():
    answer = asked("weighting { weight by close; cap each at 35% }", "A")
    assert [step["weight"] for step in answer["steps"][1:]] == near([0.4, 0.35])
    assert answer["steps"][-1]["tests"] == ("it had 40%, against a cap of 35%",)
    assert (answer["selected"], answer["weight"], answer["held_weight"]) == (True, near(0.35), near(0.35))


@pytest.mark.parametrize(
    ("steps", "test"),
    [
        ("cover 60% of close", "those before it cover 70%, against 60%"),
        ("keep top 1 per country by close", "position 2 of 3 in its group; 1 kept"),
        ("order by close; fill to 3 { at most 1 per country }", '1 taken in "US", of at most 1'),
        ("require dear", "it is not in `dear`, by `require close > USD 25` (rulebook.idx:2)"),
        ("require sum(close, per country) < USD 50 or close > USD 45", "USD 70 < USD 50: no"),
    ],
)
def test_what_each_kind_of_step_holds_a_security_against(steps, test):
    rules = f"pool dear {{ require close > USD 25 }}\nselection {{ {steps} }}"
    answer = asked(rules, "C", securities="A country=US; B country=DE; C country=US; D country=US")
    assert answer["steps"][-1]["result"] == "excluded"
    assert test in answer["steps"][-1]["tests"]


def test_a_missing_value_and_the_branch_taken():
    rules = "inputs { score: number }\n"
    rules += "selection { when count(all) > 9 { from all } otherwise { require score > 1 } }"
    (step,) = asked(rules, "B", securities="A score=2; B; C; D")["steps"]
    assert (step["branch"], step["tests"]) == ("no `when` holds", ("missing > 1: unknown",))


@pytest.mark.parametrize(
    ("day", "selection", "selected", "note"),
    [
        ("2021-01-04", "2021-02-25", False, "starts on 2021-03-01"),
        (4, "2021-02-25", False, ""),
        (5, "2021-03-05", True, ""),
        (8, "2021-02-25", False, "2021-03-05 takes effect on 2021-03-09"),
        (9, "2021-03-05", True, ""),
        ("2022-01-03", "2021-03-05", True, "data ends"),
    ],
)
def test_the_selection_that_governs_a_date(day, selection, selected, note):
    answer = asked(TOP_TWO + WEEKLY, "C", day, **EARLY)
    assert (answer["selection_date"], answer["selected"]) == (selection, selected)
    assert note in " ".join(answer["notes"])


def test_a_selection_that_has_yet_to_take_effect():
    answer = asked(TOP_TWO + WEEKLY, "C", 5, to=8, **EARLY)
    assert (answer["weight"], answer["held_weight"], answer["rebalance_date"]) == (0.5, 0, "2021-03-09")
    assert "pro forma" in answer["notes"][0]


def test_a_reweighting_answers_with_the_selection_before_it():
    answer = asked(TOP_TWO + "schedule { rebalance on start; reweight on 2021-03-09 }", "C", 10)
    assert (answer["selection_date"], answer["excluded_by"]) == ("2021-03-01", "keep top 2 by close")
    assert "weighted anew on 2021-03-09" in answer["notes"][0]


@pytest.mark.parametrize(
    ("closes", "data", "reason"),
    [
        ({9: 5}, {}, "no close on or before the selection day"),
        ({"2021-01-04": 5}, {}, "its last close, of 2021-01-04, is not within 30 days"),
        ({"2021-02-25": 5}, {"actions": "2021-02-26 E delisting"}, "its delisting took effect on 2021-02-26"),
        ([99], {"decisions": "1 exclude E"}, "the committee excluded it: minuted (decisions, row 1)"),
        ([99], {"decisions": "1 weight A value=1"}, "the committee set this composition without it"),
    ],
)
def test_why_no_rule_was_reached(closes, data, reason):
    answer = asked(TOP_TWO, "E", prices=PRICES | {"E": closes}, **data)
    assert reason in answer["reason"]
    assert (answer["selected"], answer["steps"]) == (False, [])


def test_the_committee_includes():
    answer = asked("selection { require close >= USD 15 }", "D", decisions="1 include D")
    assert (answer["selected"], answer["steps"][0]["result"]) == (True, "included by the committee")
    assert "minuted" in answer["notes"][0]


def test_what_has_happened_since_the_rebalance():
    done = run(TOP_TWO, PRICES, decisions="2 replace A other_id=D").run
    assert "It is not held after the close of 2021-03-03" in standing_text(standing(done, "A", day_number(3)))
    assert "`replace`: takes over from A; minuted" in standing_text(standing(done, "D", day_number(3)))


def test_an_unknown_id_and_an_index_with_no_components():
    with pytest.raises(IdxError, match="did you mean `A`"):
        asked("", "a")
    with pytest.raises(IdxError, match="no components"):
        asked(
            'inputs { spot: series "S" }\nvariant TR { level = spot }', "S", prices=None, series={"S": [100]}
        )


@pytest.mark.parametrize("name", [*CASES, "top-three", "dow"])
def test_it_agrees_with_the_selection_table(name, shared):
    results = idxlang.load(name).run(shared / "cases" / name / "data")
    table = results.selection.drop_duplicates(["selection_date", "id"])
    table = table.astype(object).where(table.notna(), None)
    sample = table.sample(frac=1, random_state=1).groupby(["selected", "rule"], dropna=False).head(3)
    for row in sample.to_dict("records"):
        answer = standing_json(standing(results._run, row["id"], to_day(row["selection_date"].date())))
        for column in ("selected", "rank", "excluded_by", "rule"):
            assert answer[column] == row[column], (row["id"], row["selection_date"], column)
        assert answer["weight"] == near(row["weight"])
        values = {one["label"]: one["value"] for step in answer["steps"] for one in step["values"]}
        assert values == {label: row[label] for label in values}
