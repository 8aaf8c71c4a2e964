import numpy as np
import pytest

from dsl.diagnostics import IdxError
from interpreter.capping import meet_limits
from tests.interpreter.capping.rules import bound, each, large, weights_of


def refusal(sizes, *bounds, rules=()):
    with pytest.raises(IdxError) as raised:
        meet_limits(weights_of(sizes), bounds, rules, "2020-03-31")
    return raised.value.diagnostics[0]


def test_too_few_securities_for_a_cap():
    found = refusal(range(1, 9), each(8, 0.1, text="cap each at 10%", line=4))
    assert "2020-03-31" in found.message
    assert "`cap each at 10%` (book.idx, line 4)" in found.message
    assert found.remedy == "with 8 securities the cap must be at least 12.5%"


def test_the_figure_is_rounded_so_that_it_works():
    assert "at least 33.3334%" in refusal([1] * 6, bound([0, 0, 1, 1, 2, 2], 0.3333333333)).remedy
    assert "at most 16.6666%" in refusal([1] * 6, each(6, 0.2, is_cap=False)).remedy


def test_only_the_rules_that_conflict_are_named():
    found = refusal(
        range(1, 11),
        each(10, 0.15, text="cap each at 15%", line=3),
        each(10, 0.01, is_cap=False, text="floor each at 1%", line=4),
        bound([0] * 8 + [1, 2], 0.5, text="cap each sector at 50%", line=5),
    )
    assert "line 3" in found.message
    assert "line 4" not in found.message
    assert found.remedy == (
        "with 10 securities the cap on line 3 must be at least 25% (for G8 and G9), "
        "or the cap on line 5 must be at least 70% (for G0)"
    )


def test_a_floor_above_a_cap_names_the_security():
    found = refusal([1, 1, 1], each(3, [0.9, 0.02, 0.9], line=1), each(3, 0.05, is_cap=False, line=2))
    assert "each cap on line 1 must be at least 3 percentage points higher" in found.remedy
    assert "the floor on line 2 can be at most 2% (for G1)" in found.remedy


def test_a_floor_on_a_group_with_no_members():
    assert "can be at most 0% (for G0)" in refusal([1, 1], bound([-1, -1], np.array([0.2]), False)).remedy


def test_zero_weights_do_not_make_room():
    found = refusal([1, 1, 0, 0], each(4, 0.3))
    assert "with 2 securities (and 2 with no weight to scale up) the cap must be at least 50%" in found.remedy


def test_too_few_securities_for_a_cap_on_large_weights():
    found = refusal(range(1, 11), rules=[large(range(10), 0.05, 0.4)])
    assert found.remedy == "with 10 securities the cap must be at least 55%"
