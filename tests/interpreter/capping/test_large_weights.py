import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from interpreter.capping import meet_limits
from tests.interpreter.capping.methods import closest_split, plain
from tests.interpreter.capping.rules import bound, each, large, weights_of


def test_weights_at_the_threshold_are_not_large():
    weights = np.array([*[0.1] * 4, *[0.05] * 12])
    assert_array_equal(meet_limits(weights, [], [large(range(16), 0.05, 0.4)], "day"), weights)


def test_of_names_tied_at_a_cap_the_one_that_was_smallest_gives_way():
    weights = weights_of([15, 11, 14, 13, 12, *[1] * 35])
    result = meet_limits(weights, [each(40, 0.1)], [large(range(40), 0.05, 0.4)], "day")
    assert_allclose(result, [0.1, 0.05, 0.1, 0.1, 0.1, *[0.55 / 35] * 35], atol=1e-12)


def test_a_full_tie_goes_to_the_first_id():
    result = meet_limits(weights_of([4, 4, *[1] * 8]), [], [large(range(9, -1, -1), 0.2, 0.3)], "day")
    assert result[0] > 0.25
    assert result[1] == 0.2


def test_two_rules_hold_together():
    rules = [large(range(30), 0.05, 0.4), large(range(30), 0.08, 0.2)]
    result = meet_limits(weights_of(0.85 ** np.arange(30)), [], rules, "day")
    assert result[result > 0.05 + 1e-12].sum() <= 0.4 + 1e-12
    assert 0 < result[result > 0.08 + 1e-12].sum() <= 0.2 + 1e-12


@given(st.integers(0, 2**32))
def test_the_closest_number_of_large_companies_is_taken(seed):
    random = np.random.default_rng(seed)
    weights, companies = weights_of(random.lognormal(0, 0.9, 28)), np.arange(28) % 25
    bounds = [bound(companies, 0.1), bound(companies % 5, 0.3)]
    expected = closest_split(weights, plain(bounds), companies, 0.05, 0.4)
    assert_allclose(meet_limits(weights, bounds, [large(companies, 0.05, 0.4)], "day"), expected, atol=1e-9)
